#pragma once

#include <vector>

#include "simd/lanes/single.hpp"

// The hedge regression in a draw. Each leg is drawn again, with the signs of the spread's shocks so
// that the two stay correlated, and the path is replaced by its residual on the new legs. The true
// ratio drops out, and only the legs' span matters.

namespace nearunity {

// x_t = x_{t-1} + drift + sign_t shock_t. The shocks are the residuals of a VAR(1) of the changes:
// near a unit root its lags only mix the legs, and need not be put back. A column a leg.
struct LegModel {
  Matrix shocks;  // length - 1 rows; orthogonal, and of unit variance
  Vector start, drift;
  Matrix basis;  // orthonormal, for the other mean terms; length rows

  LegModel() = default;
  LegModel(const MatrixView& legs, const MatrixView& other_terms);

  Index legs() const { return shocks.cols(); }
};

// For one series of `stacked`, which has the legs one under another: a column a series, or one for
// all. It has no legs if `stacked` is empty.
LegModel stacked_leg_model(const MatrixView& stacked, Index column, const MatrixView& other_terms);

template <class V>
class HedgeDraws {
  using Scalar = ScalarOf<V>;

 public:
  explicit HedgeDraws(const LegModel& model)
      : model_(model),
        n_(model.basis.rows()),
        basis_(model.basis.data(), model.basis.data() + model.basis.size()),
        signs_(n_, V{} + 1),
        legs_(n_ * model.legs()) {}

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
  [[gnu::noinline]] void remove_from(V* path) {
    for (Index j = 0; j < model_.legs(); ++j) {
      V* x = &legs_[j * n_];
      const double* shocks = model_.shocks.col(j).data();
      const auto drift = static_cast<Scalar>(model_.drift[j]);
      V level = x[0] = V{} + static_cast<Scalar>(model_.start[j]);
      for (Index t = 1; t < n_; ++t) {
        x[t] = level += signs_[t] * static_cast<Scalar>(shocks[t - 1]) + drift;
      }
      for (Index d = 0; d < model_.basis.cols(); ++d) take(&basis_[d * n_], V{} + 1, x);
      for (Index i = 0; i < j; ++i) take(&legs_[i * n_], precisions_[i], x);
      precisions_.resize(j);
      precisions_.push_back(1 / dot(x, x));
      take(x, precisions_[j], path);
    }
  }

 private:
  template <class T>
  V dot(const T* a, const V* b) const {
    std::array<V, 4> sums{};
    Index t = 0;
    for (; t + 4 <= n_; t += 4) {
      for (Index i = 0; i < 4; ++i) sums[i] += a[t + i] * b[t + i];
    }
    for (; t < n_; ++t) sums[0] += a[t] * b[t];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  template <class T>
  void take(const T* __restrict direction, V precision, V* __restrict from) const {
    const V slope = dot(direction, from) * precision;
    for (Index t = 0; t < n_; ++t) from[t] -= direction[t] * slope;
  }

  const LegModel& model_;
  Index n_;
  std::vector<Scalar> basis_;
  std::vector<V> signs_, legs_, precisions_;
};

}  // namespace nearunity
