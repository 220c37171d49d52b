#pragma once

#include <vector>

#include "simd/lanes/single.hpp"

// The t-statistic's denominator is sqrt(sum (z_t resid_t f_t)^2), with z_t as in draw_fit.hpp and
//   f_t = 1 + min(others + z_t^2, rows^-1/2).
// That is HC5 with the other regressors' leverage at its mean, and 1 / (1 - h) taken as 1 + h. The
// data's statistic is made the same way.

namespace nearunity {

template <class Scalar>
struct LeverageFactor {
  Scalar base, cap;

  LeverageFactor(Index rows, Index regressors)
      : base(1 + static_cast<Scalar>(regressors - 1) / static_cast<Scalar>(rows)),
        cap(1 + 1 / std::sqrt(static_cast<Scalar>(rows))) {}

  template <class T>
  NEARUNITY_INLINE T at(T z) const {
    const T factor = z * z + base, most = cap - T{};
    return factor < most ? factor : most;
  }
};

// What a row's own factor multiplies: nothing, all its columns, or its residual.
enum class Rows { all, weighted, kept };

// That sum for one draw in each lane. Each addition takes one product, so that it rounds the same
// way wherever it is inlined.
template <class V, Index Terms, Rows Kind, class Order, class Factor = ScalarOf<V>>
class DrawScores {
  using Scalar = ScalarOf<V>;

 public:
  DrawScores(Order p, LeverageFactor<Scalar> leverage, const V* filters, const Scalar* basis,
             const Factor* factors = nullptr)
      : p_(p), leverage_(leverage), filters_(filters), basis_(basis), factors_(factors) {
    if constexpr (Terms > 0 && Kind != Rows::weighted) {
      for (Index i = 0; i < 2; ++i) constants_[i] = filters[i] * basis[0];
    }
  }

  // Rows t to t + Count - 1 of the path `y`.
  template <Index Count>
  NEARUNITY_INLINE void add(const V* y, Index t) {
    const V *path = y + t, *filter = filters_ + 2 * Terms;
    std::array<V, Count> z{}, resid{};
    for (Index r = 0; r < Count; ++r) {
      z[r] = constants_[0] + filter[0] * path[r - 1];
      resid[r] = (constants_[1] + path[r]) + filter[1] * path[r - 1];
    }
    for (Index j = 1; j < p_; ++j) {
      for (Index r = 0; r < Count; ++r) {
        z[r] += filter[2 * j] * path[r - 1 - j];
        resid[r] += filter[2 * j + 1] * path[r - 1 - j];
      }
    }
    for (Index r = 0; r < Count; ++r) add_row(z[r], resid[r], t + r, sums_[r % 2]);
  }

  // Rows from `t` on, in as many blocks of eight as lie before `end`. Gives the next row. Pairs of
  // rows share a quarter of their products: with h either filter, and sums over even j,
  //   row t has m - sum h_{j+1} dy_{t-1-j}, and row t + 1 has m + sum h_j dy_{t-j},
  // where m = sum (h_j + h_{j+1}) y_{t-1-j}. It reads up to eight values past the path's end.
  NEARUNITY_INLINE Index add_in_pairs(const V* y, Index t, Index end, std::vector<V>& room) {
    const Index pairs = ceil_div(p_, 2);
    room.resize(8 * pairs + end + 8);
    V *both = room.data(), *odd = both + 2 * pairs, *even = odd + 2 * pairs;
    V* changes = even + 4 * pairs;
    for (Index i = 0; i < 2 * pairs; ++i) {
      const V* filter = filters_ + 2 * Terms + 2 * i - i % 2;
      even[i] = filter[0];
      odd[i] = i / 2 < p_ / 2 ? -filter[2] : V{};
      both[i] = even[i] - odd[i];
    }
    const auto set_changes = [&](Index first, Index count) __attribute__((always_inline)) {
      for (Index row = first; row < first + count; ++row) changes[row] = y[row] - y[row - 1];
    };
    using Sums = std::array<V, 8>;  // z and the residual, for four rows that are two apart
    const auto filtered = [pairs](Sums sums, const V* filter,
                                  const V* x) __attribute__((always_inline)) {
      for (Index j = 0; j < pairs; ++j, x -= 2) {
        asm("" : "+r"(x));  // or GCC carries the values along in registers, and spills the sums
        for (Index i = 0; i < 8; i += 2) {
          const V value = in_register(x[i]);
          sums[i] += filter[2 * j] * value;
          sums[i + 1] += filter[2 * j + 1] * value;
        }
      }
      return sums;
    };
    for (set_changes(t + 1 - 2 * pairs, 2 * pairs + 7); t + 8 <= end; set_changes(t += 8, 8)) {
      Sums shared{};
      for (Index i = 0; i < 8; ++i) shared[i] = constants_[i % 2];
      shared = filtered(shared, both, y + t - 1);
#pragma GCC unroll 2
      for (Index r = 0; r < 2; ++r) {
        const Sums rows = filtered(shared, r == 0 ? odd : even, changes + t - 1 + r);
        for (Index i = 0; i < 8; i += 2)
          add_row(rows[i], rows[i + 1] + y[t + r + i], t + r + i, sums_[i / 2 % 2]);
      }
    }
    return t;
  }

  NEARUNITY_INLINE V total() const { return sums_[0] + sums_[1]; }

 private:
  NEARUNITY_INLINE void add_row(V z, V resid, Index t, V& sum) const {
    if constexpr (Kind == Rows::weighted) {
      z *= factors_[t];
      resid *= factors_[t];
    }
    for (Index d = Kind == Rows::weighted ? 0 : 1; d < Terms; ++d) {
      z += filters_[2 * d] * basis_[t * Terms + d];
      resid += filters_[2 * d + 1] * basis_[t * Terms + d];
    }
    if constexpr (Kind == Rows::kept) resid *= factors_[t];
    const V score = z * resid * leverage_.at(z);
    sum += score * score;
  }

  Order p_;
  LeverageFactor<Scalar> leverage_;
  const V* filters_;
  const Scalar* basis_;
  const Factor* factors_;
  std::array<V, 2> constants_{}, sums_{};
};

}  // namespace nearunity
