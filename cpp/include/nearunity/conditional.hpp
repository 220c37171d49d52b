#pragma once

#include "nearunity/types.hpp"

// Crump (2008). With X an Ornstein-Uhlenbeck process on [0, 1] that starts at 0 and has drift c X,
// F(u | tau2; c) is the distribution function of U = integral of X^2, given X(1)^2 = tau2.
// It falls as c rises to 0. For -1 < tau2 < 0, which a sample can give, its formula is continued.
// Results are NaN unless -1 < tau2 <= 1e8.

namespace nearunity {

// U (row 0) and tau2 (row 1) of x_t = gamma(L) (y_t - mu) / scale, for each series. `gamma` is
// (order - 1) x series. mu is the first observation with `subtract_first`, and else 0. `variance`
// is that of the shocks to x; if it is empty, the mean of (dx)^2 is used.
Matrix conditional_statistics(const MatrixView& series, const MatrixView& gamma,
                              bool subtract_first, const VectorView& scale,
                              const VectorView& variance, int threads = 1);

// F at each c (values x problems) for problem j's u[j] and tau2[j], to about 1e-12. A problem costs
// some 40 complex exponentials whatever its c, and each further c one real exponential.
Matrix conditional_cdf(const VectorView& u, const VectorView& tau2, const MatrixView& c,
                       int threads = 1);

// The c <= 0 at which F meets each probability (probabilities x problems): 0 where F(0) is already
// above it, and -infinity for a probability of 1. One last row holds F(0), the unit-root p-value.
Matrix conditional_bounds(const VectorView& u, const VectorView& tau2,
                          const VectorView& probabilities, int threads = 1);

}  // namespace nearunity
