#include "simd/bootstrap/null_distribution.hpp"

#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "simd/bootstrap/sample.hpp"

namespace nearunity {
namespace {

// Past this h a growing path shows in its lagged changes, so the coarse draws fit the lags too.
constexpr double kLagsMatter = -2;
// Steps around dominant shocks pay from so many rows on.
constexpr Index kFewestRowsWithDominantShocks = 4 * kCoarseSteps;
// They would cut short the long memory of a root near -1.
constexpr double kLeastEstimate = -0.5;
// The paths of all threads, in vectors.
constexpr Index kMostPathVectors = 1U << 24U;

Basis weighted_basis(Index rows, const MeanTerms& mean, const Vector& weights) {
  Matrix q = deterministic_basis(rows, mean, false, 1);
  if (weights.size() == 0) return Basis(q);
  q.array().colwise() *= weights.array();
  for (Index j = 0; j < q.cols(); ++j) {
    for (Index i = 0; i < j; ++i) q.col(j) -= q.col(i).dot(q.col(j)) * q.col(i);
    q.col(j).normalize();
  }
  return Basis(q);
}

Index coarse_date(Index date, Index length) { return date * (kCoarseSteps + 1) / length; }

// Seasons and outliers leave the limiting distribution alone. None if the steps cannot tell the
// regimes apart.
std::optional<MeanTerms> coarse_terms(const MeanTerms& mean, Index length) {
  constexpr Index kShortestRegime = 4;
  MeanTerms coarse = mean;
  coarse.period = 1;
  coarse.seasons.clear();
  coarse.harmonics = 0;
  coarse.phases.clear();
  coarse.outliers.clear();
  Index before = 0;
  for (Index& date : coarse.breaks) {
    date = coarse_date(date, length);
    if (date - std::exchange(before, date) < kShortestRegime) return std::nullopt;
  }
  return kCoarseSteps - before < kShortestRegime ? std::nullopt : std::optional(coarse);
}

DrawDesign make_design(Index order, Index rows, const MeanTerms& mean, const Vector& weights) {
  return {order, rows, weighted_basis(rows, mean, weights), weights,
          mean.is_polynomial() ? MeanDesign() : MeanDesign(mean, rows + order)};
}

// A shift too large for floats is found at the same date as a smaller one.
Vector break_path(const Vector& shift, Index date, Index length, double sd) {
  const double most = 100 * sd * std::sqrt(static_cast<double>(length));
  const Vector kept = shift * std::min(1.0, most / std::max(shift.norm(), 1e-300));
  return Vector::NullaryExpr(
      length, [&](Index t) { return (t >= date ? kept[0] : 0) + kept[1] * ramp(t, date, length); });
}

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
  const auto resid = data.fits.resid.col(column), partial = data.fits.partial.col(column);
  const RobustError error(resid, partial, bootstrap.model.regressors());
  se_ = error.se;
  if (bootstrap.initial == Initial::any) {
    any_start_ = std::make_unique<AnyStartStatistic>(bootstrap.model, data.deviations.col(column),
                                                     resid, partial, estimate_);
  }
  choose_design(error.scores);
  threads_ = static_cast<int>(std::clamp<Index>(
      kMostPathVectors / (coarse_ ? kCoarseSteps : rows_ * (1 + design_.hedge.legs())), 1,
      threads));
}

void NullDistribution::choose_design(double scores) {
  const auto resid = data_.fits.resid.col(column_), partial = data_.fits.partial.col(column_);
  const Vector weights = data_.weights.size() > 0 ? Vector(data_.weights.col(column_)) : Vector();
  const MeanTerms& mean = bootstrap_.model.mean;
  const Index order = bootstrap_.model.order;
  const auto coarse_mean = coarse_terms(mean, rows_ + order);
  const bool weighted_breaks = weights.size() > 0 && mean.has_breaks();
  if (coarse_mean && data_.legs.size() == 0 && data_.coarse != Coarse::never && !weighted_breaks) {
    coarse_ = true;
    if (scores < kFewestScores && rows_ >= kFewestRowsWithDominantShocks && weights.size() == 0 &&
        !mean.has_breaks() && !any_start_ && estimate_ > kLeastEstimate) {
      if (dominant_.emplace(resid, partial, order).leave_ordinary_rows()) return;
      dominant_.reset();
    }
    if (scores >= kFewestScores || data_.coarse == Coarse::always) {
      steps_ = even_steps(resid, partial, weights);
      design_ = make_design(1, kCoarseSteps, *coarse_mean, steps_.weights);
      return;
    }
  }
  coarse_ = false;
  design_ = make_design(order, rows_, mean, weights);
  if (data_.legs.size() > 0) {
    design_.hedge =
        stacked_leg_model(data_.legs, column_, deterministic_basis(rows_ + order, mean, false, 1));
  }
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

// The h at which an AR(1) has the statistic's bias. With d deterministic terms and x = lags h /
// rows, that bias is -(1 + 2 d + d x) / sqrt(h (2 + x)), to the first order.
double NullDistribution::coarse_parameter(double alpha) const {
  const MeanTerms& mean = bootstrap_.model.mean;
  const Index breaks = static_cast<Index>(mean.breaks.size()) + (mean.search ? 1 : 0);
  const Index terms =
      mean.polynomials() + breaks * ((mean.break_level ? 1 : 0) + (mean.break_slope ? 1 : 0));
  const double h = local_parameter(alpha), d = static_cast<double>(terms);
  const double x = std::max(h, 0.0) * static_cast<double>(bootstrap_.model.order - 1) /
                   static_cast<double>(rows_);
  return h * (1 + x / 2) / std::pow(1 + d * x / (1 + 2 * d), 2);
}

Lattice NullDistribution::lattice() const {
  const double unit = root_scale(estimate_) / static_cast<double>(rows_);
  Lattice nodes(estimate_, se_, unit, bootstrap_.model.order == 1,
                bootstrap_.model.mean.has_breaks() || any_start_);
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
  if (design_.hedge.legs() > 0)
    legs = design_.hedge.under(alpha, psi(alpha), data_.deviations.col(column_), resid);
  NullModel null(bootstrap_, std::move(resid), alpha, psi(alpha),
                 data_.fits.first_values.col(column_), data_.fits.streams[column_],
                 std::move(legs));
  if (panel_place) null.join_panel(*panel_place, psi(alpha));
  if (mean.search) null.shift = break_path(searched_shift(alpha), breaks[0], length, null.sd());
  return null;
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

NullModel NullDistribution::coarse_null(double alpha) const {
  Vector sds = steps_.sds(estimate_ - alpha);
  const auto first_values = data_.fits.first_values.col(column_);
  if (dominant_) {
    return {bootstrap_, std::move(sds), 1 - steps_.speed * (1 - alpha),
            psi(alpha), first_values,   data_.fits.streams[column_]};
  }
  const double h = coarse_parameter(alpha), kept = std::clamp(h, -kCoarseReach, kCoarseReach);
  const auto steps = static_cast<double>(kCoarseSteps), rows = static_cast<double>(rows_);
  // The start keeps its distance from the mean, in standard deviations of the series.
  const double shrink =
      root_scale(alpha) * std::sqrt(steps / rows * std::max(h / kCoarseReach, 1.0));
  // What the lags then do depends on their number for each row.
  const Index lags =
      h < kLagsMatter && !bootstrap_.model.mean.has_breaks()
          ? ceil_div((bootstrap_.model.order - 1) * kCoarseSteps, std::max(rows_, kCoarseSteps))
          : 0;
  NullModel null(bootstrap_, std::move(sds), std::exp(-kept / steps), Vector::Zero(lags),
                 first_values.tail(lags + 1) * shrink, data_.fits.streams[column_]);
  if (bootstrap_.model.mean.search) {
    const Index date = coarse_date(data_.dates[column_], rows_ + bootstrap_.model.order);
    null.shift = break_path(searched_shift(alpha) * shrink, date, kCoarseSteps + 1, null.sd());
  }
  return null;
}

void NullDistribution::turn_to(double alpha) {
  // Near a unit root all nodes have the same steps.
  const auto is_near = [this](double at) { return local_parameter(at) <= kCoarseReach; };
  if (dominant_ && !(null_ && is_near(null_alpha_) && is_near(alpha))) {
    workers_.clear();
    steps_ = dominant_->steps(local_parameter(alpha));
    MeanTerms polynomials{};
    polynomials.trend = bootstrap_.model.mean.trend;
    design_ = make_design(bootstrap_.model.order, steps_.size(), polynomials, {});
    design_.dropped = steps_.dropped;
    design_.unscored = steps_.unscored;
    design_.leverage_rows = rows_;
  }
  null_.emplace(coarse_ ? coarse_null(alpha) : full_null(alpha));
  null_alpha_ = alpha;
  const Index order = null_->ar().size();
  if (order == design_.order && !any_start_) return;
  workers_.clear();
  design_.order = order;
  if (!any_start_) return;
  const double root = coarse_ ? null_->ar()[0] : start_root(alpha);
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

bool NullDistribution::draws_are_final(double alpha) const {
  return !coarse_ || dominant_ || coarse_parameter(alpha) <= kCoarseReach;
}

void NullDistribution::finish(double alpha, std::vector<double>& draws) const {
  if (draws_are_final(alpha)) return;
  // The gap from the normal distribution falls as h^(-1/2).
  const double kept = std::sqrt(kCoarseReach / coarse_parameter(alpha));
  Sample sample(draws, false);
  for (Index k = 0; k < data_.normal_scores.size(); ++k) {
    const double place = static_cast<double>(k + 1) / static_cast<double>(draws.size() + 1);
    draws[k] = kept * sample.quantile(place) + (1 - kept) * data_.normal_scores[k];
  }
}

}  // namespace nearunity
