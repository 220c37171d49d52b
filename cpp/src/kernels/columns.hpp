#pragma once

#include "lanes.hpp"

// Moves between a matrix with one series in each column and lanes with one series in each lane.

namespace nearunity {

// Columns first, first + 1, ... of a batch. Lanes past its end repeat the last column.
struct LaneGroup {
  Index first;
  Index live;

  LaneGroup(Index group, Index columns)
      : first(group * kLanes), live(std::min<Index>(kLanes, columns - first)) {}

  Index column(Index lane) const { return first + std::min(lane, live - 1); }

  void read(const MatrixView& from, Vec* to) const {
    std::array<const double*, kLanes> source{};
    for (int lane = 0; lane < kLanes; ++lane) source[lane] = from.col(column(lane)).data();
    for (Index t = 0, rows = from.rows(); t < rows; ++t) {
      to[t] = gather([&](int lane) { return source[lane][t]; });
    }
  }

  // from[i] goes to row first_row + i.
  template <class Destination>
  void write(const Vec* from, Index count, Destination& to, Index first_row = 0) const {
    for (Index lane = 0; lane < live; ++lane) {
      double* out = to.col(first + lane).data() + first_row;
      for (Index i = 0; i < count; ++i) out[i] = from[i][lane];
    }
  }

  void write(Vec from, Vector& to) const {
    for (Index lane = 0; lane < live; ++lane) to[first + lane] = from[lane];
  }
};

}  // namespace nearunity
