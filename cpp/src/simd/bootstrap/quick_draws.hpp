#pragma once

#include "simd/bootstrap/draw_fit.hpp"
#include "simd/bootstrap/draw_paths.hpp"
#include "simd/bootstrap/draw_scores.hpp"
#include "simd/bootstrap/draw_worker.hpp"
#include "simd/bootstrap/mean_draws.hpp"
#include "simd/spreads/hedge_draws.hpp"

// One draw in each lane, in floats or doubles, at O(order) a row: simulate y, regress dy_t as
// in lag_gram.hpp, and read off alpha or its t-statistic. With weights, the cross-products cost
// O(order^2) a row.

namespace nearunity {

template <class V, Index Terms>
class QuickDraws {
  using Scalar = ScalarOf<V>;
  static constexpr Index kParts = Precision<V>::kParts;
  static constexpr Index kNear = DrawPaths<V>::kNear;

 public:
  explicit QuickDraws(const DrawDesign& design)
      : design_(design),
        p_(design.order),
        rows_(design.rows),
        hedge_(design.hedge_basis, design.legs),
        paths_(p_, rows_),
        fit_(p_, rows_),
        leverage_(design.leverage_rows, Terms + p_),
        basis_(Terms * rows_),
        weights_(design.weights.begin(), design.weights.end()) {
    for (Index t = 0; t < rows_; ++t) {
      for (Index d = 0; d < Terms; ++d) basis_[t * Terms + d] = scalar(design.basis.rows(d, t));
    }
    if (!design.mean.mean.is_polynomial() || !design.dropped.empty())
      mean_.emplace(design.mean, p_, rows_, basis_.data(), design.dropped);
    // Weights are already 0 on the dropped rows.
    drops_ = mean_ && mean_->drops_rows() && weights_.empty();
  }

  void use(const NullModel& null) {
    paths_.use(null);
    shift_.resize(null.shift.size());
    for (Index t = 0; t < null.shift.size(); ++t) shift_[t] = scalar(null.shift[t] / null.sd());
  }

  // Of draws begin to end - 1. NaN where floats cannot be trusted.
  void statistics(Index begin, Index end, double* out) {
    const bool plain = design_.studentize && design_.legs == 0 && !mean_ && weights_.empty();
    // Doubles and a third term are rare, and not worth the code.
    if constexpr (kParts > 1 && Terms < 3) {
      if (plain && p_ <= kMostUnrolled && rows_ >= kLead + kNear)
        return with_size<1, kMostUnrolled, false>(p_,
                                                  [&](auto p) { staggered(p, begin, end, out); });
    }
    for (Index first = begin; first < end; first += kLanesOf<V>) {
      simulate_and_sum(first, plain);
      fit_.note_squares();
      if (mean_ && drops_) mean_->drop_rows(fit_.gram, y());
      const V projection = fit_.solve(paths_.adf_coefficient());
      if (mean_ && drops_) mean_->to_basis(fit_.filters.data());
      const V inverse_norm = fit_.gram(p_ - 1, Terms + p_ - 1);
      hand_over(design_.studentize ? projection / sqrt(sum_scores()) : projection * inverse_norm,
                end - first, out + first - begin);
    }
  }

 private:
  static constexpr Index kMostUnrolled = 5;
  // The rows by which scoring stays ahead of the recursion that overwrites its path.
  static constexpr Index kLead = 12;
  static_assert(kLead >= kNear + kMostUnrolled && kLead % kNear == 0);

  static Scalar scalar(double value) { return static_cast<Scalar>(value); }
  V* y() { return paths_.y(); }

  NEARUNITY_INLINE static void hand_over(V values, Index room, double* out) {
    if (room >= kLanesOf<V>) return Precision<V>::store(out, values);
    for (Index i = 0; i < room; ++i) out[i] = values[i];
  }

  // The sums for the nearest lags. Without weights the first term of the basis is constant.
  template <Index Lags>
  struct NearSums {
    std::array<V, Lags> changes{};
    std::array<V, Terms> basis{};
    V squares{};

    NEARUNITY_INLINE void add(const V* now, const Scalar* q) {
      const V change = now[0] - now[-1];
      for (Index j = 0; j < Lags; ++j) changes[j] += change * now[-1 - j];
      for (Index d = 0; d < Terms; ++d) basis[d] += d == 0 ? now[0] : q[d] * now[0];
      squares += now[-1] * now[-1];
    }

    // So few sums would wait for the block before, unless each block has its own.
    NEARUNITY_INLINE void add_block(const V* path, const Scalar* q, Index t) {
      NearSums block = Lags > 1 ? *this : NearSums();
      for (Index r = 0; r < kNear; ++r) block.add(path + t + r, q + (t + r) * Terms);
      if constexpr (Lags > 1) {
        *this = block;
      } else {
        for (Index j = 0; j < Lags; ++j) changes[j] += block.changes[j];
        for (Index d = 0; d < Terms; ++d) basis[d] += block.basis[d];
        squares += block.squares;
      }
    }
  };

