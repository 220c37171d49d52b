#include "simd/simulation/random.hpp"

#include "nearunity/runtime.hpp"
#include "simd/lanes/lane_math.hpp"

namespace nearunity {

namespace {

// Calls body(first, Fixed<size>) on runs of `Run` items, and then on single ones. Unrolled,
// these loops would outgrow the cache of decoded instructions.
template <Index Run, class Body>
NEARUNITY_INLINE void in_runs(Index count, const Body& body) {
  Index i = 0;
#pragma GCC unroll 1
  for (; i + Run <= count; i += Run) body(i, Fixed<Run>{});
#pragma GCC unroll 1
  for (; i < count; ++i) body(i, Fixed<1>{});
}

}  // namespace

int lane_count() { return kLanes; }

// Never inlined, so that every caller gets the same rounding. One normal is a chain of some 200
// cycles' latency, so it is cut into short loops, each over several independent vectors.
[[gnu::noinline]] void Streams::normal_pairs(Bits position, std::uint64_t step, Index pairs,
                                             Vec* out, Lookahead& ahead) const {
  constexpr Index kTogether = 4, kBatch = 16;
  const Streams local = *this;
  Lookahead prefetch = ahead;
  std::array<LogParts, kBatch> parts;
  Vecs<kBatch> radii, turns;
  for (Index done = 0; done < pairs; done += kBatch) {
    const Index count = std::min(pairs - done, kBatch);
    in_runs<kTogether>(count, [&](Index first, auto size) __attribute__((always_inline)) {
      for (Index i = first; i < first + size; ++i) {
        prefetch.step<true>();
        // An earlier block's division runs beside this block's rounds.
        if (i >= kTogether) parts[i - kTogether] = log_parts(radii[i - kTogether]);
      }
      const auto words = local.blocks<size>(position, step);
      position += size * step;
      for (Index i = 0; i < size; ++i) {
        radii[first + i] = uniform(words[i].first);
        turns[first + i] = uniform(words[i].second);
      }
    });
    for (Index i = std::max<Index>(count - kTogether, 0); i < count; ++i)
      parts[i] = log_parts(radii[i]);
    in_runs<8>(count, [&](Index first, auto size) __attribute__((always_inline)) {
      const auto log = logs<size>(&parts[first]);
      for (Index i = 0; i < size; ++i) radii[first + i] = -2 * log[i];
    });
    in_runs<4>(count, [&](Index first, auto size) __attribute__((always_inline)) {
      for (Index i = 0; i < size; ++i) prefetch.step<true>();
      Vecs<size> radius{};
      for (Index i = 0; i < size; ++i) radius[i] = root(radii[first + i]);
      const auto angle = sincos_turns<size>(&turns[first]);
      for (Index i = 0; i < size; ++i) {
        out[2 * (done + first + i)] = radius[i] * angle[i].cos;
        out[2 * (done + first + i) + 1] = radius[i] * angle[i].sin;
      }
    });
  }
  ahead = prefetch;
}

void Streams::normals(Index first, Index count, Vec* out, Index live, Lookahead* ahead) const {
  Lookahead nothing;
  const Index pairs = ceil_div(count, 2);
  if (2 * live > kLanes) {
    normal_pairs(Bits{} + static_cast<std::uint64_t>(first / 2), 1, pairs, out,
                 ahead != nullptr ? *ahead : nothing);
    return;
  }
  // Most lanes would idle, so run them along each live stream in turn. The idle ones copy
  // the first: on zeros, a recursion would decay into subnormal numbers, which are very slow.
  constexpr Index kBatch = 16;
  std::array<Vec, 2 * kBatch> along{};
  for (Index lane = 0; lane < live; ++lane) {
    Streams one = *this;
    one.streams_ = Bits{} + streams_[lane];
    one.origin_ = Bits{} + origin_[lane];
    for (Index done = 0; done < pairs; done += kBatch * kLanes) {
      const Index now = std::min(pairs - done, kBatch * kLanes);
      one.normal_pairs(count_from(first / 2 + done), kLanes, ceil_div(now, kLanes), along.data(),
                       nothing);
      const Mask in_lane =
          lane == 0 ? Bits{} == 0 : count_from(0) == static_cast<std::uint64_t>(lane);
      for (Index i = 0; i < now; ++i) {
        for (Index half = 0; half < 2; ++half) {
          Vec& normal = out[2 * (done + i) + half];
          normal = in_lane ? broadcast(along[2 * (i / kLanes) + half][i % kLanes]) : normal;
        }
      }
    }
  }
}

}  // namespace nearunity
