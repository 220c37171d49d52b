#pragma once

#include "simd/lanes/lanes.hpp"

// Lanes of floats, for kernels that are written once for either precision.

namespace nearunity {

using Singles = float __attribute__((vector_size(sizeof(Vec))));

template <class V>
struct Precision;

template <>
struct Precision<Vec> {
  using Scalar = double;
  using Words = Bits;
  static constexpr Index kParts = 1;  // Vecs that hold as many lanes

  NEARUNITY_INLINE static Vec join(const Vec* parts) { return parts[0]; }
  NEARUNITY_INLINE static Words join(const Bits* parts, unsigned /*shift*/) { return parts[0]; }
};

template <>
struct Precision<Singles> {
  using Scalar = float;
  using Words = std::uint32_t __attribute__((vector_size(sizeof(Vec))));
  static constexpr Index kParts = 2;

  NEARUNITY_INLINE static Singles join(const Vec* parts) {
    using Half = float __attribute__((vector_size(sizeof(Vec) / 2)));
    return pair<Singles>(__builtin_convertvector(parts[0], Half),
                         __builtin_convertvector(parts[1], Half));
  }

  // The 32 bits from bit `shift` up.
  NEARUNITY_INLINE static Words join(const Bits* parts, unsigned shift) {
    using Half = std::uint32_t __attribute__((vector_size(sizeof(Vec) / 2)));
    return pair<Words>(__builtin_convertvector(parts[0] >> shift, Half),
                       __builtin_convertvector(parts[1] >> shift, Half));
  }

 private:
  template <class Whole, class Half>
  NEARUNITY_INLINE static Whole pair(Half low, Half high) {
    const std::array<Half, 2> halves{low, high};
    Whole whole;
    std::memcpy(&whole, halves.data(), sizeof whole);
    return whole;
  }
};

template <class V>
using ScalarOf = typename Precision<V>::Scalar;

template <class V>
constexpr Index kLanesOf = sizeof(V) / sizeof(ScalarOf<V>);

NEARUNITY_INLINE Singles sqrt(Singles x) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_ps(0xFFFF, x);
#elif defined(__AVX2__)
  return _mm256_sqrt_ps(x);
#else
  return Singles{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
#endif
}

}  // namespace nearunity
