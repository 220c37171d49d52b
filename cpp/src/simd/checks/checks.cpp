#include "nearunity/checks.hpp"

#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/checks/construction.hpp"
#include "simd/model/arma_fits.hpp"

namespace nearunity {
namespace {

constexpr double kLagPenalty = 1.5, kRivalLagPenalty = 5;
// A pattern that repeats is looked for in this many of the latest observations.
constexpr Index kStretch = 20'000;
constexpr Index kShortest = 20;
// A smaller gain raises no alarm, so a moving average need not be tried in the term's place.
constexpr double kDoubtfulGain = 8;
// A trend that rises by this many standard deviations of the rest is seldom a noisy signal's.
constexpr double kSteepRise = 3.5;
constexpr std::array<double, 8> kNoiseRoots{0, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.88};

double gain(const NestedFits& plain, const NestedFits& rival) {
  return plain.best(kLagPenalty).second - rival.best(kRivalLagPenalty).second;
}

class Checker {
 public:
  Checker(const VectorView& y, Index terms, Index order, Index column,
          std::vector<ArmaLanes>& noise, ModelChecks& out)
      : y_(y),
        noise_(noise),
        n_(y.size()),
        terms_(terms),
        order_(order),
        most_(std::min(std::clamp<Index>(n_ / 17, 6, 12), n_ / 8)),
        column_(column),
        out_(out),
        x_(detrended(y, terms)),
        fits_(x_, most_, terms) {}

  void run(const IndexView& periods) {
    autocorrelation();
    start();
    mean_break();
    if (terms_ < 2) trend();
    check_interrupt();
    const Index count = std::min(n_, kStretch);
    const VectorView recent = x_.tail(count);
    const double plain = (count == n_ ? fits_.best(kLagPenalty)
                                      : NestedFits(recent, most_, terms_).best(kLagPenalty))
                             .second;
    const Vector changes = recent.tail(count - 1) - recent.head(count - 1);
    Vector rest;
    for (Index i = 0; i < periods.size(); ++i)
      out_.season_gain(i, column_) = plain - without_season(recent, changes, periods[i], rest);
    overlap(recent, changes.array() - changes.mean());
    out_.interpolated[column_] =
        interpolation_ratio(y_.tail(count) / binary_scale(std::abs(y_[n_ - 1] - y_[n_ - count])));
  }

 private:
  // A signal seen through noise passes for a step or a slope, and takes an autoregression many
  // lags. So the term must also gain over the best ARMA(1, 1).
  double gain_over_noise(const NestedFits& rival) const {
    const double plain = gain(fits_, rival);
    if (!(plain > kDoubtfulGain) || n_ > kStretch) return plain;
    if (noise_.empty()) noise_ = arma_lanes(n_, kNoiseRoots);
    std::array<double, kNoiseRoots.size()> deviances{};
    for (std::size_t i = 0; i < kNoiseRoots.size(); i += kLanes)
      store(&deviances[i], noise_[i / kLanes].fit(x_, terms_).deviance);
    const double saved = deviances[0] - *std::min_element(deviances.begin(), deviances.end());
    const double first_order = static_cast<double>(n_ - most_) * std::log(fits_.ssr(1));
    return std::min(plain, first_order - saved - rival.best(kRivalLagPenalty).second);
  }

  void autocorrelation() {
    const Vector e = order_ <= most_ ? fits_.residuals(x_, order_)
                                     : NestedFits(x_, order_, terms_).residuals(x_, order_);
    const Index most = order_ + 12;
    if (e.size() <= most) return;
    const Vector products = all_lag_products(e, most);
    const Vector variances = all_lag_products(e.cwiseAbs2(), most);
    double sum = 0;
    for (Index lag = 1; lag <= most; ++lag) {
      sum += products[lag] * products[lag] / variances[lag];
      if (lag == order_ + 4) out_.portmanteau(0, column_) = sum;
    }
    out_.portmanteau(1, column_) = sum;
  }

  // The mean is the one that the recursion implies, since a far start drags the sample's mean
  // along.
  void start() {
    const Index order = fits_.best(kRivalLagPenalty).first;
    const NestedFits fits(x_, order, terms_);
    const Vector b = fits.coefficients(order), ar = b.tail(order);
    const auto predictors = stationary_predictors(ar);
    if (!predictors) return;
    const double reversion = 1 - ar.sum(), slope = terms_ > 1 ? b[1] / reversion : 0;
    const double delay = ar.dot(Vector::LinSpaced(order, 1, static_cast<double>(order)));
    const double first =
        (b[0] - slope * delay) / reversion - slope * static_cast<double>(n_ + order - 1) / 2;
    const double variance =
        predictors->front().variance * fits.ssr(order) / static_cast<double>(n_ - order);
    out_.start[column_] = std::abs(x_[0] - first) / std::sqrt(variance);
    out_.reversion_t[column_] = reversion / fits.sum_se(order);
  }

