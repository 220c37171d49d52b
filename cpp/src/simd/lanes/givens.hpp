#pragma once

#include "simd/lanes/lanes.hpp"

// The square-root-free QR factor of Gentleman (1973): [X, y]'[X, y] = U' D U, with U unit upper
// triangular. It is stored by rows, each D_i followed by U_{i,i+1}, U_{i,i+2}, ... The last D is
// the sum of squared residuals. Rows are only ever added, so no value is lost to a later
// subtraction.

namespace nearunity {

// An empty factor has this on its diagonal: far below any square that counts, but never 0 / 0.
constexpr double kEmptyPivot = 1e-150;

// Where row i starts in a factor of `width` columns.
NEARUNITY_INLINE constexpr Index row_start(Index i, Index width) {
  return i * width - i * (i - 1) / 2;
}

template <class T, class Width>
NEARUNITY_INLINE void clear_factor(T* factor, Width width) {
  for (Index i = 0; i < triangle(width); ++i) factor[i] = T{};
  for (Index i = 0; i < width; ++i) factor[row_start(i, width)] += kEmptyPivot;
}

// Rotates in a row of the given weight, whose entries before `first` are zero. Overwrites the row.
template <class T, class Width>
NEARUNITY_INLINE void add_row(T* factor, T* row, T weight, Width width, Index first = 0) {
  for (Index i = first; i < width - 1; ++i) {
    T* u = factor + row_start(i, width) - i;
    const T x = row[i], weighted = weight * x, pivot = u[i] + weighted * x;
    const T inverse = reciprocal(pivot), keep = u[i] * inverse, take = weighted * inverse;
    u[i] = pivot;
    weight *= keep;
    for (Index j = i + 1; j < width; ++j) {
      const T entry = row[j];
      row[j] = entry - x * u[j];
      u[j] = keep * u[j] + take * entry;
    }
  }
  factor[triangle(width) - 1] += weight * row[width - 1] * row[width - 1];
}

// Adds all the rows that `other` stands for. `row` is workspace.
template <class T, class Width>
NEARUNITY_INLINE void merge_factor(T* factor, const T* other, T* row, Width width) {
  for (Index i = 0; i < width; ++i) {
    const T* u = other + row_start(i, width) - i;
    row[i] = T{} + 1;
    for (Index j = i + 1; j < width; ++j) row[j] = u[j];
    add_row(factor, row, u[i], width, i);
  }
}

// Whether a pivot stands clear of rounding error in values whose squares sum to `squares`.
NEARUNITY_INLINE Mask above_noise(Vec pivot, Vec squares) {
  return pivot > kNoise * kNoise * squares + 1e10 * kEmptyPivot;
}

}  // namespace nearunity
