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

struct CoarseSteps {
  std::vector<Squares> squares;
  Vector weights;  // empty for none
  // Around dominant shocks the steps keep the series' lags, and multiply its 1 - alpha by this.
  double speed = 0;
  std::vector<Index> dropped;  // steps that move the path, but are left out of the regression
  Index unscored = 0;          // the first steps, which are left out of the standard error
  double fitted_share = 1;     // of the deterministic terms' fit, which the regression takes out

  Index size() const { return static_cast<Index>(squares.size()); }

  // The shocks' sizes with alpha held `gap` below its estimate.
  Vector sds(double gap) const {
    const Squares powers(1, 2 * gap, gap * gap);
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

// The few largest shocks, and the rows that have them as lags, each get a step of their own.
class DominantShocks {
 public:
  // It keeps viewing `resid` and `partial`.
  DominantShocks(const VectorView& resid, const VectorView& partial, Index order);

  // Whether the other shocks can be taken together: none of them stands out, and they are not lost
  // beside the dominant ones.
  bool leave_ordinary_rows() const;

  CoarseSteps steps(double h) const;

 private:
  void put_ordinary_rows_first(CoarseSteps& steps, const Squares& rest, Index block) const;

  Eigen::Map<const Vector> resid_, partial_;
  Index order_;
  std::vector<Index> rows_;
  // Of the other rows: their sums and their means, and by what a changing variance multiplies that
  // of their scores.
  Squares total_, mean_;
  double changing_variance_ = 1;
  double mean_square_;                         // of all the shocks
  double fourths_ = 0, dominant_squares_ = 0;  // of the other shocks, and of the dominant ones
};

}  // namespace nearunity
