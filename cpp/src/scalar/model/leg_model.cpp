#include "scalar/model/leg_model.hpp"

#include "nearunity/dynamics.hpp"
#include "nearunity/regression.hpp"
#include "numerics.hpp"
#include "simd/model/projection.hpp"

namespace nearunity {
namespace {

// The ratio and the legs' correction of the error are seen through h = rows (1 - alpha) / (1 - sum
// psi), and not at all at 0. What is estimated of them gets the weight h^2 / (h^2 + this^2).
constexpr double kHalfSeen = 2;

// Zeros if they cannot be told apart.
Vector slopes(const MatrixView& x, const VectorView& y) {
  if (x.rows() <= x.cols()) return Vector::Zero(x.cols());
  const Vector found = least_squares(x, y, Covariance::classical).coefficients;
  return found.allFinite() ? found : Vector::Zero(x.cols());
}

}  // namespace

LegModel::LegModel(const MatrixView& legs, const MatrixView& other_terms)
    : basis_(other_terms), levels_(legs) {
  const Index steps = legs.rows() - 1, k = legs.cols();
  const auto count = static_cast<double>(steps);
  require(other_terms.rows() == legs.rows() && steps > 2 * k, "too few rows for the legs");
  // The lagged changes, and then the changes, each above its mean and its leg's first value.
  Matrix columns = Matrix::Zero(steps + 2, 2 * k);
  for (Index j = 0; j < k; ++j) {
    auto x = levels_.col(j);
    x /= binary_scale(x.cwiseAbs().maxCoeff());
    const double mean = (x[steps] - x[0]) / count;
    columns.col(k + j).head(steps) = (x.tail(steps) - x.head(steps)).array() - mean;
    columns.col(j).segment(1, steps - 1) = columns.col(k + j).head(steps - 1);
    for (const Index column : {j, k + j}) {
      columns(steps, column) = mean;
      columns(steps + 1, column) = basis_.cols() > 0 ? 0 : x[0];
    }
  }
  orthonormalize_top(columns, steps);
  lags_ = columns.topLeftCorner(steps, k);
  columns *= std::sqrt(count);
  walks_ = {columns.topRightCorner(steps, k), columns.row(steps + 1).tail(k),
            columns.row(steps).tail(k), Vector::Zero(k), Vector()};
  // Any walk has some mean change, and the draws add their own. Only what is past BIC's
  // threshold stays.
  const double evidence = count * walks_.drift.squaredNorm();
  walks_.drift *= std::max(1 - static_cast<double>(k) * std::log(count) / evidence, 0.0);
  orthonormalize(basis_);
  levels_ = net_of(basis_, levels_);
  orthonormalize(levels_);
}

void LegModel::set_spread(const VectorView& spread, Index order) {
  const Index rows = spread.size() - order;
  spread_ = net_of(basis_, spread);
  controls_.resize(rows, legs() + order - 1 + basis_.cols());
  controls_ << basis_.bottomRows(rows), lags_.bottomRows(rows),
      Matrix::NullaryExpr(rows, order - 1,
                          [&](Index t, Index j) { return spread_[t + j + 1] - spread_[t + j]; });
  orthonormalize(controls_);
}

// Least squares on the levels takes into the ratio some of the correlation between the legs' shocks
// and the spread's, and legs that correct the error add to that bias. Draws that lack either revert
// faster than the data, so both are estimated with alpha held fixed:
//   dx_t = gamma u_{t-1} + v_t,   shock_t = -(1 - alpha) delta' x_{t-1} + b' v_t + error,
// with lagged changes in both, where u is the fitted spread plus delta' x.
LegWalks LegModel::under(double alpha, const Vector& psi, Vector& shocks) const {
  const Index k = legs(), rows = shocks.size(), steps = lags_.rows(), order = psi.size() + 1;
  if (!(alpha < 1)) return walks_;
  const double h = static_cast<double>(rows) * (1 - alpha) / std::max(1 - psi.sum(), 0.01);
  const double weight = h * h / (h * h + kHalfSeen * kHalfSeen);
  Vector spread = spread_;
  // Sets `innovations` to v, and gives gamma.
  Matrix innovations, pair = Matrix::Zero(steps, 2);
  const auto fit_correction = [&]() -> Vector {
    pair.col(0) = spread.head(steps).array() - spread.head(steps).mean();
    pair.col(1).tail(rows) = shocks;
    const Matrix rest = net_of(lags_, pair);
    Vector gamma(k);
    for (Index j = 0; j < k; ++j) gamma[j] = weight * slopes(rest, walks_.shocks.col(j))[0];
    innovations = walks_.shocks - rest.col(0).lazyProduct(gamma.transpose());
    return gamma;
  };
  fit_correction();

  Matrix columns(rows, 2 * k + 1);
  columns << levels_.middleRows(order - 1, rows), innovations.bottomRows(rows), shocks;
  const Matrix net = net_of(controls_, columns);
  const bool apart = (net.colwise().norm().array() > 1e-9 * columns.colwise().norm().array()).all();
  const Vector ratio_error = apart && rows > 2 * k + controls_.cols()
                                 ? slopes(net.leftCols(2 * k), net.col(2 * k))
                                 : Vector::Zero(k);
  const Vector missed = levels_.lazyProduct(ratio_error.head(k)) * weight / (alpha - 1);
  const Vector ar = level_coefficients(alpha, psi);
  Vector filtered = missed.tail(rows);
  for (Index j = 0; j < order; ++j) filtered -= ar[j] * missed.segment(order - 1 - j, rows);
  shocks += net_of(controls_.leftCols(basis_.cols()), filtered);
  spread += missed;

  // (1 - alpha) sum u_{t-1} is the sum of the shocks, less u_t - sum psi_j u_{t-j}.
  const Vector share = fit_correction() / (1 - alpha);
  innovations.bottomRows(rows) += shocks.lazyProduct(share.transpose());
  return {innovations, walks_.start, walks_.drift, share, psi};
}

LegModel stacked_leg_model(const MatrixView& stacked, Index column, const MatrixView& other_terms) {
  if (stacked.size() == 0) return {};
  const Index length = other_terms.rows();
  require(stacked.rows() % length == 0 && (stacked.cols() == 1 || column < stacked.cols()),
          "the legs do not match the series");
  const double* legs = stacked.col(stacked.cols() > 1 ? column : 0).data();
  return {Eigen::Map<const Matrix>(legs, length, stacked.rows() / length), other_terms};
}

}  // namespace nearunity
