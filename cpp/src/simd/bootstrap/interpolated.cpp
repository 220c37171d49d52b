#include "nearunity/bootstrap.hpp"
#include "simd/bootstrap/null_distribution.hpp"
#include "simd/bootstrap/pilot.hpp"
#include "simd/bootstrap/sample.hpp"

namespace nearunity {
namespace {

// A node whose first draws show on which side of every critical value the statistic lies needs no
// more. They are looked at after each step: this many draws, or a quarter of those so far.
constexpr Index kStepDraws = 64;
// The search goes on until the statistic is this large, since a set can be split.
constexpr double kSearchReach = 4;
// A cell is looked at in this many parts, since it can hold two crossings.
constexpr int kParts = 16;

enum Which { kUpper, kMedian, kLower };  // alpha is accepted where lower < t <= upper
using Criticals = std::array<Critical, 3>;

class SetSearch {
 public:
  SetSearch(NullDistribution& distribution, const Criticals& criticals)
      : distribution_(distribution),
        criticals_(criticals),
        lattice_(distribution.lattice()),
        nodes_(lattice_.size()) {
    first_ = last_ = lattice_.cell(distribution.estimate());
    settle(first_);
    // The set must agree with the test of a unit root, however far off that is.
    const Index unit_root = lattice_.unit_root();
    settle(unit_root);
    if (!beyond(unit_root, unit_root < first_)) {
      while (first_ > unit_root) settle(--first_);
      while (last_ < unit_root) settle(++last_);
    }
    while (widen() || complete_crossed_cells() || complete_dipping_cells()) {
    }
  }

  // The set's ends in pairs, and the lowest alpha under which the statistic is the median.
  void read(std::vector<double>& edges, double& estimate) const {
    if (accepts(first_)) edges.push_back(-kInf);
    std::vector<double> medians;
    for (Index cell = first_; cell < last_; ++cell) {
      if (!nodes_[cell].complete || !nodes_[cell + 1].complete) continue;
      for (const Which which : {kUpper, kMedian, kLower}) {
        add_crossings(cell, which, which == kMedian ? medians : edges);
      }
    }
    if (accepts(last_)) edges.push_back(kInf);
    std::sort(edges.begin(), edges.end());
    estimate = undefined_ || medians.empty() ? kNaN : medians.front();
  }

 private:
  struct Node {
    std::vector<double> draws;
    bool settled = false, complete = false;
    bool searched = false;       // for a dip, in the cell above it
    std::array<bool, 3> over{};  // whether the statistic is above each critical value
    std::array<double, 3> critical{};
  };

  bool accepts(Index i) const { return nodes_[i].over[kLower] && !nodes_[i].over[kUpper]; }

  // Whether the statistic is above (or below) every critical value that there is.
  bool beyond(Index i, bool above) const {
    for (const Which which : {kUpper, kMedian, kLower}) {
      if (!criticals_[which].is_open() && nodes_[i].over[which] != above) return false;
    }
    return true;
  }

  // Whether `t` is above a node's critical value. Nothing if it takes all the draws to tell.
  std::optional<bool> foresee(Index i, Which which, double t) {
    if (!distribution_.draws_are_final(lattice_[i])) return std::nullopt;
    std::vector<double>& draws = nodes_[i].draws;
    Pilot pilot(criticals_[which], t, distribution_.draws());
    for (pilot.read(draws); !pilot.is_sure(); pilot.read(draws)) {
      const auto made = static_cast<Index>(draws.size());
      const Index count = made + std::max(kStepDraws, made / 128 * 32);
      if (count + kStepDraws > distribution_.draws()) return std::nullopt;
      distribution_.extend(lattice_[i], count, draws);
    }
    return pilot.is_over();
  }

  void settle(Index i) {
    if (std::exchange(nodes_[i].settled, true)) return;
    for (const Which which : {kUpper, kMedian, kLower}) {
      const std::optional<bool> over = foresee(i, which, distribution_.statistic(lattice_[i]));
      if (!over) return complete(i);
      nodes_[i].over[which] = *over;
    }
  }

