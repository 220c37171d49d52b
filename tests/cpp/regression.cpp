#include <limits>

#include "check.hpp"
#include "nearunity/dynamics.hpp"
#include "nearunity/outliers.hpp"
#include "nearunity/rolling.hpp"

namespace nearunity::tests {
namespace {

// The data of Longley (1967), and the certified values of NIST's Statistical Reference Datasets.
void longley() {
  const double table[16][7] = {
      {60323, 83, 234289, 2356, 1590, 107608, 1947},
      {61122, 88.5, 259426, 2325, 1456, 108632, 1948},
      {60171, 88.2, 258054, 3682, 1616, 109773, 1949},
      {61187, 89.5, 284599, 3351, 1650, 110929, 1950},
      {63221, 96.2, 328975, 2099, 3099, 112075, 1951},
      {63639, 98.1, 346999, 1932, 3594, 113270, 1952},
      {64989, 99, 365385, 1870, 3547, 115094, 1953},
      {63761, 100, 363112, 3578, 3350, 116219, 1954},
      {66019, 101.2, 397469, 2904, 3048, 117388, 1955},
      {67857, 104.6, 419180, 2822, 2857, 118734, 1956},
      {68169, 108.4, 442769, 2936, 2798, 120445, 1957},
      {66513, 110.8, 444546, 4681, 2637, 121950, 1958},
      {68655, 112.6, 482704, 3813, 2552, 123366, 1959},
      {69564, 114.2, 502601, 3931, 2514, 125368, 1960},
      {69331, 115.7, 518173, 4806, 2572, 127852, 1961},
      {70551, 116.9, 554894, 4007, 2827, 130081, 1962},
  };
  Matrix x = Matrix::Ones(16, 7);
  Vector y(16);
  for (Index t = 0; t < 16; ++t) {
    y[t] = table[t][0];
    for (Index j = 1; j < 7; ++j) x(t, j) = table[t][j];
  }
  const LeastSquares fit = least_squares(x, y, Covariance::classical);
  CHECK(close(fit.coefficients[0], -3482258.63459582, 1e-9));
  CHECK(close(fit.coefficients[6], 1829.15146461355, 1e-9));
  CHECK(close(fit.se[0], 890420.383607373, 1e-9));
  CHECK(close(fit.se[6], 455.478499142212, 1e-9));
  x.col(3) = x.col(0);
  CHECK(std::isnan(least_squares(x, y, Covariance::hc0).coefficients[0]));
}

void fits(Model model, Index rows, Index count) {
  const Matrix series = sample(rows + model.order, count);
  const Index last = model.regressors() - 1, j = count - 1;
  const ArFits fits = fit_ar(series, model, {Covariance::hc5, true, true}, 2);
  const LeastSquares expected = dense_fit(series.col(j), model, Covariance::hc5);
  CHECK(fits.status.isZero());
  CHECK(close(fits.alpha[j] - 1, expected.coefficients[last]));
  CHECK(close(fits.se[j], expected.se[last]));
  CHECK(close(fit_orders(series, model, 2).ssr(model.order - 1, j), fits.ssr[j]));
  const Matrix weights = garch_weights(fits.resid, 2);
  CHECK(weights.allFinite() && weights.minCoeff() > 0);
}

void any_start(Model model) {
  Matrix series = sample(30, 2);
  for (Index t = 0; t < 30; ++t) series(t, 1) = series(t, 0) + 50 * std::pow(0.99, t);
  const IndexVector columns = IndexVector::LinSpaced(2, 0, 1);
  const Matrix fit =
      fit_any_start(series, model, columns, Vector::Constant(2, 0.99), Covariance::hc5);
  CHECK(close(fit(0, 1), fit(0, 0)) && close(fit(1, 1), fit(1, 0)));
}

void faults() {
  Matrix series = sample(20, 4);
  series(3, 0) = std::numeric_limits<double>::quiet_NaN();
  series.col(1).setConstant(0.1);
  series.col(2).setLinSpaced(1, 2);
  const IndexVector status = fit_ar(series, {}).status;
  const FitStatus expected[] = {FitStatus::not_finite, FitStatus::constant, FitStatus::exact,
                                FitStatus::ok};
  for (Index j = 0; j < 4; ++j) CHECK(status[j] == static_cast<Index>(expected[j]));
  CHECK(fit_ar(Matrix(20, 0), {}).alpha.size() == 0);
  CHECK(throws<std::invalid_argument>([&] { fit_ar(series, {10, Trend::none}); }));
  CHECK(throws<std::invalid_argument>([&] { fit_ar(series, {0, Trend::none}); }));
  CHECK(throws<std::invalid_argument>(
      [&] { rolling_ar(series, {}, 21, Covariance::hc0, Matrix(), false); }));
}

void rolling_regression(Index k, Index window, Index windows, Covariance covariance) {
  const Matrix data = sample(window + windows - 1, k + 1, 0);
  Matrix coefficients(k, windows), se(k, windows);
  rolling_ols(data.col(k), data.leftCols(k), window, covariance, coefficients, se, 2);
  for (const Index a : {Index{0}, windows / 2, windows - 1}) {
    const LeastSquares expected =
        least_squares(data.block(a, 0, window, k), data.col(k).segment(a, window), covariance);
    for (Index j = 0; j < k; ++j) {
      CHECK(close(coefficients(j, a), expected.coefficients[j]) && close(se(j, a), expected.se[j]));
    }
  }
}

// Row 3 is missing, so the window that ends at the last row is all the others.
void expanding_regression(Index rows, Covariance covariance) {
  Matrix data = sample(rows, 3, 0), coefficients(2, rows), se(2, rows), rest(rows - 1, 3);
  rest << data.topRows(3), data.bottomRows(rows - 4);
  data(3, 1) = std::nan("");
  rolling_ols(data.col(2), data.leftCols(2), rows, covariance, coefficients, se, 2, 5);
  const LeastSquares expected = least_squares(rest.leftCols(2), rest.col(2), covariance);
  CHECK(std::isnan(se(0, 4)) && std::isfinite(se(0, 5)));
  CHECK(close(coefficients(1, rows - 1), expected.coefficients[1]));
  CHECK(close(se(1, rows - 1), expected.se[1]));
}

void rolling_autoregression(Model model, Index count, Covariance covariance, bool full) {
  const Matrix series = sample(41, count);
  const Matrix weights = full ? Matrix() : Matrix(Matrix::Constant(41 - model.order, count, 3));
  const RollingArFits fits = rolling_ar(series, model, 23, covariance, weights, full, 2);
  const Index k = model.regressors(), kept = full ? k : 1;
  const LeastSquares expected = dense_fit(series.col(count - 1).head(23), model, covariance);
  for (Index j = 0; j < kept; ++j) {
    CHECK(close(fits.coefficients(j, (count - 1) * 19), expected.coefficients[k - kept + j]));
    CHECK(close(fits.se(j, (count - 1) * 19), expected.se[k - kept + j]));
  }
}

void dynamics() {
  for (const Index order : {1, 2, 3, 9}) {
    const Vector ar =
        level_coefficients(0.95, Vector::Constant(order - 1, 0.6 / static_cast<double>(order)));
    const auto horizon = static_cast<Index>(half_lives(ar)[0]);
    const Matrix response = impulse_responses(ar, horizon + 1);
    CHECK(response(horizon, 0) >= 0.5 && response(horizon + 1, 0) < 0.5);
  }
  CHECK(std::isinf(half_lives(Matrix::Ones(1, 1))[0]));
}

void drawn_dynamics(Index lags, Index draws) {
  const Vector alpha = Vector::LinSpaced(draws, 0.5, 1), psi = Vector::Constant(lags, 0.02);
  const Matrix factor = 0.01 * Matrix::Identity(lags, lags);
  const Matrix ar =
      coefficient_draws(alpha, psi, psi, factor, coefficient_normals(lags, draws, {1, 2}, 0));
  const RootModuli roots = root_moduli(ar);
  for (Index i = 0; i < draws; ++i) CHECK(close(ar.col(i).sum(), alpha[i]));
  CHECK(close(roots.slow[draws - 1], 1) && (roots.slow.array() <= roots.largest.array()).all());

  CHECK(band_half_life(ar, 12, 0) > 0);
  const Matrix responses = impulse_responses(ar, 12, true), band = response_band(ar, 12, true, 0);
  CHECK(band.col(0) == responses.rowwise().minCoeff() &&
        band.col(1) == responses.rowwise().maxCoeff());
  // The unit root has the largest response, so nothing can be trimmed from above it.
  const IndexMatrix depths = response_depths(ar, 12, true);
  CHECK(depths(1, draws - 1) == 0 && depths(0, 0) == 0);
}

// The search looks back and ahead, so the spike goes to every date up to the last.
void outliers_at_every_date() {
  for (Index date = 4; date < 60; ++date) {
    Matrix y = sample(60, 1);
    y(date, 0) += 50;
    const Outliers found = find_outliers(y, Trend::linear);
    CHECK(found.positions.size() >= 1 && found.positions[0] == date);
  }
  CHECK(find_outliers(Matrix::Ones(60, 2), Trend::constant).positions.size() == 0);
}

// A pattern that the terms span leaves no deviations.
void seasons_by_date() {
  MeanTerms means, waves;
  means.period = 3;
  waves.harmonics = 2;
  Matrix steps(40, 1), smooth(40, 1);
  for (Index t = 0; t < 40; ++t) {
    steps(t, 0) = static_cast<double>(means.seasons.emplace_back(t * t % 7 % 3));
    smooth(t, 0) = std::sin(4 * std::acos(-1.0) * waves.phases.emplace_back(std::sqrt(t)));
  }
  CHECK(remove_mean(steps, means).values.norm() < 1e-12);
  CHECK(remove_mean(smooth, waves).values.norm() < 1e-12);
  means.seasons.back() = 3;
  CHECK(throws<std::invalid_argument>([&] { remove_mean(steps, means); }));
}

}  // namespace

void test_regression() {
  outliers_at_every_date();
  seasons_by_date();
  longley();
  for (const Trend trend : kTrends) {
    any_start({1, trend});
    for (const Index order : {1, 2, 7}) {
      const Model model{order, trend};
      fits(model, model.regressors() + 1, 1);
      for (const Index rows : {47, 48, 49, 97}) fits(model, rows, rows % 10);
      rolling_autoregression(model, 1, Covariance::classical, true);
      rolling_autoregression(model, 3, Covariance::hc3, true);
      rolling_autoregression(model, 2, Covariance::hc0, false);
    }
  }
  faults();
  for (Index k = 1; k <= 7; ++k) {
    rolling_regression(k, k + 1, 1, Covariance::classical);
    rolling_regression(k, k + 6, 131, Covariance::hc2);
  }
  for (const Index window : {127, 128, 129, 257, 701}) {
    for (const Index windows : {1, 2, 1100})
      rolling_regression(2, window, windows, Covariance::classical);
  }
  expanding_regression(40, Covariance::hc5);
  expanding_regression(1100, Covariance::classical);
  dynamics();
  for (const Index lags : {0, 1, 4, 9}) drawn_dynamics(lags, 8 + lags);
}

}  // namespace nearunity::tests
