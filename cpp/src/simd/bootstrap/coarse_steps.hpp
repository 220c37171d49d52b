#pragma once

#include <vector>

#include "nearunity/types.hpp"

// A long series' rows, gathered into a few thousand steps whose wild draws give the t-statistic
// the same distribution. Below, h = rows (1 - alpha) / (1 - sum psi).

namespace nearunity {

constexpr Index kCoarseSteps = 2048;
// Up to this h the steps keep the rows' order and their h.
constexpr double kCoarseReach = 64;
// With fewer scores of consequence than this, the distribution is visibly not that of even steps.
constexpr double kFewestScores = 30;

using Squares = Eigen::Vector3d;  // resid^2, resid partial and partial^2

// Their weights in a squared residual, with alpha held `gap` below its estimate.
inline Squares powers_of(double gap) { return {1, 2 * gap, gap * gap}; }

struct CoarseSteps {
  std::vector<Squares> squares;
  Vector weights;  // empty for none
  // Around dominant shocks the steps keep the series' lags, and multiply its 1 - alpha by this.
  double speed = 0;
  std::vector<Index> dropped;  // steps that move the path, but are left out of the regression
  Index unscored = 0;          // the first steps, which are left out of the standard error
  double fitted_share = 1;     // of the deterministic terms' fit, which the regression takes out

  Index size() const { return static_cast<Index>(squares.size()); }

  // Steps whose shocks have the same variance under every alpha.
  void insert(Index place, Index count, double variance) {
    squares.insert(squares.begin() + place, count, Squares(variance, 0, 0));
  }

  // The shocks' sizes with alpha held `gap` below its estimate.
  Vector sds(double gap) const {
    const Squares powers = powers_of(gap);
    return Vector::NullaryExpr(
        size(), [&](Index step) { return std::sqrt(std::max(squares[step].dot(powers), 0.0)); });
  }
};

// `count` steps, for about equal blocks of rows. With weights, `resid` and `partial` are those of
// the weighted fit.
CoarseSteps even_steps(const VectorView& resid, const VectorView& partial, const Vector& weights,
                       Index count);

// `count` rows that, block by block, have the mean cross-products of the columns of `shocks`.
Matrix joint_steps(const Matrix& shocks, Index count);

}  // namespace nearunity
