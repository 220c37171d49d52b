#pragma once

#include <optional>

#include "nearunity/runtime.hpp"
#include "simd/lanes/householder.hpp"
#include "simd/lanes/lookahead.hpp"
#include "simd/model/lane_source.hpp"

namespace nearunity {

// The rows [X, dy] of an autoregression of (y - center) / scale, a tile at a time. The lagged
// changes are shifted views of one buffer, so a tile costs the same at any order.
//
// With T = Vec each lane is a series, and memory is one copy of the group. With T = double the
// lanes are consecutive rows of one series, which is read where it lies.
template <class T>
class ArDesign {
 public:
  static constexpr bool kOneSeries = std::is_same_v<T, double>;
  static constexpr Index kRows = kOneSeries ? kLanes : 1;  // in a vector
  static constexpr Index kDepth = TileQr<T>::kDepth;       // vectors in a column of a tile
  static constexpr Index kBlock = 4;                       // a tile's depth is a multiple of this

  // y_{t-1} comes either straight after the mean terms, which nests the orders, or last in X.
  ArDesign(Index length, const Model& model, bool level_first)
      : model_(model),
        length_(length),
        level_(level_first ? model.terms() : model.regressors() - 1),
        copy_(kOneSeries ? 0 : length),
        tile_(4 * kDepth + ceil_div(model.order, kRows)),
        columns_(model.regressors() + 1) {
    if (model.terms() > 0) columns_[0] = ones();
    if (model.terms() > 1) columns_[1] = times();
    columns_[level_] = levels();
    for (Index lag = 0; lag < model.order; ++lag) columns_[change_column(lag)] = changes() - lag;
  }
  ArDesign(const ArDesign&) = delete;
  ArDesign& operator=(const ArDesign&) = delete;

  void read(const MatrixView& series, const LaneGroup& group) {
    if constexpr (kOneSeries) {
      series_ = series.col(group.first).data();
    } else {
      group.read(series, copy_.data());
      series_ = copy_.data();
      ahead_ = Lookahead(series, group.first + kLanes, 0, length_);
    }
    find_units();
  }

  void read(const LaneSource& source, const LaneGroup& group) {
    source(group, copy_.data());
    series_ = copy_.data();
    find_units();
  }

  // The factors of the rows, which the columns are still without.
  void read_weights(const MatrixView& weights, const LaneGroup& group) {
    weights_.resize(rows() + kDepth * kRows);
    if constexpr (kOneSeries) {
      std::copy_n(weights.col(group.first).data(), rows(), weights_.data());
    } else {
      group.read(weights, weights_.data());
    }
  }

  bool is_weighted() const { return !weights_.empty(); }
  // For one series, the rows of weight 0 if they are few and all the others have weight 1.
  std::optional<std::vector<Index>> few_dropped_rows() const {
    if constexpr (kOneSeries) {
      std::vector<Index> dropped;
      for (Index t = 0; t < rows(); ++t) {
        if (weights_[t] == 1) continue;
        if (weights_[t] != 0 || 8 * static_cast<Index>(dropped.size()) > rows()) return {};
        dropped.push_back(t);
      }
      return dropped;
    }
    return {};
  }
  const T* weights(Index first_row) { return is_weighted() ? weights_.data() + first_row : ones(); }

  // Calls body(first row, rows, depth). Rows that only fill up the depth are 0 in every
  // column but the lagged changes.
  template <class Body>
  void for_each_tile(const Body& body) {
    constexpr Index kTileRows = kDepth * kRows;
    for (Index first = 0; first < rows(); first += kTileRows) {
      if (first % (256 * kTileRows) == 255 * kTileRows) check_interrupt();
      const Index count = std::min(kTileRows, rows() - first);
      const Index depth = kBlock * ceil_div(count, kBlock * kRows);
      fill(first, count, depth);
      body(first, count, depth);
    }
  }

  // Vector t of a column.
  NEARUNITY_INLINE static Vec at(const T* column, Index t) {
    if constexpr (kOneSeries) {
      return load(column + t * kRows);
    } else {
      return column[t];
    }
  }

  // A sum over rows, from its parts in the lanes.
  NEARUNITY_INLINE static T total(Vec parts) {
    if constexpr (kOneSeries) {
      return total_of(parts);
    } else {
      return parts;
    }
  }

  const T* column(Index j) const { return columns_[j]; }
  T* ones() { return part(0); }
  T* times() { return part(kDepth); }
  T* levels() { return part(2 * kDepth); }
  T* changes() { return part(static_cast<Index>(tile_.size()) - kDepth); }

  // dy_t, for t from 1.
  T change(Index t) const { return series_[t] * shrink_ - series_[t - 1] * shrink_; }

