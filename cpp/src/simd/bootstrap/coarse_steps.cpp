#include "simd/bootstrap/coarse_steps.hpp"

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

}  // namespace nearunity
