#pragma once

#include "nearunity/bootstrap.hpp"
#include "nearunity/dynamics.hpp"
#include "simd/lanes/lanes.hpp"

namespace nearunity {

// The process that the grid bootstrap draws from under one hypothesis.
class NullModel {
 public:
  NullModel(const Bootstrap& bootstrap, const BootstrapData& data, const Hypotheses& hypotheses,
            Index hypothesis);

  const Vector& ar() const { return ar_; }
  double pull() const { return pull_; }  // alpha - 1

  // Sets the first `order` values of draws first_draw, first_draw + 1, ..., oldest first, and gives
  // the constant of their recursion. `values` needs room for one more.
  Vec start(Index first_draw, Vec* values) const;

  // Their shocks for `count` rows from `first_row`, a multiple of 128. Needs room for one more.
  void shocks(Index first_draw, Index first_row, Index count, Vec* out) const;

 private:
  const Bootstrap& bootstrap_;
  Bits stream_;
  Vector resid_, ar_, fixed_start_;
  double sd_, pull_;
  std::optional<std::vector<Predictor>> predictors_;  // set if the start is random
};

}  // namespace nearunity
