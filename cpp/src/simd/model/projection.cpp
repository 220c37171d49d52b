#include "simd/model/projection.hpp"

namespace nearunity {

void orthonormalize_top(Matrix& columns, Index rows) {
  for (Index j = 0; j < columns.cols(); ++j) {
    auto column = columns.col(j);
    const double before = column.norm();
    for (Index i = 0; i < j; ++i) {
      column -= columns.col(i).head(rows).dot(column.head(rows)) * columns.col(i);
    }
    const double norm = column.head(rows).norm();
    if (norm > 1e-9 * before) {
      column /= norm;
    } else {
      column.head(rows).setZero();
      column.normalize();
    }
  }
}

Matrix net_of(const MatrixView& basis, Matrix columns) {
  for (Index j = 0; j < columns.cols(); ++j) {
    for (Index i = 0; i < basis.cols(); ++i) {
      columns.col(j) -= basis.col(i).dot(columns.col(j)) * basis.col(i);
    }
  }
  return columns;
}

}  // namespace nearunity
