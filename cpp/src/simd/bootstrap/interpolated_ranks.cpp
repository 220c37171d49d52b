#include "nearunity/runtime.hpp"
#include "simd/bootstrap/sample.hpp"
#include "simd/bootstrap/stopping.hpp"

namespace nearunity {
namespace {

// The rows of interpolated_ranks, or the verdict alone, for hypotheses of one series.
class RankReader {
 public:
  RankReader(NullDistribution& distribution, bool absolute)
      : distribution_(distribution),
        absolute_(absolute),
        lattice_(distribution.lattice()),
        draws_(lattice_.size()),
        samples_(lattice_.size()) {}

  double side(double alpha, const Criticals& criticals) {
    const Index cell = lattice_.cell(alpha);
    const double share = lattice_.share(cell, alpha), t = distribution_.statistic(alpha);
    const Index low = share < 1 ? cell : cell + 1, high = share > 0 ? cell + 1 : cell;
    const bool past_limit = is_past_limit(alpha);
    // Each critical value lies between those of the two nodes.
    for (const Which which : {kUpper, kLower}) {
      const Critical& critical = criticals[which];
      if (critical.is_open()) continue;
      const auto foresee = [&](Index node) {
        return samples_[node]
                   ? std::nullopt
                   : foresee_side(distribution_, lattice_[node], draws_[node], critical, t);
      };
      std::optional<bool> over = past_limit ? t > 0 : foresee(which == kUpper ? low : high);
      if (!past_limit && (!over || over != foresee(which == kUpper ? high : low))) {
        const double value = (1 - share) * sample(low).quantile(critical.probability) +
                             share * sample(high).quantile(critical.probability);
        if (std::isnan(value)) return kNaN;
        over = t > critical.sign * value;
      }
      if (over == (which == kUpper)) return which == kUpper ? 1 : -1;
    }
    return 0;
  }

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
    const bool up = absolute_ || t > 0;
    const auto all = static_cast<double>(count);
    Eigen::Map<Vector> row(out, 5);
    if (below != (up ? count : 0) && is_past_limit(alpha)) {
      row << (up ? all : 0), (up ? std::abs(t) : -kInf), (up ? kInf : t), all, t;
    } else {
      row << static_cast<double>(below), ranked(below), ranked(below + 1), all, t;
    }
  }

 private:
  bool is_past_limit(double alpha) {
    const Limits limits(distribution_);
    if (limits.is_near(alpha)) return false;
    const Index start = lattice_.cell(distribution_.estimate());
    const Index step = alpha < distribution_.estimate() ? -1 : 1;
    for (Index i = start + (step > 0 ? 1 : 0); i >= 0 && i < lattice_.size(); i += step) {
      if (static_cast<double>(step) * (alpha - lattice_[i]) <= 0) return false;
      std::vector<double> draws;
      if (limits.ends_at(lattice_[i], draws)) return true;
    }
    return true;
  }

  Sample& sample(Index node) {
    std::optional<Sample>& kept = samples_[node];
    if (kept) return *kept;
    std::vector<double>& draws = draws_[node];
    distribution_.extend(lattice_[node], distribution_.draws(), draws);
    distribution_.finish(lattice_[node], draws);
    return kept.emplace(std::move(draws), absolute_);
  }

  NullDistribution& distribution_;
  bool absolute_;
  Lattice lattice_;
  std::vector<std::vector<double>> draws_;
  std::vector<std::optional<Sample>> samples_;
};

}  // namespace

Matrix interpolated_ranks(const Bootstrap& bootstrap, const InterpolatedData& data,
                          const IndexView& columns, const VectorView& alpha, int threads) {
  data.validate(bootstrap);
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

Vector interpolated_sides(const Bootstrap& bootstrap, const InterpolatedData& data, double alpha,
                          double least, double most, int threads) {
  data.validate(bootstrap);
  const Criticals criticals = criticals_of(bootstrap.absolute, least, most);
  Vector sides(data.fits.resid.cols());
  parallel_for_outer(sides.size(), 1, threads, [&](Index begin, Index end, int inner) {
    for (Index j = begin; j < end; ++j) {
      NullDistribution distribution(bootstrap, data, j, inner);
      sides[j] = RankReader(distribution, bootstrap.absolute).side(alpha, criticals);
    }
  });
  return sides;
}

}  // namespace nearunity
