#pragma once

#include <utility>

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
  NEARUNITY_INLINE static void store(double* to, Vec x) { nearunity::store(to, x); }
};

template <>
struct Precision<Singles> {
  using Scalar = float;
  using Words = std::uint32_t __attribute__((vector_size(sizeof(Vec))));
  static constexpr Index kParts = 2;

  NEARUNITY_INLINE static Singles join(const Vec* parts) {
    using Half = float __attribute__((vector_size(sizeof(Vec) / 2)));
    return pair<Singles>(__builtin_convertvector(parts[0], Half),
                         __builtin_convertvector(parts[1], Half), kEach);
  }

  // The 32 bits from bit `shift` up.
  NEARUNITY_INLINE static Words join(const Bits* parts, unsigned shift) {
    using Half = std::uint32_t __attribute__((vector_size(sizeof(Vec) / 2)));
    return pair<Words>(__builtin_convertvector(parts[0] >> shift, Half),
                       __builtin_convertvector(parts[1] >> shift, Half), kEach);
  }

  NEARUNITY_INLINE static void store(double* to, Singles x) {
    using Wide = double __attribute__((vector_size(2 * sizeof(Vec))));
    const Wide wide = __builtin_convertvector(x, Wide);
    std::memcpy(to, &wide, sizeof wide);
  }

 private:
  static constexpr auto kEach = std::make_integer_sequence<int, kLanes>();

  // Through memory, the load would stall until both stores were done.
  template <class Whole, class Half, int... Lane>
  NEARUNITY_INLINE static Whole pair(Half low, Half high,
                                     std::integer_sequence<int, Lane...> /*lanes*/) {
#if __has_builtin(__builtin_shufflevector)
    return __builtin_shufflevector(low, high, Lane..., (kLanes + Lane)...);
#else
    return Whole{low[Lane]..., high[Lane]...};
#endif
  }
};

// For a loaded value that is used twice. GCC would load it twice, and the loads then set the pace.
template <class V>
NEARUNITY_INLINE V in_register(V x) {
#if defined(__AVX2__)
  asm("" : "+v"(x));
#endif
  return x;
}

template <class V>
using ScalarOf = typename Precision<V>::Scalar;

template <class V>
constexpr Index kLanesOf = sizeof(V) / sizeof(ScalarOf<V>);

NEARUNITY_INLINE Singles sqrt(Singles x) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_ps(0xFFFF, x);
#elif defined(__AVX2__)
  return _mm256_sqrt_ps(x);
#elif defined(__aarch64__)
  return vsqrtq_f32(x);
#else
  return Singles{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
#endif
}

}  // namespace nearunity
