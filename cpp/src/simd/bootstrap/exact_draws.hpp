#pragma once

#include "nearunity/runtime.hpp"
#include "simd/bootstrap/lag_gram.hpp"
#include "simd/bootstrap/null_model.hpp"

// One bootstrap draw in each lane: simulate y, regress dy_t on the deterministic basis q and on
// x = [dy_{t-1}, ..., dy_{t-p+1}, y_{t-1}], and read off alpha* - alpha0 and its HC5 error.
// The draws have no deterministic part and bounded growth, so cross-products are accurate here.
// A second pass finds residuals and leverages, at O(p^2) a row.

namespace nearunity {

template <Index Terms, class Order>
class ExactDraws {
 public:
  ExactDraws(Fixed<Terms> /*terms*/, Order p, Index rows)
      : p_(p),
        rows_(rows),
        path_(p + std::min(rows, kTile) + 1),
        start_(p),
        gram_(p),
        filter_((p + 1) * width()) {}

  Vec statistic(const NullModel& null, const Basis& basis, Index first_draw, bool studentize) {
    basis_ = basis.rows.data();
    std::fill(gram_.change_sums.begin(), gram_.change_sums.end(), Vec{});
    gram_.basis_sums = {};
    gram_.squares = Vec{};
    simulate<true>(null, first_draw, [](Index /*first*/, Index /*count*/) {});
    gram_.fill(basis, start_.data() + p_, end_);
    const Vec inverse_norm = orthogonalize();
    const Vec error = gram_(p_, width() - 1) * inverse_norm - null.adf_coefficient();
    if (!studentize) return error;

    // A series of one tile is still at hand; a longer one is simulated again.
    Vec meat{};
    const auto add_scores = [&](Index first, Index count) { meat += sum_scores(first, count); };
    if (rows_ <= kTile) {
      add_scores(0, rows_);
    } else {
      simulate<false>(null, first_draw, add_scores);
    }
    return error / (inverse_norm * sqrt(meat));
  }

 private:
  static constexpr Index kTile = 1024;
  static constexpr Index kStride = Terms + 1;

  Index width() const { return Terms + p_; }

  // Calls visit(first row, rows) for each tile, with its y_t in path_[p + t].
  template <bool Sum, class Visit>
  NEARUNITY_INLINE void simulate(const NullModel& null, Index first_draw, const Visit& visit) {
    null.start_normals(first_draw, path_.data());
    const Vec drift = null.start(path_.data(), path_.data());
    std::copy_n(path_.begin(), Index{p_}, start_.begin());
    for (Index first = 0; first < rows_; first += kTile) {
      if (first > 0) std::copy_n(path_.begin() + kTile, Index{p_}, path_.begin());
      if (first % (64 * kTile) == 63 * kTile) check_interrupt();
      const Index count = std::min(kTile, rows_ - first);
      null.shocks(first_draw, first, count, path_.data() + p_);
      recurse<Sum>(null.ar(), drift, first, count);
      end_ = path_.data() + p_ + count;
      visit(first, count);
    }
  }

  // Turns the tile's shocks into y in place, so that one array is all the cache must hold.
  template <bool Sum>
  [[gnu::noinline]] void recurse(const Vector& coefficients, Vec drift, Index first, Index count) {
    const double* __restrict ar = coefficients.data();
    Vec* __restrict y = path_.data() + p_;
    Vec* __restrict change_sums = gram_.change_sums.data();
    const double* q = basis_ + first * kStride;
    const double ar_last = ar[0], ar_before = p_ > 1 ? ar[1] : 0;
    // The two newest lags, and their sums, stay in registers whatever the order.
    Vec last = y[-1], before = p_ > 1 ? y[-2] : Vec{}, squares{}, with_last{}, with_before{};
    std::array<Vec, Terms> basis_sums{};
    for (Index t = 0; t < count; ++t, q += kStride) {
      Vec next = y[t] + drift;
      for (Index j = p_ - 1; j >= 2; --j) next += ar[j] * y[t - 1 - j];
      if (p_ > 1) next += ar_before * before;
      y[t] = next += ar_last * last;
      if constexpr (Sum) {
        const Vec change = next - last;
        squares += last * last;
        with_last += change * last;
        if (p_ > 1) with_before += change * before;
        for (Index j = 2; j < p_; ++j) change_sums[j] += change * y[t - 1 - j];
        for (Index d = 0; d < Terms; ++d) basis_sums[d] += q[d] * next;
      }
      before = last;
      last = next;
    }
    if constexpr (Sum) {
      gram_.squares += squares;
      change_sums[0] += with_last;
      if (p_ > 1) change_sums[1] += with_before;
      for (Index d = 0; d < Terms; ++d) gram_.basis_sums[d] += basis_sums[d];
    }
  }

