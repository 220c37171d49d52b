#include <Eigen/Householder>

#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "numerics.hpp"
#include "simd/model/projection.hpp"

namespace nearunity {

LeastSquares least_squares(const MatrixView& x, const VectorView& y, Covariance covariance) {
  const Index rows = x.rows(), k = x.cols();
  require(k >= 1 && rows > k && y.size() == rows, "x needs y's rows, and more rows than columns");
  Matrix design(rows, k + 1);
  design << x, y;
  const Vector scale = design.cwiseAbs().colwise().maxCoeff().unaryExpr(&binary_scale).transpose();
  design.array().rowwise() /= scale.transpose().array();

  Matrix r = design;
  Vector workspace(k + 1);
  for (Index j = 0; j < k; ++j) {
    double tau = 0, diagonal = 0;
    r.col(j).tail(rows - j).makeHouseholderInPlace(tau, diagonal);
    if (!(std::abs(diagonal) > kNoise * design.col(j).norm())) {
      return {Vector::Constant(k, kNaN), Vector::Constant(k, kNaN)};
    }
    r(j, j) = diagonal;
    r.bottomRightCorner(rows - j, k - j)
        .applyHouseholderOnTheLeft(r.col(j).tail(rows - j - 1), tau, workspace.data());
  }

  Matrix inverse = Matrix::Identity(k, k);
  for (Index j = 0; j < k; ++j) {
    r.topLeftCorner(k, k).triangularView<Eigen::Upper>().solveInPlace(inverse.col(j));
  }
  const Vector coefficients = inverse.lazyProduct(r.col(k).head(k));
  Vector variance(k);
  if (covariance == Covariance::classical) {
    const double ssr = r.col(k).tail(rows - k).squaredNorm();
    variance = inverse.rowwise().squaredNorm() * (ssr / static_cast<double>(rows - k));
  } else {
    const Matrix q = design.leftCols(k).lazyProduct(inverse);
    const Vector resid = design.col(k) - design.leftCols(k).lazyProduct(coefficients);
    const Vector weight =
        resid.binaryExpr(q.rowwise().squaredNorm(), ResidualWeight(covariance, rows, k));
    const Matrix influence = q.lazyProduct(inverse.transpose());
    variance = influence.cwiseAbs2().transpose().lazyProduct(weight);
  }
  const Vector units = scale[k] / scale.head(k).array();
  return {coefficients.cwiseProduct(units), variance.cwiseSqrt().cwiseProduct(units)};
}

Matrix deterministic_basis(Index rows, const MeanTerms& mean, bool absorb_start, double root) {
  const Index terms = mean.polynomials();
  Matrix basis(rows, terms + (absorb_start ? 1 : 0));
  if (terms > 0) basis.col(0).setOnes();
  if (terms > 1) basis.col(1).setLinSpaced(-1, 1);
  if (absorb_start) {
    auto start = basis.col(terms);
    // Built from whichever end is larger, so that it cannot overflow.
    const bool reversed = std::abs(root) > 1;
    const double decay = reversed ? 1 / root : root;
    start[0] = 1;
    for (Index t = 1; t < rows; ++t) {
      start[t] = std::abs(start[t - 1]) < 1e-100 ? 0 : decay * start[t - 1];
    }
    // Near root = 1 it is all but collinear with the polynomials. Summing it once for each of them
    // keeps the span, and has the right limit.
    if (std::abs(1 - decay) * static_cast<double>(rows) < 1) {
      for (Index pass = 0; pass < terms; ++pass) {
        for (Index t = 1; t < rows; ++t) start[t] += start[t - 1];
      }
    }
    if (reversed) start.reverseInPlace();
  }
  orthonormalize(basis);
  return basis;
}

Matrix fit_any_start(const MatrixView& series, const Model& model, const IndexView& columns,
                     const VectorView& roots, Covariance covariance, int threads) {
  require_rows(series.rows() - 1, model);
  require_columns(columns, series.cols());
  require(roots.size() == columns.size(), "one root is needed for each column");
  const Index p = model.order, rows = series.rows() - p, k = model.regressors() + 1;
  Matrix result(2, columns.size());
  parallel_for(columns.size(), grain_for(rows * k * k), threads, [&](Index begin, Index end) {
    Matrix x(rows, k);
    for (Index i = begin; i < end; ++i) {
      const auto y = series.col(columns[i]);
      const auto change = [&](Index lag) {
        return y.segment(p - lag, rows) - y.segment(p - lag - 1, rows);
      };
      x.leftCols(k - p) = deterministic_basis(rows, model.mean, true, roots[i]);
      for (Index lag = 1; lag < p; ++lag) x.col(k - p + lag - 1) = change(lag);
      x.col(k - 1) = y.segment(p - 1, rows).array() - (model.terms() > 0 ? y[p - 1] : 0);
      const LeastSquares fit = least_squares(x, change(0), covariance);
      result.col(i) << 1 + fit.coefficients[k - 1], fit.se[k - 1];
    }
  });
  return result;
}

}  // namespace nearunity
