#include "nearunity/outliers.hpp"

#include <Eigen/Cholesky>

#include "nearunity/runtime.hpp"
#include "numerics.hpp"

namespace nearunity {
namespace {

constexpr Index kLags = 4;
constexpr Index kShortestSearched = 30;
// In standard deviations: of an outlier, of one right after another, and of what no fit may use.
constexpr double kOutlying = 6, kStillOutlying = 4, kSuspect = 4;
// More outliers in a row than this are a new level, or a new variance.
constexpr Index kLongestRun = 8;
// The variance around a date is judged from this many observations on each side.
constexpr Index kAround = 20;
// The gap in later squared residuals, in variances, that tells an outlier from a true shock.
constexpr double kEvidence = 9;
// A longer series is fitted, and its scale judged, from about this many evenly spaced dates.
constexpr Index kMostDates = 50'000;

using Regressors = Eigen::Matrix<double, kLags + 2, 1>;  // the lags, a constant and a trend
using Found = std::vector<std::pair<Index, double>>;

bool stands_out(const VectorView& y, double least_share) {
  const Index n = y.size() - 2;
  const auto second = (y.tail(n) - 2 * y.segment(1, n) + y.head(n)).array().abs();
  const double bound = kSuspect * 1.25 * second.mean();
  if (!(second.maxCoeff() > bound)) return false;
  if (least_share == 0) return true;
  double wild = 0;
  for (Index t = 0; t < n; ++t) {
    if (second[t] > bound) wild += std::pow(second[t] / bound, 2);
  }
  return wild > least_share * (second * (1 / bound)).square().sum();
}

// From the 80th percentile, which heavy tails and rounding disturb less than the median.
double robust_sd(std::vector<double> sizes) {
  if (sizes.empty()) return 0;
  const auto place = sizes.begin() + static_cast<Index>(sizes.size()) * 4 / 5;
  std::nth_element(sizes.begin(), place, sizes.end());
  return *place / 1.2816;
}

// Odd, so that it meets odd and even dates alike.
Index stride(Index count) { return count / (2 * kMostDates) * 2 + 1; }

class OutlierSearch {
 public:
  OutlierSearch(const VectorView& series, bool sloped)
      : series_(series),
        n_(series.size()),
        y_((series.array() - series[n_ / 2]) / binary_scale(series.cwiseAbs().maxCoeff())),
        resid_(n_),
        sloped_(sloped) {}

  Found run() {
    // The first fit avoids the largest changes, and each later one the largest residuals.
    resid_ << 0, y_.tail(n_ - 1) - y_.head(n_ - 1);
    std::vector<double> changes;
    for (Index t = 0; t < n_; t += stride(n_)) changes.push_back(resid_[t]);
    const auto median = changes.begin() + static_cast<Index>(changes.size()) / 2;
    std::nth_element(changes.begin(), median, changes.end());
    resid_.array() -= *median;
    sd_ = sd_between(0, n_);
    for (int round = 0; round < 2; ++round) {
      if (!(sd_ > kNoise) || !fit()) return {};
      set_residuals();
      sd_ = sd_between(0, n_);
    }
    return sd_ > 1e4 * kNoise ? filter() : Found();
  }

 private:
  Regressors regressors(Index t) const {
    Regressors x;
    x << y_.segment<kLags>(t - kLags), 1,
        sloped_ ? static_cast<double>(t) / static_cast<double>(n_) : 0;
    return x;
  }

  double predict(Index t) const { return coefficients_.dot(regressors(t)); }

  // y - predict(t), for all dates at once.
  void set_residuals() {
    const Index rows = n_ - kLags;
    const auto lag = [&](Index j) { return coefficients_[j] * y_.segment(j, rows).array(); };
    static_assert(kLags == 4);
    resid_.tail(rows) =
        y_.tail(rows).array() - (lag(0) + lag(1) + lag(2) + lag(3) + coefficients_[kLags]);
    const double slope = coefficients_[kLags + 1] / static_cast<double>(n_);
    for (Index t = kLags; sloped_ && t < n_; ++t) resid_[t] -= slope * static_cast<double>(t);
  }

