#include "nearunity/runtime.hpp"
#include "simd/bootstrap/sample.hpp"
#include "simd/bootstrap/stopping.hpp"

namespace nearunity {
namespace {

// A cell is looked at in this many parts, since it can hold two crossings.
constexpr int kParts = 16;

class SetSearch {
 public:
  SetSearch(NullDistribution& distribution, const Criticals& criticals)
      : distribution_(distribution),
        criticals_(criticals),
        lattice_(distribution.lattice()),
        nodes_(lattice_.size()) {
    first_ = lattice_.cell(distribution.estimate());
    last_ = first_ + 1;
    while (!settle(first_) && first_ > 0) --first_;
    while (!settle(last_) && last_ < lattice_.size() - 1) ++last_;
    while (complete_crossed_cells() || complete_dipping_cells()) {
    }
  }

  // The set's ends in pairs, and the alpha under which the statistic is the median: of several, the
  // nearest to least squares.
  void read(std::vector<double>& edges, double& estimate) const {
    if (accepts(first_)) edges.push_back(criticals_[kUpper].is_open() ? -kInf : lattice_[first_]);
    std::vector<double> medians;
    for (Index cell = first_; cell < last_; ++cell) {
      if (!nodes_[cell].complete || !nodes_[cell + 1].complete) continue;
      for (const Which which : {kUpper, kMedian, kLower}) {
        add_crossings(cell, which, which == kMedian ? medians : edges);
      }
    }
    if (accepts(last_)) edges.push_back(criticals_[kLower].is_open() ? kInf : lattice_[last_]);
    std::sort(edges.begin(), edges.end());
    if (medians.empty()) medians.push_back(lattice_[nodes_[first_].over[kMedian] ? last_ : first_]);
    const auto nearer = [&](double a, double b) {
      return std::abs(distribution_.statistic(a)) < std::abs(distribution_.statistic(b));
    };
    estimate = undefined_ ? kNaN : *std::min_element(medians.begin(), medians.end(), nearer);
  }

  double unit_root_share() const {
    const Index cell = lattice_.cell(1);
    const Node& node = nodes_[lattice_[cell] < 1 ? cell + 1 : cell];
    return node.complete ? complete_share_ : share_below(node.draws);
  }

 private:
  struct Node {
    std::vector<double> draws;
    bool complete = false;
    bool searched = false;       // for a dip, in the cell above it
    std::array<bool, 3> over{};  // whether the statistic is above each critical value
    std::array<double, 3> critical{};
  };

  double share_below(const std::vector<double>& draws) const {
    const double t = distribution_.statistic(1);
    const auto below = std::count_if(draws.begin(), draws.end(), [t](double x) { return x < t; });
    return draws.empty()
               ? kNaN
               : (static_cast<double>(below) + 0.5) / static_cast<double>(draws.size() + 1);
  }

  bool accepts(Index i) const { return nodes_[i].over[kLower] && !nodes_[i].over[kUpper]; }

  std::optional<bool> foresee(Index i, Which which, double t) {
    return foresee_side(distribution_, lattice_[i], nodes_[i].draws, criticals_[which], t);
  }

  // Finds on which side of each critical value the statistic lies, and whether the search ends
  // here.
  bool settle(Index i) {
    const bool last = Limits(distribution_).ends_at(lattice_[i], nodes_[i].draws);
    for (const Which which : {kUpper, kMedian, kLower}) {
      const std::optional<bool> over = foresee(i, which, distribution_.statistic(lattice_[i]));
      if (!over) {
        complete(i);
        break;
      }
      nodes_[i].over[which] = *over;
    }
    return last || undefined_;
  }

  void complete(Index i) {
    Node& node = nodes_[i];
    if (std::exchange(node.complete, true)) return;
    distribution_.extend(lattice_[i], distribution_.draws(), node.draws);
    distribution_.finish(lattice_[i], node.draws);
    if (lattice_[i] == 1) complete_share_ = share_below(node.draws);
    Sample absolute_draws = criticals_[kUpper].absolute ? Sample(node.draws, true) : Sample();
    Sample draws(std::move(node.draws), false);
    undefined_ = undefined_ || draws.size() == 0;
    for (const Which which : {kUpper, kMedian, kLower}) {
      const Critical& critical = criticals_[which];
      node.critical[which] =
          critical.is_open()
              ? std::copysign(kInf, critical.probability - 0.5)
              : critical.sign *
                    (critical.absolute ? absolute_draws : draws).quantile(critical.probability);
      node.over[which] = distribution_.statistic(lattice_[i]) > node.critical[which];
    }
  }

