#pragma once

#include "nearunity/types.hpp"

namespace nearunity {

enum class Resample { wild, iid, gaussian };

// The grid bootstrap of Hansen (1999).
struct Bootstrap {
  Model model;
  Resample resample = Resample::wild;
  bool studentize = true;  // the HC5 t-statistic; otherwise alpha* - alpha0
  bool absolute = false;   // use the statistic's size
  Initial initial = Initial::stationary;
  Index draws = 1999;
  Seed seed;
};

// One column a series, in the units of ArFits.
struct BootstrapData {
  MatrixView resid;
  MatrixView partial;
  MatrixView first_values;  // order rows: the start of the draws when no constant is fitted
  VectorView alpha;
  IndexView streams;
};

// One entry, or column, a hypothesis.
struct Hypotheses {
  IndexView columns;  // which series
  VectorView alpha;
  MatrixView psi;
  VectorView roots;  // of the extra regressor, under Initial::any
  VectorView observed;
};

// Where the observed statistic falls among the draws. Rows: how many lie at or below it, the
// largest of those (or -inf), the smallest of the others (or inf), and how many are not NaN.
// A series has the same draws under every hypothesis. O(draws rows order^2) a hypothesis.
Matrix bootstrap_ranks(const Bootstrap& bootstrap, const BootstrapData& data,
                       const Hypotheses& hypotheses, int threads = 1);

}  // namespace nearunity
