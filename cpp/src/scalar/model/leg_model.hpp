#pragma once

#include "nearunity/types.hpp"

// How the legs of a fitted hedge move, in the draws under one hypothesis about the spread u. Only
// their span matters, so they are mixed and scaled at will. Matrices have a column a leg.

namespace nearunity {

// x_t = w_t - share (u_t - sum psi_j u_{t-j}), for a walk w_t = w_{t-1} + drift + sign_t shock_t.
struct LegWalks {
  Matrix shocks;  // length - 1 rows
  Vector start, drift, share, psi;
};

// The shocks are the residuals of a VAR(1) of the legs' changes. Near a unit root its lags only mix
// the legs, and need not be put back.
class LegModel {
 public:
  LegModel() = default;
  LegModel(const MatrixView& legs, const MatrixView& other_terms);

  Index legs() const { return walks_.shocks.cols(); }
  const Matrix& basis() const { return basis_; }  // orthonormal, for the other mean terms
  const LegWalks& under_unit_root() const { return walks_; }

  // The fitted spread, and the order of its autoregression. This comes before `under`.
  void set_spread(const VectorView& spread, Index order);

  // `shocks` comes as the fitted spread's under alpha and psi, from row `order` on, and leaves as
  // those of the spread at the ratio that the hypothesis implies.
  LegWalks under(double alpha, const Vector& psi, Vector& shocks) const;

 private:
  LegWalks walks_;  // the shocks are orthogonal, and of unit variance
  Matrix basis_;
  Matrix levels_;  // the legs, orthonormal and net of the other terms
  Matrix lags_;    // orthonormal: the lagged changes
  Vector spread_;
  Matrix controls_;  // orthonormal: the other terms, and the lagged changes of the legs and spread
};

// For one series of `stacked`, which has the legs one under another: a column a series, or one for
// all. It has no legs if `stacked` is empty.
LegModel stacked_leg_model(const MatrixView& stacked, Index column, const MatrixView& other_terms);

}  // namespace nearunity
