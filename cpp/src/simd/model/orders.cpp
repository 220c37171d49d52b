#include "nearunity/regression.hpp"
#include "simd/model/ar_factor.hpp"

// The design [1, t, y_{t-1}, dy_{t-1}, ..., dy_t] nests the orders, so the last column of its R
// holds every sum of squared residuals. It is wide, and often wanted for one series alone, so here
// the lanes are rows.

namespace nearunity {
namespace {

void read_orders(ArFactor<double>& factor, const Model& model, double noise, double* ssr,
                 double* reversion) {
  const Index level = model.terms(), k = model.regressors();
  double unexplained = 0;
  for (Index j = k; j > level; --j) {
    ssr[j - level - 1] = unexplained += factor.r(j, k) * factor.r(j, k);
  }
  double scaled_coefficient = 0;  // the ADF coefficient times the norm of y_{t-1}
  bool full_rank = std::isfinite(unexplained);
  for (Index j = level; j < k; ++j) {
    scaled_coefficient += factor.r(level, level) * factor.inverse(level, j) * factor.r(j, k);
    reversion[j - level] = scaled_coefficient * scaled_coefficient;
    full_rank = full_rank && factor.r(j, j) > noise;
    // Exact fits tie at the level of rounding error, so that the lowest of them wins.
    ssr[j - level] = full_rank ? std::max(ssr[j - level], noise * noise) : kNaN;
  }
}

}  // namespace

OrderFits fit_orders(const MatrixView& series, const Model& model, int threads) {
  const Index length = series.rows(), count = series.cols(), k = model.regressors();
  require_rows(length, model);
  OrderFits fits{Matrix(model.order, count), Matrix(model.order, count)};
  parallel_for(count, grain_for((length + k * k) * k / 2), threads, [&](Index begin, Index end) {
    ArDesign<double> design(length, model, /*level_first=*/true);
    ArFactor<double> factor(design);
    for (Index j = begin; j < end; ++j) {
      design.read(series, LaneGroup::of_one(j));
      factor.compute();
      read_orders(factor, model, design.noise[0], &fits.ssr(0, j), &fits.reversion(0, j));
    }
  });
  return fits;
}

BestOrders best_orders(const MatrixView& series, const Model& model, double penalty, bool modified,
                       int threads, Index least) {
  const OrderFits fits = fit_orders(series, model, threads);
  const auto rows = static_cast<double>(series.rows() - model.order);
  BestOrders found{IndexVector::Ones(series.cols()), IndexVector::Zero(series.cols())};
  for (Index j = 0; j < series.cols(); ++j) {
    double lowest = kInf;
    for (Index lags = 0; lags < model.order; ++lags) {
      const double ssr = fits.ssr(lags, j),
                   more = modified ? fits.reversion(lags, j) * rows / ssr : 0;
      const double value = rows * std::log(ssr) + penalty * (static_cast<double>(lags) + more);
      if (std::isnan(value)) break;
      found.highest[j] = lags + 1;
      if (lags >= least && !(value < lowest)) continue;
      found.best[j] = lags + 1;
      lowest = value;
    }
  }
  return found;
}

}  // namespace nearunity
