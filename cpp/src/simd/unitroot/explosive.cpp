#include "nearunity/runtime.hpp"
#include "nearunity/unitroot.hpp"
#include "simd/unitroot/growing_windows.hpp"
#include "simd/unitroot/signs.hpp"

// Lanes are consecutive ends. From its end a window grows backwards, so a lane keeps its own
// maximum in registers, as a fraction.

namespace nearunity {
namespace {

// Cross-products are compared in their eighth powers, which must not underflow.
constexpr double kLeastSummedChange = 1e-14;

// A series and its changes, with room on both sides for the lanes that run past its ends.
class PaddedPath {
 public:
  explicit PaddedPath(Index length) : levels_(length + 2 * kRoom), changes_(levels_.size()) {}

  // Scaled to about 1.
  explicit PaddedPath(const VectorView& series) : PaddedPath(series.size()) {
    const double factor = 1 / binary_scale(largest_magnitude(series.data(), series.size()));
    for (Index t = 0; t < series.size(); ++t) {
      levels_[kRoom + t] = series[t] * factor;
      if (t > 0) changes_[kRoom + t] = levels_[kRoom + t] - levels_[kRoom + t - 1];
    }
  }

  // Cumulates, from zero, the changes of `source` with the signs of one draw.
  void draw(const PaddedPath& source, Seed seed, Index number) {
    const Index count = static_cast<Index>(levels_.size()) - 2 * kRoom - 1;
    const Streams streams(seed, Purpose::explosive_signs, Bits{}, count_from(number));
    flip_backwards(streams, source.changes() + 1, count,
                   [&](Index t, Vec change) { changes_[kRoom + 1 + t] = change[0]; });
    for (Index t = kRoom + 1; t <= kRoom + count; ++t) levels_[t] = levels_[t - 1] + changes_[t];
  }

  bool has_tiny_change() const {
    return std::any_of(changes_.begin(), changes_.end(),
                       [](double x) { return x != 0 && std::abs(x) < kLeastSummedChange; });
  }

  const double* levels() const { return levels_.data() + kRoom; }
  const double* changes() const { return changes_.data() + kRoom; }

 private:
  static constexpr Index kRoom = kLanes;
  std::vector<double> levels_, changes_;
};

class SupScan {
 public:
  SupScan(Index length, ExplosiveWindows windows, Index count)
      : order_(windows.order), min_rows_(windows.min_rows), ends_(length - order_ - min_rows_ + 1) {
    require(order_ >= 1 && count >= 1, "an order and a series are needed");
    require(min_rows_ > order_ + 1 && ends_ >= 1, "the shortest window does not fit");
    for (Index k = 0; k < length + kLanes; ++k) {
      const auto rows = static_cast<double>(k + 1);
      centring_.push_back({1 / rows, (rows - 1) / rows, rows - static_cast<double>(order_ + 1)});
    }
    sups = {Matrix(ends_, count), Matrix(ends_, count), IndexMatrix::Zero(ends_, count)};
  }

  Index groups() const { return ceil_div(ends_, kLanes); }
  Index group_work() const { return (ends_ + min_rows_) * (order_ + 1) * (order_ + 1); }

  void rotate(const PaddedPath& path, Index group, Index column) {
    const Vec origin = load(path.levels() + order_ + min_rows_ - 2 + group * kLanes);
    with_size<2, 5>(order_ + 1, [&](auto width) {
      this->scan<true>(RotatedWindow(width, origin), path, group, column);
    });
  }

  void sum(const PaddedPath& path, Index group, Index column) {
    if (order_ == 1) return scan<false>(SummedWindow<1>(), path, group, column);
    scan<false>(SummedWindow<2>(), path, group, column);
  }

  WindowSups sups;

 private:
  static double statistic_of(double square) {
    return std::copysign(std::sqrt(std::abs(square)), square);
  }

  template <bool Counted, class Window>
  NEARUNITY_INLINE void scan(Window window, const PaddedPath& path, Index group, Index column) {
    const Index first = group * kLanes, end = min_rows_ - 1 + first;  // the row of lane 0
    const Index live = std::min<Index>(kLanes, ends_ - first);
    const double* level = path.levels() + order_ + end;
    const double* change = path.changes() + order_ + end;
    const Centring* centring = centring_.data();
    Vec above = broadcast(-1), below{};
    Mask fitted{};
    const auto keep_larger = [&](const SquaredRatio& ratio, Index k) {
      const Vec numerator = ratio.above * centring[k].freedom;
      const Mask larger = ratio.usable & (numerator * below > above * ratio.below);
      above = larger ? numerator : above;
      below = larger ? ratio.below : below;
      if constexpr (Counted) fitted -= ratio.usable;
    };
    Index k = 0;
    for (; k < min_rows_ - 1; ++k) window.add(level - k, change - k, centring[k]);
    for (; k < end; ++k) {
      window.add(level - k, change - k, centring[k]);
      keep_larger(window.ratio(), k);
    }
    // One lane after another reaches the first row.
    for (Index lane = 0; lane < live; ++lane, ++k) {
      window.add(level - k, change - k, centring[k]);
      const SquaredRatio ratio = window.ratio();
      keep_larger(ratio, k);
      const Vec whole =
          ratio.usable ? ratio.above * centring[k].freedom / ratio.below : kNaN + Vec{};
      const Vec largest = below > 0 ? above / below : kNaN + Vec{};
      const Mask count = fitted;
      sups.forward(first + lane, column) = statistic_of(whole[lane]);
      sups.backward(first + lane, column) = statistic_of(largest[lane]);
      if constexpr (Counted) sups.skipped(first + lane, column) = first + lane + 1 - count[lane];
    }
  }

  Index order_, min_rows_, ends_;
  std::vector<Centring> centring_;
};

}  // namespace

WindowSups explosive_sups(const VectorView& series, ExplosiveWindows windows, int threads) {
  SupScan scan(series.size(), windows, 1);
  const PaddedPath path(series);
  parallel_for(scan.groups(), grain_for(scan.group_work()), threads, [&](Index group, Index end) {
    for (; group < end; ++group) scan.rotate(path, group, 0);
  });
  return std::move(scan.sups);
}

WindowSups explosive_draws(const VectorView& series, ExplosiveWindows windows, Index first,
                           Index count, Seed seed, int threads) {
  SupScan scan(series.size(), windows, count);
  const PaddedPath source(series);
  const bool summed = windows.order <= 2 && !source.has_tiny_change();
  const Index grain = grain_for(scan.groups() * scan.group_work() / kLanes);
  parallel_for(count, grain, threads, [&](Index column, Index end) {
    PaddedPath path(series.size());
    for (; column < end; ++column) {
      path.draw(source, seed, first + column);
      for (Index group = 0; group < scan.groups(); ++group) {
        summed ? scan.sum(path, group, column) : scan.rotate(path, group, column);
        if (group % 64 == 63) check_interrupt();
      }
    }
  });
  scan.sups.skipped.resize(0, 0);
  return std::move(scan.sups);
}

}  // namespace nearunity
