#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "simd/lanes/columns.hpp"
#include "simd/lanes/lane_math.hpp"

namespace nearunity {
namespace {

// With squares of mean 1: variance_t = 1 - persistence + arch e_{t-1}^2 + garch variance_{t-1},
// where arch = share persistence and garch = persistence - arch.
struct GarchPoint {
  Vec persistence, share;
};

template <class Visit>
NEARUNITY_INLINE void filter(const std::vector<Vec>& squares, GarchPoint point,
                             const Visit& visit) {
  const Vec arch = point.share * point.persistence, garch = point.persistence - arch;
  Vec variance = broadcast(1);
  for (std::size_t t = 0; t < squares.size(); ++t) {
    visit(t, variance);
    variance = (1 - point.persistence + arch * squares[t]) + garch * variance;
  }
}

// sum ln variance_t + e_t^2 / variance_t, with one logarithm for every 16 factors.
Vec deviance(const std::vector<Vec>& squares, GarchPoint point) {
  Vec sum{}, product = broadcast(1);
  filter(squares, point, [&](std::size_t t, Vec variance) {
    sum += squares[t] * reciprocal(variance);
    product *= variance;
    if (t % 16 == 15) {
      sum += log(product);
      product = broadcast(1);
    }
  });
  return sum + log(product);
}

// A coarse grid, then compass searches of halving step: the same work in every lane.
GarchPoint fit_garch(const std::vector<Vec>& squares) {
  GarchPoint best{};
  Vec lowest = deviance(squares, best);
  const auto consider = [&](Vec persistence, Vec share) {
    if (squares.size() > 10'000) check_interrupt();
    const GarchPoint point{min(max(persistence, Vec{}), broadcast(0.999)),
                           min(max(share, Vec{}), broadcast(1))};
    const Vec value = deviance(squares, point);
    const Mask better = value < lowest;
    best = {better ? point.persistence : best.persistence, better ? point.share : best.share};
    lowest = min(value, lowest);
  };
  for (const double persistence : {0.3, 0.6, 0.85, 0.97}) {
    for (const double share : {0.05, 0.15, 0.4, 0.9}) {
      consider(broadcast(persistence), broadcast(share));
    }
  }
  for (int round = 0; round < 21; ++round) {
    const double step = std::ldexp(0.125, -(round / 3));
    for (const double move : {-step, step}) {
      consider(best.persistence + move, best.share);
      consider(best.persistence, best.share + move);
    }
  }
  return best;
}

}  // namespace

Matrix garch_weights(const MatrixView& resid, int threads) {
  const Index rows = resid.rows(), groups = ceil_div(resid.cols(), kLanes);
  Matrix weights(rows, resid.cols());
  parallel_for(groups, grain_for(1000 * rows), threads, [&](Index begin, Index end) {
    std::vector<Vec> squares(rows), weight(rows);
    for (Index g = begin; g < end; ++g) {
      const LaneGroup group(g, resid.cols());
      group.read(resid, squares.data());
      Vec total{};
      for (Vec& value : squares) total += value *= value;
      const Vec shrink = static_cast<double>(rows) / total;
      for (Vec& value : squares) value *= shrink;
      filter(squares, fit_garch(squares),
             [&](std::size_t t, Vec variance) { weight[t] = 1 / sqrt(variance); });
      group.write(weight.data(), rows, weights);
    }
  });
  return weights;
}

}  // namespace nearunity
