#pragma once

#include "simd/lanes/givens.hpp"

// Regressions of dy_t on [1, dy_{t-1}, ..., dy_{t-p+1}, y_{t-1}] that gain a row at a time. Each
// row is centred on the mean of the k before it, and weighed by k / (k + 1), which removes the
// constant.

namespace nearunity {

struct Centring {
  double gain, weight;  // 1 / (k + 1) and k / (k + 1)
  double freedom;       // of the window that this row completes
};

// t |t| = freedom above / below. It has the order of t, and needs neither root nor division.
struct SquaredRatio {
  Vec above, below;
  Mask usable;
};

// By Givens rotations, which stay accurate when a window is fitted all but exactly.
template <class Width>
class RotatedWindow {
 public:
  // `origin` is any level in the window.
  RotatedWindow(Width width, Vec origin)
      : width_(width), origin_(origin), factor_(triangle(width)), row_(width), mean_(width) {
    clear_factor(factor_.data(), width_);
  }

  NEARUNITY_INLINE void add(const double* level, const double* change, const Centring& centring) {
    const Index p = width_ - 1;
    for (Index j = 1; j < p; ++j) row_[j - 1] = load(change - j);
    const Vec previous = load(level - 1);
    row_[p - 1] = previous - origin_;
    row_[p] = load(change);
    squares_ += previous * previous;
    for (Index j = 0; j < width_; ++j) {
      row_[j] -= mean_[j];
      mean_[j] += centring.gain * row_[j];
    }
    add_row(factor_.data(), row_.data(), broadcast(centring.weight), width_);
  }

  NEARUNITY_INLINE SquaredRatio ratio() const {
    const Index last = triangle(width_) - 1;
    Vec smallest = factor_[last];
    for (Index j = 0; j < width_ - 1; ++j) smallest = min(smallest, factor_[row_start(j, width_)]);
    const Vec adf_coefficient = factor_[last - 1];
    return {adf_coefficient * abs(adf_coefficient) * factor_[last - 2], factor_[last],
            above_noise(smallest, squares_)};
  }

 private:
  Width width_;
  Vec origin_, squares_{};
  Buffer<Vec, decltype(triangle(std::declval<Width>()))> factor_;
  Buffer<Vec, Width> row_, mean_;
};

// By cross-products, at orders 1 and 2, in about half the operations. It is for draws, whose random
// signs keep a window far from an exact fit.
template <Index Order>
class SummedWindow {
 public:
  NEARUNITY_INLINE void add(const double* level, const double* change, const Centring& centring) {
    const Vec x = load(level - 1) - mean_x_, d = load(change) - mean_d_;
    mean_x_ += centring.gain * x;
    mean_d_ += centring.gain * d;
    const Vec weighted_x = centring.weight * x, weighted_d = centring.weight * d;
    xx_ += weighted_x * x;
    xd_ += weighted_x * d;
    dd_ += weighted_d * d;
    if constexpr (Order == 2) {
      const Vec lag = load(change - 1) - mean_lag_;
      mean_lag_ += centring.gain * lag;
      lag_lag_ += centring.weight * lag * lag;
      lag_x_ += weighted_x * lag;
      lag_d_ += weighted_d * lag;
    }
  }

  NEARUNITY_INLINE SquaredRatio ratio() const {
    constexpr double kSingular = 1e-11;
    Vec xx = xx_, xd = xd_, dd = dd_, whole = xx * dd;
    if constexpr (Order == 2) {  // less their parts along the lag, all times lag_lag
      whole *= lag_lag_ * lag_lag_;
      xx = lag_lag_ * xx - lag_x_ * lag_x_;
      xd = lag_lag_ * xd - lag_x_ * lag_d_;
      dd = lag_lag_ * dd - lag_d_ * lag_d_;
    }
    const Vec below = xx * dd - xd * xd;
    return {xd * abs(xd), below, below > kSingular * whole};
  }

 private:
  Vec mean_x_{}, mean_d_{}, mean_lag_{}, xx_{}, xd_{}, dd_{}, lag_lag_{}, lag_x_{}, lag_d_{};
};

}  // namespace nearunity
