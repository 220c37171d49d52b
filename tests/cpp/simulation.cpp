#include "nearunity/simulation.hpp"

#include "check.hpp"
#include "nearunity/limits.hpp"

namespace nearunity::tests {
namespace {

// A path depends on its stream alone: not on the length, the other paths or the threads.
void paths(Shock shock, Index lags) {
  Process process;
  process.ar = Vector::Constant(lags + 1, 0.5 / static_cast<double>(lags + 1));
  process.ma = Vector::Constant(lags, 0.1);
  process.shock = shock;
  process.df = 5;
  process.arch = process.ar / 2;
  process.garch = process.ar.head(lags);
  process.break_at = 100;
  process.break_scale = 2;
  process.burn_in = lags;
  if (lags > 0) process.start_factor = Matrix::Identity(2 * lags + 1, 2 * lags + 1);
  Matrix all(259, 9);
  simulate(process, {1, 2}, 0, all, 2);
  CHECK(all.allFinite() && all(258, 0) != all(258, 8));
  for (const Index length : {1, 2, 128, 129, 130}) {
    Matrix one(length, 1);
    simulate(process, {1, 2}, 8, one);
    CHECK(one == all.col(8).head(length));
  }
  const Model model{2, Trend::linear};
  const ArFits unstored = fit_simulated(process, {1, 2}, 0, 259, 9, model, Covariance::hc5, 2);
  CHECK(unstored.se == fit_ar(all, model, {Covariance::hc5}).se);
}

void limit_draws(LimitingDistribution distribution, Index steps) {
  const Vector h = Vector::LinSpaced(5, -1, 3);
  Matrix all(9, 5), one(1, 1);
  simulate_limit(distribution, h, steps, {1, 2}, all, 2);
  simulate_limit(distribution, h.tail(1), steps, {1, 2}, one);
  CHECK(all.allFinite() && one(0, 0) == all(0, 4));
}

// The table of N(parameter, 1) is linear, so interpolation is exact.
void table() {
  for (const Index size : {2, 3, 8}) {
    const Vector nodes = Vector::LinSpaced(size, 0, 1), scores = Vector::LinSpaced(size, -2, 2);
    const Matrix quantiles = scores.replicate(1, size).rowwise() + nodes.transpose();
    const Vector parameters = Vector::LinSpaced(17, -0.5, 1.5),
                 values = Vector::LinSpaced(17, -9, 9);
    const Vector found = table_scores({nodes, scores, quantiles}, parameters, values, 2);
    for (Index i = 0; i < 17; ++i)
      CHECK(close(found[i], values[i] - std::clamp(parameters[i], 0.0, 1.0)));
  }
}

}  // namespace

void test_simulation() {
  for (const Shock shock : {Shock::gaussian, Shock::student, Shock::product, Shock::garch}) {
    for (const Index lags : {0, 1, 3}) paths(shock, lags);
  }
  paths(Shock::garch, 131);  // more lags than a tile has rows
  for (const Trend trend : kTrends) {
    for (const Index steps : {5, 128, 131}) {
      for (const Initial initial : {Initial::stationary, Initial::zero, Initial::any}) {
        limit_draws({LimitStatistic::t, trend, initial}, steps);
      }
      limit_draws({LimitStatistic::unit_root_t, trend, Initial::zero}, steps);
      limit_draws({LimitStatistic::point_optimal, trend, Initial::zero}, steps);
    }
  }
  table();
}

}  // namespace nearunity::tests