  // Each row of a recursion waits for the one before. In that time the previous draws are scored.
  template <class Order>
  [[gnu::noinline]] void staggered(Order p, Index begin, Index end, double* out) {
    constexpr Index kScored = Order::value <= 2 ? 2 : kNear;  // rows at a time, as registers allow
    const Index rows = rows_, whole = rows - rows % kNear;
    const Scalar* q = basis_.data();
    DrawFit<V, Terms, Order> fit(p, rows);
    V* path = y();
    V projection{};
    // The round before the first has nothing to score.
    for (Index first = begin - kLanesOf<V>; first < end; first += kLanesOf<V>) {
      const bool scoring = first >= begin, last = first + kLanesOf<V> >= end;
      const auto filters = fit.filters;
      DrawScores<V, Terms, Rows::all, Order> scores(p, leverage_, filters.data(), q);
      if (scoring) {
        for (Index t = whole; t < rows; ++t) scores.template add<1>(path, t);
        for (Index t = 0; t < kLead; t += kNear) scores.template add<kNear>(path, t);
      }
      NearSums<Order::value> near;
      if (last) {
        for (Index t = kLead; t < whole; t += kNear) scores.template add<kNear>(path, t);
      } else {
        const Index scored = scoring ? whole - kLead : 0;
        paths_.template recurse<true>(p, first + kLanesOf<V>, path,
                                      [&](Index t) __attribute__((always_inline)) {
                                        near.add_block(path, q, t);
                                        if (t >= scored) return;
                                        for (Index r = 0; r < kNear; r += kScored)
                                          scores.template add<kScored>(path, t + kLead + r);
                                      });
      }
      if (scoring) hand_over(projection / sqrt(scores.total()), end - first, out + first - begin);
      if (last) return;
      finish_near(near, whole, fit.gram);
      fit.gram.fill(design_.basis, path, path + rows);
      fit.note_squares();
      projection = fit.solve(paths_.adf_coefficient());
    }
  }

  void simulate_and_sum(Index first_draw, bool plain) {
    if (kParts == 1 && plain && p_ <= kMostUnrolled) {
      p_ <= 2 ? recurse_with_sums<2>(first_draw) : recurse_with_sums<kMostUnrolled>(first_draw);
    } else {
      paths_.simulate(first_draw);
      if (design_.legs > 0) {
        hedge_.take_signs(paths_.signs(), p_, rows_);
        hedge_.remove_from(y() - p_, paths_.null().legs(), paths_.null().sd());
      }
      if (mean_ && design_.dropped.empty()) mean_->remove(y() - p_, shift_);
      if (!weights_.empty()) return sum_weighted();
      sum_lags();
    }
    fit_.gram.fill(design_.basis, y(), y() + rows_);
  }

  // The sums fill the time that each row waits for the one before.
  template <Index Lags>
  [[gnu::noinline]] void recurse_with_sums(Index first_draw) {
    NearSums<Lags> near;
    V* path = y();
    const Scalar* q = basis_.data();
    paths_.template recurse<true>(Fixed<Lags>{}, first_draw, path,
                                  [&](Index t) { near.add_block(path, q, t); });
    finish_near(near, rows_ - rows_ % kNear, fit_.gram);
  }

  // Adds the rows from `first` on, and hands the sums over.
  template <Index Lags, class Gram>
  NEARUNITY_INLINE void finish_near(NearSums<Lags> near, Index first, Gram& gram) {
    const V* path = y();
    const Scalar* q = basis_.data();
    for (Index t = first, rows = rows_; t < rows; ++t) near.add(path + t, q + t * Terms);
    for (Index j = 0; j < Lags; ++j) gram.change_sums[j] = near.changes[j];
    for (Index d = 0; d < Terms; ++d)
      gram.basis_sums[d] = d == 0 ? q[0] * near.basis[0] : near.basis[d];
    gram.squares = near.squares;
  }

  // sums[j] = sum factor(t) y_{t-from-j}, for j < Lags. Two rows share their loads.
  template <Index Lags, bool Levels = false, class Factor>
  [[gnu::noinline]] void sum_block(const Factor& factor, Index from, V* to) {
    std::array<V, Lags> sums{};
    NearSums<0> levels;
    const V *path = y(), *lagged = path - from;
    const Scalar* q = basis_.data();
    const Index whole = rows_ - rows_ % 2;
    for (Index t = 0; t < whole; t += 2) {
      // GCC would otherwise carry the values from turn to turn in registers, and spill the sums.
      asm("" : "+r"(t));
      const auto first = factor(t), second = factor(t + 1);
      sums[0] += second * lagged[t + 1];
      for (Index j = 0; j < Lags; ++j) {
        const V value = in_register(lagged[t - j]);
        sums[j] += first * value;
        if (j + 1 < Lags) sums[j + 1] += second * value;
      }
      for (Index r = t; Levels && r < t + 2; ++r) levels.add(path + r, q + r * Terms);
    }
    for (Index j = 0; j < Lags; ++j)
      to[j] = whole < rows_ ? sums[j] + factor(whole) * lagged[whole - j] : sums[j];
    if constexpr (Levels) finish_near(levels, whole, fit_.gram);
  }

