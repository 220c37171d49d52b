#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/dynamics/lane_models.hpp"
#include "simd/lanes/lane_math.hpp"

namespace nearunity {
namespace {

constexpr Index kLongestSwing = 1'000'000;
// Periods between two looks at whether a response can still reach 1/2.
constexpr Index kResponseStretch = 16;

// The sums of the squared responses that are still to come, and of their squared changes.
struct Energies {
  Vec levels, changes;

  // It uses up `ar`. They are infinite unless the model is stationary.
  Energies(Vec* ar, Index order) : levels(), changes() {
    Vec sum{}, kept = broadcast(1);
    for (Index j = 0; j < order; ++j) sum += ar[j];
    Mask stationary = sum < 1;
    step_down(ar, order, [&](Vec shrink) {
      stationary &= shrink > 0;
      kept *= shrink;
      return true;
    });
    levels = where(stationary, 1 / kept, broadcast(kInf));
    // The excess over 2 covers the rounding errors.
    changes = (2 + 1e-7) * levels * (1 - ar[0]) - 1;
  }

  // With r the next response, r^2 = sum (r_s - r_{s+1})(r_s + r_{s+1}). Cauchy and Schwarz's bound
  // on that is exact for a geometric decay, and holds for all the later responses too.
  Mask can_reach_half() const { return (levels >= 0.25) & (levels * changes >= 1.0 / 64); }
};

// Whether only one real root is left in the response, which then decays by `ratio` for ever.
Mask decays_geometrically(const Vec* newest, Index order, Vec ratio) {
  const Vec tolerance = (1e-10 * (1 - abs(ratio)) + kNoise) * abs(*newest);
  Mask settled = abs(ratio) < 1;
  for (Index j = 0; j < order; ++j)
    settled &= abs(newest[-j] - ratio * newest[-j - 1]) <= tolerance;
  return settled;
}

// `path` is room for the last order + 1 responses and a stretch of new ones.
Vec lane_half_lives(const std::vector<Vec>& ar, std::vector<Vec>& path) {
  const auto order = static_cast<Index>(ar.size());
  std::copy(ar.begin(), ar.end(), path.begin());
  Energies left(path.data(), order);
  const Mask stationary = left.levels < kInf;
  Mask going = stationary;
  std::fill_n(path.begin(), order, Vec{});
  path[order] = broadcast(1);
  // The last horizon with an absolute response of at least 1/2, that response, and the next.
  Vec last{}, before = broadcast(1), after{}, time{};
  for (Index horizon = 0; horizon < kLongestSwing; horizon += kResponseStretch) {
    if (horizon % 65'536 == 65'536 - kResponseStretch) check_interrupt();
    Vec *now = &path[order], response = *now;
    for (Index step = 0; step < kResponseStretch; step += 2, now += 2) {
      // Two periods share the loads of the coefficients.
      std::array<Vec, 2> next{};
      Vec older = now[1 - order];
      for (Index j = order - 1; j > 0; --j) {
        const Vec coefficient = in_register(ar[j]), newer = in_register(now[1 - j]);
        next[0] += coefficient * std::exchange(older, newer);
        next[1] += coefficient * newer;
      }
      for (Index i = 0; i < 2; ++i, time += 1) {
        now[i + 1] = next[i] += ar[0] * response;
        const Mask large = abs(response) >= 0.5;
        last = where(large, time, last);
        before = where(large, response, before);
        after = where(large, next[i], after);
        left.levels -= response * response;
        left.changes -= (next[i] - response) * (next[i] - response);
        response = next[i];
      }
    }
    going &= left.can_reach_half();
    if (sum_lanes(going) == 0) break;
    Vec recent{};
    for (Index j = 0; j < order; ++j) recent = max(abs(now[-j]), recent);
    going &= (recent >= 1e-12) & ~decays_geometrically(now, order, now[0] / now[-1]);
    if (sum_lanes(going) == 0) break;
    // A finished lane rests at zero, short of the slow denormal numbers.
    for (Index j = 0; j <= order; ++j) path[j] = where(going, now[j - order], Vec{});
  }
  const Mask endless = ~stationary | (going & (last > 0.5 * kLongestSwing));
  const Vec decay = abs(after / before);
  const Vec rest = where(decay > 1e-300, log(0.5 / abs(before)) / log(decay), Vec{});
  return where(endless, broadcast(kInf), last + rest);
}

}  // namespace

Vector half_lives(const MatrixView& ar, int threads) {
  require(ar.rows() >= 1, "the order must be at least 1");
  Vector result(ar.cols());
  parallel_for(ceil_div(ar.cols(), kLanes), 64, threads, [&](Index begin, Index end) {
    std::vector<Vec> models(ar.rows()), path(ar.rows() + 1 + kResponseStretch);
    for (Index i = begin; i < end; ++i) {
      const LaneGroup group(i, ar.cols());
      group.read(ar, models.data());
      group.write(lane_half_lives(models, path) + nan_unless_finite(models), result);
    }
  });
  return result;
}

double band_half_life(const MatrixView& ar, Index horizon, Index trimmed) {
  require(ar.rows() >= 1 && horizon >= 0, "the order must be at least 1, the horizon at least 0");
  require(trimmed >= 0 && trimmed < ar.cols(), "trimming must leave a response");
  const Index order = ar.rows(), count = ar.cols(), groups = ceil_div(count, kLanes);
  Matrix responses(groups * kLanes, horizon + 1);
  std::vector<Vec> model(order), path(horizon + 1, broadcast(1));
  for (Index i = 0; i < groups; ++i) {
    if (i % 1024 == 0) check_interrupt();
    LaneGroup(i, count).read(ar, model.data());
    for (Index t = 1; t <= horizon; ++t) {
      Vec next{};
      for (Index j = std::min(order, t) - 1; j >= 0; --j) next += model[j] * path[t - 1 - j];
      path[t] = max(min(next, broadcast(1e200)), broadcast(-1e200));
      store(&responses(i * kLanes, t), path[t]);
    }
  }
  // The band's distance from 0; not positive if it holds 0.
  const auto size = [&](Index t) {
    if (t == 0) return 1.0;
    auto column = responses.col(t).head(count);
    if ((column.array() <= 0).count() > trimmed) column *= -1;
    std::partial_sort(column.begin(), column.begin() + trimmed + 1, column.end());
    return column[trimmed];
  };
  double after = size(horizon);
  if (after >= 0.5) return kInf;
  for (Index last = horizon - 1;; --last) {
    const double before = size(last);
    if (before >= 0.5)
      return static_cast<double>(last) +
             (after > 0 ? std::log(0.5 / before) / std::log(after / before) : 0);
    after = before;
  }
}

}  // namespace nearunity
