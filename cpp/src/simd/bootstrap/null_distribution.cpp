#include "simd/bootstrap/null_distribution.hpp"

#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"

namespace nearunity {
namespace {

// Past this order, draws are slow enough to be worth fewer nodes.
constexpr Index kMostQuickOrder = 8;
// The paths of all threads, in vectors.
constexpr Index kMostPathVectors = 1U << 24U;

}  // namespace

void InterpolatedData::validate(const Bootstrap& bootstrap) const {
  fits.validate(bootstrap);
  const Index series = fits.resid.cols(), lags = bootstrap.model.order - 1;
  const MeanTerms& mean = bootstrap.model.mean;
  const bool any_start = bootstrap.initial == Initial::any;
  require(bootstrap.resample == Resample::wild && bootstrap.studentize,
          "the interpolated distribution is for wild draws of the t-statistic");
  require(!any_start || (mean.is_polynomial() && mean.has_constant() && legs.size() == 0 &&
                         weights.size() == 0),
          "any start needs a constant, and goes with no other terms than a trend");
  require(psi.rows() == lags && psi.cols() == series && psi_loadings.rows() == lags &&
              psi_loadings.cols() == series,
          "psi and its loadings must be (order - 1) x series");
  require(weights.size() == 0 || (weights.rows() == fits.resid.rows() && weights.cols() == series),
          "weights must be rows x series");
  const bool search = mean.search;
  require(!(search || any_start || legs.size() > 0) ||
              (deviations.rows() == fits.resid.rows() + lags + 1 && deviations.cols() == series),
          "a search, a hedge or any start needs each series' deviations");
  require(!search || (weights.size() == 0 && dates.size() == series && shifts.rows() == 2 &&
                      shifts.cols() == series),
          "a search needs each series' date and shifts, and no weights");
  require(coarse == Coarse::never || normal_scores.size() == bootstrap.draws,
          "the coarse distribution needs a normal score for each draw");
}

NullDistribution::NullDistribution(const Bootstrap& bootstrap, const InterpolatedData& data,
                                   Index column, int threads)
    : bootstrap_(bootstrap),
      data_(data),
      column_(column),
      rows_(data.fits.resid.rows()),
      threads_(threads),
      estimate_(data.fits.alpha[column]) {
  const RobustError error(resid(), partial(), bootstrap.model.regressors());
  se_ = error.se;
  if (bootstrap.initial == Initial::any) {
    any_start_ = std::make_unique<AnyStartStatistic>(bootstrap.model, data.deviations.col(column),
                                                     resid(), partial(), estimate_);
  }
  const Model& model = bootstrap.model;
  const Vector weights = data.weights.size() > 0 ? Vector(data.weights.col(column)) : Vector();
  if (data.legs.size() > 0) {
    hedge_ = stacked_leg_model(data.legs, column,
                               deterministic_basis(rows_ + model.order, model.mean, false, 1));
    hedge_.set_spread(data.deviations.col(column), model.order);
  }
  kind_ = choose_steps(error.scores, weights);
  if (kind_ == Kind::rows)
    design_ = make_design(model.order, rows_, model.mean, weights, hedge_.legs());
  const Index longest = dominant_ && (any_start_ || model.mean.has_breaks()) ? rows_ : design_.rows;
  threads_ = static_cast<int>(std::clamp<Index>(
      kMostPathVectors / (std::max(longest, kCoarseSteps) * (1 + design_.legs)), 1, threads));
}

Vector NullDistribution::psi(double alpha) const {
  return data_.psi.col(column_) + (estimate_ - alpha) * data_.psi_loadings.col(column_);
}

// The rate at which the start dies out.
double NullDistribution::start_root(double alpha) const {
  if (bootstrap_.model.order == 1) return alpha;
  return std::max(1 - (1 - alpha) / root_scale(estimate_), 0.0);
}

double NullDistribution::local_parameter(double alpha) const {
  return static_cast<double>(rows_) * (1 - alpha) / root_scale(alpha);
}

Lattice NullDistribution::lattice() const {
  const auto unit_at = [this](double alpha) {
    return root_scale(alpha) / static_cast<double>(rows_);
  };
  const bool slow = bootstrap_.model.order > kMostQuickOrder && kind_ != Kind::without_lags;
  Lattice nodes(estimate_, se_, unit_at(estimate_), slow ? std::optional(unit_at(1)) : std::nullopt,
                bootstrap_.model.order == 1,
                bootstrap_.model.mean.has_breaks() || any_start_ || (slow && hedge_.legs() > 0));
  // With root^t fitted, a series cannot be told from its mirror image in time, with root 1 / alpha.
  if (any_start_) nodes.end_at_one(bootstrap_.model.order == 1);
  return nodes;
}

NullModel NullDistribution::full_null(double alpha) const {
  Vector resid = data_.fits.restricted_resid(column_, alpha);
  if (design_.weights.size() > 0) {
    resid = (design_.weights.array() > 0).select(resid.cwiseQuotient(design_.weights), 0);
  }
  // A dropped row's shock is unknown, but it moves the path: it gets the root mean square of those
  // around it.
  const MeanTerms& mean = bootstrap_.model.mean;
  const Index order = bootstrap_.model.order, length = rows_ + order;
  const std::vector<Index> breaks =
      mean.search ? std::vector<Index>{data_.dates[column_]} : mean.breaks;
  const Vector known = resid;
  for (const Index row : dropped_rows(mean, breaks, length, order)) {
    const Index from = std::max<Index>(row - 2 * order - 10, 0);
    const auto near = known.segment(from, std::min(row + 2 * order + 11, rows_) - from);
    resid[row] =
        near.norm() / std::sqrt(std::max(static_cast<double>((near.array() != 0).count()), 1.0));
  }
  LegWalks legs;
  if (hedge_.legs() > 0) legs = hedge_.under(alpha, psi(alpha), resid);
  NullModel null(bootstrap_, std::move(resid), alpha, psi(alpha),
                 data_.fits.first_values.col(column_), data_.fits.streams[column_],
                 std::move(legs));
  if (panel_place) null.join_panel(*panel_place, psi(alpha));
  if (mean.search) null.shift = break_path(searched_shift(alpha), breaks[0], length, null.sd());
  return null;
}

// A shift too large for floats is found at the same date as a smaller one.
Vector NullDistribution::break_path(const Vector& shift, Index date, Index length, double sd) {
  const double most = 100 * sd * std::sqrt(static_cast<double>(length));
  const Vector kept = shift * std::min(1.0, most / std::max(shift.norm(), 1e-300));
  return Vector::NullaryExpr(
      length, [&](Index t) { return (t >= date ? kept[0] : 0) + kept[1] * ramp(t, date, length); });
}

// By GLS under the null. Least squares on the levels would find a large shift in any random walk.
Vector NullDistribution::searched_shift(double alpha) const {
  const MeanTerms& mean = bootstrap_.model.mean;
  const Index order = bootstrap_.model.order, length = rows_ + order, date = data_.dates[column_];
  const Vector ar = level_coefficients(alpha, psi(alpha));
  const auto filtered = [&](const VectorView& x) {
    Vector rest = x.tail(rows_);
    for (Index j = 0; j < order; ++j) rest -= ar[j] * x.segment(order - 1 - j, rows_);
    return rest;
  };
  const Index terms = mean.polynomials(), first = mean.break_level ? 0 : 1,
              count = (mean.break_slope ? 2 : 1) - first;
  Matrix design(rows_, terms + count);
  design.leftCols(terms) = deterministic_basis(rows_, mean, false, 1);
  for (Index i = 0; i < count; ++i)
    design.col(terms + i) = filtered(break_path(Vector::Unit(2, first + i), date, length, 1));
  const Vector change =
      least_squares(design, filtered(data_.deviations.col(column_)), Covariance::classical)
          .coefficients.tail(count);
  Vector shift = data_.shifts.col(column_);
  if (change.allFinite()) shift.segment(first, count) += change;
  return shift;
}

// Where there are none, or they would save less than half, the draws are of the rows.
void NullDistribution::shape_steps_around(const DominantShocks& shocks, double alpha) {
  const Model& model = bootstrap_.model;
  const double h = local_parameter(alpha), gap = estimate_ - alpha;
  // Near a unit root all nodes have the same steps.
  if (null_ && std::max(h, local_parameter(null_alpha_)) <= kCoarseReach) return;
  const bool had_rows = null_ && steps_.size() == 0;
  steps_ = shocks.has_steps(h, gap) ? shocks.steps(h, gap) : CoarseSteps();
  if (2 * steps_.size() > rows_) steps_ = {};
  if (had_rows && steps_.size() == 0) return;
  workers_.clear();
  if (steps_.size() == 0) {
    design_ = make_design(model.order, rows_, model.mean);
    return;
  }
  design_ = make_design(model.order, steps_.size(), model.mean.trend);
  design_.basis.rows.topRows(model.mean.polynomials()) *= std::sqrt(steps_.fitted_share);
  design_.dropped = steps_.dropped;
  design_.unscored = steps_.unscored;
  design_.leverage_rows = rows_;
}

void NullDistribution::turn_to(double alpha) {
  if (dominant_) shape_steps_around(*dominant_, alpha);
  null_.emplace(steps_.size() > 0 ? coarse_null(alpha) : full_null(alpha));
  null_alpha_ = alpha;
  const Index order = null_->ar().size();
  const bool fits_start = any_start_ && !(dominant_ && steps_.size() > 0);
  if (order == design_.order && !fits_start) return;
  workers_.clear();
  design_.order = order;
  if (!fits_start) return;
  double root = kind_ == Kind::without_lags ? null_->ar()[0] : start_root(alpha);
  if (kind_ == Kind::with_lags) root = std::pow(root, rows_a_step());
  design_.basis = Basis(deterministic_basis(design_.rows, bootstrap_.model.mean, true, root));
}

void NullDistribution::extend(double alpha, Index count, std::vector<double>& draws) {
  constexpr Index kGroup = 16;
  const auto begin = static_cast<Index>(draws.size());
  if (begin >= count) return;
  if (!null_ || null_alpha_ != alpha) turn_to(alpha);
  draws.resize(count);
  const Index groups = ceil_div(count - begin, kGroup);
  // A thread is worth waking for about 30 microseconds.
  const Index useful = 1 + groups * design_.rows * (design_.order + 4) / 30'000;
  const Index share = kGroup * ceil_div(groups, std::min<Index>(threads_, useful));
  const Index parts = ceil_div(count - begin, share);
  while (static_cast<Index>(workers_.size()) < parts) workers_.push_back(make_worker(design_));
  parallel_for(parts, 1, threads_, [&](Index part, Index /*end*/) {
    const Index first = begin + part * share;
    workers_[part](*null_, first, std::min(first + share, count), &draws[first]);
  });
}

}  // namespace nearunity
