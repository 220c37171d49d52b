#pragma once

#include <memory>
#include <utility>

#include "simd/bootstrap/dominant_shocks.hpp"
#include "simd/bootstrap/draw_worker.hpp"
#include "simd/bootstrap/lattice.hpp"
#include "simd/bootstrap/observed.hpp"

namespace nearunity {

// One series' t-statistic, and its draws under any alpha.
class NullDistribution {
 public:
  NullDistribution(const Bootstrap& bootstrap, const InterpolatedData& data, Index column,
                   int threads);

  double statistic(double alpha) const {
    return any_start_ ? any_start_->at(alpha, start_root(alpha)) : (estimate_ - alpha) / se_;
  }
  bool statistic_is_linear() const { return !any_start_; }
  double estimate() const { return estimate_; }
  double se() const { return se_; }
  bool is_coarse() const { return kind_ != Kind::rows; }
  Index draws() const { return bootstrap_.draws; }
  Lattice lattice() const;

  // Adds the next draws under alpha until there are `count`. A part's size is a multiple of 16.
  void extend(double alpha, Index count, std::vector<double>& draws);

  // Whether they need no `finish`, so that a few of them already say something.
  bool draws_are_final(double alpha) const { return kept_share(alpha) == 1; }

  // Turns all the draws under alpha into those of the distribution: for the coarse distribution far
  // from a unit root, it moves them towards the normal.
  void finish(double alpha, std::vector<double>& draws) const;

  std::optional<PanelPlace> panel_place;

 private:
  // What a draw simulates: the series' rows, or fewer steps. Those have as many lags for each as
  // the series has for each row; or none; or all, around dominant shocks or with a hedge.
  enum class Kind { rows, with_lags, without_lags, around_shocks, hedged };

  VectorView resid() const { return data_.fits.resid.col(column_); }
  VectorView partial() const { return data_.fits.partial.col(column_); }
  Vector psi(double alpha) const;
  double root_scale(double alpha) const { return std::max(1 - psi(alpha).sum(), 0.01); }
  double start_root(double alpha) const;
  double local_parameter(double alpha) const;
  void shape_steps_around(const DominantShocks& shocks, double alpha);
  void turn_to(double alpha);
  NullModel full_null(double alpha) const;
  Vector searched_shift(double alpha) const;
  static Vector break_path(const Vector& shift, Index date, Index length, double sd);

  // In coarse_null.cpp.
  Kind choose_steps(double scores, const Vector& weights);
  // Each tells whether it could.
  bool take_even_steps(Index count, Index order, const Vector& weights);
  bool take_steps_with_lags(double scores, const Vector& weights);
  bool take_steps_around_shocks();
  double rows_a_step() const {
    return static_cast<double>(rows_) / static_cast<double>(steps_.size());
  }
  double kept_share(double alpha) const;
  double coarse_parameter(double alpha) const;
  NullModel coarse_null(double alpha) const;
  LegWalks coarse_legs(double alpha, Vector& shocks, const Vector& step_psi) const;

  const Bootstrap& bootstrap_;
  const InterpolatedData& data_;
  Index column_, rows_;
  int threads_;
  double estimate_, se_ = 0;
  Kind kind_ = Kind::rows;
  LegModel hedge_;  // with no legs for none
  CoarseSteps steps_;
  std::optional<DominantShocks> dominant_;  // whose steps depend on alpha
  std::unique_ptr<AnyStartStatistic> any_start_;
  DrawDesign design_;
  std::vector<DrawWorker> workers_;
  std::optional<NullModel> null_;  // the last one used
  double null_alpha_ = 0;
};

}  // namespace nearunity
