#pragma once

#include "simd/lanes/columns.hpp"
#include "simd/lanes/single.hpp"

namespace nearunity {

// NaN in the lanes whose coefficients are not all finite, and 0 in the others.
inline Vec nan_unless_finite(const std::vector<Vec>& ar) {
  Vec undefined{};
  for (const Vec& coefficient : ar) undefined += 0 * coefficient;
  return undefined;
}

// mask ? a : b, on which GCC 12 fails with SSE2 unless the mask is a comparison's own.
template <class Flags, class V>
NEARUNITY_INLINE V where(Flags mask, V a, V b) {
  const auto bits = [](auto x) { return reinterpret_cast<Bits>(x); };
  return reinterpret_cast<V>((bits(mask) & bits(a)) | (~bits(mask) & bits(b)));
}

}  // namespace nearunity
