#include "nearunity/pairs.hpp"

#include "nearunity/runtime.hpp"
#include "simd/lanes/lanes.hpp"

// Pairs differ in their dates and their orders, so here the lanes run along the rows of one pair.
// Buffers are padded with zeros, which lets every loop run over whole vectors.

namespace nearunity {
namespace {

constexpr Index kScreenLags = 8;  // the most that the order search tries
constexpr Index kVarianceRows = 8;
// A spread with less than this share of a leg's variance is rounding error.
constexpr double kLeastSpread = 1e-20;

NEARUNITY_INLINE double total_of(Vec x) {
  return reduce(x, [](double a, double b) { return a + b; });
}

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
    unit = 1 / binary_scale(largest_size(values, rows));
  }
};

class PaddedRows {
 public:
  PaddedRows(Index rows, Index margin)
      : margin_(kLanes * ceil_div(margin + 1, kLanes)), values_(Vector::Zero(rows + 2 * margin_)) {}

  double* data() { return values_.data() + margin_; }
  void end_at(Index length) { std::fill_n(data() + length, margin_, 0.0); }

 private:
  Index margin_;
  Vector values_;
};

class PairTester {
 public:
  PairTester(Index rows, Index order)
      : fixed_order_(order),
        reach_(std::max(order, kScreenLags + 1) + kScreenLags + kLanes),
        legs_{PaddedRows(rows, reach_), PaddedRows(rows, reach_)},
        spread_(rows, reach_),
        changes_(rows, reach_),
        variances_(rows, reach_),
        products_(reach_),
        gram_(reach_, reach_),
        row_(reach_) {}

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

  PairStatus test(Index pair, PairTests& out) {
    const std::array<double, 2> sizes{center(0), center(1)};
    const Moments sums = moments();
    for (int leg = 0; leg < 2; ++leg) {
      if (!(sums.level[leg] > static_cast<double>(n_) * std::pow(kNoise * sizes[leg], 2))) {
        return PairStatus::constant;
      }
    }
    const int y = !alone_ && sums.pull(1) > sums.pull(0) ? 1 : 0;
    const double ratio = alone_ ? 0 : sums.level[2] / sums.level[1 - y];
    const double squares = form_spread(legs_[y].data(), legs_[1 - y].data(), ratio);
    if (!(squares > kLeastSpread * sums.level[y])) return PairStatus::collinear;
    sum_products();
    const Index order = fixed_order_ > 0 ? fixed_order_ : choose_order(squares);
    fill_gram(order, squares);
    if (!eliminate(order)) return PairStatus::exact;
    const double zz = gram_(order - 1, order - 1), slope = gram_(order, order - 1);
    const double variance = gram_(order, order) / static_cast<double>(n_ - 2 * order);
    out.swapped[pair] = y;
    out.order[pair] = order;
    out.ratio[pair] = ratio * units_[1 - y] / units_[y];
    out.statistic[pair] = slope * std::sqrt(zz / variance);
    out.robust[pair] = robust_t(order, slope);
    return PairStatus::ok;
  }

 private:
  // Of the first leg, of the second, and between them.
  struct Moments {
    std::array<double, 3> level, change;

    // The changes' sum of squares over the level's, for the spread of leg y. The Dickey-Fuller t is
    // about minus half the root of n times this.
    double pull(int y) const {
      const double ratio = level[2] / level[1 - y];
      return std::fma(ratio, std::fma(ratio, change[1 - y], -2 * change[2]), change[y]) /
             std::fma(-ratio, level[2], level[y]);
    }
  };

  // Writes a leg less its mean, and gives the mean's size.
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

  // Writes u and its changes d_1 .. d_{n-1}, and gives the sum of u^2.
  double form_spread(const double* y, const double* x, double ratio) {
    double *u = spread_.data(), *d = changes_.data();
    Vec squares{};
    for (Index t = 0; t < n_; t += kLanes) {
      const Vec level = load(y + t) - ratio * load(x + t);
      store(u + t, level);
      squares += level * level;
    }
    for (Index t = 0; t < n_; t += kLanes) store(d + t, load(u + t) - load(u + t - 1));
    d[0] = 0;
    changes_.end_at(n_);
    return total_of(squares);
  }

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

