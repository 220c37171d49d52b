#include "scalar/model/mean_removal.hpp"

#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"

namespace nearunity {
namespace {

// The share of the dates at each end that the search leaves out.
constexpr double kSearchMargin = 0.15;

}  // namespace

MeanDesign::MeanDesign(const MeanTerms& terms, Index observations)
    : mean(terms), length(observations) {
  const auto inside = [&](Index date) { return date >= 0 && date < length; };
  require(mean.has_constant() && mean.period >= 1 &&
              std::all_of(mean.breaks.begin(), mean.breaks.end(), inside) &&
              std::all_of(mean.outliers.begin(), mean.outliers.end(), inside),
          "mean terms need a constant, a period from 1, and dates inside the sample");
  const auto is_season = [&](Index season) { return season >= 0 && season < mean.period; };
  require((mean.seasons.empty() || static_cast<Index>(mean.seasons.size()) == length) &&
              std::all_of(mean.seasons.begin(), mean.seasons.end(), is_season) &&
              (mean.phases.empty() || static_cast<Index>(mean.phases.size()) == length),
          "seasons and phases need an entry for each observation");
  Vector kept = Vector::Ones(length);
  for (const Index outlier : mean.outliers) kept[outlier] = 0;
  for (const Index outlier : mean.outliers) {
    Index before = outlier, after = outlier;
    while (before >= 0 && kept[before] == 0) --before;
    while (after < length && kept[after] == 0) ++after;
    require(before >= 0 || after < length, "every observation is an outlier");
    neighbours.emplace_back(before >= 0 ? before : after, after < length ? after : before);
  }
  // Without breaks, the constant is taken for a single season.
  const bool by_season = mean.period > 1 || !mean.has_breaks();
  season_share = Vector::Zero(by_season ? mean.period : 0);
  for (Index t = 0; t < length && mean.period > 1; ++t) season_share[mean.season(t)] += kept[t];
  if (season_share.size() == 1) season_share[0] = kept.sum();
  season_share = season_share.cwiseMax(1).cwiseInverse();

  basis.resize(length, 0);
  const auto add = [&](Vector column) {
    check_interrupt();
    const double norm = column.norm();
    const MeanRemover<double, double> remover(*this);
    for (int pass = 0; pass < 2; ++pass) remover.remove_known(column.data());
    if (!(column.norm() > 1e-9 * norm)) return;
    basis.conservativeResize(length, basis.cols() + 1);
    basis.col(basis.cols() - 1) = column.normalized();
  };
  if (mean.period == 1 && mean.break_level && !mean.breaks.empty() && !mean.search) {
    prepare_regimes(kept);
    if (!mean.break_slope) for_each_trend_and_break(mean.trend, length, add);
  } else {
    if (!by_season) add(Vector::Ones(length));
    for_each_trend_and_break(mean, length, add);
  }
  for (Index term = 0; term < 2 * mean.harmonics; ++term) {
    const Index harmonic = 1 + term / 2;
    add(Vector::NullaryExpr(length, [&](Index t) {
      const double phase =
          mean.phases.empty() ? static_cast<double>(t) / mean.wavelength : mean.phases[t];
      const double angle = 2 * kPi * static_cast<double>(harmonic) * phase;
      return term % 2 == 0 ? std::cos(angle) : std::sin(angle);
    }));
  }
  if (mean.search) prepare_search(kept);
}

void MeanDesign::prepare_regimes(const Vector& kept) {
  require(std::is_sorted(mean.breaks.begin(), mean.breaks.end()), "breaks must be in order");
  edges = mean.breaks;
  edges.insert(edges.begin(), 0);
  edges.push_back(length);
  regime_basis = kept.replicate(1, mean.break_slope ? 2 : 1);
  for (std::size_t regime = 1; regime < edges.size(); ++regime) {
    const Index first = edges[regime - 1], count = edges[regime] - first;
    auto level = regime_basis.col(0).segment(first, count);
    const double observed = level.sum();
    level /= std::sqrt(std::max(observed, 1.0));
    if (!mean.break_slope) continue;
    auto slope = regime_basis.col(1).segment(first, count);
    // Without a trend, the first regime has no slope.
    const bool sloped = observed > 1 && (regime > 1 || mean.has_slope());
    for (Index t = 0; t < count; ++t) slope[t] *= sloped ? static_cast<double>(t) : 0;
    slope -= level.dot(slope) * level;
    if (sloped) slope /= slope.norm();
  }
}

// Going back in time, a ramp is the running sum of the steps.
void MeanDesign::prepare_search(const Vector& kept) {
  const auto n = static_cast<double>(length);
  first_date = std::max<Index>(static_cast<Index>(std::ceil(kSearchMargin * n - 1e-9)), 2);
  require(length > 2 * first_date, "too few observations to search for a break");
  search.setZero(3, length - 2 * first_date + 1);
  const Index known = basis.cols(), period = season_share.size();
  Vector step_along = Vector::Zero(known + period), ramp_along = step_along;
  double count = 0, ramps = 0, ramp_squares = 0;
  for (Index t = length - 1; t >= first_date; --t) {
    count += kept[t];
    ramp_squares += (2 * ramps + count / n) / n;
    ramps += count / n;
    step_along.head(known) += basis.row(t).transpose();
    if (period > 0)
      step_along[known + mean.season(t)] += kept[t] * std::sqrt(season_share[mean.season(t)]);
    ramp_along += step_along / n;
    if (t - first_date >= search.cols()) continue;
    const double a = mean.break_level ? count - step_along.squaredNorm() : 1;
    const double c = mean.break_slope ? ramp_squares - ramp_along.squaredNorm() : 1;
    const double b = mean.break_level && mean.break_slope ? ramps - step_along.dot(ramp_along) : 0;
    const double determinant = a * c - b * b;
    if (!(determinant > 1e-12)) continue;
    search.col(t - first_date) << (mean.break_level ? c : 0), -b, (mean.break_slope ? a : 0);
    search.col(t - first_date) /= determinant;
  }
}

Deviations remove_mean(const MatrixView& series, const MeanTerms& mean, int threads) {
  const Index length = series.rows(), count = series.cols();
  const MeanDesign design(mean, length);
  Deviations found{series, IndexVector::Zero(count), Matrix::Zero(2, count)};
  parallel_for(count, grain_for(20 * length), threads, [&](Index begin, Index end) {
    MeanRemover<double, double> remover(design);
    for (Index j = begin; j < end; ++j) {
      auto y = found.values.col(j);
      for (const Index outlier : mean.outliers) y[outlier] = 0;
      const double scale = binary_scale(y.cwiseAbs().maxCoeff());
      y /= scale;
      y.array() -= double{y[length / 2]};
      remover.remove(y.data());
      // What is left of an exact pattern is rounding error, which a later fit could not tell.
      y *= y.cwiseAbs().maxCoeff() < 4 * kNoise ? 0 : scale;
      found.dates[j] = static_cast<Index>(remover.date);
      found.shifts.col(j) << remover.level * scale, remover.slope * scale;
    }
  });
  return found;
}

}  // namespace nearunity
