#pragma once

#include <optional>

#include "simd/model/ar_design.hpp"

namespace nearunity {

// The R of [X, dy] = Q R, and its inverse.
//
// The cross-products of an autoregression take only O(rows k), since each lag's are the one
// before's but for two rows. Their Cholesky factor loses digits in proportion to their condition
// number, so a series for which that is large, or whose rows have weights, gets Householder's QR
// instead, in O(rows k^2). A long series' few dropped rows are only taken back out of the sums.
template <class T>
class ArFactor {
 public:
  using Design = ArDesign<T>;

  explicit ArFactor(Design& design)
      : design_(design),
        order_(design.model().order),
        width_(design.model().regressors() + 1),
        r_(width_ * width_),
        inverse_(width_ * width_),
        squares_(width_),
        sums_(kBases * (order_ + 2)) {}

  void compute() {
    Mask sound{};
    sum_products();
    const auto dropped = design_.is_weighted() ? design_.few_dropped_rows() : std::vector<Index>();
    if (dropped) {
      place_products();
      for (const Index row : *dropped) take_out(row);
      cholesky();
      invert();
      sound = condition() - Vec{} < kWorstCondition;
      if (sum_lanes(sound) == -kLanes) return;
    }
    householder(sound);
    invert();
  }

  // Of dy_t about its mean, without weights.
  T variation() const {
    const T sum = Design::total(sums_[kBases]), squares = Design::total(sums_[2 * kBases - 1]);
    return squares - sum * sum / static_cast<double>(design_.rows());
  }

  T& r(Index i, Index j) { return r_[i * width_ + j]; }
  T& inverse(Index i, Index j) { return inverse_[i * width_ + j]; }

 private:
  static constexpr double kWorstCondition = 1e5;  // which leaves ten digits
  static constexpr Index kBases = 4;              // 1, t, y_{t-1} and dy_t

  // Each base times y_{t-1}, dy_t, dy_{t-1}, ..., two of those at a time.
  void sum_products() {
    std::fill(sums_.begin(), sums_.end(), Vec{});
    const T* changes = design_.changes();
    const std::array<const T*, kBases> bases{design_.ones(), design_.times(), design_.levels(),
                                             changes};
    design_.for_each_tile([&](Index /*first*/, Index /*count*/, Index depth) {
      for (Index item = 0; item <= order_; item += 2) {
        const T* left = item == 0 ? design_.levels() : changes - (item - 1);
        const T* right = changes - std::min(item, order_ - 1);
        std::array<Vec, 2 * kBases> sums{};
        for (Index t = 0; t < depth; ++t) {
          const Vec a = Design::at(left, t), b = Design::at(right, t);
          for (Index i = 0; i < kBases; ++i) {
            const Vec base = Design::at(bases[i], t);
            sums[i] += base * a;
            sums[kBases + i] += base * b;
          }
        }
        for (Index i = 0; i < 2 * kBases; ++i) sums_[item * kBases + i] += sums[i];
      }
    });
  }

