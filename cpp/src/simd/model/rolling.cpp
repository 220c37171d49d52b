#include "nearunity/rolling.hpp"

#include "nearunity/runtime.hpp"
#include "simd/model/rolling_windows.hpp"

namespace nearunity {
namespace {

Design::Column scaled_column(const double* values, Index stride, Index rows) {
  double largest = 0;
  for (Index t = 0; t < rows; ++t) {
    const double value = std::abs(values[t * stride]);
    if (value > largest && value < kInf) largest = value;
  }
  return {values, stride, binary_scale(largest)};
}

// A typical finite value, which neither an outlier nor a gap can move far.
double typical_value(const VectorView& y) {
  std::vector<double> sample;
  for (Index t = 0; t < y.size(); t += 1 + y.size() / 32) {
    if (std::isfinite(y[t])) sample.push_back(y[t]);
  }
  if (sample.empty()) return 0;
  const auto middle = sample.begin() + static_cast<Index>(sample.size() / 2);
  std::nth_element(sample.begin(), middle, sample.end());
  return *middle;
}

// Moves a window's constant from y - center back to y: mu = constant - (alpha - 1) center.
void restore_level(double center, Index k, double* coefficients, double* se, double* covariance) {
  coefficients[0] -= center * coefficients[k - 1];
  Eigen::Map<Matrix> matrix(covariance, k, k);
  matrix.row(0) -= center * matrix.row(k - 1);
  matrix.col(0) -= center * matrix.col(k - 1);
  se[0] = std::sqrt(matrix(0, 0));
}

Index window_count(Index rows, Index window, Index k, Index fewest) {
  if (fewest == 0) return rows - window + 1;
  require(fewest > k && fewest <= window, "fewest must be above k, and at most a window's rows");
  return rows;
}

}  // namespace

void rolling_ols(const VectorView& y, const StridedView& x, Index window, Covariance covariance,
                 MatrixOut coefficients, MatrixOut se, int threads, Index fewest) {
  const Index rows = x.rows(), k = x.cols();
  require(k >= 1 && y.size() == rows, "x needs a column, and as many rows as y");
  require(window > k && window <= rows, "the window must be longer than k and fit in the data");
  const Index windows = window_count(rows, window, k, fewest);
  for (const MatrixOut* out : {&coefficients, &se}) {
    require(out->rows() == k && out->cols() == windows && out->outerStride() == k,
            "results must be contiguous and k x windows");
  }
  Design design;
  design.rows = rows;
  design.fewest = fewest;
  for (Index j = 0; j < k; ++j) {
    design.columns.push_back(scaled_column(x.col(j).data(), x.innerStride(), rows));
  }
  design.columns.push_back(scaled_column(y.data(), 1, rows));
  fit_windows(design, window, covariance, {coefficients.data(), se.data(), nullptr, k}, threads);
}

RollingArFits rolling_ar(const MatrixView& series, const Model& model, Index window,
                         Covariance covariance, const MatrixView& weights, bool full, int threads,
                         Index fewest) {
  const Index length = series.rows(), p = model.order, rows = length - p;
  require_rows(window, model);
  require(window <= length, "the window is longer than the series");
  require(weights.size() == 0 || (weights.rows() == rows && weights.cols() == series.cols()),
          "weights must be rows x series");
  const Index k = model.regressors(), kept = full ? k : 1;
  const Index windows = window_count(rows, window - p, k, fewest), total = windows * series.cols();
  RollingArFits fits{Matrix(kept, total), Matrix(kept, total), Matrix(full ? k * k : 0, total)};
  const Vector time = Vector::LinSpaced(model.terms() > 1 ? rows : 1, 0, double(rows - 1));
  const double one = 1;

  const auto fit_series = [&](Index j, int inner_threads) {
    const auto y = series.col(j);
    const double center = model.terms() > 0 ? typical_value(y) : 0;
    const double scale = binary_scale(largest_magnitude(y.data(), length));
    const Vector level = y.array() - center, change = y.tail(length - 1) - y.head(length - 1);
    const double* row_weights = weights.size() > 0 ? weights.col(j).data() : nullptr;
    Design design{{}, rows, row_weights, model.terms(), center / scale, fewest};
    if (model.terms() > 0) design.columns.push_back({&one, 0, 1});
    if (model.terms() > 1) design.columns.push_back({time.data(), 1, binary_scale(time[rows - 1])});
    for (Index lag = 1; lag < p; ++lag) design.columns.push_back({&change[p - 1 - lag], 1, scale});
    design.columns.push_back({&level[p - 1], 1, scale});
    design.columns.push_back({&change[p - 1], 1, scale});
    const Index first = j * windows;
    const WindowOutput out{&fits.coefficients(0, first), &fits.se(0, first),
                           full ? &fits.covariance(0, first) : nullptr, kept};
    fit_windows(design, window - p, covariance, out, inner_threads);
    for (Index a = 0; a < windows && full && model.terms() > 0; ++a) {
      restore_level(center, k, out.coefficients + a * k, out.se + a * k,
                    out.covariance + a * k * k);
    }
  };
  parallel_for_outer(series.cols(), grain_for(length * k * k * k), threads,
                     [&](Index j, Index end, int inner) {
                       for (; j < end; ++j) fit_series(j, inner);
                     });
  return fits;
}

}  // namespace nearunity
