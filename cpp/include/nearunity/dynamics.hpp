#pragma once

#include <optional>
#include <vector>

#include "nearunity/types.hpp"

// What the coefficients of y_t = sum ar_j y_{t-j} + e_t imply.

namespace nearunity {

// The ar_j of y_t = alpha y_{t-1} + sum psi_j dy_{t-j} + e_t.
Vector level_coefficients(double alpha, const VectorView& psi);

// The best predictor of a value from the m before it, and its error variance when var e = 1.
struct Predictor {
  Vector coefficients;
  double variance = 1;
};

// Predictors for m = 0 to order, by the Levinson recursion run backwards; none if not stationary.
std::optional<std::vector<Predictor>> stationary_predictors(const VectorView& ar);

// For each column of `ar`, the horizon at which the absolute impulse response falls below 1/2 for
// the last time, interpolated geometrically. Infinite if it never does, or still swings past 1/2
// after a million periods.
Vector half_lives(const MatrixView& ar, int threads = 1);

// For each column of `ar`, the moduli of two roots of z^p - sum ar_j z^(p-j): the largest, and the
// one that lies nearest to 1. O(order^2) a column.
struct RootModuli {
  Vector largest, slow;
};
RootModuli root_moduli(const MatrixView& ar);

// Rows 0 to horizon of each column's impulse response, or of its running sum. It is infinite once
// it has passed 1e200.
Matrix impulse_responses(const MatrixView& ar, Index horizon, bool cumulative = false);

// For each horizon from 0, the smallest and the largest of the columns' responses (two columns),
// after `trimmed` have been left out at each end. Its memory does not grow with horizon x columns.
Matrix response_band(const MatrixView& ar, Index horizon, bool cumulative, Index trimmed);

// The last horizon at which all of that band is over 1/2 in size, interpolated geometrically.
// Infinite if it still is at `horizon`.
double band_half_life(const MatrixView& ar, Index horizon, Index trimmed);

// For each column, the most that response_band can trim from below (row 0) and from above (row 1),
// and still hold that column's response at every horizon.
IndexMatrix response_depths(const MatrixView& ar, Index horizon, bool cumulative);

// Standard normals (lags x draws). Column i depends on the seed, the stream and i alone.
Matrix coefficient_normals(Index lags, Index draws, Seed seed, Index stream);

// The ar_j (order x draws) with alpha[i], and psi - alpha[i] loadings + factor normals.col(i).
Matrix coefficient_draws(const VectorView& alpha, const VectorView& psi, const VectorView& loadings,
                         const MatrixView& factor, const MatrixView& normals);

}  // namespace nearunity
