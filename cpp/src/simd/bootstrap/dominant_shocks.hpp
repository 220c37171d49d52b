#pragma once

#include <vector>

#include "simd/bootstrap/coarse_steps.hpp"

namespace nearunity {

// The few largest shocks, and the rows that have them as lags, each get a step of their own.
class DominantShocks {
 public:
  // It keeps viewing `resid` and `partial`. The model's breaks have known dates.
  DominantShocks(const VectorView& resid, const VectorView& partial, const Model& model,
                 bool any_start);

  // Whether the other shocks can be taken together: none of them stands out, and they are not lost
  // beside the dominant ones.
  bool leave_ordinary_rows(Index seasons) const;

  // Whether any breaks and a fitted start, which the steps lack, can be neglected here.
  bool has_steps(double h, double gap) const;

  // With alpha held `gap` below its estimate. Near a unit root they are the same for every gap.
  CoarseSteps steps(double h, double gap) const;

 private:
  // Over some rows: of their Squares, and of those times partial^2.
  using Sums = Eigen::Matrix<double, 3, 2>;

  // The rows that lie far from every dominant shock, and get no steps of their own.
  struct Omitted {
    double squares;        // the sum of their squared shocks
    double step_variance;  // with which steps have their variance of the score

    // How many such steps their squares would fill.
    Index steps(Index most) const {
      return static_cast<Index>(std::min(squares / step_variance, static_cast<double>(most)));
    }
  };

  Squares squares_of(Index row) const;
  Sums sums_of(Index first, Index count) const;
  // The dominant shocks' distance from the middle row, from 0 to 1, in root mean square.
  double off_middle() const;
  void add_omitted_rows(CoarseSteps& steps, Omitted rest, double center, Index memory) const;

  Eigen::Map<const Vector> resid_, partial_;
  Index order_;
  bool has_breaks_, any_start_;
  std::vector<Index> rows_;
  Squares in_breaks_ = Squares::Zero();  // summed over the rows, times the breaks' leverage
  Sums others_ = Sums::Zero();
  double mean_square_;                         // of all the shocks
  double fourths_ = 0, dominant_squares_ = 0;  // of the other shocks, and of the dominant ones
};

}  // namespace nearunity
