#pragma once

#include <optional>

#include "simd/model/cross_products.hpp"
#include "simd/spreads/padded_rows.hpp"

namespace nearunity {

// The Dickey-Fuller regression of one spread u, with no constant. d is its changes.
class SpreadTest {
 public:
  struct Statistics {
    Index order;
    double classical, robust;
  };

  // An `order` of 0 is chosen for each spread.
  SpreadTest(Index rows, Index order)
      : fixed_order_(order),
        reach_(std::max(order, kScreenLags + 1) + kScreenLags + kLanes),
        spread_(rows, reach_),
        changes_(rows, reach_),
        squares_(rows, reach_),
        variances_(rows, reach_),
        products_(reach_),
        gram_(reach_, reach_) {}

  double* spread() { return spread_.data(); }

  // Of the `length` values in spread(), whose sum of squares is given. None if the fit is exact.
  std::optional<Statistics> run(Index length, double squares) {
    n_ = length;
    const double* u = spread_.data();
    double* d = changes_.data();
    for (Index t = 0; t < n_; t += kLanes) store(d + t, load(u + t) - load(u + t - 1));
    d[0] = 0;
    changes_.end_at(n_);
    sum_products();
    const Index order = fixed_order_ > 0 ? fixed_order_ : choose_order(squares);
    fill_gram(order, squares);
    cholesky([&](Index i, Index j) -> double& { return gram_(i, j); }, 0, order + 1, order + 1,
             [&](Index j, double pivot) { return pivot > 1e-10 * gram_(j, j) ? pivot : kNaN; });
    const double projection = gram_(order, order - 1), inverse_norm = gram_(order, order);
    if (std::isnan(inverse_norm)) return std::nullopt;
    return Statistics{order,
                      projection * inverse_norm * std::sqrt(static_cast<double>(n_ - 2 * order)),
                      robust_t(order, projection * gram_(order - 1, order - 1))};
  }

 private:
  static constexpr Index kScreenLags = 8;  // the most that the order search tries
  static constexpr Index kVarianceRows = 8;

  // products[j] = sum d_t d_{t-j}
  void sum_products() {
    const double* d = changes_.data();
    for (Index from = 0; from < std::max<Index>(fixed_order_, 1); from += kScreenLags + 1) {
      std::array<Vec, kScreenLags + 1> sums{};
      for (Index t = 0; t < n_; t += kLanes) {
        const Vec now = load(d + t);
        for (Index j = 0; j <= kScreenLags; ++j) sums[j] += now * load(d + t - from - j);
      }
      for (Index j = 0; j <= kScreenLags; ++j) products_[from + j] = total_of(sums[j]);
    }
  }

  // BIC's choice plus one, with u taken as flat outside the sample. The lags' cross-products are
  // then Toeplitz, so Levinson's recursion takes them out of d_t and u_{t-1} at every order.
  Index choose_order(double squares) {
    const Index most = std::min(kScreenLags, n_ / 10);
    const auto n = static_cast<double>(n_);
    const double penalty = std::pow(n, 1 / n);
    const PathEnds<double> ends{spread() + 1, spread() + n_};
    std::array<double, kScreenLags + 1> ar{}, with_level{(ends.growth(0) - products_[0]) / 2};
    double dd = products_[0], ud = with_level[0], uu = squares;
    double factor = 1, least = dd - ud * ud / uu;
    Index best = 0;
    for (Index lags = 1; lags <= most; ++lags) {
      with_level[lags] = with_level[lags - 1] + products_[lags - 1];
      double new_d = products_[lags], new_u = with_level[lags];  // with what the new lag adds
      for (Index j = 1; j < lags; ++j) {
        new_d -= ar[j] * products_[lags - j];
        new_u -= ar[j] * with_level[lags - j];
      }
      const double precision = 1 / dd, partial = new_d * precision;
      const auto before = ar;
      for (Index j = 1; j < lags; ++j) ar[j] -= partial * before[lags - j];
      ar[lags] = partial;
      uu -= new_u * new_u * precision;
      ud -= new_u * partial;
      dd -= new_d * partial;
      const double criterion = (factor *= penalty) * (dd - ud * ud / uu);
      if (criterion < least) {
        least = criterion;
        best = lags;
      }
    }
    return std::min(std::max(best + 1, lags_for_noise()), most) + 1;
  }

