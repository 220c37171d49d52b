#pragma once

#include "simd/lanes/columns.hpp"

namespace nearunity {

// Fetches rows of a group's columns into the cache, a line at a time from inside other arithmetic.
// A burst of requests would stall, and short columns defeat the hardware's prefetcher.
class Lookahead {
 public:
  Lookahead() = default;

  // Nothing is fetched unless the batch has a whole group from `first_column` on.
  template <class Batch>
  Lookahead(const Batch& batch, Index first_column, Index first_row, Index rows) {
    if (first_column + kLanes > batch.cols() || first_row >= batch.rows()) return;
    stride_ = batch.outerStride();
    start_ = batch.data() + first_column * stride_ + first_row;
    lines_ = kLanes * ceil_div(std::min(rows, batch.rows() - first_row), kLine);
  }

  bool is_done() const { return done_ >= lines_; }

  // Into the nearest cache if the line is needed soon, and otherwise the second.
  template <bool Soon>
  NEARUNITY_INLINE void step() {
    if (is_done()) return;
    const auto lane = static_cast<Index>(static_cast<std::size_t>(done_) % kLanes);
    __builtin_prefetch(start_ + lane * stride_ + (done_ - lane) * (kLine / kLanes), 0,
                       Soon ? 3 : 2);
    ++done_;
  }

  static constexpr Index kLine = 8;  // doubles

 private:
  const double* start_ = nullptr;
  Index stride_ = 0, lines_ = 0, done_ = 0;
};

}  // namespace nearunity
