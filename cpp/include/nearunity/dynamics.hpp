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

// For each column of `ar`, the horizon at which the impulse response falls below 1/2 in size for
// the last time, interpolated geometrically. Infinite if it never does, or still swings past 1/2
// after a million periods.
Vector half_lives(const MatrixView& ar, int threads = 1);

// For each column of `ar`, the modulus of the root of z^p - sum ar_j z^(p-j) that lies nearest
// to 1.
Vector slow_roots(const MatrixView& ar);

// Rows 0 to horizon of each column's impulse response.
Matrix impulse_responses(const MatrixView& ar, Index horizon);

}  // namespace nearunity
