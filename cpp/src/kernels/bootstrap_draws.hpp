#pragma once

#include "lanes.hpp"
#include "nearunity/runtime.hpp"
#include "null_model.hpp"

// One bootstrap draw in each lane: simulate y, regress its shocks e on the deterministic basis q
// and on x = [dy_{t-1}, ..., dy_{t-p+1}, y_{t-1}], and read off alpha* - alpha0 and its HC5 error.
// The draws have no deterministic part and bounded growth, so cross-products are accurate here.
// A first pass sums them, O(p) a row; a second finds residuals and leverages, O(p^2) a row.

namespace nearunity {

template <Index Terms, class Order>
class BootstrapDraws {
 public:
  // `basis` has a column for each row: the orthonormal deterministic terms, then 1 - their
  // leverage.
  BootstrapDraws(Fixed<Terms> /*terms*/, Order p, Index rows)
      : p_(p),
        rows_(rows),
        levels_(p + std::min(rows, kTile) + 1),
        changes_(levels_.size()),
        shocks_(levels_.size()),
        first_changes_(p),
        gram_((p + 1) * width(p)),
        filter_((p + 1) * width(p)) {}

  Vec statistic(const NullModel& null, const Matrix& basis, Index first_draw, bool studentize) {
    basis_ = basis.data();
    std::fill(gram_.begin(), gram_.end(), Vec{});
    for_each_tile(null, first_draw, [&](Index first, Index count) {
      if (first == 0) std::copy_n(changes_.begin(), Index{p_}, first_changes_.begin());
      simulate<true>(null, first, count);
      for (Index lag = 1; lag < p_; ++lag) sum_lag(lag, first, count);
    });
    const Vec last_pivot = orthogonalize();
    const Vec projection = -filter(p_, Terms + p_ - 1);
    if (!studentize) return projection * last_pivot;

    // A series of one tile is still at hand; a longer one is simulated again.
    Vec meat{};
    if (rows_ <= kTile) {
      meat = sum_scores(0, rows_);
    } else {
      for_each_tile(null, first_draw, [&](Index first, Index count) {
        simulate<false>(null, first, count);
        meat += sum_scores(first, count);
      });
    }
    return projection / sqrt(meat);
  }

 private:
  static constexpr Index kTile = 1024;
  static constexpr Index kStride = Terms + 1;
  static constexpr Index width(Index p) { return Terms + p; }

  // Row i is x_i, or e for i = p. Its entries are for q_0, ..., then x_0, ..., x_i.
  Vec& gram(Index i, Index j) { return gram_[i * width(p_) + j]; }
  Vec& filter(Index i, Index j) { return filter_[i * width(p_) + j]; }

  // In a tile, y_{t-j} is levels_[p + t - j] and dy_{t-j} is changes_[p + t - j].
  template <class Body>
  NEARUNITY_INLINE void for_each_tile(const NullModel& null, Index first_draw, const Body& body) {
    drift_ = null.start(first_draw, levels_.data());
    for (Index first = 0; first < rows_; first += kTile) {
      if (first > 0) std::copy_n(levels_.begin() + kTile, Index{p_}, levels_.begin());
      if (first % (64 * kTile) == 63 * kTile) check_interrupt();
      for (Index j = 1; j < p_; ++j) changes_[j] = levels_[j] - levels_[j - 1];
      last_count_ = std::min(kTile, rows_ - first);
      null.shocks(first_draw, first, last_count_, shocks_.data());
      body(first, last_count_);
    }
  }

  template <bool Sum>
  void simulate(const NullModel& null, Index first, Index count) {
    auto ar = buffer<double>(p_);
    for (Index j = 0; j < p_; ++j) ar[j] = null.ar()[j];
    Vec* __restrict level = levels_.data() + p_;
    Vec* __restrict change = changes_.data() + p_;
    const Vec* __restrict shock = shocks_.data();
    const double* q = basis_ + first * kStride;
    const Vec drift = drift_;
    Vec last = level[-1], before = p_ > 1 ? level[-2] : Vec{}, squares{}, cross{};
    std::array<Vec, Terms> level_q{}, shock_q{};
    for (Index t = 0; t < count; ++t, q += kStride) {
      const Vec e = shock[t];
      if constexpr (Sum) {
        squares += last * last;
        cross += last * e;
        for (Index d = 0; d < Terms; ++d) {
          level_q[d] += q[d] * last;
          shock_q[d] += q[d] * e;
        }
      }
      Vec next = e + drift;
      for (Index j = p_ - 1; j >= 2; --j) next += ar[j] * level[t - 1 - j];
      if (p_ > 1) next += ar[p_ > 1 ? 1 : 0] * before;
      next += ar[0] * last;
      level[t] = next;
      if (p_ > 1) change[t] = next - last;
      before = last;
      last = next;
    }
    if constexpr (Sum) {
      gram(p_ - 1, Terms + p_ - 1) += squares;
      gram(p_, Terms + p_ - 1) += cross;
      for (Index d = 0; d < Terms; ++d) {
        gram(p_ - 1, d) += level_q[d];
        gram(p_, d) += shock_q[d];
      }
    }
  }

