#pragma once

#include <vector>

#include "numerics.hpp"

namespace nearunity {

// A critical value: sign times a quantile of the draws, or of their absolute values.
struct Critical {
  double probability;
  bool absolute;
  double sign;

  bool is_open() const { return probability <= 0 || probability >= 1; }
};

// Tells from the first of `total` draws on which side of a critical value a statistic will lie.
class Pilot {
 public:
  Pilot(const Critical& critical, double statistic, Index total)
      : critical_(critical), value_(critical.sign * statistic), total_(static_cast<double>(total)) {
    if (critical.is_open()) side_ = critical.probability <= 0 ? 1 : -1;
  }

  // Takes in the draws that it has not yet seen.
  void read(const std::vector<double>& draws) {
    if (is_sure() || draws.empty()) return;
    const double value = value_;
    Index below = 0, above = 0;
    for (std::size_t i = seen_; i < draws.size(); ++i) {
      below += shown(draws[i]) < value ? 1 : 0;
      above += shown(draws[i]) >= value ? 1 : 0;
    }
    below_ += below;
    above_ += above;
    seen_ = draws.size();
    if (below_ + above_ < static_cast<Index>(seen_)) return;  // some are NaN
    if (evidence(static_cast<double>(below_), static_cast<double>(seen_)) > kEvidence ||
        ((below_ == 0 || above_ == 0) && is_far_out(draws, likelier_side())))
      side_ = likelier_side();
  }

  // How many draws to have at the next look: the fewest, in whole steps, that would settle it if
  // the rest leaned further than those so far by 1.5 standard errors.
  Index next_look(Index step) const {
    const auto made = static_cast<Index>(seen_);
    const auto seen = static_cast<double>(seen_), below = static_cast<double>(below_);
    const double se = std::sqrt((below + 0.5) * (seen - below + 0.5) / seen) / seen;
    const double rate = std::clamp(below / seen + 1.5 * se * likelier_side(), 0.0, 1.0);
    Index few = 0, enough = ceil_div(static_cast<Index>(total_) - made, step);
    while (enough - few > 1) {
      const Index middle = (few + enough) / 2;
      const auto more = static_cast<double>(middle * step);
      (evidence(below + rate * more, seen + more) > kEvidence ? enough : few) = middle;
    }
    return made + enough * step;
  }

  bool is_sure() const { return side_ != 0; }
  bool is_over() const { return side_ * critical_.sign > 0; }

 private:
  // All the draws would overturn a verdict with a chance under exp(-kEvidence).
  static constexpr double kEvidence = 9;

  double shown(double draw) const { return critical_.absolute ? std::abs(draw) : draw; }

  int likelier_side() const {
    return static_cast<double>(below_) > static_cast<double>(seen_) * critical_.probability ? 1
                                                                                            : -1;
  }

  // To overturn the verdict, `needed` of all the draws must lie below the value. The first draws
  // are a sample from those without replacement, and this is Chernoff's bound on their count: the
  // divergence of the seen from the whole, plus that of the unseen.
  double evidence(double below, double seen) const {
    const int side = likelier_side();
    // The quantile lies between two draws, and this is the rank of the nearer one.
    const double rank = critical_.probability * (total_ + 1);
    const double needed = side > 0 ? std::ceil(rank) - 1 : std::floor(rank);
    const double share = needed / total_, unseen = total_ - seen, rest = needed - below;
    if (side * (below - seen * share) <= 0) return 0;
    if (rest < 0 || rest > unseen) return kInf;
    const auto term = [](double found, double expected) {
      return found <= 0 ? 0 : found * std::log(found / expected);
    };
    return term(below, seen * share) + term(seen - below, seen * (1 - share)) +
           term(rest, unseen * share) + term(unseen - rest, unseen * (1 - share));
  }

  // For a value beyond all the draws. sqrt(-2 ln p) exceeds the normal's quantile.
  bool is_far_out(const std::vector<double>& draws, int side) const {
    const auto count = static_cast<double>(draws.size());
    double sum = 0, squares = 0;
    for (const double draw : draws) {
      sum += shown(draw);
      squares += shown(draw) * shown(draw);
    }
    const double mean = sum / count, sd = std::sqrt(squares / count - mean * mean);
    const double p = critical_.probability;
    const double reach = std::sqrt(-2 * std::log(side > 0 ? 1 - p : p)) + 3.5 / std::sqrt(count);
    return std::abs(value_ - mean) > reach * sd;
  }

  Critical critical_;
  double value_, total_;
  std::size_t seen_ = 0;
  Index below_ = 0, above_ = 0;
  int side_ = 0;  // of the value from the quantile, once that is sure
};

}  // namespace nearunity
