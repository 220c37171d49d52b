#pragma once

#include "simd/lanes/columns.hpp"

namespace nearunity {

// NaN in the lanes whose coefficients are not all finite, and 0 in the others.
inline Vec nan_unless_finite(const std::vector<Vec>& ar) {
  Vec undefined{};
  for (const Vec& coefficient : ar) undefined += 0 * coefficient;
  return undefined;
}

// mask ? a : b, on which GCC 12 fails with SSE2 unless the mask is a comparison's own.
NEARUNITY_INLINE Vec where(Mask mask, Vec a, Vec b) {
  const auto bits = reinterpret_cast<Bits>(mask);
  return as_vec((bits & as_bits(a)) | (~bits & as_bits(b)));
}

}  // namespace nearunity
