#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/dynamics/lane_models.hpp"

namespace nearunity {
namespace {

constexpr Index kLongestSwing = 1'000'000;
// Periods between two looks at whether a response can still reach 1/2.
constexpr Index kResponseStretch = 16;

// The sum of the squared responses, by the Levinson recursion run backwards. It is infinite unless
// the model is stationary.
Vec response_energy(std::vector<Vec> ar) {
  Vec sum{}, kept = broadcast(1);
  for (const Vec& coefficient : ar) sum += coefficient;
  Mask stationary = sum < 1;
  for (auto m = static_cast<Index>(ar.size()) - 1; m >= 0; --m) {
    const Vec reflection = ar[m], shrink = (1 - reflection) * (1 + reflection), scale = 1 / shrink;
    stationary &= shrink > 0;
    kept *= shrink;
    for (Index i = 0, j = m - 1; i <= j; ++i, --j) {
      const Vec front = ar[i], back = ar[j];
      ar[i] = (front + reflection * back) * scale;
      ar[j] = (back + reflection * front) * scale;
    }
  }
  return where(stationary, 1 / kept, broadcast(kInf));
}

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
  Vec energy_left = response_energy(ar);
  const Mask stationary = energy_left < kInf;
  Mask going = stationary;
  std::fill(path.begin(), path.end(), Vec{});
  path[order] = broadcast(1);
  // The last horizon with an absolute response of at least 1/2, that response, and the next.
  Vec last{}, before = broadcast(1), after{};
  for (Index horizon = 0; sum_lanes(going) != 0; horizon += kResponseStretch) {
    if (horizon >= kLongestSwing) break;
    if (horizon % 65'536 == 65'536 - kResponseStretch) check_interrupt();
    Vec* now = &path[order];
    for (Index step = 0; step < kResponseStretch; ++step, ++now) {
      Vec next{};
      for (Index j = order - 1; j >= 0; --j) next += ar[j] * now[-j];
      now[1] = next;
      const Mask large = going & (abs(*now) >= 0.5);
      last = where(large, broadcast(static_cast<double>(horizon + step)), last);
      before = where(large, *now, before);
      after = where(large, next, after);
      energy_left -= *now * *now;
    }
    Vec recent{};
    for (Index j = 0; j < order; ++j) recent = max(abs(now[-j]), recent);
    // Once the squares that are left sum to under 1/4, no response can reach 1/2.
    going &= (energy_left >= 0.25) & (recent >= 1e-12) &
             ~decays_geometrically(now, order, now[0] / now[-1]);
    // A finished lane rests at zero, short of the slow denormal numbers.
    for (Index j = 0; j <= order; ++j) path[j] = where(going, now[j - order], Vec{});
  }
  const Mask endless = ~stationary | (going & (last > 0.5 * kLongestSwing));
  return gather([&](int lane) {
    if (endless[lane] != 0) return kInf;
    const double absolute = std::abs(before[lane]);
    return last[lane] + std::log(0.5 / absolute) / std::log(std::abs(after[lane]) / absolute);
  });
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

}  // namespace nearunity
