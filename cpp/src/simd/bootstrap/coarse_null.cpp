#include "simd/bootstrap/null_distribution.hpp"
#include "simd/bootstrap/sample.hpp"

// When a series' draws take fewer steps than it has rows, and which process those steps follow.

namespace nearunity {
namespace {

// Past this h a growing path shows in its lagged changes, so steps without lags get some.
constexpr double kLagsMatter = -2;
// Steps around dominant shocks would cut short the long memory of a root near -1.
constexpr double kLeastEstimate = -0.5;
constexpr Index kHedgeSteps = 2 * kCoarseSteps;
// Each break adds to the statistic's bias, and so to the steps' error in it.
constexpr Index kMostBreaks = 30, kMostBreaksWithLags = 5;
// Steps with lags keep the effect of large shocks, unless so few scores carry the statistic, or
// one shock has this share of the residual variance.
constexpr double kFewestScoresWithLags = 12, kMostShare = 1.0 / 3, kMostShareInClusters = 0.1;
constexpr double kMostLeverage = 0.1;
// Shocks in clusters need short steps, until the steps around dominant shocks are the fewer.
constexpr Index kShortStep = 3, kMostRowsInShortSteps = 16 * kCoarseSteps;

// Whether large shocks follow each other, as in a crisis or at a bad tick, and unlike jumps: the
// squares' products with the `near` ones before them are far above their mean.
bool has_clusters(const VectorView& resid, Index near) {
  double before = 0, products = 0;
  for (Index t = 0; t < resid.size(); ++t) {
    products += resid[t] * resid[t] * before;
    before += resid[t] * resid[t] - (t >= near ? resid[t - near] * resid[t - near] : 0);
  }
  const double share = static_cast<double>(near) / static_cast<double>(resid.size());
  return products > 1.5 * share * std::pow(resid.squaredNorm(), 2);
}

bool has_shock_with(double share_of_variance, const VectorView& resid) {
  return !(resid.cwiseAbs2().maxCoeff() < share_of_variance * resid.squaredNorm());
}

bool lags_keep_large_shocks(const VectorView& resid, double scores, bool clustered) {
  if (scores >= kFewestScores && resid.size() >= kCoarseSteps) return true;
  if (clustered && resid.size() > kMostRowsInShortSteps) return false;
  return scores >= kFewestScoresWithLags &&
         !has_shock_with(clustered ? kMostShareInClusters : kMostShare, resid);
}

// Steps without lags have the lags' bias only to the first order, and no seasons.
bool needs_no_lags(const Model& model, Index rows) {
  const Index terms = std::max(static_cast<Index>(model.mean.breaks.size()), kMostBreaksWithLags);
  return rows >=
         std::max(kCoarseSteps, 120 * terms * model.order + 40 * model.mean.seasonal_terms());
}

// The most steps, and their order, that have the series' lags per row and cost about as much as
// steps without lags, or more if they must be short. None if the rows cost no more, or if no lag
// would be left.
std::optional<std::pair<Index, Index>> steps_with_lags(const Model& model, Index rows,
                                                       bool in_doubles, bool short_steps) {
  const Index most = std::min<Index>(6000 + 8 * rows, 16'000) / (in_doubles ? 2 : 1);
  const auto is_slow = [&](Index steps, Index lags) { return steps * (lags + 4) > most; };
  const Index all = model.order - 1;
  if (!is_slow(rows, all) || rows < std::max<Index>(300, 80 * model.mean.seasonal_terms()))
    return std::nullopt;
  if (static_cast<Index>(model.mean.breaks.size()) > kMostBreaksWithLags) return std::nullopt;
  for (Index lags = all - 1; lags > 0; --lags) {
    const Index steps = rows * lags / all / 2 * 2;  // weights take them in pairs
    if (!is_slow(steps, lags) || (short_steps && kShortStep * (lags - 1) < all))
      return std::pair(steps, lags + 1);
  }
  return std::nullopt;
}

// Seasons and outliers leave the limiting distribution alone. None if the steps cannot tell the
// regimes apart.
std::optional<MeanTerms> coarse_terms(const MeanTerms& mean, Index length, Index steps,
                                      Index order) {
  const Index shortest = 3 + order;
  MeanTerms coarse(mean.trend);
  coarse.search = mean.search;
  coarse.break_level = mean.break_level;
  coarse.break_slope = mean.break_slope;
  Index before = 0;
  for (const Index date : mean.breaks) {
    coarse.breaks.push_back(date * (steps + order) / length);
    if (coarse.breaks.back() - std::exchange(before, coarse.breaks.back()) < shortest)
      return std::nullopt;
  }
  return steps + order - before <= shortest ? std::nullopt : std::optional(coarse);
}

struct StepProcess {
  double alpha;
  Vector psi;
  double scale;  // by which its polynomial is divided
};

// The autoregression with the same polynomial at low frequencies, and so the same h, whose steps
// are `block` rows long. Each psi is shared between the two steps that its lag falls between.
StepProcess on_coarser_clock(double alpha, const Vector& psi, Index lags, double block) {
  Vector shared = Vector::Zero(lags + 2);
  for (Index lag = 1; lag <= psi.size(); ++lag) {
    const Index before = lag * lags / psi.size();
    const double past =
        static_cast<double>(lag * lags % psi.size()) / static_cast<double>(psi.size());
    shared.segment<2>(before) += psi[lag - 1] * Eigen::Vector2d(1 - past, past);
  }
  // Cycles that are too quick for the steps are damped, the more so the longer the steps are.
  const double pull = block * (1 - alpha), row_scale = 1 - psi.sum();
  const double rest = row_scale + std::max(pull - row_scale, 0.0) * (1 - 1 / block);
  const double scale = rest + shared.segment(1, lags).sum();
  StepProcess process{1 - pull / scale, shared.segment(1, lags) / scale, scale};
  if (scale > 0 &&
      (alpha >= 1 || stationary_predictors(level_coefficients(process.alpha, process.psi))))
    return process;
  const double plain = std::max({row_scale, pull, 1e-4});
  return {1 - pull / plain, Vector::Zero(lags), plain};
}

}  // namespace

// The quickest steps that suit the series. `scores` is how many shocks carry its statistic.
NullDistribution::Kind NullDistribution::choose_steps(double scores, const Vector& weights) {
  const Model& model = bootstrap_.model;
  const bool always = data_.coarse == Coarse::always, hedged = hedge_.legs() > 0;
  if (data_.coarse == Coarse::never) return Kind::rows;
  if (!always && static_cast<Index>(model.mean.breaks.size()) > kMostBreaks) return Kind::rows;
  if (weights.size() > 0 && (model.mean.has_breaks() || hedged ||
                             (!always && has_shock_with(kMostShareInClusters, resid()))))
    return Kind::rows;

  // Away from the estimate, a row with much leverage has a large score, whatever its residual.
  if (has_shock_with(kMostLeverage, partial())) scores = 0;
  const bool many_scores = scores >= kFewestScores;
  if (hedged) {
    const bool fewer = many_scores && rows_ >= 2 * kHedgeSteps;
    return fewer && take_even_steps(kHedgeSteps, model.order, weights) ? Kind::hedged : Kind::rows;
  }
  if (many_scores && (always || needs_no_lags(model, rows_)) &&
      take_even_steps(kCoarseSteps, 1, weights))
    return Kind::without_lags;
  if (take_steps_with_lags(scores, weights)) return Kind::with_lags;
  if (!many_scores && weights.size() == 0 && take_steps_around_shocks()) return Kind::around_shocks;
  return always && take_even_steps(kCoarseSteps, 1, weights) ? Kind::without_lags : Kind::rows;
}

bool NullDistribution::take_even_steps(Index count, Index order, const Vector& weights) {
  const Model& model = bootstrap_.model;
  const auto mean = coarse_terms(model.mean, rows_ + model.order, count, order);
  if (!mean) return false;
  steps_ = even_steps(resid(), partial(), weights, count);
  design_ = make_design(order, count, *mean, steps_.weights, hedge_.legs());
  return true;
}

bool NullDistribution::take_steps_with_lags(double scores, const Vector& weights) {
  const Model& model = bootstrap_.model;
  const bool clustered = weights.size() > 0 || has_clusters(resid(), model.order + 25);
  const bool short_steps =
      clustered && scores < 2 * kFewestScores && rows_ <= kMostRowsInShortSteps;
  // Near two unit roots the draws are in doubles, and take twice as long.
  const bool in_doubles = estimate_ > 0.99 && root_scale(estimate_) < 0.05;
  const auto shape = steps_with_lags(model, rows_, in_doubles, short_steps);
  return shape && lags_keep_large_shocks(resid(), scores, clustered) &&
         take_even_steps(shape->first, shape->second, weights);
}

bool NullDistribution::take_steps_around_shocks() {
  const Model& model = bootstrap_.model;
  if (rows_ < kCoarseSteps || model.mean.search || !(estimate_ > kLeastEstimate) ||
      static_cast<Index>(model.mean.breaks.size()) > kMostBreaksWithLags)
    return false;
  dominant_.emplace(resid(), partial(), model, any_start_ != nullptr);
  if (!dominant_->leave_ordinary_rows(model.mean.seasonal_terms()) ||
      !dominant_->has_steps(local_parameter(estimate_), 0))
    dominant_.reset();
  return dominant_.has_value();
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

NullModel NullDistribution::coarse_null(double alpha) const {
  const Model& model = bootstrap_.model;
  const auto first_values = data_.fits.first_values.col(column_);
  const Index stream = data_.fits.streams[column_], count = steps_.size();
  const Vector all = psi(alpha);
  Vector sds = steps_.sds(estimate_ - alpha);
  if (kind_ == Kind::around_shocks) {
    NullModel null(bootstrap_, std::move(sds), 1 - steps_.speed * (1 - alpha), all, first_values,
                   stream);
    if (steps_.fitted_share < 1) null.fix_start();
    return null;
  }

  // `shrink` keeps a distance from the mean, in standard deviations of the series.
  const double block = rows_a_step();
  double step_alpha = 0, shrink = 1 / std::sqrt(block);
  Vector step_psi;
  if (kind_ == Kind::hedged) {
    // The residual mixes the spread with walks, so even in the limit psi affects its statistic.
    step_alpha = 1 - block * std::pow(kept_share(alpha), 2) * (1 - alpha);
    step_psi = all;
  } else if (kind_ == Kind::with_lags) {
    const StepProcess process = on_coarser_clock(alpha, all, design_.order - 1, block);
    step_alpha = process.alpha;
    step_psi = process.psi;
    shrink *= process.scale;
  } else {
    const double h = coarse_parameter(alpha);
    const bool fits_lags = h < kLagsMatter && !model.mean.has_breaks();
    step_psi.setZero(fits_lags ? ceil_div(all.size() * count, std::max(rows_, count)) : 0);
    step_alpha = std::exp(-std::clamp(h, -kCoarseReach, kCoarseReach) / static_cast<double>(count));
    shrink *= root_scale(alpha) * std::sqrt(std::max(h / kCoarseReach, 1.0));
  }
  const Index order = step_psi.size() + 1;
  const Vector start = Vector::NullaryExpr(order, [&](Index j) {
    return shrink *
           first_values[all.size() - (order - 1 - j) * all.size() / std::max<Index>(order - 1, 1)];
  });
  LegWalks legs = kind_ == Kind::hedged ? coarse_legs(alpha, sds, step_psi) : LegWalks();
  NullModel null(bootstrap_, std::move(sds), step_alpha, step_psi, start, stream, std::move(legs));
  if (model.mean.search) {
    const Index date = data_.dates[column_] * (count + order) / (rows_ + model.order);
    null.shift = break_path(searched_shift(alpha) * shrink, date, count + order, null.sd());
  }
  return null;
}

// The spread and the legs share their signs, so the steps must keep their covariances. Sets
// `shocks` to the spread's.
LegWalks NullDistribution::coarse_legs(double alpha, Vector& shocks, const Vector& step_psi) const {
  Vector resid = data_.fits.restricted_resid(column_, alpha);
  const LegWalks walks = hedge_.under(alpha, psi(alpha), resid);
  const Index count = steps_.size(), legs = hedge_.legs();
  Matrix joint(rows_, 1 + legs);
  joint << resid, walks.shocks.bottomRows(rows_);
  const Matrix steps = joint_steps(joint, count);
  shocks = steps.col(0);
  const double root = std::sqrt(rows_a_step());
  LegWalks found{Matrix::Zero(step_psi.size() + count, legs), walks.start / root,
                 walks.drift * root, walks.share, step_psi};
  found.shocks.bottomRows(count) = steps.rightCols(legs);
  return found;
}

// Far from a unit root the steps have a lower h than the series. The gap from the normal
// distribution falls as h^(-1/2), so this share of theirs is kept.
double NullDistribution::kept_share(double alpha) const {
  if (kind_ != Kind::without_lags && kind_ != Kind::hedged) return 1;
  const double h = kind_ == Kind::hedged ? local_parameter(alpha) : coarse_parameter(alpha);
  const double least = kind_ == Kind::hedged ? 1 / rows_a_step() : 0;
  return std::sqrt(std::max(kCoarseReach / std::max(h, kCoarseReach), least));
}

void NullDistribution::finish(double alpha, std::vector<double>& draws) const {
  const double kept = kept_share(alpha);
  if (kept == 1) return;
  Sample sample(draws, false);
  for (Index k = 0; k < data_.normal_scores.size(); ++k) {
    const double place = static_cast<double>(k + 1) / static_cast<double>(draws.size() + 1);
    draws[k] = kept * sample.quantile(place) + (1 - kept) * data_.normal_scores[k];
  }
}

}  // namespace nearunity
