#pragma once

#include <vector>

#include "nearunity/types.hpp"

// An Ornstein-Uhlenbeck process seen through white noise, by the restricted likelihood (Chen and
// Deo, 2009). Time is counted in steps: `gaps` holds the time from each observation to the next,
// and is empty if all are 1. A speed is kappa per step, and a ratio is the variance of the noise
// over that of one step's shock. A deviance is -2 log-likelihood, up to a constant that depends on
// the length alone. Time and memory are O(length).

namespace nearunity {

// An entry, or a column, a series.
struct OuFits {
  Vector speed;  // infinite for white noise
  Vector deviance, mean, shock_sd, noise_sd;
  // The variance of the speed's score, and of the ratio's, over what constant variance would give.
  Vector speed_inflation, ratio_inflation;
  Matrix innovations;  // length - 1 rows, standardized
  // The speeds within critical * max(speed_inflation, 1) of the least deviance: low, high, low, ...
  std::vector<std::vector<double>> edges;
};

// Without `noise` the ratio is held at 0. With `critical` at 0, no edges are sought.
OuFits fit_ou(const MatrixView& series, const VectorView& gaps, bool noise, double critical,
              int threads = 1);

// The least deviance over the ratio, for each of `speeds` (hypotheses x series).
Matrix ou_profile(const MatrixView& series, const VectorView& gaps, bool noise,
                  const MatrixView& speeds, int threads = 1);

double ou_deviance(const VectorView& series, const VectorView& gaps, double speed, double ratio);

}  // namespace nearunity
