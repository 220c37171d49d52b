#include "simd/spreads/hedge.hpp"

namespace nearunity {
namespace {

// Makes the first `rows` entries of the columns orthonormal; the entries under them follow along.
// A column that is left with under 1e-9 of its size gets zeros there.
void orthonormalize_top(Matrix& columns, Index rows) {
  for (Index j = 0; j < columns.cols(); ++j) {
    auto own = columns.col(j);
    const double before = own.norm();
    for (Index i = 0; i < j; ++i) {
      own -= columns.col(i).head(rows).dot(own.head(rows)) * columns.col(i);
    }
    const double size = own.head(rows).norm();
    if (size > 1e-9 * before) {
      own /= size;
    } else {
      own.head(rows).setZero();
      own.normalize();
    }
  }
}

}  // namespace

LegModel::LegModel(const MatrixView& legs, const MatrixView& other_terms) : basis(other_terms) {
  const Index steps = legs.rows() - 1, k = legs.cols();
  require(other_terms.rows() == legs.rows() && steps > 2 * k, "too few rows for the legs");
  orthonormalize_top(basis, basis.rows());
  // The lagged changes, and then the changes, each above its mean and its leg's first value.
  Matrix columns = Matrix::Zero(steps + 2, 2 * k);
  for (Index j = 0; j < k; ++j) {
    const Vector x = legs.col(j) / binary_scale(largest_size(legs.col(j).data(), steps + 1));
    const double mean = (x[steps] - x[0]) / static_cast<double>(steps);
    columns.col(k + j).head(steps) = (x.tail(steps) - x.head(steps)).array() - mean;
    columns.col(j).segment(1, steps - 1) = columns.col(k + j).head(steps - 1);
    for (const Index column : {j, k + j}) {
      columns(steps, column) = mean;
      columns(steps + 1, column) = basis.cols() > 0 ? 0 : x[0];
    }
  }
  orthonormalize_top(columns, steps);
  columns *= std::sqrt(static_cast<double>(steps));
  shocks = columns.topRightCorner(steps, k);
  drift = columns.row(steps).tail(k);
  start = columns.row(steps + 1).tail(k);
}

LegModel stacked_leg_model(const MatrixView& stacked, Index column, const MatrixView& other_terms) {
  if (stacked.size() == 0) return {};
  const Index length = other_terms.rows();
  require(stacked.rows() % length == 0 && (stacked.cols() == 1 || column < stacked.cols()),
          "the legs do not match the series");
  const double* own = stacked.col(stacked.cols() > 1 ? column : 0).data();
  return {Eigen::Map<const Matrix>(own, length, stacked.rows() / length), other_terms};
}

}  // namespace nearunity
