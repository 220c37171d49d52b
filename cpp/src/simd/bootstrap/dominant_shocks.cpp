#include "simd/bootstrap/dominant_shocks.hpp"

#include <numeric>

#include "scalar/model/mean_removal.hpp"
#include "simd/model/projection.hpp"

namespace nearunity {
namespace {

// A memory is the steps in which the path falls to 1 / e. Far from a unit root the steps are made
// so long that it is at most the longest. A shorter one needs fewer steps, down to the shortest.
constexpr double kShortestMemory = 16, kLongestMemory = 64;

// In time order. A t-statistic feels a shock by its share of the fourth powers.
std::vector<Index> dominant_rows(const VectorView& resid) {
  constexpr std::size_t kMost = 32;
  const double least = std::pow(0.005 * resid.array().square().square().sum(), 0.25);
  std::vector<Index> rows;
  for (Index t = 0; t < resid.size(); ++t) {
    if (std::abs(resid[t]) > least) rows.push_back(t);
  }
  std::stable_sort(rows.begin(), rows.end(),
                   [&](Index a, Index b) { return std::abs(resid[a]) > std::abs(resid[b]); });
  rows.resize(std::min(rows.size(), kMost));
  std::sort(rows.begin(), rows.end());
  return rows;
}

}  // namespace

DominantShocks::DominantShocks(const VectorView& resid, const VectorView& partial,
                               const Model& model, bool any_start)
    : resid_(resid.data(), resid.size()),
      partial_(partial.data(), partial.size()),
      order_(model.order),
      has_breaks_(model.mean.has_breaks()),
      any_start_(any_start),
      rows_(dominant_rows(resid)),
      mean_square_(resid_.array().square().mean()) {
  Index done = 0;
  const auto add_until = [&](Index end) {
    if (end <= done) return;
    others_ += sums_of(done, end - done);
    fourths_ += resid.segment(done, end - done).array().square().square().sum();
  };
  for (const Index row : rows_) {
    add_until(row);
    dominant_squares_ += resid[row] * resid[row];
    done = row + order_ + 1;
  }
  add_until(resid.size());
  if (!has_breaks_) return;

  Matrix terms = Matrix::Ones(resid.size(), 1);
  for_each_trend_and_break(model.mean, resid.size() + order_, [&](const Vector& term) {
    terms.conservativeResize(Eigen::NoChange, terms.cols() + 1);
    terms.rightCols(1) = term.tail(resid.size());
  });
  orthonormalize(terms);
  for (Index t = 0; t < resid.size(); ++t)
    in_breaks_ += terms.row(t).tail(terms.cols() - model.terms()).squaredNorm() * squares_of(t);
}

Squares DominantShocks::squares_of(Index row) const {
  return {resid_[row] * resid_[row], resid_[row] * partial_[row], partial_[row] * partial_[row]};
}

// A smooth term biases the t-statistic by at most sqrt(2 / h) times the squared shocks, weighted by
// their leverage and over the ordinary variance. The start's fades with the shocks, and counts
// half.
bool DominantShocks::has_steps(double h, double gap) const {
  constexpr double kMostBias = 0.04;
  if (!has_breaks_ && !any_start_) return true;
  if (h <= kCoarseReach) return false;
  const auto n = static_cast<double>(resid_.size()), kept = std::exp(-2 * h / n);
  Squares sum = in_breaks_;
  double leverage = 1 - kept;
  for (Index t = 0; any_start_ && t < resid_.size() && leverage > 1e-12; ++t) {
    sum += leverage / 2 * squares_of(t);
    leverage *= kept;
  }
  return sum.dot(powers_of(gap)) * std::sqrt(2 / h) < kMostBias * others_(0, 0) / n;
}

DominantShocks::Sums DominantShocks::sums_of(Index first, Index count) const {
  Sums sums = Sums::Zero();
  for (Index t = first; t < first + count; ++t) {
    const Squares squares = squares_of(t);
    sums.col(0) += squares;
    sums.col(1) += squares[2] * squares;
  }
  return sums;
}

// A shock moves its season's fitted mean by its size times seasons / rows, which the steps lack.
bool DominantShocks::leave_ordinary_rows(Index seasons) const {
  const double total = others_(0, 0), pull = 10 * static_cast<double>(seasons);
  return total * total >= kFewestScores * fourths_ && dominant_squares_ < 100 * total &&
         dominant_squares_ * pull * pull < total * static_cast<double>(resid_.size());
}

double DominantShocks::off_middle() const {
  const double half = static_cast<double>(resid_.size()) / 2;
  double sum = 0;
  for (const Index row : rows_) sum += std::pow(resid_[row] * (static_cast<double>(row) - half), 2);
  return std::sqrt(sum / dominant_squares_) / half;
}

CoarseSteps DominantShocks::steps(double h, double gap) const {
  const Index rows = resid_.size();
  const auto n = static_cast<double>(rows), lags = static_cast<double>(order_ - 1);
  const bool far = h > kCoarseReach;
  // The score's variance is the shocks' times lags + 2 / decay, and is kept.
  const double decay = h / n, spread = far ? lags + 2 / decay : 0;
  const Index block = std::max<Index>(
      far ? static_cast<Index>(spread / (lags + 2 * kLongestMemory)) : rows / (2 * kCoarseSteps),
      1);
  const double step_memory = (spread / static_cast<double>(block) - lags) / 2;
  const auto memory = static_cast<Index>(std::clamp(step_memory, kShortestMemory, kLongestMemory));
  const Index reach = far ? 2 * memory * block : rows;

  CoarseSteps steps;
  Sums omitted = others_;
  Index done = 0;
  const auto add_until = [&](Index end, bool ordinary) {
    for (Index count = 0; done < end; done += count) {
      count = ordinary ? std::min(block, end - done) : 1;
      const Sums sums = sums_of(done, count);
      steps.squares.emplace_back(sums.col(0));
      if (ordinary) omitted -= sums;
    }
  };
  // The rows in which a shock fades to a third of the path's standard deviation. It must not reach
  // the next one where it did not in the data.
  const auto rows_to_fade = [&](double shock) {
    const double ratio = 3 * std::abs(shock) / std::sqrt(others_(0, 0) / (2 * h));
    return far ? static_cast<Index>(std::clamp(std::log(ratio) / decay, 0.0, n)) : 0;
  };
  Index faded = 0;
  double center = 0;  // of the dominant shocks, in steps
  for (const Index row : rows_) {
    add_until(std::min(faded, row), true);
    done = std::max(done, row - reach);
    add_until(row, true);
    center += resid_[row] * resid_[row] / dominant_squares_ * static_cast<double>(steps.size());
    add_until(std::min(row + order_ + 1, rows), false);
    faded = std::max(faded, done + std::max(reach, rows_to_fade(resid_[row])));
  }
  add_until(std::min(std::max(faded, reach), rows), true);
  steps.speed = far ? 1 / (step_memory * decay) : n / static_cast<double>(steps.size());

  const Eigen::Vector2d sums = omitted.transpose() * powers_of(gap);
  if (far && sums.minCoeff() > kNoise * mean_square_ && omitted(2, 0) > 0) {
    const double step_variance = static_cast<double>(block) * sums[1] / omitted(2, 0);
    add_omitted_rows(steps, {sums[0], step_variance}, center, memory);
  }
  return steps;
}

// Far from a unit root, a few thousand steps cannot have both the omitted rows' cross-products and
// their variance of the score. So the shocks that the regression sees get the size that suits the
// score, and some that it leaves out make up the cross-products.
void DominantShocks::add_omitted_rows(CoarseSteps& steps, Omitted rest, double center,
                                      Index memory) const {
  const double trailing = static_cast<double>(steps.size()) - center;
  const Index fade = std::max<Index>(8 * memory, 256), leading = rest.steps(fade);
  steps.insert(0, leading, rest.step_variance);
  rest.squares -= static_cast<double>(leading) * rest.step_variance;
  if (4 * dominant_squares_ <= others_(0, 0)) {
    // Among the others, they also shrink the statistic's bias to what the rows would give it.
    constexpr Index kEvery = 8;
    constexpr double kKept = 1 - 1.0 / kEvery;
    const Index count = rest.steps(std::min(64 * memory, kCoarseSteps)) / kEvery * kEvery;
    steps.insert(0, count, rest.step_variance);
    for (Index first = 0, place = 0; first < count; first += kEvery) {
      // At uneven places, so that every lag meets them equally often.
      place = (75 * place + 74) % 65'537;
      steps.squares[steps.dropped.emplace_back(first + place % kEvery)][0] =
          kEvery *
          (rest.squares / (kKept * static_cast<double>(count)) - kKept * rest.step_variance);
    }
    return;
  }
  // These shocks pull the fit so far off that a large path would have large residuals. So one shock
  // makes up the cross-products, and fades in steps of its own. The less of the variance the other
  // steps have, the fewer of them it takes to keep their bias small.
  const double share = others_(0, 0) / (others_(0, 0) + dominant_squares_);
  const double wanted = 64 * std::max(share * static_cast<double>(memory), kShortestMemory);
  const Index count = rest.steps(static_cast<Index>(wanted));
  const double variance =
      count > 0 ? std::sqrt(rest.squares * rest.step_variance / static_cast<double>(count)) : 0;
  // A fitted trend biases the score the more, the further the shocks lie from the middle.
  const auto all = static_cast<double>(steps.size() + count + fade);
  const Index after =
      std::clamp<Index>(std::lround(all * (1 - off_middle()) / 2 - trailing), 0, count);
  steps.insert(steps.size(), after, variance);
  steps.insert(0, count - after, variance);
  steps.insert(0, steps.unscored = fade, 0);
  // A fitted mean biases the score by the shocks' mean square over 1 - alpha, which is kept.
  const auto sum = [](double total, const Squares& step) { return total + step[0]; };
  const double in_steps = std::accumulate(steps.squares.begin(), steps.squares.end(), 0.0, sum);
  steps.fitted_share = std::min(steps.speed * mean_square_ * all / in_steps, 1.0);
  steps.squares[steps.dropped.emplace_back(0)][0] =
      rest.squares - static_cast<double>(count) * variance;
}

}  // namespace nearunity
