#pragma once

#include "simd/lanes/lanes.hpp"

namespace nearunity {

// Lane i gets column first + i of `ar`. Lanes past the last column repeat it. Gives NaN in the
// lanes whose coefficients are not all finite, and 0 in the others.
inline Vec load_models(const MatrixView& ar, Index first, std::vector<Vec>& lanes) {
  Vec undefined{};
  for (Index j = 0; j < ar.rows(); ++j) {
    lanes[j] = gather([&](int lane) { return ar(j, std::min(first + lane, ar.cols() - 1)); });
    undefined += 0 * lanes[j];
  }
  return undefined;
}

// mask ? a : b, on which GCC 12 fails with SSE2 unless the mask is a comparison's own.
NEARUNITY_INLINE Vec where(Mask mask, Vec a, Vec b) {
  const auto bits = reinterpret_cast<Bits>(mask);
  return as_vec((bits & as_bits(a)) | (~bits & as_bits(b)));
}

inline void store_lanes(Vec values, Index first, Vector& to) {
  for (Index lane = 0; lane < std::min<Index>(kLanes, to.size() - first); ++lane)
    to[first + lane] = values[lane];
}

}  // namespace nearunity
