#pragma once

#include <utility>

#include "simd/lanes/lanes.hpp"

// Moves between a matrix with one series in each column and lanes with one series in each lane.

namespace nearunity {

using Square = std::array<Vec, kLanes>;

// [a_i, b_i, a_{i+1}, b_{i+1}, ...] from i = First.
template <int First, int... Lane>
NEARUNITY_INLINE Vec interleave(Vec a, Vec b, std::integer_sequence<int, Lane...> /*lanes*/) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, (First + Lane / 2 + Lane % 2 * kLanes)...);
#else
  return __builtin_shuffle(a, b, Mask{(First + Lane / 2 + Lane % 2 * kLanes)...});
#endif
}

// log2(lanes) perfect shuffles transpose a square.
NEARUNITY_INLINE Square transpose(Square rows) {
  constexpr auto kAll = std::make_integer_sequence<int, kLanes>();
  for (int pass = 1; pass < kLanes; pass *= 2) {
    const Square from = rows;
    for (Index i = 0; i < kLanes / 2; ++i) {
      rows[2 * i] = interleave<0>(from[i], from[i + kLanes / 2], kAll);
      rows[2 * i + 1] = interleave<kLanes / 2>(from[i], from[i + kLanes / 2], kAll);
    }
  }
  return rows;
}

// Columns first, first + 1, ... of a batch. Lanes past its end repeat the last column.
struct LaneGroup {
  Index first;
  Index live;

  LaneGroup(Index group, Index columns)
      : first(group * kLanes), live(std::min<Index>(kLanes, columns - first)) {}

  // For a kernel that gives all the lanes to one column.
  static LaneGroup of_one(Index column) {
    LaneGroup group(0, 1);
    group.first = column;
    return group;
  }

  Index column(Index lane) const { return first + std::min(lane, live - 1); }

  void read(const MatrixView& from, Vec* to) const {
    std::array<const double*, kLanes> source{};
    for (int lane = 0; lane < kLanes; ++lane) source[lane] = from.col(column(lane)).data();
    const Index rows = from.rows(), whole = rows - rows % kLanes;
    for (Index t = 0; t < whole; t += kLanes) {
      Square square{};
      for (int lane = 0; lane < kLanes; ++lane) square[lane] = load(source[lane] + t);
      square = transpose(square);
      for (int i = 0; i < kLanes; ++i) to[t + i] = square[i];
    }
    for (Index t = whole; t < rows; ++t) to[t] = gather([&](int lane) { return source[lane][t]; });
  }

  // from[i] goes to row first_row + i.
  template <class Destination>
  [[gnu::noinline]] void write(const Vec* from, Index count, Destination& to,
                               Index first_row = 0) const {
    double* out = to.data() + first * to.outerStride() + first_row;
    const Index stride = to.outerStride(), whole = live == kLanes ? count - count % kLanes : 0;
    for (Index t = 0; t < whole; t += kLanes) {
      Square square{};
      for (int i = 0; i < kLanes; ++i) square[i] = from[t + i];
      square = transpose(square);
      for (int lane = 0; lane < kLanes; ++lane) store(out + lane * stride + t, square[lane]);
    }
    for (Index lane = 0; lane < live; ++lane) {
      for (Index t = whole; t < count; ++t) out[lane * stride + t] = from[t][lane];
    }
  }

  void write(Vec from, Vector& to) const {
    for (Index lane = 0; lane < live; ++lane) to[first + lane] = from[lane];
  }
};

}  // namespace nearunity
