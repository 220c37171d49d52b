#pragma once

#include "nearunity/pairs.hpp"
#include "simd/spreads/padded_rows.hpp"

namespace nearunity {

// The stretch of a column from its first known value to its last.
struct KnownRows {
  Index begin = 0, end = 0;
  bool holes = false;
  double unit = 1;  // a power of two that brings the values near 1

  KnownRows() = default;
  KnownRows(const double* values, Index rows) : end(rows) {
    while (begin < end && std::isnan(values[begin])) ++begin;
    while (begin < end && std::isnan(values[end - 1])) --end;
    holes = std::any_of(values + begin, values + end, [](double x) { return std::isnan(x); });
    unit = 1 / binary_scale(largest_magnitude(values, rows));
  }
};

// From two columns of prices to their spread, on the rows that both know.
class PairSpread {
 public:
  explicit PairSpread(Index rows) : legs_{PaddedRows(rows, kLanes), PaddedRows(rows, kLanes)} {}

  // Copies the rows that both know, and gives their number. `b` may be null.
  Index take(const double* a, const KnownRows& of_a, const double* b, const KnownRows& of_b) {
    const Index begin = std::max(of_a.begin, of_b.begin), end = std::min(of_a.end, of_b.end);
    alone_ = b == nullptr;
    from_ = {a + begin, (alone_ ? a : b) + begin};
    units_ = {of_a.unit, of_b.unit};
    n_ = std::max<Index>(end - begin, 0);
    if (of_a.holes || of_b.holes) {
      double *to_a = legs_[0].data(), *to_b = legs_[1].data();
      Index kept = 0;
      for (Index t = 0; t < n_; ++t) {
        to_a[kept] = from_[0][t];
        to_b[kept] = from_[1][t];
        kept += std::isunordered(from_[0][t], from_[1][t]) ? 0 : 1;
      }
      from_ = {to_a, to_b};
      n_ = kept;
    }
    return n_;
  }

  // Regresses one on the other, whichever way round reverts faster, and writes the residual.
  PairStatus fit(double* spread) {
    const std::array<double, 2> absolute_means{center(0), center(1)};
    const Moments sums = moments();
    for (int leg = 0; leg < 2; ++leg) {
      if (!(sums.level[leg] >
            static_cast<double>(n_) * std::pow(kNoise * absolute_means[leg], 2))) {
        return PairStatus::constant;
      }
    }
    const int y = !alone_ && sums.durbin_watson(1) > sums.durbin_watson(0) ? 1 : 0;
    const double ratio = alone_ ? 0 : sums.level[2] / sums.level[1 - y];
    const double *response = legs_[y].data(), *regressor = legs_[1 - y].data();
    Vec squares{};
    for (Index t = 0; t < n_; t += kLanes) {
      const Vec level = load(response + t) - ratio * load(regressor + t);
      store(spread + t, level);
      squares += level * level;
    }
    swapped_ = y;
    ratio_ = ratio * units_[1 - y] / units_[y];
    squares_ = total_of(squares);
    return squares_ > kLeastSpread * sums.level[y] ? PairStatus::ok : PairStatus::collinear;
  }

  int swapped() const { return swapped_; }
  double ratio() const { return ratio_; }
  double squares() const { return squares_; }  // of the spread

 private:
  // A spread with less than this share of a leg's variance is rounding error.
  static constexpr double kLeastSpread = 1e-20;

  // Of the first leg, of the second, and between them.
  struct Moments {
    std::array<double, 3> level, change;

    // The changes' sum of squares over the level's, for the spread of leg y. The Dickey-Fuller t is
    // about minus half the root of n times this.
    double durbin_watson(int y) const {
      const double ratio = level[2] / level[1 - y];
      return std::fma(ratio, std::fma(ratio, change[1 - y], -2 * change[2]), change[y]) /
             std::fma(-ratio, level[2], level[y]);
    }
  };

  // Writes a leg less its mean, and gives the mean's absolute value.
  double center(int leg) {
    const Eigen::Map<const Eigen::ArrayXd> values(from_[leg], n_);
    const double unit = units_[leg];
    Vec even{}, odd{};
    Index t = 0;
    for (; t + Index{2} * kLanes <= n_; t += Index{2} * kLanes) {
      even += unit * load(from_[leg] + t);
      odd += unit * load(from_[leg] + t + kLanes);
    }
    double sum = total_of(even + odd);
    for (; t < n_; ++t) sum += unit * values[t];
    const double mean = sum / static_cast<double>(n_);
    Eigen::Map<Eigen::ArrayXd>(legs_[leg].data(), n_) = unit * values - mean;
    legs_[leg].end_at(n_);
    return std::abs(mean);
  }

  Moments moments() {
    const double *a = legs_[0].data(), *b = legs_[1].data();
    std::array<Vec, 6> sums{};
    for (Index t = 0; t <= n_; t += kLanes) {
      const Vec x = load(a + t), y = load(b + t), dx = x - load(a + t - 1),
                dy = y - load(b + t - 1);
      sums = {sums[0] + x * x,   sums[1] + y * y,   sums[2] + x * y,
              sums[3] + dx * dx, sums[4] + dy * dy, sums[5] + dx * dy};
    }
    // The steps from and to the padding are no changes.
    const auto inner = [&](Vec sum, const double* p, const double* q) {
      return total_of(sum) - std::fma(p[0], q[0], p[n_ - 1] * q[n_ - 1]);
    };
    return {{total_of(sums[0]), total_of(sums[1]), total_of(sums[2])},
            {inner(sums[3], a, a), inner(sums[4], b, b), inner(sums[5], a, b)}};
  }

  Index n_ = 0;
  bool alone_ = false;
  int swapped_ = 0;
  double ratio_ = 0, squares_ = 0;
  std::array<const double*, 2> from_{};
  std::array<double, 2> units_{};
  std::array<PaddedRows, 2> legs_;
};

}  // namespace nearunity