  // Into the upper triangle of r_.
  void place_products() {
    const auto product = [&](Index i, Index j) -> T& { return r(std::min(i, j), std::max(i, j)); };
    const Index terms = design_.model().terms(), level = design_.level_column();
    const Index response = width_ - 1, length = design_.rows() + order_;
    const auto rows = static_cast<double>(design_.rows());
    if (terms > 0) r(0, 0) = T{} + rows;
    if (terms > 1) {
      r(0, 1) = T{};
      r(1, 1) = T{} + (rows - 1 / rows) / 12;
    }
    for (Index item = 0; item <= order_; ++item) {
      const Index j = item == 0 ? level : design_.change_column(item - 1);
      const Vec* sums = &sums_[item * kBases];
      for (Index i = 0; i < terms; ++i) r(i, j) = Design::total(sums[i]);
      product(level, j) = Design::total(sums[2]);
      r(j, response) = Design::total(sums[3]);
    }
    // As shift_products, but with the two ends netted first. Its rounding would change every fit.
    for (Index i = 1; i < order_; ++i) {
      const T head = design_.change(order_ - i), tail = design_.change(length - i);
      const Index row = design_.change_column(i), row_before = design_.change_column(i - 1);
      for (Index j = i; j < order_; ++j) {
        r(row, row + j - i) =
            product(row_before, design_.change_column(j - 1)) +
            (head * design_.change(order_ - j) - tail * design_.change(length - j));
      }
    }
    // What was subtracted there leaves each lag with the rounding error of the largest.
    T largest{};
    for (Index j = 0; j < width_; ++j) squares_[j] = r(j, j);
    for (Index lag = 0; lag < order_; ++lag) {
      T& squares = squares_[design_.change_column(lag)];
      squares = largest = largest > squares ? largest : squares;
    }
  }

  void take_out(Index row) {
    T* x = inverse_.data();  // which is not yet in use
    design_.read_row(row, x);
    for (Index i = 0; i < width_; ++i) {
      for (Index j = i; j < width_; ++j) r(i, j) -= x[i] * x[j];
    }
  }

  // Updates whole rows, which vectorises for one series. The version in cross_products.hpp makes
  // the order search up to 10% slower.
  void cholesky() {
    for (Index i = 0; i < width_; ++i) {
      T* __restrict row = &r(i, 0);
      const T pivot = sqrt(row[i]), shrink = 1 / pivot;
      row[i] = pivot;
      for (Index j = i + 1; j < width_; ++j) row[j] *= shrink;
      for (Index l = i + 1; l < width_; ++l) {
        T* __restrict below = &r(l, 0);
        for (Index j = l; j < width_; ++j) below[j] -= row[l] * row[j];
      }
    }
  }

  // A zero pivot affects only its column and the later ones.
  void invert() {
    for (Index i = width_ - 1; i >= 0; --i) {
      T* __restrict row = &inverse(i, 0);
      const T shrink = 1 / r(i, i);
      row[i] = shrink;
      std::fill(row + i + 1, row + width_, T{});
      for (Index l = i + 1; l < width_; ++l) {
        const T* __restrict below = &inverse(l, 0);
        const T factor = r(i, l) * shrink;
        for (Index j = l; j < width_; ++j) row[j] -= factor * below[j];
      }
    }
  }

  // The sum of the columns' variance inflation factors; NaN if the factorisation broke down.
  T condition() {
    T sum{};
    for (Index i = 0; i < width_; ++i) {
      T row{};
      for (Index j = i; j < width_; ++j) row += inverse(i, j) * inverse(i, j);
      sum += squares_[i] * row;
    }
    return sum;
  }

  // Sound lanes keep their factor, so that no series' bits depend on its neighbours.
  [[gnu::noinline]] void householder(Mask sound) {
    TileQr<T>& qr = qr_ ? *qr_ : qr_.emplace(width_);
    qr.clear();
    design_.for_each_tile([&](Index first, Index /*count*/, Index depth) {
      const T* weights = design_.weights(first);
      for (Index j = 0; j < width_; ++j) {
        for (Index t = 0; t < depth; ++t) {
          qr.column(j)[t] = Design::at(design_.column(j), t) * Design::at(weights, t);
        }
      }
      qr.reflect(depth);
    });
    for (Index i = 0; i < width_; ++i) {
      for (Index j = i; j < width_; ++j) {
        if constexpr (Design::kOneSeries) {
          r(i, j) = qr.r(i, j);
        } else {
          r(i, j) = sound ? r(i, j) : qr.r(i, j);
        }
      }
    }
  }

  Design& design_;
  Index order_, width_;
  std::vector<T> r_, inverse_, squares_;
  std::vector<Vec> sums_;
  std::optional<TileQr<T>> qr_;
};

}  // namespace nearunity
