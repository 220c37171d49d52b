#pragma once

#include "simd/lanes/columns.hpp"

namespace nearunity {

// Fetches the next group's columns into the cache, a line at a time from inside the arithmetic on
// this group. A burst of requests would stall, and short columns defeat the hardware's prefetcher.
class Lookahead {
 public:
  Lookahead() = default;

  template <class Batch>
  Lookahead(const Batch& batch, const LaneGroup& group) {
    constexpr Index kLongest = 4096;  // the hardware follows longer columns by itself
    const Index first = group.first + kLanes, stride = batch.outerStride();
    if (first >= batch.cols() || stride > kLongest) return;
    start_ = batch.data() + first * stride;
    size_ = (std::min<Index>(kLanes, batch.cols() - first) - 1) * stride + batch.rows();
  }

  NEARUNITY_INLINE void step() {
    constexpr Index kLine = 8;
    if (done_ >= size_) return;
    __builtin_prefetch(start_ + done_, 0, 2);
    done_ += kLine;
  }

 private:
  const double* start_ = nullptr;
  Index size_ = 0, done_ = 0;
};

}  // namespace nearunity