  // BIC's choice plus one, on the regression padded as in fill_gram. Its lags' cross-products are
  // Toeplitz, so Levinson's recursion takes them out of d_t, and out of u_{t-1}, at every order.
  Index choose_order(double squares) {
    const Index most = std::min(kScreenLags, n_ / 10);
    const auto n = static_cast<double>(n_);
    const double penalty = std::pow(n, 1 / n);
    std::array<double, kScreenLags + 1> ar{}, with_level{level_product()};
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
  // read as mean reversion. This many lags leave a hundredth of it.
  Index lags_for_noise() const {
    const double bounce = std::min(-products_[1] / products_[0], 0.49);
    if (!(bounce > 0.1)) return 0;
    const double theta = 2 * bounce / (1 + std::sqrt(1 - 4 * bounce * bounce));
    return static_cast<Index>(std::log(0.01) / std::log(theta));
  }

  // sum u_{t-1} d_t
  double level_product() {
    const double first = spread_.data()[0], last = spread_.data()[n_ - 1];
    return (last * last - first * first - products_[0]) / 2;
  }

  // The lower triangle for the columns d_{t-1} .. d_{t-p+1}, u_{t-1}, d_t, over t = p .. n - 1.
  void fill_gram(Index p, double squares) {
    const double *u = spread_.data(), *d = changes_.data();
    const double last = u[n_ - 1];
    // First over t = 1 .. n + p - 2, with u flat outside the sample, where all is in closed form.
    const auto lag_of = [p](Index column) { return column == p ? 0 : column + 1; };
    double with_level = level_product();
    gram_(p, p - 1) = with_level;
    for (Index j = 1; j < p; ++j) gram_(p - 1, j - 1) = with_level += products_[j - 1];
    gram_(p - 1, p - 1) = squares + static_cast<double>(p - 2) * last * last;
    for (Index i = 0; i <= p; ++i) {
      for (Index j = 0; j <= i && i != p - 1; ++j) {
        if (j != p - 1) gram_(i, j) = products_[std::abs(lag_of(i) - lag_of(j))];
      }
    }
    for (Index edge = 1; edge < p; ++edge) {
      for (const Index t : {edge, n_ - 1 + edge}) {
        for (Index i = 0; i <= p; ++i) row_[i] = d[t - lag_of(i)];
        row_[p - 1] = u[std::min(t, n_) - 1];
        for (Index i = 0; i <= p; ++i) {
          for (Index j = 0; j <= i; ++j) gram_(i, j) -= row_[i] * row_[j];
        }
      }
    }
  }

  // L D L' in place. False if a column is all but a combination of the earlier ones.
  bool eliminate(Index p) {
    for (Index i = 0; i <= p; ++i) {
      const double whole = gram_(i, i);
      for (Index j = 0; j <= i; ++j) {
        row_[j] = gram_(i, j);
        for (Index l = 0; l < j; ++l) row_[j] -= row_[l] * gram_(j, l);
        gram_(i, j) = j < i ? row_[j] / gram_(j, j) : row_[j];
      }
      if (!(gram_(i, i) > 1e-10 * whole)) return false;
    }
    return true;
  }

  // v_t = v_{t-8} / 2 + sum_{j=1..8} d_{t-j}^2 / 16, a variance from the recent past.
  void track_variance(double usual) {
    const double* d = changes_.data();
    double *squares = legs_[0].data(), *v = variances_.data();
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
    for (Index i = p - 2; i >= 0; --i) {
      for (Index l = i + 1; l < p - 1; ++l) {
        gram_(p - 1, i) -= gram_(l, i) * gram_(p - 1, l);
        gram_(p, i) -= gram_(l, i) * gram_(p, l);
      }
    }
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
  bool alone_ = false;
  std::array<const double*, 2> from_{};
  std::array<double, 2> units_{};
  std::array<PaddedRows, 2> legs_;
  PaddedRows spread_, changes_, variances_;
  Vector products_;
  Matrix gram_;
  Vector row_;
};

}  // namespace

PairTests test_pairs(const MatrixView& prices, const IndexView& first, const IndexView& second,
                     Index order, Index least_length, int threads) {
  const Index count = first.size(), rows = prices.rows();
  require(second.size() == count, "each pair needs two columns");
  require_columns(first, prices.cols());
  require((second.array() >= -1 && second.array() < prices.cols()).all(), "no such column");
  require(order >= 0 && least_length >= std::max<Index>(2 * order + 2, 10), "too short an overlap");
  std::vector<KnownRows> known(prices.cols());
  std::vector<bool> seen(prices.cols());
  for (const IndexView& columns : {first, second}) {
    for (const Index column : columns) {
      if (column < 0 || seen[column]) continue;
      known[column] = {prices.col(column).data(), rows};
      seen[column] = true;
    }
  }
  const IndexVector zeros = IndexVector::Zero(count);
  const Vector unknown = Vector::Constant(count, kNaN);
  PairTests out{zeros, zeros, zeros, zeros, unknown, unknown, unknown};
  parallel_for(count, grain_for(rows), threads, [&](Index begin, Index end) {
    PairTester tester(rows, order);
    for (Index pair = begin; pair < end; ++pair) {
      const Index a = first[pair], b = second[pair];
      out.length[pair] = tester.take(prices.col(a).data(), known[a],
                                     b < 0 ? nullptr : prices.col(b).data(), known[b < 0 ? a : b]);
      const bool enough = out.length[pair] >= least_length;
      out.status[pair] =
          static_cast<Index>(enough ? tester.test(pair, out) : PairStatus::short_overlap);
    }
  });
  return out;
}

}  // namespace nearunity
