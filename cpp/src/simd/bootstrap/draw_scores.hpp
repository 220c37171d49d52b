#pragma once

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
    for (Index r = 0; r < Count; ++r) {
      if constexpr (Kind == Rows::weighted) {
        z[r] *= factors_[t + r];
        resid[r] *= factors_[t + r];
      }
      for (Index d = Kind == Rows::weighted ? 0 : 1; d < Terms; ++d) {
        z[r] += filters_[2 * d] * basis_[(t + r) * Terms + d];
        resid[r] += filters_[2 * d + 1] * basis_[(t + r) * Terms + d];
      }
      if constexpr (Kind == Rows::kept) resid[r] *= factors_[t + r];
      const V score = z[r] * resid[r] * leverage_.at(z[r]);
      sums_[r % 2] += score * score;
    }
  }

  NEARUNITY_INLINE V total() const { return sums_[0] + sums_[1]; }

 private:
  Order p_;
  LeverageFactor<Scalar> leverage_;
  const V* filters_;
  const Scalar* basis_;
  const Factor* factors_;
  std::array<V, 2> constants_{}, sums_{};
};

}  // namespace nearunity
