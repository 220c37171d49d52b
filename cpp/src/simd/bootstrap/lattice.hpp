#pragma once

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
  Lattice(double estimate, double se, double unit, bool mirrored, bool bent) : unit_(unit) {
    const auto walk = [&](double direction) {
      for (double alpha = 1; std::abs(alpha) < kFarthest;) {
        const double h = (1 - alpha) / unit;
        double step = unit * (direction < 0 ? (bent ? 2 : 3) * (h + 2)
                              : h > -5.9    ? 1.5
                                            : -0.55 * h);
        // Past the cap on a draw's growth, the null changes only on the scale of the standard
        // error.
        if (h < kCapped) step = std::max(step, se / 8);
        // The null's shocks change with alpha too, on the scale of its standard error.
        step = std::min(step, std::max(3 * se, std::abs(alpha - estimate) / 2));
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
