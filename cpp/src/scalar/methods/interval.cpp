#include "nearunity/interval.hpp"

#include <random>
#include <string>
#include <thread>

#include "nearunity/bootstrap.hpp"
#include "nearunity/limits.hpp"
#include "nearunity/regression.hpp"
#include "numerics.hpp"

// The Python package makes the same decisions, and tests/core/test_cpp_interval.py compares them.

namespace nearunity {
namespace {

// The given order, or else the modified AIC's choice.
Index choose_order(const VectorView& y, const IntervalOptions& options) {
  const auto n = static_cast<double>(y.size());
  const auto schwert = static_cast<Index>(12 * std::pow(n / 100, 0.25)) + 1;
  const Index usual = std::clamp<Index>(std::min(schwert, y.size() / 5), 1, 25);
  const Model largest{options.order.value_or(options.max_order.value_or(usual)), options.trend};
  if (largest.order > (y.size() - largest.terms() - 1) / 2) {
    throw std::invalid_argument("the series is too short for order " +
                                std::to_string(largest.order));
  }
  if (options.order) return largest.order;
  const Index least = std::max<Index>(static_cast<Index>(0.8 * std::sqrt(n)), 1);
  return best_orders(y, largest, 2, /*modified=*/true, 1, least).best[0];
}

Vector normal_scores(Index count) {
  return Vector::NullaryExpr(count, [count](Index k) {
    return normal_quantile(static_cast<double>(k + 1) / static_cast<double>(count + 1));
  });
}

Seed fresh_seed() {
  std::random_device device;
  std::uniform_int_distribution<std::uint64_t> word;
  return {word(device), word(device)};
}

}  // namespace

Interval interval(const VectorView& y, const IntervalOptions& options) {
  const int threads =
      options.threads.value_or(std::max(static_cast<int>(std::thread::hardware_concurrency()), 1));
  require(std::min<Index>({options.order.value_or(1), options.max_order.value_or(1), threads}) >= 1,
          "order, max_order and threads must be at least 1");
  require(options.level > 0 && options.level < 1, "the level must lie between 0 and 1");
  const double tail = (1 - options.level) / 2;
  require(static_cast<double>(options.draws) + 1 >= 1 / tail - 1e-6,
          "too few draws for the level: at least 2 / (1 - level) - 1 are needed");
  require(y.allFinite(), "the series holds a missing (NaN) or infinite value");

  const Model model{choose_order(y, options), options.trend};
  const ArFits fit = fit_ar(y, model, {Covariance::classical, false, /*keep_residuals=*/true});
  const auto status = static_cast<FitStatus>(fit.status[0]);
  require(status != FitStatus::constant, "the series is constant");
  require(status != FitStatus::collinear, "the regressors are collinear");
  require(status == FitStatus::ok, "the autoregression fits the series exactly");

  const Index lags = model.order - 1;
  const Matrix first_values = y.head(model.order) / fit.scale[0], none;
  const Vector scores = normal_scores(options.draws);
  const IndexVector stream = IndexVector::Zero(1), no_dates;
  const InterpolatedData data{{fit.resid, fit.partial, first_values, fit.alpha, stream},
                              fit.coefficients.middleRows(model.terms(), lags),
                              fit.loadings.bottomRows(lags),
                              /*weights=*/none,
                              /*legs=*/none,
                              Coarse::if_spread,
                              scores,
                              /*deviations=*/none,
                              no_dates,
                              /*shifts=*/none};
  Bootstrap bootstrap;
  bootstrap.model = model;
  bootstrap.draws = options.draws;
  bootstrap.seed = options.seed ? *options.seed : fresh_seed();
  const InterpolatedSets sets =
      interpolated_sets(bootstrap, data, tail, (1 + options.level) / 2, threads);
  require(!std::isnan(sets.estimate[0]), "the test statistic is undefined for this series");

  const std::vector<double>& edges = sets.edges[0];
  Interval found{sets.estimate[0], fit.alpha[0], {}, kNaN, kNaN, model.order, bootstrap.seed};
  for (std::size_t i = 0; i + 1 < edges.size(); i += 2) {
    found.pieces.emplace_back(edges[i], edges[i + 1]);
    found.low = edges.front();
    found.high = edges[i + 1];
  }
  return found;
}

}  // namespace nearunity
