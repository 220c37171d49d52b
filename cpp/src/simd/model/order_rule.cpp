#include <utility>

#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "simd/lanes/lane_math.hpp"
#include "simd/model/nested_fits.hpp"

namespace nearunity {
namespace {

// The constants were tuned by simulation; docs/order.md has the grid, and the cells held out.
constexpr double kMayBeUnity = 0.85;
constexpr Index kNearUnityOrder = 5;
constexpr Index kProfileStretch = 65'536;

// Moving averages (1 - root L)(1 - second_root L) that may hide a persistent signal.
struct NoiseFamily {
  double second_root;
  double least_rho;  // of the signal
  double slack;      // a model is plausible if its deviance is within this of the best so far
  double strongest;  // the root that is allowed for, at most
  double tail;       // root^order must fall under this, at 100 observations
};

// White noise on a signal; and a persistent signal that is corrected over two periods.
// A fitted trend makes the second harder to see.
constexpr NoiseFamily kOnePeriod{0, -kInf, 5, 0.85, 0.18};
constexpr NoiseFamily kTwoPeriods{-0.4, 0.9, 4, 0.75, 0.17},
    kTwoPeriodsWithTrend{-0.4, 0.9, 5, 0.75, 0.17};
constexpr std::array<double, 24> kOnePeriodRoots{0.95, 0.9, 0.85,  0.8,  0.75,  0.7,  0.65,  0.6,
                                                 0.55, 0.5, 0.45,  0.4,  0.35,  0.3,  0.25,  0.2,
                                                 0.1,  0,   -0.15, -0.3, -0.45, -0.6, -0.75, -0.9};
constexpr std::array<double, 8> kTwoPeriodRoots{0.75, 0.7, 0.65, 0.6, 0.55, 0.5, 0.45, 0.4};

// -2 ln likelihood of x_t = terms + rho x_{t-1} + the moving average, with a root in each lane. The
// innovations algorithm whitens the columns, and the rest is least squares.
Vec arma_deviance(const VectorView& x, Index terms, const NoiseFamily& family, Vec root) {
  constexpr int kColumns = 4;  // 1, t, x_{t-1}, x_t
  const Index rows = x.size() - 1;
  const auto n = static_cast<double>(rows);
  const Vec theta1 = -(root + family.second_root), theta2 = root * family.second_root;
  const Vec variance0 = 1 + theta1 * theta1 + theta2 * theta2, covariance1 = theta1 * (1 + theta2);
  std::array<Vec, kColumns> white{}, before{};
  std::array<std::array<Vec, kColumns>, kColumns> gram{};
  Vec gain{}, precision{}, precision_before{}, determinant = broadcast(1);
  for (Index t = 0; t < rows; ++t) {
    const std::array<double, kColumns> row{1, static_cast<double>(t) * (1 / n) - 0.5, x[t],
                                           x[t + 1]};
    const Vec shared = covariance1 - theta2 * gain, far_gain = theta2 * precision_before;
    gain = shared * precision;
    const Vec variance = variance0 - gain * shared - far_gain * theta2;
    precision_before = std::exchange(precision, reciprocal(variance));
    determinant *= variance;
    for (int i = 0; i < kColumns; ++i) {
      before[i] = std::exchange(white[i], row[i] - far_gain * before[i] - gain * white[i]);
      const Vec weighted = white[i] * precision;
      for (int j = 0; j <= i; ++j) gram[i][j] += weighted * white[j];
    }
  }
  for (int pivot = 0; pivot < terms; ++pivot) {
    for (int i = pivot + 1; i < kColumns; ++i) {
      for (int j = pivot + 1; j <= i; ++j)
        gram[i][j] -= gram[i][pivot] * gram[j][pivot] / gram[pivot][pivot];
    }
  }
  const Vec rho = max(gram[3][2] / gram[2][2], broadcast(family.least_rho));
  const Vec ssr = gram[3][3] - rho * (2 * gram[3][2] - rho * gram[2][2]);
  return n * log(max(ssr, broadcast(1e-300))) + log(determinant);
}

// The order at which the lags of the family's strongest plausible member have died out. Lowers
// `best`.
template <std::size_t Count>
Index order_for_noise(const VectorView& x, Index terms, const NoiseFamily& family,
                      const std::array<double, Count>& roots, double inflation, double& best) {
  const VectorView recent = x.tail(std::min(x.size(), kProfileStretch));
  std::array<double, Count> deviances{};
  for (std::size_t i = 0; i < Count; i += kLanes) {
    store(&deviances[i], arma_deviance(recent, terms, family, load(&roots[i])));
  }
  best = std::min(best, *std::min_element(deviances.begin(), deviances.end()));
  // A longer series has a smaller error, next to which the same bias counts for more.
  const auto n = static_cast<double>(x.size());
  const double tail = family.tail * std::sqrt(100 / n) * std::min(250 / n, 1.0);
  for (std::size_t i = 0; i < Count && roots[i] > 0; ++i) {
    const double slack = roots[i] > family.strongest ? 0 : family.slack * inflation;
    if (!(deviances[i] <= best + slack)) continue;
    return static_cast<Index>(
        std::ceil(std::log(tail) / std::log(std::min(roots[i], family.strongest))));
  }
  return 1;
}

// How much a changing variance widens the errors of an AR(1): robust variance over classical.
double variance_inflation(const VectorView& x, Index terms) {
  const Vector resid = NestedFits(x, 1, terms).residuals(x, 1);
  const auto lagged = x.head(resid.size());
  const double robust =
      resid.cwiseProduct(lagged).squaredNorm() * static_cast<double>(resid.size());
  return std::fmax(robust / (resid.squaredNorm() * lagged.squaredNorm()), 1.0);
}

std::pair<Index, OrderReason> choose(const VectorView& y, Index terms, Index least, Index most) {
  std::pair<Index, OrderReason> chosen{least, OrderReason::criterion};
  if (least >= most) return chosen;
  const auto raise = [&](Index order, OrderReason reason) {
    if (std::min(order, most) > chosen.first) chosen = {std::min(order, most), reason};
  };
  const Vector x = detrended(y, terms);
  const double inflation = variance_inflation(x, terms);
  double best = kInf;
  raise(order_for_noise(x, terms, kOnePeriod, kOnePeriodRoots, inflation, best),
        OrderReason::noise);
  raise(order_for_noise(x, terms, terms > 1 ? kTwoPeriodsWithTrend : kTwoPeriods, kTwoPeriodRoots,
                        inflation, best),
        OrderReason::noise);
  if (chosen.first >= std::min(kNearUnityOrder, most)) return chosen;

  // Near 1, small lags that BIC drops are large next to the error of alpha, and cost little length.
  // A fitted trend pulls the estimate further down.
  const NestedFits first(x, least, terms);
  const double reach = (terms > 1 ? 3 : 2.5) * first.sum_se(least) * std::sqrt(inflation);
  if (!(first.sum(least) + reach > kMayBeUnity)) return chosen;
  // The last of those lags is spared if it lowers the estimate: what is left out seldom raises it.
  const Index last = std::min(kNearUnityOrder, most);
  const NestedFits longer(x, last, terms);
  const bool lowers = longer.sum(last) < longer.sum(last - 1) - 0.15 * longer.sum_se(last - 1);
  raise(lowers && last == kNearUnityOrder ? last - 1 : last, OrderReason::near_unity);
  return chosen;
}

}  // namespace

RaisedOrders raise_orders(const MatrixView& series, const MeanTerms& mean, const IndexView& least,
                          const IndexView& most, int threads) {
  const Index count = series.cols();
  require(least.size() == count && most.size() == count && (least.array() >= 1).all(),
          "each series needs a least order, from 1, and a greatest");
  if (count > 0) require_rows(series.rows(), {std::max(most.maxCoeff(), least.maxCoeff()), mean});
  RaisedOrders raised{IndexVector(count), IndexVector(count)};
  parallel_for(count, grain_for(150 * series.rows()), threads, [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      const auto [order, reason] = choose(series.col(j), mean.polynomials(), least[j], most[j]);
      raised.orders[j] = order;
      raised.reasons[j] = static_cast<Index>(reason);
    }
  });
  return raised;
}

}  // namespace nearunity