  // The step after k observations explains (sum of the first k)^2 / its own net sum of squares.
  void mean_break() {
    const auto n = static_cast<double>(n_);
    const Index margin = n_ / 10;
    double sum = x_.head(margin - 1).sum(), best = -1, best_sum = 0, best_squares = 1;
    Index date = margin;
    for (Index k = margin; k <= n_ - margin; ++k) {
      sum += x_[k - 1];
      const double room = static_cast<double>(k) * static_cast<double>(n_ - k) * (1 / n);
      const double squares = terms_ > 1 ? room * (1 - room * (3 * n / (n * n - 1))) : room;
      if (sum * sum > best * squares) {
        best = sum * sum / squares;
        best_sum = sum;
        best_squares = squares;
        date = k;
      }
    }
    Vector step = Vector::Zero(n_);
    step.head(date).setOnes();
    detrend(step, terms_);
    const Vector rest = x_ - best_sum / best_squares * step;
    const NestedFits rival(rest, most_, terms_);
    const Index order = rival.best(kRivalLagPenalty).first;
    const double reversion = 1 - rival.sum(order);
    const double spread = rival.residuals(rest, order).cwiseProduct(step.tail(n_ - most_)).norm();
    out_.break_gain[column_] = gain_over_noise(rival);
    out_.break_t[column_] = std::abs(best_sum) * reversion / spread;
  }

  void trend() {
    const NestedFits rival(x_, most_, 2);
    Vector rest = x_;
    detrend(rest, 2);
    const double rise = std::abs(x_[n_ - 1] - rest[n_ - 1] - x_[0] + rest[0]);
    const bool steep = rise * std::sqrt(static_cast<double>(n_)) > kSteepRise * rest.norm();
    out_.trend_gain[column_] = steep ? gain(fits_, rival) : gain_over_noise(rival);
    // The mean square of running sums of the changes is Bartlett's kernel estimate.
    const auto width = static_cast<Index>(std::ceil(std::cbrt(static_cast<double>(n_ - 1))));
    const double total = x_[n_ - 1] - x_[0], drift = total / static_cast<double>(n_ - 1);
    rest = x_;
    add_line(rest, -x_[0], -drift);  // which is then 0 at both ends
    const double squares = (rest.tail(n_ - width) - rest.head(n_ - width)).squaredNorm() +
                           rest.head(width).squaredNorm() + rest.tail(width).squaredNorm();
    out_.drift_t[column_] = std::abs(total) / std::sqrt(squares / static_cast<double>(width));
  }

  // The criterion once the seasons' means are out. They come from the changes, which a wandering
  // level does not disturb. `rest` is workspace.
  double without_season(const VectorView& x, const Vector& changes, Index period,
                        Vector& rest) const {
    const Index n = x.size(), span = period * kLanes;  // whole cycles, and whole vectors
    if (n < 4 * period) return kNaN;
    Vector cycles = Vector::Zero(span), means = Vector::Zero(period);
    for (Index t = 0; t < n - 1; t += span)
      cycles.head(std::min(span, n - 1 - t)) += changes.segment(t, std::min(span, n - 1 - t));
    for (Index t = 0; t < span; t += period) means += cycles.segment(t, period);
    const Index whole = (n - 1) / period, extra = (n - 1) % period;
    means.head(extra) /= static_cast<double>(whole + 1);
    means.tail(period - extra) /= static_cast<double>(whole);
    const double drift = means.mean();
    cycles[0] = means[period - 1] - drift;
    for (Index t = 1; t < span; ++t)
      cycles[t] = t < period ? cycles[t - 1] + (means[t - 1] - drift) : cycles[t - period];
    rest.resize(n);
    for (Index t = 0; t < n; t += span)
      for (Index i = t; i < std::min(t + span, n); ++i) rest[i] = x[i] - cycles[i - t];
    return NestedFits(rest, most_, terms_).best(kRivalLagPenalty).second;
  }

  void overlap(const VectorView& x, const Vector& changes) {
    const Index n = changes.size();
    const Index period = out_.overlap[column_] = overlap_candidate(changes);
    if (period == 0) return;
    out_.overlap_gain[column_] = gain(NestedFits(x.tail(n), most_, terms_),
                                      NestedFits(undo_overlap(changes, period), most_, 1));
  }

  const VectorView& y_;
  std::vector<ArmaLanes>& noise_;  // made when first needed, and shared with the later series
  Index n_, terms_, order_, most_, column_;
  ModelChecks& out_;
  Vector x_;
  NestedFits fits_;
};

}  // namespace

ModelChecks check_models(const MatrixView& series, const MeanTerms& mean, const IndexView& orders,
                         const IndexView& periods, int threads) {
  const Index n = series.rows(), count = series.cols();
  require(orders.size() == count && (periods.array() >= 2).all(),
          "each series needs an order, and a period is at least 2");
  const Vector none = Vector::Constant(count, kNaN);
  ModelChecks checks{Matrix::Constant(2, count, kNaN),
                     none,
                     none,
                     Matrix::Constant(periods.size(), count, kNaN),
                     none,
                     none,
                     none,
                     none,
                     none,
                     none,
                     IndexVector::Zero(count)};
  parallel_for(count, grain_for(200 * n), threads, [&](Index begin, Index end) {
    std::vector<ArmaLanes> noise;
    for (Index j = begin; j < end; ++j) {
      if (n < kShortest || orders[j] < 1 || n < 3 * orders[j] + 8) continue;
      const VectorView y = series.col(j);
      Checker(y, std::max<Index>(mean.polynomials(), 1), orders[j], j, noise, checks).run(periods);
    }
  });
  return checks;
}

}  // namespace nearunity
