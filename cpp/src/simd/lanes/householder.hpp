#pragma once

#include "simd/lanes/lanes.hpp"

namespace nearunity {

NEARUNITY_INLINE Vec dot(const Vec* a, const Vec* b, Index count) {
  std::array<Vec, 4> sums{};
  Index t = 0;
  for (; t + 4 <= count; t += 4) {
    for (Index i = 0; i < 4; ++i) sums[i] += a[t + i] * b[t + i];
  }
  for (; t < count; ++t) sums[0] += a[t] * b[t];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

NEARUNITY_INLINE void subtract(Vec* from, Vec factor, const Vec* x, Index count) {
#pragma GCC unroll 4
  for (Index t = 0; t < count; ++t) from[t] -= factor * x[t];
}

// The R of a QR factorisation, which takes its rows a tile at a time and so needs no memory for
// them. With T = Vec each lane is a problem; with T = double the lanes are rows of one problem.
template <class T>
class TileQr {
 public:
  static constexpr Index kDepth = 48;  // vectors in a column: 10 columns fill an L1 cache

  explicit TileQr(Index width) : width_(width), tile_(width * kDepth), r_(width * width) {}

  void clear() { std::fill(r_.begin(), r_.end(), T{}); }
  Vec* column(Index j) { return tile_.data() + j * kDepth; }
  T& r(Index i, Index j) { return r_[i * width_ + j]; }

  // Householder reflections of [R; tile] that zero the tile, keeping R's diagonal non-negative.
  void reflect(Index depth) {
    for (Index j = 0; j < width_; ++j) {
      const Vec* x = column(j);
      const T norm = sqrt(r(j, j) * r(j, j) + product(x, x, depth));
      const T head = r(j, j) + norm;
      const T weight = 1 / (norm * head + 1e-290);
      r(j, j) = norm;
      for (Index l = j + 1; l < width_; ++l) {
        const T along = (head * r(j, l) + product(x, column(l), depth)) * weight;
        r(j, l) = along * head - r(j, l);
        subtract(column(l), along - Vec{}, x, depth);
      }
    }
  }

 private:
  NEARUNITY_INLINE static T product(const Vec* a, const Vec* b, Index depth) {
    if constexpr (std::is_same_v<T, double>) {
      return reduce(dot(a, b, depth), [](double x, double y) { return x + y; });
    } else {
      return dot(a, b, depth);
    }
  }

  Index width_;
  std::vector<Vec> tile_;
  std::vector<T> r_;
};

}  // namespace nearunity
