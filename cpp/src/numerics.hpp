#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#include "nearunity/types.hpp"

#define NEARUNITY_INLINE [[gnu::always_inline]] inline

namespace nearunity {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kInf = std::numeric_limits<double>::infinity();
constexpr double kPi = 3.14159265358979323846;

// Variation smaller than this share of the values' magnitude is taken to be rounding error.
constexpr double kNoise = 32 * std::numeric_limits<double>::epsilon();

constexpr Index ceil_div(Index count, Index size) { return (count + size - 1) / size; }

// Items in one slice of a parallel loop, when an item costs about `work` operations.
constexpr Index grain_for(Index work) { return 1 + 200'000 / (work + 1); }

// The power of two just under `value`. Dividing by it is exact, and keeps squares from overflowing.
inline double binary_scale(double value) {
  if (!(value > 0) || !std::isfinite(value)) return 1;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  bits &= 0x7FF0000000000000U;  // the exponent
  std::memcpy(&value, &bits, sizeof value);
  return std::max(value, 0x1p-1000);
}

// V is a number, or a vector with a problem in each lane. These two are always inlined, or the
// linker could give a kernel the copy that was built for another instruction set.
template <class T, class V>
NEARUNITY_INLINE V dot(const T* a, const V* b, Index count) {
  std::array<V, 4> sums{};
  Index t = 0;
  for (; t + 4 <= count; t += 4) {
    for (Index i = 0; i < 4; ++i) sums[i] += a[t + i] * b[t + i];
  }
  for (; t < count; ++t) sums[0] += a[t] * b[t];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

template <class T, class V>
NEARUNITY_INLINE void subtract(V* from, V factor, const T* x, Index count) {
#pragma GCC unroll 4
  for (Index t = 0; t < count; ++t) from[t] -= factor * x[t];
}

// The autoregression whose roots are those of `ar` times `factor`.
inline Vector scale_roots(Vector ar, double factor) {
  double power = 1;
  for (double& coefficient : ar) coefficient *= power *= factor;
  return ar;
}

// The Levinson recursion run backwards, in place, for as long as go_on(1 - reflection^2). Tells
// whether it reached the end, where ar[0] is the first autocorrelation.
template <class T, class GoOn>
bool step_down(T* ar, Index order, const GoOn& go_on) {
  for (Index m = order - 1; m >= 0; --m) {
    const T reflection = ar[m], shrink = (1 - reflection) * (1 + reflection), scale = 1 / shrink;
    if (!go_on(shrink)) return false;
    for (Index i = 0, j = m - 1; i <= j; ++i, --j) {
      const T front = ar[i], back = ar[j];
      ar[i] = (front + reflection * back) * scale;
      ar[j] = (back + reflection * front) * scale;
    }
  }
  return true;
}

// A robust covariance weighs a squared residual by factor / (1 - min(leverage, cap))^power.
struct ResidualWeight {
  double factor = 1;
  double cap = 0;
  int power = 0;

  ResidualWeight(Covariance covariance, Index rows, Index regressors) {
    const auto n = static_cast<double>(rows);
    if (covariance == Covariance::hc1) factor = n / static_cast<double>(rows - regressors);
    if (covariance == Covariance::hc2) power = 1;
    if (covariance == Covariance::hc3 || covariance == Covariance::hc5) power = 2;
    // A row of leverage 1 has no residual; the cap turns its 0 / 0 into 0.
    cap = covariance == Covariance::hc5 ? 1 / std::sqrt(n) : 1 - 1e-9;
  }

  template <class T>
  T divisor(T leverage) const {
    if (power == 0) return T{} + 1;
    const T room = 1 - (leverage < cap ? leverage : T{} + cap);
    return power == 1 ? room : room * room;
  }

  template <class T>
  T operator()(T resid, T leverage) const {
    const T squared = factor * resid * resid;
    return power == 0 ? squared : squared / divisor(leverage);
  }
};

inline void require_rows(Index length, const Model& model) {
  require(model.order >= 1, "the order must be at least 1");
  require(length - model.order > model.regressors(), "too few observations for the order");
}

inline void require_columns(const IndexView& columns, Index series) {
  require((columns.array() >= 0 && columns.array() < series).all(), "a column is out of range");
}

}  // namespace nearunity
