#pragma once

#include "nearunity/types.hpp"

namespace nearunity {

struct LeastSquares {
  Vector coefficients;
  Vector se;
};

// Householder QR of one design, used as given. NaN if it is singular. O(rows k^2).
LeastSquares least_squares(const MatrixView& x, const VectorView& y, Covariance covariance);

// Each series less its least-squares fit on the mean terms. An outlier has no part in the fit, and
// gets the mean of its neighbours' deviations. A search takes the best of the middle 70% of dates.
struct Deviations {
  Matrix values;
  IndexVector dates;  // that the search found
  Matrix shifts;  // 2 x series: that break's change in the level, and in the slope times the length
};
Deviations remove_mean(const MatrixView& series, const MeanTerms& mean, int threads = 1);

enum class FitStatus { ok, not_finite, constant, collinear, exact };

// Fits are of (y - center) / scale, with t centred on the regression's rows and divided by their
// number. alpha, psi and their errors do not depend on that.
struct ArFits {
  IndexVector status;  // FitStatus; the rest is meaningful only where it is ok
  Vector alpha, se;
  Vector ssr;        // sum of squared residuals
  Vector sxx;        // sum of squares of y_{t-1}, net of the other regressors
  Vector variation;  // sum of squares of dy_t about its mean, over all rows and without weights
  Vector center, scale;
  Matrix coefficients;  // k x series, in Model's column order; the last is alpha - 1
  Matrix loadings;      // (k - 1) x series: y_{t-1} regressed on the other regressors
  // Only if asked for:
  Matrix covariance;     // k^2 x series
  Matrix resid;          // rows x series
  Matrix partial;        // rows x series: y_{t-1} net of the other regressors
  Vector largest_share;  // with them: that of the largest squared residual in ssr
};

// From this length on a series fills the lanes with its own rows. Only the length decides, so that
// a series gets the same bits alone and in any batch.
constexpr Index kLongSeries = 512;

struct FitOptions {
  Covariance covariance = Covariance::classical;
  bool keep_covariance = false;
  bool keep_residuals = false;
  const MatrixView* weights =
      nullptr;  // rows x series; they multiply the rows, and so the residuals
};

// O(rows k) a series; O(rows k^2) with leverages or a robust covariance matrix, or if the design is
// ill-conditioned. Beyond its results, it needs no memory that grows with a long series.
ArFits fit_ar(const MatrixView& series, const Model& model, FitOptions options = {},
              int threads = 1);

// Every order up to model.order on their common sample, from one factor. Row p - 1 is order p, and
// is NaN where its regressors are collinear. Units as in ArFits.
struct OrderFits {
  Matrix ssr;
  Matrix reversion;  // (alpha - 1)^2 sum y_{t-1}^2, for MAIC
};
OrderFits fit_orders(const MatrixView& series, const Model& model, int threads = 1);

// The order with the least rows ln(ssr) + penalty lags, and the highest that is not collinear.
// `modified` adds Ng and Perron's term to the lags. An order under `least` is taken only if all
// higher ones are collinear.
struct BestOrders {
  IndexVector best, highest;
};
BestOrders best_orders(const MatrixView& series, const Model& model, double penalty, bool modified,
                       int threads = 1, Index least = 1);

// The rule of order="adaptive": each series' order, from least[j] up to most[j], and what set it.
// O(rows order) a series.
enum class OrderReason { criterion, noise, near_unity, further_lags };
struct RaisedOrders {
  IndexVector orders;
  IndexVector reasons;  // OrderReason
};
RaisedOrders raise_orders(const MatrixView& series, const MeanTerms& mean, const IndexView& least,
                          const IndexView& most, int threads = 1);

// An orthonormal basis (rows x terms, or terms + 1) of the deterministic regressors. With
// `absorb_start` it also spans root^t, or the next power of t at root = 1.
Matrix deterministic_basis(Index rows, const MeanTerms& mean, bool absorb_start, double root);

// alpha (row 0) and its standard error (row 1) for series[columns[i]] with roots[i]^t as a further
// regressor, which at order 1 and root = alpha frees the fit of the series' start.
Matrix fit_any_start(const MatrixView& series, const Model& model, const IndexView& columns,
                     const VectorView& roots, Covariance covariance, int threads = 1);

// 1 / sigma_t from a Gaussian quasi-likelihood GARCH(1,1) with variance targeting, for each column
// of residuals.
Matrix garch_weights(const MatrixView& resid, int threads = 1);

}  // namespace nearunity
