#pragma once

#include "simd/lanes/lanes.hpp"

// Elementary functions on lanes, good to a few units in the last place. Each reduces its argument
// to a short range and sums the Taylor series there.

namespace nearunity {

constexpr double kPi = 3.14159265358979323846;
constexpr double kLn2 = 0.69314718055994530942;

// Adding this rounds to an integer and leaves that integer in the low bits.
constexpr double kRound = 0x1.8p52;

// sum_i coefficients[i] x^i
template <std::size_t N>
NEARUNITY_INLINE Vec polynomial(const std::array<double, N>& coefficients, Vec x) {
  Vec sum = broadcast(coefficients[N - 1]);
  for (std::size_t i = N - 1; i > 0; --i) sum = sum * x + coefficients[i - 1];
  return sum;
}

// sign^i / (first + step i)!
template <std::size_t N>
constexpr std::array<double, N> factorial_series(int first, int step, double sign) {
  std::array<double, N> series{};
  double term = 1;
  int reached = 1;
  for (std::size_t i = 0; i < N; ++i, term *= sign) {
    while (reached < first + step * static_cast<int>(i)) term /= ++reached;
    series[i] = term;
  }
  return series;
}

// For normal x > 0.
NEARUNITY_INLINE Vec log(Vec x) {
  // x = 2^exponent m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh((m - 1) / (m + 1)).
  constexpr std::uint64_t kOne = 0x3FF0000000000000, kRootHalf = 0x3FE6A09E667F3BCD;
  constexpr std::array<double, 10> kAtanh{2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                          2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  const Bits shifted = as_bits(x) + (kOne - kRootHalf);
  const Vec exponent = as_vec((shifted >> 52U) | as_bits(broadcast(0x1p52))) - (0x1p52 + 1023);
  const Vec m = as_vec((shifted & 0x000FFFFFFFFFFFFFU) + kRootHalf);
  const Vec s = (m - 1) / (m + 1);
  return exponent * kLn2 + s * polynomial(kAtanh, s * s);
}

// x is clamped to [-700, 700].
NEARUNITY_INLINE Vec exp(Vec x) {
  constexpr auto kSeries = factorial_series<13>(0, 1, 1);
  x = min(broadcast(700), max(broadcast(-700), x));
  const Vec shifted = x * (1 / kLn2) + kRound;
  const Vec power = shifted - kRound;
  // ln 2 in two parts, the first short enough for its product to be exact.
  const Vec rest = (x - power * 0x1.62e42feep-1) - power * 0x1.a39ef35793c76p-33;
  return polynomial(kSeries, rest) * as_vec((as_bits(shifted) + 1023) << 52U);
}

struct SinCos {
  Vec sin, cos;
};

// Of the angle 2 pi turns.
NEARUNITY_INLINE SinCos sincos_turns(Vec turns) {
  constexpr auto kSin = factorial_series<8>(1, 2, -1);
  constexpr auto kCos = factorial_series<8>(0, 2, -1);
  const Vec shifted = 4 * turns + kRound;
  const Vec angle = (4 * turns - (shifted - kRound)) * (kPi / 2);
  const Vec sin = angle * polynomial(kSin, angle * angle), cos = polynomial(kCos, angle * angle);
  const Bits quadrant = as_bits(shifted);
  const auto even = (quadrant & 1U) == 0;
  return {as_vec(as_bits(even ? sin : cos) ^ ((quadrant << 62U) & kSignBit)),
          as_vec(as_bits(even ? cos : sin) ^ (((quadrant + 1) << 62U) & kSignBit))};
}

}  // namespace nearunity
