#pragma once

#include "nearunity/types.hpp"

namespace nearunity {

// Makes the first `rows` entries of the columns orthonormal; the entries under them follow along.
// A column that is left with under 1e-9 of its norm gets zeros there.
void orthonormalize_top(Matrix& columns, Index rows);

inline void orthonormalize(Matrix& columns) { orthonormalize_top(columns, columns.rows()); }

// The residuals of `columns` on `basis`, whose columns are orthogonal and of length 1 or 0.
Matrix net_of(const MatrixView& basis, Matrix columns);

}  // namespace nearunity
