#pragma once

#include <vector>

#include "scalar/model/leg_model.hpp"
#include "simd/lanes/single.hpp"

// The hedge regression in a draw. Each leg is drawn again, with the signs of the spread's shocks so
// that the two stay correlated, and the path is replaced by its residual on the new legs. The true
// ratio drops out.

namespace nearunity {

template <class V>
class HedgeDraws {
  using Scalar = ScalarOf<V>;

 public:
  // `basis` has the regression's other terms, orthonormal.
  HedgeDraws(const Matrix& basis, Index legs)
      : n_(basis.rows()),
        terms_(basis.cols()),
        basis_(basis.data(), basis.data() + basis.size()),
        signs_(n_, V{} + 1),
        filtered_(n_),
        legs_(n_ * legs),
        precisions_(legs) {}

  // signs()[t] is +1 or -1, for the change that ends at t.
  V* signs() { return signs_.data(); }

  // Sets up to `count` of them, from `first` on, by the bits of `words` from the top down.
  template <class Words>
  void take_signs(const Words* words, Index first, Index count) {
    constexpr unsigned kBits = 8 * sizeof(Scalar);
    const Words top = (Words{} + 1) << (kBits - 1), one = reinterpret_cast<Words>(V{} + 1);
    for (unsigned t = 0; t < std::min(count, n_ - first); ++t) {
      signs_[first + t] = reinterpret_cast<V>(one | ((words[t / kBits] << (t % kBits)) & top));
    }
  }

  // Modified Gram-Schmidt, which floats can bear. The path keeps its part along the other terms.
  // It is in units of `unit`.
  [[gnu::noinline]] void remove_from(V* path, const LegWalks& walks, double unit = 1) {
    const Index legs = walks.shocks.cols(), lags = walks.psi.size();
    V* filtered = filtered_.data();
    psi_.assign(walks.psi.begin(), walks.psi.end());
    Index row = lags;
    for (; row + 8 <= n_; row += 8) filter<8>(path, row);
    for (; row < n_; ++row) filter<1>(path, row);
    std::fill_n(filtered, lags, filtered[lags]);
    for (Index j = 0; j < legs; ++j) {
      V* x = &legs_[j * n_];
      const double* shocks = walks.shocks.col(j).data();
      const auto drift = static_cast<Scalar>(walks.drift[j]);
      const auto share = static_cast<Scalar>(walks.share[j] * unit);
      x[0] = V{} + static_cast<Scalar>(walks.start[j]);
      V level = x[0] + share * filtered[0];
      for (Index t = 1; t < n_; ++t) {
        level += signs_[t] * static_cast<Scalar>(shocks[t - 1]) + drift;
        x[t] = level - share * filtered[t];
      }
    }
    for (Index j = 0; j < legs; ++j) {
      V* x = &legs_[j * n_];
      for (Index d = 0; d < terms_; ++d) take(&basis_[d * n_], V{} + 1, x);
      for (Index i = 0; i < j; ++i) take(&legs_[i * n_], precisions_[i], x);
      precisions_[j] = 1 / dot(x, x, n_);
      take(x, precisions_[j], path);
    }
  }

 private:
  // u_t - sum psi_j u_{t-j}, in rows that share the loads of psi.
  template <Index Rows>
  NEARUNITY_INLINE void filter(const V* path, Index first) {
    std::array<V, Rows> sums{};
    for (Index r = 0; r < Rows; ++r) sums[r] = path[first + r];
    const V* lagged = path + first;
    for (const Scalar psi : psi_) {
      --lagged;
      for (Index r = 0; r < Rows; ++r) sums[r] -= psi * lagged[r];
    }
    for (Index r = 0; r < Rows; ++r) filtered_[first + r] = sums[r];
  }

  template <class T>
  void take(const T* direction, V precision, V* from) const {
    subtract(from, dot(direction, from, n_) * precision, direction, n_);
  }

  Index n_, terms_;
  std::vector<Scalar> basis_, psi_;
  std::vector<V> signs_, filtered_, legs_, precisions_;
};

}  // namespace nearunity
