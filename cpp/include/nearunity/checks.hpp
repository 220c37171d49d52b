#pragma once

#include "nearunity/types.hpp"

// Statistics that show what an autoregression leaves out. The thresholds are the caller's.
//
// A `gain` compares autoregressions of the series with and without some term. It is the fall in
// min over p of rows ln(ssr_p) + penalty p, where a lag costs 1.5 without the term and 5 with it.
// So a term must do better than a longer autoregression would, and with few lags. A step, and
// a trend that is not steep, must also do better than an ARMA(1, 1).

namespace nearunity {

// One entry, or column, a series. NaN where a statistic cannot be had.
struct ModelChecks {
  // Box and Pierce's statistic with heteroskedasticity-robust terms, on the residuals: for the
  // order plus 4 lags, and plus 12.
  Matrix portmanteau;
  Vector break_gain;    // of a step, at the date that fits the levels best
  Vector break_t;       // the absolute step over its robust long-run standard error
  Matrix season_gain;   // periods x series: of a mean for each season
  Vector trend_gain;    // of a linear trend
  Vector drift_t;       // the mean change over its Newey-West standard error
  Vector start;         // the first value's distance from the fitted mean, in stationary deviations
  Vector reversion_t;   // (1 - alpha) over its classical standard error
  Vector interpolated;  // near 0 if some phase of a period adds nothing to its neighbours
  Vector overlap_gain;  // of undoing a sum over `overlap` periods
  IndexVector overlap;
};

// O(length max(order, 12)) a series.
ModelChecks check_models(const MatrixView& series, const MeanTerms& mean, const IndexView& orders,
                         const IndexView& periods, int threads = 1);

}  // namespace nearunity
