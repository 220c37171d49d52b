#include "simd/simulation/random.hpp"

#include "nearunity/runtime.hpp"
#include "simd/lanes/lane_math.hpp"

namespace nearunity {

int lane_count() { return kLanes; }

// Never inlined, so that every caller gets the same rounding. Three short loops overlap their
// iterations better than one long one.
[[gnu::noinline]] void Streams::normal_pairs(Bits position, std::uint64_t step, Index pairs,
                                             Vec* out) const {
  const Streams local = *this;
  for (Index i = 0; i < pairs; ++i, position += step) {
    const RandomWords words = local.block(position);
    out[2 * i] = uniform(words.first);
    out[2 * i + 1] = uniform(words.second);
  }
  for (Index i = 0; i < pairs; ++i) out[2 * i] = -2 * log(out[2 * i]);
  for (Index i = 0; i < pairs; ++i) {
    const Vec radius = root(out[2 * i]);
    const SinCos angle = sincos_turns(out[2 * i + 1]);
    out[2 * i] = radius * angle.cos;
    out[2 * i + 1] = radius * angle.sin;
  }
}

void Streams::normals(Index first, Index count, Vec* out, Index live) const {
  const Index pairs = ceil_div(count, 2);
  if (2 * live > kLanes) {
    normal_pairs(Bits{} + static_cast<std::uint64_t>(first / 2), 1, pairs, out);
    return;
  }
  // Most lanes would idle, so run them along each live stream in turn.
  constexpr Index kBatch = 16;
  std::array<Vec, 2 * kBatch> along{};
  std::fill_n(out, 2 * pairs, Vec{});
  for (Index lane = 0; lane < live; ++lane) {
    Streams one = *this;
    one.streams_ = Bits{} + streams_[lane];
    one.origin_ = Bits{} + origin_[lane];
    for (Index done = 0; done < pairs; done += kBatch * kLanes) {
      const Index now = std::min(pairs - done, kBatch * kLanes);
      one.normal_pairs(count_from(first / 2 + done), kLanes, ceil_div(now, kLanes), along.data());
      for (Index i = 0; i < now; ++i) {
        out[2 * (done + i)][lane] = along[2 * (i / kLanes)][i % kLanes];
        out[2 * (done + i) + 1][lane] = along[2 * (i / kLanes) + 1][i % kLanes];
      }
    }
  }
}

}  // namespace nearunity
