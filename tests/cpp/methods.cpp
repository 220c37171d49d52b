#include <vector>

#include "check.hpp"
#include "nearunity/bootstrap.hpp"
#include "nearunity/change.hpp"
#include "nearunity/checks.hpp"
#include "nearunity/conditional.hpp"
#include "nearunity/interval.hpp"
#include "nearunity/panel.hpp"
#include "nearunity/subsampling.hpp"

namespace nearunity::tests {
namespace {

std::vector<double> sorted_statistics(const VectorView& y, Model model, Index size, double alpha) {
  const Index last = model.regressors() - 1;
  const auto rows = static_cast<double>(size - model.order);
  const double shrink = std::sqrt(1 - static_cast<double>(model.regressors()) / rows);
  std::vector<double> statistics;
  for (Index start = 0; start + size <= y.size(); ++start) {
    const LeastSquares fit = dense_fit(y.segment(start, size), model, Covariance::classical);
    statistics.push_back((1 + fit.coefficients[last] - alpha) / (shrink * fit.se[last]));
  }
  std::sort(statistics.begin(), statistics.end());
  return statistics;
}

void subsampling(Model model, Index length, Index count) {
  const Matrix series = sample(length, count);
  Blocks blocks{model, IndexVector(4)};
  blocks.sizes << model.order + model.regressors() + 1, length - 8, length - 7, length;
  const Vector alpha = Vector::Constant(count, 0.9), levels = Vector::LinSpaced(3, 0, 1);
  const BlockQuantiles found = block_quantiles(series, blocks, alpha, levels, 2);
  const BlockCounts counts = block_counts(series, blocks, alpha, Matrix::Zero(1, count), 2);
  for (Index s = 0, j = count - 1; s < 4; ++s) {
    const auto expected = sorted_statistics(series.col(j), model, blocks.sizes[s], 0.9);
    CHECK(found.usable(s, j) == length - blocks.sizes[s] + 1);
    CHECK(close(found.quantiles(3 * s, j), expected.front(), 1e-6));
    CHECK(close(found.quantiles(3 * s + 1, j), expected[(expected.size() - 1) / 2], 1e-6));
    CHECK(close(found.quantiles(3 * s + 2, j), expected.back(), 1e-6));
    CHECK(counts.below(s, j) ==
          std::lower_bound(expected.begin(), expected.end(), 0.0) - expected.begin());
  }
  const BlockQuantiles flat = block_quantiles(Matrix::Ones(length, count), blocks, alpha, levels);
  CHECK(flat.usable.isZero() && flat.quantiles.array().isNaN().all());

  const IndexVector columns = IndexVector::Constant(9, count - 1),
                    draws = IndexVector::LinSpaced(9, 0, 8);
  const Matrix pseudo = pseudo_series(series, model, columns, columns, draws, 3, {1, 2}, 2);
  CHECK(pseudo.allFinite() && close(pseudo(0, 8), series(0, count - 1)));
  CHECK(pseudo_series(series, model, columns.tail(1), columns.tail(1), draws.tail(1), 3, {1, 2}) ==
        pseudo.col(8));
  CHECK(throws<std::invalid_argument>(
      [&] { pseudo_series(series, model, draws, draws, draws, 3, {}); }));
}

void ranks(const Bootstrap& bootstrap, Index rows) {
  const Index p = bootstrap.model.order;
  const Matrix series = sample(rows + p, 2), first_values = series.topRows(p);
  const ArFits fits = fit_ar(series, bootstrap.model, {Covariance::hc5, false, true});
  const IndexVector streams = IndexVector::LinSpaced(2, 0, 1), columns = IndexVector::Ones(3);
  const Vector alpha = Vector::LinSpaced(3, 0.5, 1.5), observed = Vector::Constant(3, -0.1);
  const Matrix psi = Matrix::Constant(p - 1, 3, 0.1);
  const Vector roots = alpha.cwiseMin(1);
  const BootstrapData data{fits.resid, fits.partial, first_values, fits.alpha, streams};
  const Hypotheses hypotheses{columns, alpha, psi, roots, observed};
  const Matrix found = bootstrap_ranks(bootstrap, data, hypotheses, 1);
  CHECK(found == bootstrap_ranks(bootstrap, data, hypotheses, 3));
  const Matrix normals = bootstrap_normals(bootstrap, rows, streams[1]);
  CHECK(found == bootstrap_ranks(bootstrap, data, hypotheses, 1, normals));
  for (Index i = 0; i < 3; ++i) {
    CHECK(found(3, i) == static_cast<double>(bootstrap.draws));
    CHECK(found(0, i) <= found(3, i) && found(1, i) <= -0.1 && found(2, i) > -0.1);
  }
}

// The statistic is at the 2.5% point of its draws under the set's upper end.
void interpolated(const Model& model, Index length, Coarse coarse) {
  const Index p = model.order, terms = model.terms(), draws = 39;
  Deviations rest{sample(length, 1), IndexVector(), Matrix()};
  if (!model.mean.is_polynomial()) rest = remove_mean(rest.values, model.mean);
  const ArFits fits = fit_ar(rest.values, model, {Covariance::classical, false, true});
  const Matrix first_values = rest.values.topRows(p), none;
  const Matrix psi = fits.coefficients.middleRows(terms, p - 1),
               loadings = fits.loadings.bottomRows(p - 1);
  const IndexVector zero = IndexVector::Zero(1);
  const Vector scores = Vector::LinSpaced(draws, -2, 2);
  const InterpolatedData data{{fits.resid, fits.partial, first_values, fits.alpha, zero},
                              psi,
                              loadings,
                              none,
                              none,
                              coarse,
                              scores,
                              rest.values,
                              rest.dates,
                              rest.shifts};
  const Bootstrap bootstrap{model, Resample::wild, true, false, Initial::stationary, draws, {5, 6}};
  const InterpolatedSets sets = interpolated_sets(bootstrap, data, 0.025, 0.975, 2);
  CHECK(sets.edges[0].size() >= 2 && sets.edges[0].size() % 2 == 0);
  const Matrix place =
      interpolated_ranks(bootstrap, data, zero, Vector::Constant(1, sets.edges[0].back()));
  CHECK(close(place(4, 0), place(0, 0) > 0 ? place(1, 0) : place(2, 0), 1e-6));

  CHECK(interpolated_sides(bootstrap, data, sets.estimate[0], 0.025, 0.975)[0] == 0);
  CHECK(interpolated_sides(bootstrap, data, sets.edges[0].back() + 1e-4, 0.025, 0.975)[0] == -1);
  if (coarse == Coarse::never) {
    const Index rows = length - p;
    const IndexVector dates = IndexVector::LinSpaced(rows, 60, 60 + 3 * (rows - 1));
    const Matrix factors = Matrix::Constant(2, 1, 0.5);
    CHECK(panel_draws(bootstrap, data, {dates, factors}, 1, 2).statistics.allFinite());
  }

  const IndexVector least = IndexVector::Ones(1), most = IndexVector::Constant(1, 8);
  const Index raised = raise_orders(rest.values, model.mean, least, most).orders[0];
  CHECK(raised >= 1 && raised <= 8);
  const ModelChecks found = check_models(rest.values, model.mean, IndexVector::Constant(1, p),
                                         IndexVector::Constant(1, 4));
  CHECK(found.portmanteau(1, 0) > found.portmanteau(0, 0) && found.interpolated[0] > 0.1);
}

void change(Model model) {
  const Vector y = sample(61, 1), kept = Vector::Ones(61 - model.order);
  const ChangeSearch search{model, 25, kept};
  const Matrix found = change_profile(y, search);
  CHECK(found.allFinite() && found.cols() == 12 && (found.bottomRows(2).array() > 0).all());
  const Vector psi = Vector::Constant(model.order - 1, 0.1);
  const Vector draws = change_draws(search, 0.9, psi, y.tail(kept.size()), 5, {1, 2}, 2);
  CHECK((draws.array() >= 0).all() && draws.size() == 5);
  CHECK(throws<std::invalid_argument>([&] { change_profile(y.head(49), search); }));
}

void whole_interval(Index length, Trend trend, std::optional<Index> order) {
  const Vector y = sample(length, 1);
  IntervalOptions options;
  options.order = order;
  options.trend = trend;
  options.draws = 39;
  options.seed = Seed{7, 8};
  const Interval found = interval(y, options);
  CHECK(found.low < found.estimate && found.estimate < found.high);
  CHECK(found.low == found.pieces.front().first && found.high == found.pieces.back().second);
  const Vector dense = dense_fit(y, {found.order, trend}, Covariance::classical).coefficients;
  CHECK(close(found.ols, 1 + dense[dense.size() - 1]));
}

// By default the seed is fresh, and is reported.
void interval_defaults() {
  const Vector y = sample(30, 1);
  const Interval found = interval(y);
  IntervalOptions again;
  again.seed = found.seed;
  again.threads = 1;
  CHECK(interval(y, again).pieces == found.pieces && found.order >= 4 && found.order <= 6);
  CHECK(throws<std::invalid_argument>([&] { interval(y.head(3)); }));
  CHECK(throws<std::invalid_argument>([] { interval(Vector::Ones(30)); }));
}

// The distribution function meets each probability at its bound.
void conditional(Index order) {
  const Matrix series = sample(200, 3, 0.6), gamma = Matrix::Constant(order - 1, 3, 0.1);
  const Matrix statistics =
      conditional_statistics(series, gamma, true, Vector::Ones(3), Vector(), 2);
  const Vector u = statistics.row(0), tau2 = statistics.row(1),
               levels = Vector::LinSpaced(3, 0.1, 0.9);
  const Matrix bounds = conditional_bounds(u, tau2, levels, 2);
  const Matrix found = conditional_cdf(u, tau2, bounds.topRows(3), 2);
  for (Index j = 0; j < 3; ++j) {
    for (Index i = 0; i < 3; ++i) CHECK(close(found(i, j), levels[i], 1e-6));
  }
}

}  // namespace

void test_methods() {
  for (const Index order : {1, 3}) conditional(order);
  CHECK(quantile_rank(0.95, 20) == 19 && quantile_rank(0.951, 20) == 20);
  for (const Trend trend : kTrends) {
    for (Index order = 1; order <= 6; ++order) {
      subsampling({order, trend}, 30 + order, 1 + order % 3);
      for (const Initial initial : {Initial::stationary, Initial::zero, Initial::any}) {
        const auto resample = static_cast<Resample>((order + static_cast<Index>(initial)) % 3);
        ranks({{order, trend}, resample, order != 2, false, initial, 2 * order - 1, {3, 4}},
              62 + order);
      }
    }
  }
  for (const Trend trend : kTrends) {
    for (const Index order : {1, 4, 13})
      interpolated({order, trend}, 128 + order % 3, Coarse::never);
  }
  for (const Trend trend : kTrends) whole_interval(100, trend, std::nullopt);
  whole_interval(4097, Trend::constant, 1);
  for (const Trend trend : kTrends) change({3, trend});
  interval_defaults();
  MeanTerms terms(Trend::linear);
  terms.search = terms.break_slope = true;
  terms.period = 4;
  terms.outliers = {0, 59};
  interpolated({3, terms}, 60, Coarse::never);
  interpolated({2, terms}, 700, Coarse::always);
  for (const Index length : {150, 263}) subsampling({}, length, 2);
  ranks({{}, Resample::wild, true, false, Initial::stationary, 199, {}}, 9);
  for (const Resample resample : {Resample::wild, Resample::iid, Resample::gaussian}) {
    for (const Index rows : {1023, 1024, 1025}) {
      ranks({{3, Trend::constant}, resample, true, false, Initial::stationary, 1, {}}, rows);
    }
  }
  for (const Index draws : {1, 16, 33})
    ranks({{5, Trend::constant}, Resample::gaussian, false, false, Initial::stationary, draws, {}},
          61);
}

}  // namespace nearunity::tests
