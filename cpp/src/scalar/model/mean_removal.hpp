#pragma once

#include <array>
#include <vector>

#include "numerics.hpp"

// Least squares of a series on its mean terms, for the data and for every draw alike. V is a double
// or a vector with a series in each lane. O(terms) a row, with all the seasons as one term.

namespace nearunity {

// A break at `date` adds step(t) = [t >= date] to the level, and ramp(t) to the slope.
inline double ramp(Index t, Index date, Index length) {
  return static_cast<double>(std::max<Index>(t - date + 1, 0)) / static_cast<double>(length);
}

// The rows of an autoregression that are left out: those whose lags cross a jump in the level,
// which near a unit root is not estimated consistently, and those that hold an outlier.
inline std::vector<Index> dropped_rows(const MeanTerms& mean, const std::vector<Index>& breaks,
                                       Index length, Index order) {
  std::vector<Index> rows;
  const auto drop = [&](Index first, Index count) {
    for (Index t = std::max(first, order); t < std::min(first + count, length); ++t)
      rows.push_back(t - order);
  };
  for (const Index date : breaks) drop(date, mean.break_level ? order : 0);
  for (const Index date : mean.outliers) drop(date, order + 1);
  std::sort(rows.begin(), rows.end());
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

// Calls add(column) for the trend and for each term of the breaks whose dates are known.
template <class Add>
void for_each_trend_and_break(const MeanTerms& mean, Index length, const Add& add) {
  const auto add_ramp = [&](Index date) {
    add(Vector::NullaryExpr(length, [&](Index t) { return ramp(t, date, length); }));
  };
  if (mean.has_slope()) add_ramp(0);
  for (const Index date : mean.breaks) {
    if (mean.break_level)
      add(Vector::NullaryExpr(length, [&](Index t) { return t >= date ? 1.0 : 0.0; }));
    if (mean.break_slope) add_ramp(date);
  }
}

// What does not depend on the series.
struct MeanDesign {
  MeanDesign() = default;
  MeanDesign(const MeanTerms& terms, Index observations);

  // Replaces each outlier by its neighbours' mean.
  template <class V>
  void fill_outliers(V* y) const {
    for (std::size_t i = 0; i < neighbours.size(); ++i)
      y[mean.outliers[i]] = (y[neighbours[i].first] + y[neighbours[i].second]) / 2;
  }

  MeanTerms mean;
  Index length = 0;
  Vector season_share;  // 1 / the observations kept in each season; empty for breaks alone
  // Where each regime has terms of its own and there are no seasons: the regimes' edges, and those
  // terms, orthonormal within each regime. The cost then does not grow with the number of breaks.
  std::vector<Index> edges;
  Matrix regime_basis;
  Matrix basis;  // length x the other known terms: orthonormal, net of all those, 0 at outliers
  std::vector<std::pair<Index, Index>> neighbours;  // each outlier's nearest kept observations
  Index first_date = 0;                             // that the search considers
  Matrix search;  // 3 x dates: the inverse cross-products of step and ramp, net of the known terms

 private:
  void prepare_regimes(const Vector& kept);
  void prepare_search(const Vector& kept);
};

template <class V, class Scalar>
class MeanRemover {
 public:
  explicit MeanRemover(const MeanDesign& design)
      : design_(design),
        regimes_(design.regime_basis.data(),
                 design.regime_basis.data() + design.regime_basis.size()),
        basis_(design.basis.data(), design.basis.data() + design.basis.size()),
        search_(design.search.data(), design.search.data() + design.search.size()) {}

  // Leaves the deviations in y, with each outlier replaced by its neighbours' mean.
  [[gnu::noinline]] void remove(V* y) {
    remove_known(y);
    if (design_.mean.search) {
      find_break(y);
      const Index n = design_.length;
      const V rise = slope / static_cast<Scalar>(n);
      for (Index t = design_.first_date; t < n; ++t) {
        const V since = static_cast<Scalar>(t + 1) - date;
        y[t] -= since > 0 ? level + rise * since : V{};
      }
      remove_known(y);
    }
    design_.fill_outliers(y);
  }

  // Leaves 0 at the outliers.
  void remove_known(V* y) const {
    const Index n = design_.length, period = design_.season_share.size();
    for (const Index outlier : design_.mean.outliers) y[outlier] = V{};
    if (!design_.mean.seasons.empty()) remove_seasons_by_date(y);
    for (Index season = 0; season < period && design_.mean.seasons.empty(); ++season) {
      V sum{};
      for (Index t = season; t < n; t += period) sum += y[t];
      sum *= static_cast<Scalar>(design_.season_share[season]);
      for (Index t = season; t < n; t += period) y[t] -= sum;
    }
    for (std::size_t regime = 1; regime < design_.edges.size(); ++regime) {
      const Index first = design_.edges[regime - 1], count = design_.edges[regime] - first;
      for (Index column = 0; column < design_.regime_basis.cols(); ++column) {
        const Scalar* q = regimes_.data() + column * n + first;
        subtract(y + first, dot(q, y + first, count), q, count);
      }
    }
    for (Index column = 0; column < design_.basis.cols(); ++column) {
      const Scalar* q = basis_.data() + column * n;
      subtract(y, dot(q, y, n), q, n);
    }
    for (const Index outlier : design_.mean.outliers) y[outlier] = V{};
  }

  V date{}, level{}, slope{};  // of the break that the search found

 private:
  void remove_seasons_by_date(V* y) const {
    const Index* season = design_.mean.seasons.data();
    std::vector<V> means(design_.season_share.size());
    for (Index t = 0; t < design_.length; ++t) means[season[t]] += y[t];
    for (Index s = 0; s < design_.season_share.size(); ++s)
      means[s] *= static_cast<Scalar>(design_.season_share[s]);
    for (Index t = 0; t < design_.length; ++t) y[t] -= means[season[t]];
  }

  // The date at which a break takes the most from the sum of squares.
  void find_break(const V* y) {
    const Index n = design_.length, last = design_.first_date + design_.search.cols() - 1;
    const Scalar per_step = 1 / static_cast<Scalar>(n);
    V with_step{}, with_ramp{}, most = V{} - 1, best_level{}, best_slope{};
    V best_date = V{} + static_cast<Scalar>(last);
    for (Index t = n - 1; t >= design_.first_date; --t) {
      with_step += y[t];
      with_ramp += per_step * with_step;
      if (t > last) continue;
      const Scalar* inverse = search_.data() + 3 * (t - design_.first_date);
      const V level_shift = inverse[0] * with_step + inverse[1] * with_ramp;
      const V slope_shift = inverse[1] * with_step + inverse[2] * with_ramp;
      const V gain = level_shift * with_step + slope_shift * with_ramp;
      const auto better = gain > most;
      most = better ? gain : most;
      best_date = better ? V{} + static_cast<Scalar>(t) : best_date;
      best_level = better ? level_shift : best_level;
      best_slope = better ? slope_shift : best_slope;
    }
    date = best_date;
    level = best_level;
    slope = best_slope;
  }

  const MeanDesign& design_;
  std::vector<Scalar> regimes_, basis_, search_;
};

}  // namespace nearunity