  // Noise in the prices makes the changes a moving average with a root theta, which BIC is apt to
  // read as mean reversion. This many lags leave a hundredth of it. Theta comes from the first
  // autocorrelation: the likelihoods of raise_orders would cost far more than the whole test.
  Index lags_for_noise() const {
    const double bounce = std::min(-products_[1] / products_[0], 0.49);
    if (!(bounce > 0.1)) return 0;
    const double theta = 2 * bounce / (1 + std::sqrt(1 - 4 * bounce * bounce));
    return static_cast<Index>(std::log(0.01) / std::log(theta));
  }

  // The lower triangle for the columns d_{t-1} .. d_{t-p+1}, u_{t-1}, d_t, over t = p .. n - 1.
  void fill_gram(Index p, double squares) {
    const double *u = spread_.data(), *d = changes_.data();
    squares -= u[n_ - 1] * u[n_ - 1];
    for (Index t = 1; t < p; ++t) squares -= u[t - 1] * u[t - 1];
    const auto with_change = [&](Index i) -> double& { return gram_(p, i == 0 ? p : i - 1); };
    for (Index i = 0; i < p; ++i) {
      with_change(i) = products_[i];
      for (Index t = i + 1; t < p; ++t) with_change(i) -= d[t] * d[t - i];
    }
    const PathEnds<double> ends{u + p, u + n_};
    gram_(p - 1, p - 1) = squares;
    gram_(p, p - 1) = (ends.growth(0) - with_change(0)) / 2;
    ends.change_products(
        p - 1, with_change, [&](Index i, Index j) -> double& { return gram_(i - 1, j - 1); },
        [&](Index i) -> double& { return gram_(p - 1, i - 1); });
  }

  // v_t = v_{t-8} / 2 + sum_{j=1..8} d_{t-j}^2 / 16, a variance from the recent past.
  void track_variance(double usual) {
    const double* d = changes_.data();
    double *squares = squares_.data(), *v = variances_.data();
    for (Index t = 0; t < n_; t += kLanes) store(squares + t, load(d + t) * load(d + t));
    std::fill(v - kVarianceRows, v, usual);
    for (Index t = 0; t < n_; t += kLanes) {
      Vec sum{};
      for (Index j = 1; j <= kVarianceRows; ++j) sum += load(squares + t - j);
      store(v + t, 0.5 * load(v + t - kVarianceRows) + (0.5 / kVarianceRows) * sum);
    }
  }

  // sum w z e / sqrt(sum w^2 z^2 (e^2 + r^2) / 2), for z = u_{t-1} and e = d_t net of the lagged
  // changes, the residual r, and w = 1 / (v + usual / 2). The weights win back the power that a
  // robust variance loses under GARCH. With e in the variance, one wild price cannot fit itself.
  double robust_t(Index p, double slope) {
    const double usual = products_[0] / static_cast<double>(n_ - 1);
    track_variance(usual);
    for (const Index row : {p - 1, p})
      back_substitute(gram_, p - 1, [&](Index i) -> double& { return gram_(row, i); });
    const double *u = spread_.data(), *d = changes_.data();
    const Vec lane = gather([](int i) { return static_cast<double>(i); });
    Vec scores{}, sum{};
    for (Index t = p; t < n_; t += kLanes) {
      Vec z = load(u + t - 1), e = load(d + t);
      for (Index j = 1; j < p; ++j) {
        const Vec lagged = load(d + t - j);
        z -= gram_(p - 1, j - 1) * lagged;
        e -= gram_(p, j - 1) * lagged;
      }
      const Vec resid = e - slope * z;
      z *= reciprocal(load(variances_.data() + t) + usual / 2);
      if (t + kLanes > n_) z = lane < static_cast<double>(n_ - t) ? z : Vec{};
      scores += z * e;
      sum += z * z * (e * e + resid * resid);
    }
    return total_of(scores) / std::sqrt(total_of(sum) / 2);
  }

  Index fixed_order_, reach_, n_ = 0;
  PaddedRows spread_, changes_, squares_, variances_;
  Vector products_;
  Matrix gram_;
};

}  // namespace nearunity
