#include "simd/bootstrap/coarse_steps.hpp"

#include <numeric>
#include <utility>

#include "numerics.hpp"

namespace nearunity {
namespace {

// The first of the rows that one of `count` equal blocks holds, and how many it holds.
std::pair<Index, Index> block_of(Index block, Index count, Index rows) {
  const Index first = block * rows / count;
  return {first, std::max<Index>((block + 1) * rows / count - first, 1)};
}

Squares sum_squares(const VectorView& resid, const VectorView& partial, Index first, Index count) {
  const auto e = resid.segment(first, count), z = partial.segment(first, count);
  return {e.squaredNorm(), e.dot(z), z.squaredNorm()};
}

// The shocks move the path, and w^2 times the shocks the statistic. Two steps for each block have
// its variance of each, and its covariance.
CoarseSteps weighted_steps(const VectorView& resid, const VectorView& partial,
                           const Vector& weights, Index blocks) {
  const Index rows = resid.size();
  const Vector e = (weights.array() > 0).select(resid.cwiseQuotient(weights), 0),
               z = (weights.array() > 0).select(partial.cwiseQuotient(weights), 0);
  CoarseSteps steps;
  steps.weights.resize(2 * blocks);
  for (Index block = 0; block < blocks; ++block) {
    const auto [first, count] = block_of(block, blocks, rows);
    const Squares total = sum_squares(e, z, first, count);
    const auto weighted = resid.segment(first, count);
    // The mean and the standard deviation of w^2, under the masses e^2.
    double mean = 1, sd = 0;
    if (total[0] > 0) {
      mean = weighted.squaredNorm() / total[0];
      const double second = weighted.cwiseProduct(weights.segment(first, count)).squaredNorm();
      sd = std::sqrt(std::max(second / total[0] - mean * mean, 0.0));
    }
    const double skew = sd > mean / 2 ? mean / (2 * sd) : 1, lower_share = 1 / (1 + skew * skew);
    steps.weights.segment(2 * block, 2) << std::sqrt(mean - sd * skew), std::sqrt(mean + sd / skew);
    for (const double share : {lower_share, 1 - lower_share})
      steps.squares.emplace_back(total * (2 * share / static_cast<double>(count)));
  }
  return steps;
}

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

CoarseSteps even_steps(const VectorView& resid, const VectorView& partial, const Vector& weights,
                       Index count) {
  if (weights.size() > 0) return weighted_steps(resid, partial, weights, count / 2);
  const Index rows = resid.size();
  // Blocks differ in length by a row. One divisor for all leaves each shock its share.
  const double block = std::max(static_cast<double>(rows) / static_cast<double>(count), 1.0);
  CoarseSteps steps;
  for (Index step = 0; step < count; ++step) {
    const auto [first, size] = block_of(step, count, rows);
    steps.squares.emplace_back(sum_squares(resid, partial, first, size) / block);
  }
  return steps;
}

// A block has a step for each column. With its rows written as Q R, its steps are C R, where C
// holds orthogonal cosines.
Matrix joint_steps(const Matrix& shocks, Index count) {
  const Index columns = shocks.cols(), blocks = count / columns;
  Matrix steps = Matrix::Zero(count, columns), rest;
  for (Index block = 0; block < blocks; ++block) {
    const auto [first, size] = block_of(block, blocks, shocks.rows());
    const auto [from, length] = block_of(block, blocks, count);
    rest = shocks.middleRows(first, size);
    for (Index i = 0; i < columns; ++i) {
      const Vector along = rest.col(i).normalized();
      const double frequency = kPi * static_cast<double>(i) / static_cast<double>(length);
      for (Index j = i; j < columns; ++j) {
        const double part = along.dot(rest.col(j));
        rest.col(j) -= part * along;
        const double height = part * std::sqrt((i == 0 ? 1.0 : 2.0) / static_cast<double>(size));
        for (Index t = 0; t < length; ++t)
          steps(from + t, j) += height * std::cos(frequency * (static_cast<double>(t) + 0.5));
      }
    }
  }
  return steps;
}

DominantShocks::DominantShocks(const VectorView& resid, const VectorView& partial, Index order)
    : resid_(resid.data(), resid.size()),
      partial_(partial.data(), partial.size()),
      order_(order),
      rows_(dominant_rows(resid)),
      total_(Squares::Zero()),
      mean_square_(resid_.array().square().mean()) {
  double scores = 0;
  Index done = 0, count = 0;
  const auto add_until = [&](Index end) {
    if (end <= done) return;
    total_ += sum_squares(resid, partial, done, end - done);
    scores += resid.cwiseProduct(partial).segment(done, end - done).squaredNorm();
    fourths_ += resid.segment(done, end - done).array().square().square().sum();
    count += end - done;
  };
  for (const Index row : rows_) {
    add_until(row);
    dominant_squares_ += resid[row] * resid[row];
    done = row + order + 1;
  }
  add_until(resid.size());
  mean_ = total_ / static_cast<double>(std::max<Index>(count, 1));
  if (scores > 0) changing_variance_ = scores / (total_[2] * mean_[0]);
}

bool DominantShocks::leave_ordinary_rows() const {
  return total_[0] * total_[0] >= kFewestScores * fourths_ && dominant_squares_ < 100 * total_[0];
}

CoarseSteps DominantShocks::steps(double h) const {
  // Far from a unit root, a step forgets at least this share of the path, and so many forget it
  // all.
  constexpr double kLeastDecay = 1.0 / 64;
  constexpr Index kMemory = 128;
  const Index rows = resid_.size();
  const auto n = static_cast<double>(rows), lags = static_cast<double>(order_ - 1);
  const bool far = h > kCoarseReach;
  // The score's variance is the shocks' times lags + 2 / decay, and is kept.
  const double decay = h / n, spread = far ? lags + 2 / decay : 0;
  const Index block = std::max<Index>(
      far ? static_cast<Index>(spread / (lags + 2 / kLeastDecay)) : rows / (2 * kCoarseSteps), 1);
  const Index reach = far ? kMemory * block : rows;

  CoarseSteps steps;
  Squares rest = total_;
  Index done = 0;
  const auto add_until = [&](Index end, bool ordinary) {
    for (Index count = 0; done < end; done += count) {
      count = ordinary ? std::min(block, end - done) : 1;
      steps.squares.push_back(sum_squares(resid_, partial_, done, count));
      if (ordinary) rest -= steps.squares.back();
    }
  };
  // The rows in which a shock fades to a third of the path's standard deviation. It must not reach
  // the next one where it did not in the data.
  const auto rows_to_fade = [&](double shock) {
    const double ratio = 3 * std::abs(shock) / std::sqrt(mean_[0] / (2 * decay));
    return far ? static_cast<Index>(std::clamp(std::log(ratio) / decay, 0.0, n)) : 0;
  };
  Index kept = reach;
  for (const Index row : rows_) {
    if (row - done > reach) done = std::max(done, row - std::exchange(kept, reach));
    kept = std::max(kept, rows_to_fade(resid_[row]));
    add_until(row, true);
    add_until(std::min(row + order_ + 1, rows), false);
  }
  add_until(std::min(done + reach, rows), true);
  steps.speed = far ? 2 / (spread / static_cast<double>(block) - lags) / decay
                    : n / static_cast<double>(steps.size());
  if (far) put_ordinary_rows_first(steps, rest, block);
  return steps;
}

// Far from a unit root, a few thousand ordinary steps cannot have both the rows' cross-products and
// their variance of the score. So the shocks that the regression sees get the size that suits the
// score, and some that it leaves out make up the cross-products.
void DominantShocks::put_ordinary_rows_first(CoarseSteps& steps, const Squares& rest,
                                             Index block) const {
  constexpr Index kFade = 512, kEvery = 8;
  const Squares seen = mean_ * (static_cast<double>(block) * changing_variance_);
  std::vector<Squares>& squares = steps.squares;
  squares.insert(squares.begin(), kFade, seen);
  if (4 * dominant_squares_ > total_[0]) {
    // These pull the fit so far off that a large path would have large residuals. So one shock
    // makes up the cross-products, and fades in steps of its own.
    constexpr Index kCount = 2 * kCoarseSteps;
    const double scale = seen[0] > 0 ? std::sqrt(std::max(rest[0], 0.0) / (kCount * seen[0])) : 0;
    squares.insert(squares.begin(), kCount, scale * seen);
    squares.insert(squares.begin(), steps.unscored = kFade, Squares::Zero());
    squares[steps.dropped.emplace_back(0)] = rest - kCount * scale * seen;
    // A fitted mean biases the score by the shocks' mean square over 1 - alpha, which is kept.
    const auto sum = [](double total, const Squares& step) { return total + step[0]; };
    const double in_steps = std::accumulate(squares.begin() + 1, squares.end(), 0.0, sum) /
                            static_cast<double>(steps.size());
    steps.fitted_share = std::min(steps.speed * mean_square_ / in_steps, 1.0);
    return;
  }
  // Among the others, they also shrink the statistic's bias to what the rows would give it.
  constexpr double kKept = 1 - 1.0 / kEvery;
  squares.insert(squares.begin(), kCoarseSteps, seen);
  for (Index first = 0, place = 0; first < kCoarseSteps; first += kEvery) {
    // At uneven places, so that every lag meets them equally often.
    place = (75 * place + 74) % 65'537;
    squares[steps.dropped.emplace_back(first + place % kEvery)] =
        kEvery * (rest / (kKept * kCoarseSteps) - kKept * seen);
  }
}

}  // namespace nearunity