  bool complete_crossed_cells() {
    for (Index cell = first_; cell < last_; ++cell) {
      const Node &low = nodes_[cell], &high = nodes_[cell + 1];
      if (low.over == high.over || (low.complete && high.complete)) continue;
      complete(cell);
      complete(cell + 1);
      return true;
    }
    return false;
  }

  // The weight is convex in alpha, so the statistic can dip under a critical value inside a cell
  // although it is above it at both nodes.
  bool complete_dipping_cells() {
    for (Index cell = first_; cell < last_ && lattice_[cell] < 1; ++cell) {
      if (std::exchange(nodes_[cell].searched, true)) continue;
      for (const Which which : {kUpper, kMedian, kLower}) {
        if (!may_dip(cell, which)) continue;
        complete(cell);
        complete(cell + 1);
        return true;
      }
    }
    return false;
  }

  bool may_dip(Index cell, Which which) {
    const Node &low = nodes_[cell], &high = nodes_[cell + 1];
    if (criticals_[which].is_open() || !low.over[which] || !high.over[which]) return false;
    if (low.complete && high.complete) return false;
    // With the upper node's critical value as high as it can be, this is the most that the lower
    // node's can be without a dip.
    const double upper =
        high.complete ? high.critical[which] : distribution_.statistic(lattice_[cell + 1]);
    double most = kInf;
    for (int part = 1; part < kParts; ++part) {
      const double alpha = place(cell, part), share = lattice_.share(cell, alpha);
      most = std::min(most, (distribution_.statistic(alpha) - share * upper) / (1 - share));
    }
    return low.complete ? most <= low.critical[which] : !foresee(cell, which, most).value_or(false);
  }

  double place(Index cell, int part) const {
    return lattice_[cell + 1] - (lattice_[cell + 1] - lattice_[cell]) * (kParts - part) / kParts;
  }

  void add_crossings(Index cell, Which which, std::vector<double>& to) const {
    if (criticals_[which].is_open()) return;
    const double from = nodes_[cell].critical[which],
                 rise = nodes_[cell + 1].critical[which] - from;
    const auto excess = [&](double alpha) {
      return distribution_.statistic(alpha) - (from + lattice_.share(cell, alpha) * rise);
    };
    double before = lattice_[cell];
    bool side = nodes_[cell].over[which];
    for (int part = 1; part <= kParts; ++part) {
      const double after = place(cell, part);
      if ((part == kParts ? nodes_[cell + 1].over[which] : excess(after) > 0) != side) {
        double low = before, high = after;
        for (int step = 0; step < (distribution_.statistic_is_linear() ? 16 : 5); ++step)
          ((excess((low + high) / 2) > 0) == side ? low : high) = (low + high) / 2;
        // Over so short a stretch the excess is a straight line.
        const double share = excess(low) / (excess(low) - excess(high));
        to.push_back(low + (high - low) * std::fmin(std::fmax(share, 0), 1));
        side = !side;
      }
      before = after;
    }
  }

  NullDistribution& distribution_;
  const Criticals& criticals_;
  Lattice lattice_;
  std::vector<Node> nodes_;
  Index first_ = 0, last_ = 0;
  double complete_share_ = kNaN;
  bool undefined_ = false;
};

}  // namespace

InterpolatedSets interpolated_sets(const Bootstrap& bootstrap, const InterpolatedData& data,
                                   double least, double most, int threads) {
  data.validate(bootstrap);
  const Criticals criticals = criticals_of(bootstrap.absolute, least, most);
  const Index count = data.fits.resid.cols();
  InterpolatedSets sets{std::vector<std::vector<double>>(count), Vector(count), IndexVector(count),
                        Vector(count)};
  parallel_for_outer(count, 1, threads, [&](Index begin, Index end, int inner) {
    for (Index j = begin; j < end; ++j) {
      NullDistribution distribution(bootstrap, data, j, inner);
      const SetSearch search(distribution, criticals);
      search.read(sets.edges[j], sets.estimate[j]);
      sets.unit_root_share[j] = search.unit_root_share();
      sets.coarse[j] = distribution.is_coarse() ? 1 : 0;
    }
  });
  return sets;
}

}  // namespace nearunity
