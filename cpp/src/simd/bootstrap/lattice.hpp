#pragma once

#include <array>
#include <optional>
#include <vector>

#include "numerics.hpp"

// The values of alpha at which a series' distribution is simulated. Between two of them each
// quantile is interpolated. On the stationary side the t-statistic's limit quantiles are all but
// linear in (1 + h / 4)^(-1/2), with h = rows (1 - alpha) / (1 - sum psi), so few nodes are needed
// there. On the explosive side they swing until h = -6.

namespace nearunity {

class Lattice {
 public:
  // `unit` is the change in alpha that moves h by 1. `mirrored` says that alpha = -1 is a root too.
  // Breaks and a fitted start bend the quantiles more, and get closer nodes.
  // Slow draws get fewer, for which they give the unit at alpha = 1: it is larger at a high order.
  Lattice(double estimate, double se, double unit, std::optional<double> unit_at_one, bool mirrored,
          bool bent)
      : unit_(unit) {
    // With nodes just outside the likely ends of a 95% interval, few cells hold its crossings.
    const std::array<double, 2> marks{estimate + 2.8 * se, estimate - 2.2 * se};
    const auto walk = [&](double direction) {
      const double scale = direction < 0 ? unit : std::max(unit, unit_at_one.value_or(0));
      for (double alpha = 1; std::abs(alpha) < kFarthest;) {
        const double h = (1 - alpha) / scale;
        double step = scale * (direction < 0 ? (bent ? 2 : 3) * (h + 2)
                               : h > -5.9    ? 1.5
                                             : -0.55 * h);
        // Past the cap on a draw's growth, the null changes only on the scale of the standard
        // error.
        if (h < kCapped) step = std::max(step, se * (unit_at_one ? 1.5 : 0.125));
        // The null's shocks change with alpha too, on the scale of its standard error.
        double widest = std::max(3 * se, std::abs(alpha - estimate) / 2);
        for (const double mark : marks) {
          if (!unit_at_one || direction > 0 || mark > std::min(alpha - 1e-6 * se, 1 - 2 * unit))
            continue;
          // The way to the mark, in equal ratios of h + 1.5.
          const double ratio = ((1 - mark) / unit + 1.5) / (h + 1.5);
          const double cells = std::ceil(std::log(ratio) / std::log(bent ? 3.7 : 5));
          step = unit * (h + 1.5) * (std::pow(ratio, 1 / cells) - 1);
          if (alpha < estimate + 6 * se) widest = kInf;
          break;
        }
        step = std::min(step, widest);
        if (mirrored) step = std::min(step, std::max(1.5 * unit, std::abs(alpha + 1) / 2));
        nodes_.push_back(alpha +=
                         direction * std::max(step, 1e-14 * std::max(std::abs(alpha), 1.0)));
      }
    };
    walk(-1);
    std::reverse(nodes_.begin(), nodes_.end());
    nodes_.push_back(1);
    walk(1);
  }

  // And at -1 too, if `both`.
  void end_at_one(bool both) {
    nodes_.erase(std::upper_bound(nodes_.begin(), nodes_.end(), 1.0), nodes_.end());
    if (!both) return;
    nodes_.erase(nodes_.begin(), std::upper_bound(nodes_.begin(), nodes_.end(), -1.0));
    nodes_.insert(nodes_.begin(), -1);
  }

  Index size() const { return static_cast<Index>(nodes_.size()); }
  double operator[](Index node) const { return nodes_[node]; }

  // The node at or just below alpha, but never the last.
  Index cell(double alpha) const {
    const Index above = std::upper_bound(nodes_.begin(), nodes_.end(), alpha) - nodes_.begin();
    return std::clamp<Index>(above - 1, 0, size() - 2);
  }

  // The weight of node cell + 1.
  double share(Index cell, double alpha) const {
    const double low = nodes_[cell], high = nodes_[cell + 1];
    const double linear = std::clamp((alpha - low) / (high - low), 0.0, 1.0);
    if (high > 1) return linear;
    // With s = sqrt(4 + h), this is linear in 1 / s, written without cancellation.
    const auto s = [&](double at) {
      return std::sqrt(4 + (1 - std::clamp(at, low, high)) / unit_);
    };
    return linear * s(high) * (s(low) + s(high)) / (s(alpha) * (s(low) + s(alpha)));
  }

 private:
  static constexpr double kFarthest = 1e6, kCapped = -9.25;

  double unit_;
  std::vector<double> nodes_;
};

}  // namespace nearunity