  // A date on which the series stands still says nothing of the size of its moves.
  double sd_between(Index first, Index stop) const {
    std::vector<double> sizes;
    for (Index t = std::max(first, kLags); t < std::min(stop, n_); t += stride(stop - first)) {
      if (series_[t] != series_[t - 1]) sizes.push_back(std::abs(resid_[t]));
    }
    return robust_sd(std::move(sizes));
  }

  bool fit() {
    using Products = Eigen::Matrix<double, kLags + 2, kLags + 2>;
    Products xx = Products::Zero();
    Regressors xy = Regressors::Zero();
    Index rows = 0;
    for (Index t = 1, usable = kLags, next = 0; t < n_; ++t) {
      if (std::abs(resid_[t]) > kSuspect * sd_) usable = t + kLags + 1;
      if (t < std::max(usable, next)) continue;
      next = t + stride(n_);
      const Regressors x = regressors(t);
      xx += x * x.transpose();
      xy += x * y_[t];
      ++rows;
    }
    xx.diagonal() *= 1 + 1e-12;
    coefficients_ = xx.ldlt().solve(xy);
    return rows > 3 * kLags && coefficients_.allFinite();
  }

  // The larger of the whole sample's, that before the date, and that after what it may disturb.
  double sd_around(Index t) const {
    const Index after = t + kLongestRun;
    const double next = after + kAround / 2 <= n_ ? sd_between(after, after + kAround) : 0;
    return std::max({sd_, sd_between(t - kAround, t), next});
  }

  double squares_after(Index first) const {
    double sum = 0;
    for (Index t = first; t < std::min(first + kLags, n_); ++t)
      sum += std::pow(y_[t] - predict(t), 2);
    return sum;
  }

  // Each outlier is replaced by its prediction, so that it does not make the next values look wild.
  Found filter() {
    Found found;
    for (Index t = kLags; t < n_; ++t) {
      const bool follows = !found.empty() && t <= found.back().first + kLags;
      const double distance = std::abs(follows ? y_[t] - predict(t) : resid_[t]);
      if (!(distance > kOutlying * sd_)) continue;
      const double sd = sd_around(t);
      if (!(distance > kOutlying * sd)) continue;
      check_interrupt();
      // The run that leaves the least squared residuals, if each further date costs a threshold.
      const double as_shock = squares_after(t + 1), margin = kEvidence * sd * sd;
      double least = as_shock + margin;
      Index best = 0;
      const Vector seen = y_.segment(t, std::min(kLongestRun, n_ - t));
      for (Index run = 1; run <= seen.size(); ++run) {
        y_[t + run - 1] = predict(t + run - 1);
        const double cost = squares_after(t + run) +
                            static_cast<double>(run - 1) * std::pow(kStillOutlying * sd, 2);
        if (cost < least) std::tie(least, best) = std::pair(cost, run);
      }
      y_.segment(t + best, seen.size() - best) = seen.tail(seen.size() - best);
      const bool reverses = least < as_shock - margin;
      for (Index i = 0; i < best; ++i)
        found.emplace_back(t + i, reverses ? (seen[i] - y_[t + i]) / sd : 0);
      t += std::max<Index>(best - 1, 0);
    }
    return found;
  }

  const VectorView& series_;
  Index n_;
  Vector y_, resid_;
  bool sloped_;
  double sd_ = 0;
  Regressors coefficients_ = Regressors::Zero();
};

}  // namespace

Outliers find_outliers(const MatrixView& series, const MeanTerms& mean, double least_share,
                       int threads) {
  std::vector<Found> found(series.rows() < kShortestSearched ? 0 : series.cols());
  const auto count = static_cast<Index>(found.size());
  parallel_for(count, grain_for(10 * series.rows()), threads, [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      const VectorView y = series.col(j);
      if (stands_out(y, least_share)) found[j] = OutlierSearch(y, mean.has_slope()).run();
    }
  });
  Index total = 0;
  for (const Found& each : found) total += static_cast<Index>(each.size());
  Outliers all{IndexVector(total), IndexVector(total), Vector(total)};
  for (Index j = 0, next = 0; j < count; ++j) {
    for (const auto& [position, size] : found[j]) {
      all.columns[next] = j;
      all.positions[next] = position;
      all.sizes[next++] = size;
    }
  }
  return all;
}

}  // namespace nearunity
