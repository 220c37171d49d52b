#pragma once

#include "simd/lanes/lanes.hpp"

// Pairs differ in their dates and their orders, so here the lanes run along the rows of one pair.
// Buffers are padded with zeros, which lets every loop run over whole vectors.

namespace nearunity {

class PaddedRows {
 public:
  PaddedRows(Index rows, Index margin)
      : margin_(kLanes * ceil_div(margin + 1, kLanes)), values_(Vector::Zero(rows + 2 * margin_)) {}

  double* data() { return values_.data() + margin_; }
  void end_at(Index length) { std::fill_n(data() + length, margin_, 0.0); }

 private:
  Index margin_;
  Vector values_;
};

}  // namespace nearunity
