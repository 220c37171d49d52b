#pragma once

#include "simd/lanes/lanes.hpp"

namespace nearunity {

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
      return total_of(dot(a, b, depth));
    } else {
      return dot(a, b, depth);
    }
  }

  Index width_;
  std::vector<Vec> tile_;
  std::vector<T> r_;
};

}  // namespace nearunity