  void complete(Index i) {
    Node& node = nodes_[i];
    if (std::exchange(node.complete, true)) return;
    distribution_.extend(lattice_[i], distribution_.draws(), node.draws);
    distribution_.finish(lattice_[i], node.draws);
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

  bool widen() {
    const auto open = [&](Index i, bool above) {
      const double t = distribution_.statistic(lattice_[i]);
      return !undefined_ && (!beyond(i, above) || (above ? t : -t) < kSearchReach);
    };
    const Index before = last_ - first_;
    while (first_ > 0 && open(first_, true)) settle(--first_);
    while (last_ < lattice_.size() - 1 && open(last_, false)) settle(++last_);
    return last_ - first_ > before;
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
    const auto over = [&](double alpha) {
      return distribution_.statistic(alpha) > from + lattice_.share(cell, alpha) * rise;
    };
    double before = lattice_[cell];
    bool side = nodes_[cell].over[which];
    for (int part = 1; part <= kParts; ++part) {
      const double after = place(cell, part);
      if ((part == kParts ? nodes_[cell + 1].over[which] : over(after)) != side) {
        double low = before, high = after;
        for (int step = 0; step < 36; ++step)
          (over((low + high) / 2) == side ? low : high) = (low + high) / 2;
        to.push_back((low + high) / 2);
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
  bool undefined_ = false;
};

// The rows of interpolated_ranks, for hypotheses of one series.
class RankReader {
 public:
  RankReader(NullDistribution& distribution, bool absolute)
      : distribution_(distribution),
        absolute_(absolute),
        lattice_(distribution.lattice()),
        samples_(lattice_.size()) {}

  void read(double alpha, double* out) {
    const Index cell = lattice_.cell(alpha);
    const double share = lattice_.share(cell, alpha), t = distribution_.statistic(alpha);
    Sample &low = sample(share < 1 ? cell : cell + 1), &high = sample(share > 0 ? cell + 1 : cell);
    const Index count = low.size() > 0 && high.size() > 0 ? distribution_.draws() : 0;
    const auto ranked = [&](Index rank) {
      if (rank < 1 || rank > count) return rank < 1 ? -kInf : kInf;
      const double place = static_cast<double>(rank) / static_cast<double>(count + 1);
      return (1 - share) * low.quantile(place) + share * high.quantile(place);
    };
    Index below = 0;
    for (Index above = count + 1; above - below > 1;) {
      const Index middle = (below + above) / 2;
      (ranked(middle) <= (absolute_ ? std::abs(t) : t) ? below : above) = middle;
    }
    Eigen::Map<Vector>(out, 5) << static_cast<double>(below), ranked(below), ranked(below + 1),
        static_cast<double>(count), t;
  }

 private:
  Sample& sample(Index node) {
    std::optional<Sample>& kept = samples_[node];
    if (kept) return *kept;
    std::vector<double> draws;
    distribution_.extend(lattice_[node], distribution_.draws(), draws);
    distribution_.finish(lattice_[node], draws);
    return kept.emplace(std::move(draws), absolute_);
  }

  NullDistribution& distribution_;
  bool absolute_;
  Lattice lattice_;
  std::vector<std::optional<Sample>> samples_;
};

void validate(const Bootstrap& bootstrap, const InterpolatedData& data) {
  data.fits.validate(bootstrap);
  const Index series = data.fits.resid.cols(), lags = bootstrap.model.order - 1;
  require(
      bootstrap.resample == Resample::wild && bootstrap.studentize &&
          bootstrap.initial != Initial::any,
      "the interpolated distribution is for wild draws of the t-statistic from a modelled start");
  require(data.psi.rows() == lags && data.psi.cols() == series &&
              data.psi_loadings.rows() == lags && data.psi_loadings.cols() == series,
          "psi and its loadings must be (order - 1) x series");
  require(
      data.weights.size() == 0 || (data.weights.rows() == data.fits.resid.rows() &&
                                   data.weights.cols() == series && data.coarse == Coarse::never),
      "weights must be rows x series, and need the full draws");
  const bool search = bootstrap.model.mean.search;
  require(!(search || data.legs.size() > 0) ||
              (data.deviations.rows() == data.fits.resid.rows() + lags + 1 &&
               data.deviations.cols() == series),
          "a search or a hedge needs each series' deviations");
  require(!search || (data.weights.size() == 0 && data.dates.size() == series &&
                      data.shifts.rows() == 2 && data.shifts.cols() == series),
          "a search needs each series' date and shifts, and no weights");
  require(data.coarse == Coarse::never || data.normal_scores.size() == bootstrap.draws,
          "the coarse distribution needs a normal score for each draw");
}

}  // namespace

InterpolatedSets interpolated_sets(const Bootstrap& bootstrap, const InterpolatedData& data,
                                   double least, double most, int threads) {
  validate(bootstrap, data);
  const bool absolute = bootstrap.absolute;
  const Criticals criticals{{{absolute ? most - least : most, absolute, 1},
                             {0.5, false, 1},
                             {absolute ? most - least : least, absolute, absolute ? -1.0 : 1.0}}};
  const Index count = data.fits.resid.cols();
  InterpolatedSets sets{std::vector<std::vector<double>>(count), Vector(count), IndexVector(count)};
  parallel_for_outer(count, 1, threads, [&](Index begin, Index end, int inner) {
    for (Index j = begin; j < end; ++j) {
      NullDistribution distribution(bootstrap, data, j, inner);
      SetSearch(distribution, criticals).read(sets.edges[j], sets.estimate[j]);
      sets.coarse[j] = distribution.is_coarse() ? 1 : 0;
    }
  });
  return sets;
}

Matrix interpolated_ranks(const Bootstrap& bootstrap, const InterpolatedData& data,
                          const IndexView& columns, const VectorView& alpha, int threads) {
  validate(bootstrap, data);
  require_columns(columns, data.fits.resid.cols());
  require(alpha.size() == columns.size(), "one alpha is needed for each column");
  std::vector<std::vector<Index>> asked(data.fits.resid.cols());
  for (Index i = 0; i < columns.size(); ++i) asked[columns[i]].push_back(i);
  Matrix result(5, columns.size());
  parallel_for_outer(data.fits.resid.cols(), 1, threads, [&](Index begin, Index end, int inner) {
    for (Index j = begin; j < end; ++j) {
      if (asked[j].empty()) continue;
      NullDistribution distribution(bootstrap, data, j, inner);
      RankReader reader(distribution, bootstrap.absolute);
      for (const Index i : asked[j]) reader.read(alpha[i], &result(0, i));
    }
  });
  return result;
}

}  // namespace nearunity