  template <class Factor>
  void sum_with_lags(const Factor& factor, Index from, Index count, V* to) {
    for (Index done = 0; done < count; done += 8) sum_block<8>(factor, from + done, to + done);
  }

  // A pass of under eight sums would wait for its own additions, and thirteen fill the registers.
  void sum_lags() {
    const V* path = y();
    const auto change = [path](Index t) { return path[t] - path[t - 1]; };
    V* sums = fit_.gram.change_sums.data();
    if (p_ <= 5) return sum_block<5, true>(change, 1, sums);
    Index done = p_ <= 7 || p_ == 14 || p_ == 15 ? 7 : 0;
    done > 0 ? sum_block<7, true>(change, 1, sums) : sum_levels();
    for (; p_ - done > 8; done += 13) sum_block<13>(change, 1 + done, sums + done);
    sum_with_lags(change, 1 + done, p_ - done, sums + done);
  }

  [[gnu::noinline]] void sum_levels() {
    NearSums<0> levels;
    const V* path = y();
    const Index whole = rows_ - rows_ % kNear;
    for (Index t = 0; t < whole; t += kNear) levels.add_block(path, basis_.data(), t);
    finish_near(levels, whole, fit_.gram);
  }

  void sum_weighted() {
    const V* path = y();
    const Scalar *root = weights_.data(), *q = basis_.data();
    auto& gram = fit_.gram;
    V* sums = gram.change_sums.data();  // here sums[j] is with y_{t-j}, or y_{t-1-j}
    for (Index d = 0; d < Terms; ++d) {
      sum_with_lags([=](Index t) { return root[t] * q[t * Terms + d]; }, 0, p_ + 1, sums);
      for (Index j = 0; j < p_; ++j) gram(j == 0 ? p_ : j - 1, d) = sums[j] - sums[j + 1];
      gram(p_ - 1, d) = sums[1];
    }
    for (Index lag = 0; lag < p_; ++lag) {
      const auto change = [=](Index t) {
        return root[t] * root[t] * (path[t - lag] - path[t - lag - 1]);
      };
      const Index row = lag == 0 ? p_ : lag - 1, changes = lag == 0 ? p_ - 1 : lag;
      sum_with_lags(change, 1, changes + 1, sums);
      for (Index j = 0; j < changes; ++j) gram(row, Terms + j) = sums[j] - sums[j + 1];
      (lag == 0 ? gram(p_, Terms + p_ - 1) : gram(p_ - 1, Terms + lag - 1)) = sums[0];
    }
    sum_with_lags([=](Index t) { return root[t] * root[t] * path[t - 1]; }, 1, 1, sums);
    gram(p_ - 1, Terms + p_ - 1) = sums[0];
  }

  V sum_scores() {
    if (!weights_.empty()) return sum_scores<Rows::weighted>(p_, weights_.data());
    if (mean_ && drops_) return sum_scores<Rows::kept>(p_, mean_->kept());
    V sum{};
    with_size<1, kParts == 1 || Terms == 3 ? 0 : kMostUnrolled>(
        p_, [&](auto p) { sum = sum_scores<Rows::all>(p, weights_.data()); });
    return sum;
  }

  template <Rows Kind, class Order, class Factor>
  [[gnu::noinline]] V sum_scores(Order p, const Factor* factors) {
    DrawScores<V, Terms, Kind, Order, Factor> scores(p, leverage_, fit_.filters.data(),
                                                     basis_.data(), factors);
    Index t = design_.unscored;
    if constexpr (std::is_same_v<Order, Index> && kParts > 1 && Terms < 3 &&
                  Kind != Rows::weighted) {
      if (p > 7) t = scores.add_in_pairs(y(), t, rows_, room_);
    }
    for (; t + kNear <= rows_; t += kNear) scores.template add<kNear>(y(), t);
    for (; t < rows_; ++t) scores.template add<1>(y(), t);
    return scores.total();
  }

  const DrawDesign& design_;
  Index p_, rows_;
  HedgeDraws<V> hedge_;
  DrawPaths<V> paths_;
  DrawFit<V, Terms, Index> fit_;
  LeverageFactor<Scalar> leverage_;
  std::vector<Scalar> basis_, weights_, shift_;
  std::optional<MeanDraws<V, Terms>> mean_;
  std::vector<V> room_;  // for the scores
  bool drops_ = false;
};

}  // namespace nearunity