  // The products of dy_{t-lag} with q, dy_{t-1}, y_{t-1} and e.
  void sum_lag(Index lag, Index first, Index count) {
    const Vec *level = levels_.data() + p_ - 1, *change = changes_.data() + p_;
    const Vec* shock = shocks_.data();
    const double* q = basis_ + first * kStride;
    Vec with_change{}, with_level{}, with_shock{};
    std::array<Vec, Terms> with_q{};
    for (Index t = 0; t < count; ++t, q += kStride) {
      const Vec x = change[t - lag];
      with_change += x * change[t - 1];
      with_level += x * level[t];
      with_shock += x * shock[t];
      for (Index d = 0; d < Terms; ++d) with_q[d] += q[d] * x;
    }
    gram(lag - 1, Terms) += with_change;
    gram(p_ - 1, Terms + lag - 1) += with_level;
    gram(p_, Terms + lag - 1) += with_shock;
    for (Index d = 0; d < Terms; ++d) gram(lag - 1, d) += with_q[d];
  }

  // Cholesky, by rows. Leaves filter_ so that z_i = filter_i . [q, x] are orthonormal, and the
  // residual is e + filter_p . [q, z]. Gives 1 / the size of y_{t-1} net of the other regressors.
  Vec orthogonalize() {
    // Two lags shifted together have the same products, but for one row at each end.
    const Vec *head = first_changes_.data() + p_, *tail = changes_.data() + p_ + last_count_;
    for (Index i = 1; i < p_ - 1; ++i) {
      for (Index j = 1; j <= i; ++j) {
        gram(i, Terms + j) =
            gram(i - 1, Terms + j - 1) + head[-1 - i] * head[-1 - j] - tail[-1 - i] * tail[-1 - j];
      }
    }
    for (Index i = 0; i <= p_; ++i) {
      for (Index j = Terms; j < Terms + std::min<Index>(i + 1, p_); ++j) {
        Vec entry = gram(i, j);
        for (Index l = 0; l < j; ++l) entry -= gram(i, l) * gram(j - Terms, l);
        if (j - Terms < i) {
          gram(i, j) = entry * filter(j - Terms, j);
        } else {
          filter(i, j) = 1 / sqrt(entry);
        }
      }
      for (Index j = 0; j < Terms + i; ++j) {
        Vec entry = i == p_ || j < Terms ? gram(i, j) : Vec{};
        for (Index l = std::max<Index>(j - Terms, 0); l < i && i < p_; ++l) {
          entry += gram(i, Terms + l) * filter(l, j);
        }
        filter(i, j) = i == p_ ? -entry : -entry * filter(i, Terms + i);
      }
    }
    return filter(p_ - 1, Terms + p_ - 1);
  }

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
  NEARUNITY_INLINE Vec block_scores(Index first, Index t, Vec least_room) const {
    const double* q = basis_ + (first + t) * kStride;
    const Vec *level = levels_.data() + p_ + t - 1, *change = changes_.data() + p_ + t - 1;
    const Vec* fit = filter_.data() + p_ * width(p_);
    std::array<Vec, Rows> room, resid, z;
    for (Index r = 0; r < Rows; ++r) {
      room[r] = broadcast(q[r * kStride + Terms]);
      resid[r] = shocks_[t + r];
      for (Index d = 0; d < Terms; ++d) resid[r] += fit[d] * q[r * kStride + d];
    }
    for (Index i = 0; i < p_; ++i) {
      const Vec* weight = filter_.data() + i * width(p_);
      const Vec* own = i == p_ - 1 ? level : change - i;
      for (Index r = 0; r < Rows; ++r) {
        z[r] = weight[Terms + i] * own[r];
        for (Index d = 0; d < Terms; ++d) z[r] += weight[d] * q[r * kStride + d];
      }
      for (Index j = 0; j < i; ++j) {
        for (Index r = 0; r < Rows; ++r) z[r] += weight[Terms + j] * change[r - j];
      }
      for (Index r = 0; r < Rows; ++r) {
        room[r] -= z[r] * z[r];
        resid[r] += fit[Terms + i] * z[r];
      }
    }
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
  Index rows_, last_count_ = 0;
  const double* basis_ = nullptr;
  Vec drift_{};
  std::vector<Vec> levels_, changes_, shocks_, first_changes_, gram_, filter_;
};

}  // namespace nearunity