  // Row i of filter_ gets the weights on [q, y_{t-1}, ..., y_{t-p}] of z_i, which is x_i made
  // orthonormal to all before it; row p, added to y_t, gives the residual. Returns 1 / the norm of
  // y_{t-1} net of the other regressors.
  Vec orthogonalize() {
    gram_.factor(kAnyPivot);
    for (Index i = 0; i <= p_; ++i) {
      Vec* filter = &filter_[i * width()];
      for (Index d = 0; d < Terms; ++d) filter[d] = -gram_(i, d);
      for (Index j = 0; j < p_; ++j) filter[Terms + j] = Vec{};
      filter[Terms + (i < p_ - 1 ? i : 0)] += i < p_ ? 1 : -1;
      if (i < p_ - 1) filter[Terms + i + 1] -= 1;
      for (Index j = 0; j < std::min<Index>(i + 1, p_); ++j) {
        const Vec entry = gram_(i, Terms + j);
        for (Index l = 0; l < Terms + lags_in(j); ++l) {
          filter[l] = j < i ? filter[l] - entry * filter_[j * width() + l] : filter[l] * entry;
        }
      }
    }
    return gram_(p_ - 1, width() - 1);
  }

  // How many lags of y enter row i of filter_.
  Index lags_in(Index i) const { return std::min<Index>(i + 2, p_); }

  // sum (z_last resid / (1 - capped leverage))^2. Rows go in blocks, which share the loads of
  // filter_ and put their fractions over one denominator, so that a block needs one division.
  Vec sum_scores(Index first, Index count) const {
    constexpr Index kBlock = 4;
    const Vec least_room = broadcast(1 - 1 / std::sqrt(static_cast<double>(rows_)));
    Vec sum{};
    Index t = 0;
    for (; t + kBlock <= count; t += kBlock) sum += block_scores<kBlock>(first, t, least_room);
    for (; t < count; ++t) sum += block_scores<1>(first, t, least_room);
    return sum;
  }

  template <Index Rows>
  NEARUNITY_INLINE void apply_filter(Index i, const double* q, const Vec* y,
                                     std::array<Vec, Rows>& sums) const {
    const Vec* weight = &filter_[i * width()];
    for (Index d = 0; d < Terms; ++d) {
      for (Index r = 0; r < Rows; ++r) sums[r] += weight[d] * q[r * kStride + d];
    }
    for (Index j = 0; j < lags_in(i); ++j) {
      for (Index r = 0; r < Rows; ++r) sums[r] += weight[Terms + j] * y[r - 1 - j];
    }
  }

  template <Index Rows>
  NEARUNITY_INLINE Vec block_scores(Index first, Index t, Vec least_room) const {
    const double* q = basis_ + (first + t) * kStride;
    const Vec* y = path_.data() + p_ + t;
    std::array<Vec, Rows> room{}, resid{}, z{};
    for (Index r = 0; r < Rows; ++r) room[r] = broadcast(q[r * kStride + Terms]);
    for (Index i = 0; i < p_; ++i) {
      z = {};
      apply_filter<Rows>(i, q, y, z);
      for (Index r = 0; r < Rows; ++r) room[r] -= z[r] * z[r];
    }
    for (Index r = 0; r < Rows; ++r) resid[r] = y[r];
    apply_filter<Rows>(p_, q, y, resid);
    Vec numerator{}, denominator{};
    for (Index r = 0; r < Rows; ++r) {
      const Vec score = z[r] * resid[r], capped = max(room[r], least_room);
      const Vec top = score * score, bottom = capped * capped;
      numerator = r == 0 ? top : numerator * bottom + top * denominator;
      denominator = r == 0 ? bottom : denominator * bottom;
    }
    return numerator / denominator;
  }

  Order p_;
  Index rows_;
  const double* basis_ = nullptr;
  const Vec* end_ = nullptr;  // just past the path's last value
  std::vector<Vec> path_, start_;
  LagGram<Vec, Terms, Order> gram_;
  std::vector<Vec> filter_;
};

}  // namespace nearunity
