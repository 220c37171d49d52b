#pragma once

#include <functional>

#include "scalar/model/mean_removal.hpp"
#include "simd/bootstrap/lag_gram.hpp"
#include "simd/bootstrap/null_model.hpp"

namespace nearunity {

// Past this many rows, sums in floats lose too many digits.
constexpr Index kMostSingleRows = 16'384;

// The regression that every draw of one series repeats.
struct DrawDesign {
  Index order = 0, rows = 0;
  Basis basis;           // orthonormal under the weights
  Vector weights{};      // multiply the rows; empty for none
  MeanDesign mean{};     // for terms other than the polynomials
  Index legs = 0;        // of a hedge
  Matrix hedge_basis{};  // its regression's other terms
  // For steps around dominant shocks, as in CoarseSteps:
  std::vector<Index> dropped{};
  Index unscored = 0;
  Index leverage_rows = rows;  // that set the cap on a row's leverage
  bool studentize = true;      // otherwise the statistic is alpha* - alpha0
};

DrawDesign make_design(Index order, Index rows, const MeanTerms& mean, const Vector& weights = {},
                       Index legs = 0);

// Sets out[i] to the statistic of draw `begin` + i, up to `end`, in floats where they are accurate
// enough. A worker serves one thread and one series, and keeps viewing its design.
using DrawWorker = std::function<void(const NullModel&, Index begin, Index end, double* out)>;

DrawWorker make_worker(const DrawDesign& design);

}  // namespace nearunity