  // One row of [X, dy].
  void read_row(Index row, T* out) const {
    const auto n = static_cast<double>(rows());
    if (model_.terms() > 0) out[0] = T{} + 1;
    if (model_.terms() > 1) out[1] = T{} + (static_cast<double>(row) - (n - 1) / 2) / n;
    out[level_] = series_[model_.order + row - 1] * shrink_ - shift_;
    for (Index lag = 0; lag < model_.order; ++lag)
      out[change_column(lag)] = change(model_.order + row - lag);
  }

  // Where dy_{t-lag} stands. Lag 0 is the response.
  Index change_column(Index lag) const {
    if (lag == 0) return model_.regressors();
    return model_.terms() + lag - (level_ == model_.terms() ? 0 : 1);
  }
  Index level_column() const { return level_; }
  Index rows() const { return length_ - model_.order; }
  const Model& model() const { return model_; }

  // For one series, all lanes are alike. `spread` is the range as a share of the largest value, and
  // `noise` the norm of a column of rounding errors.
  Vec center{}, scale{}, noise{}, spread{};

 private:
  T* part(Index start) { return reinterpret_cast<T*>(tile_.data() + start); }

  static T from_lanes(Vec alike) {
    if constexpr (kOneSeries) {
      return alike[0];
    } else {
      return alike;
    }
  }

  void find_units() {
    const auto [low, high] = range();
    const Vec magnitude = max(abs(low), abs(high));
    if constexpr (kOneSeries) {
      scale = broadcast(binary_scale(magnitude[0]));
    } else {
      scale = gather([&](int lane) { return binary_scale(magnitude[lane]); });
    }
    // The middle observation keeps a level far from zero from costing digits.
    center = model_.terms() > 0 ? series_[length_ / 2] - Vec{} : Vec{};
    const Vec shrink = 1 / scale;
    shrink_ = from_lanes(shrink);
    shift_ = from_lanes(center * shrink);
    spread = (high * shrink - low * shrink) / (magnitude * shrink);
    noise = magnitude * shrink * (kNoise * std::sqrt(static_cast<double>(rows())));
  }

  // Inlined, it would keep its bounds on the stack.
  [[gnu::noinline]] std::pair<Vec, Vec> range() const {
    Vec low = series_[0] - Vec{}, high = low;
    Index t = 0;
    for (; t + 2 * kRows <= length_; t += 2 * kRows) {
      const Vec a = at(series_ + t, 0), b = at(series_ + t, 1);
      low = min(min(a, b), low);
      high = max(max(a, b), high);
    }
    for (; t < length_; ++t) {
      low = min(series_[t] - Vec{}, low);
      high = max(series_[t] - Vec{}, high);
    }
    if constexpr (kOneSeries) return {broadcast(min_lane(low)), broadcast(max_lane(high))};
    return {low, high};
  }

  void fill(Index first, Index count, Index depth) {
    const T* __restrict before = series_ + model_.order + first - 1;
    T* __restrict one = ones(), * __restrict level = levels(), * __restrict now = changes();
    const T shrink = shrink_, shift = shift_;
    for (Index t = 1 - model_.order; t < 0; ++t) now[t] = change(model_.order + first + t);
    const auto fill_row = [&](Index t) {
      level[t] = before[t] * shrink - shift;
      now[t] = before[t + 1] * shrink - before[t] * shrink;
    };
    Lookahead ahead = ahead_;
    Index row = 0;
    for (; !kOneSeries && row + 2 <= count && !ahead.is_done(); row += 2) {
      ahead.step<false>();
      fill_row(row);
      fill_row(row + 1);
    }
    ahead_ = ahead;
#pragma GCC unroll 4
    for (; row < count; ++row) fill_row(row);
    for (Index t = ones_filled_; t < count; ++t) one[t] = T{} + 1;
    for (Index t = count; t < depth * kRows; ++t) one[t] = level[t] = now[t] = T{};
    ones_filled_ = count;
    if (model_.terms() < 2) return;
    const auto n = static_cast<double>(rows());
    Vec time = gather([](int lane) { return kOneSeries ? static_cast<double>(lane) : 0.0; });
    time += static_cast<double>(first) - (n - 1) / 2;
    for (Index t = 0; t < depth; ++t, time += static_cast<double>(kRows)) {
      tile_[kDepth + t] = time * (1 / n) * at(one, t);
    }
  }

  Model model_;
  Index length_, level_, ones_filled_ = 0;
  const T* series_ = nullptr;
  T shrink_{}, shift_{};
  Lookahead ahead_;
  std::vector<Vec> copy_, tile_;
  std::vector<T> weights_;
  std::vector<const T*> columns_;
};

}  // namespace nearunity
