#pragma once

#include "nearunity/regression.hpp"

namespace nearunity {

enum class Shock { gaussian, student, product, garch };

// x_t = sum ar_j x_{t-j} + e_t + sum ma_j e_{t-j}, observed as mean + slope t + scale x_t.
struct Process {
  Vector ar = Vector::Ones(1);
  Vector ma;
  double mean = 0, slope = 0, scale = 1;

  Shock shock = Shock::gaussian;  // all but garch have unit variance
  double df = 0;
  Vector arch, garch;
  double omega = 1;
  Index break_at = -1;  // from this observation on, e_t is multiplied by break_scale
  double break_scale = 1;

  // The state (x_0, x_{-1}, ..., e_0, e_{-1}, ...) starts at start_factor z for standard normal z,
  // and runs through the burn-in. With no start_factor every x starts at `start`, and only the
  // shocks' volatility is burnt in.
  Matrix start_factor;
  double start = 0;
  Index burn_in = 0;
  bool anchor = false;  // subtract x_0, as a unit root has no level of its own
};

// Fills column j of `paths` from stream first_stream + j. Row 0 is x_0.
void simulate(const Process& process, Seed seed, Index first_stream, MatrixOut paths,
              int threads = 1);

// fit_ar of `count` such paths, to the bit, without storing them. For length < kLongSeries.
ArFits fit_simulated(const Process& process, Seed seed, Index first_stream, Index length,
                     Index count, const Model& model, Covariance covariance, int threads = 1);

}  // namespace nearunity
