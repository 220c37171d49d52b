#include "nearunity/bootstrap.hpp"

#include "nearunity/regression.hpp"
#include "simd/bootstrap/draw_worker.hpp"
#include "simd/bootstrap/exact_draws.hpp"

namespace nearunity {
namespace {

// The rows of bootstrap_ranks. Tallies combine exactly, however the draws were shared out.
struct Tally {
  double at_or_below = 0, below = -kInf, above = kInf, usable = 0;

  void add(const Tally& other) {
    at_or_below += other.at_or_below;
    below = std::max(below, other.below);
    above = std::min(above, other.above);
    usable += other.usable;
  }
};

Basis make_basis(const Bootstrap& bootstrap, Index rows, double root) {
  return Basis(
      deterministic_basis(rows, bootstrap.model.mean, bootstrap.initial == Initial::any, root));
}

// Of the first `count` values, which have room for whole vectors.
Tally tally_of(const double* values, Index count, bool absolute, double observed) {
  Mask at_or_below{}, above{};
  Vec largest = broadcast(-kInf), smallest = broadcast(kInf);
  for (Index first = 0; first < count; first += kLanes) {
    Vec value = absolute ? abs(load(values + first)) : load(values + first);
    value = count_from(first) < static_cast<std::uint64_t>(count) ? value : broadcast(kNaN);
    at_or_below -= value <= observed;
    above -= value > observed;
    largest = value <= observed ? max(value, largest) : largest;
    smallest = value > observed ? min(value, smallest) : smallest;
  }
  return {static_cast<double>(sum_lanes(at_or_below)), max_lane(largest), min_lane(smallest),
          static_cast<double>(sum_lanes(at_or_below + above))};
}

// Andrews' draws need no leverages, and so are made as the default's are, in floats. That takes a
// fixed basis, and a path short enough to keep.
DrawWorker exact_worker(const Bootstrap& bootstrap, const DrawDesign& design) {
  if (bootstrap.resample == Resample::gaussian && !bootstrap.studentize &&
      bootstrap.initial != Initial::any && design.rows <= kMostSingleRows)
    return make_worker(design);
  DrawWorker made;
  with_size<0, 3, false>(design.basis.shift.rows(), [&](auto terms) {
    // A third term comes only with a trend and any start, and is not worth the code.
    with_size<1, terms == 3 ? 0 : 4>(design.order, [&](auto order) {
      made = [&design, draws = ExactDraws(terms, order, design.rows)](
                 const NullModel& null, Index begin, Index end, double* out) mutable {
        for (Index first = begin; first < end; first += kLanes, out += kLanes)
          store(out, draws.statistic(null, design.basis, first, design.studentize));
      };
    });
  });
  return made;
}

// A recursion in floats takes two columns of normals at a time, and reads a little past their end.
Index normal_columns(const Bootstrap& bootstrap) { return ceil_div(bootstrap.draws, kLanes) + 2; }

void validate(const Bootstrap& bootstrap, const BootstrapData& data, const Hypotheses& hypotheses) {
  const Index p = bootstrap.model.order, count = hypotheses.columns.size();
  data.validate(bootstrap);
  require(bootstrap.model.mean.is_polynomial(),
          "the exact draws support polynomial mean terms only");
  require_columns(hypotheses.columns, data.resid.cols());
  require(hypotheses.alpha.size() == count && hypotheses.roots.size() == count &&
              hypotheses.observed.size() == count && hypotheses.psi.rows() == p - 1 &&
              hypotheses.psi.cols() == count,
          "the hypotheses' shapes disagree");
}

}  // namespace

void BootstrapData::validate(const Bootstrap& bootstrap) const {
  const Index p = bootstrap.model.order, rows = resid.rows(), series = resid.cols();
  require_rows(rows + p, bootstrap.model);
  require(bootstrap.draws >= 1, "at least one draw is needed");
  require(partial.rows() == rows && partial.cols() == series && first_values.rows() == p &&
              first_values.cols() == series && alpha.size() == series && streams.size() == series,
          "the data's shapes disagree");
}

Matrix bootstrap_normals(const Bootstrap& bootstrap, Index rows, Index stream, int threads) {
  Matrix normals(kLanes * rows, normal_columns(bootstrap));
  parallel_for(normals.cols(), grain_for(60 * rows), threads, [&](Index begin, Index end) {
    std::vector<Vec> shocks(rows + 1);
    for (Index group = begin; group < end; ++group) {
      Streams(bootstrap.seed, Purpose::bootstrap_shocks,
              Bits{} + static_cast<std::uint64_t>(stream), count_from(group * kLanes))
          .normals(0, rows, shocks.data());
      for (Index t = 0; t < rows; ++t) store(&normals(t * kLanes, group), shocks[t]);
    }
  });
  return normals;
}

Matrix bootstrap_ranks(const Bootstrap& bootstrap, const BootstrapData& data,
                       const Hypotheses& hypotheses, int threads, const MatrixView& normals) {
  validate(bootstrap, data, hypotheses);
  const Index rows = data.resid.rows(), p = bootstrap.model.order;
  const Index count = hypotheses.columns.size(), groups = ceil_div(bootstrap.draws, kLanes);
  require(normals.size() == 0 ||
              (normals.rows() == kLanes * rows && normals.cols() == normal_columns(bootstrap)),
          "the normals are not those of these draws");
  const Basis shared_basis = make_basis(bootstrap, rows, 1);
  // A hypothesis is split only to keep the threads busy, or to stay open to an interrupt.
  const Index group_work = rows * (p + 3) * (p + 3);
  const Index wanted = std::max(threads > 1 ? ceil_div(Index{8} * threads, count + 1) : 1,
                                groups * group_work / 100'000'000);
  const Index part_draws = ceil_div(groups, std::min(wanted, ceil_div(groups, 8))) * kLanes;
  const Index parts = ceil_div(bootstrap.draws, part_draws);

  std::vector<Tally> tallies(count * parts);
  const Index grain = grain_for(part_draws / kLanes * group_work);
  parallel_for(count * parts, grain, threads, [&](Index begin, Index end) {
    DrawDesign design{p, rows, shared_basis};
    design.studentize = bootstrap.studentize;
    DrawWorker worker;
    std::vector<double> values(part_draws);
    for (Index task = begin, series = -1; task < end; ++task) {
      const Index i = task / parts, first = task % parts * part_draws;
      const Index j = hypotheses.columns[i], draws = std::min(part_draws, bootstrap.draws - first);
      const double alpha = hypotheses.alpha[i];
      NullModel null(bootstrap, data.restricted_resid(j, alpha), alpha, hypotheses.psi.col(i),
                     data.first_values.col(j), data.streams[j]);
      if (normals.size() > 0) null.kept_normals = &normals;
      if (bootstrap.initial == Initial::any)
        design.basis = make_basis(bootstrap, rows, hypotheses.roots[i]);
      if (std::exchange(series, j) != j) worker = exact_worker(bootstrap, design);
      worker(null, first, first + draws, values.data());
      tallies[task] = tally_of(values.data(), draws, bootstrap.absolute, hypotheses.observed[i]);
    }
  });

  Matrix result(4, count);
  for (Index i = 0; i < count; ++i) {
    Tally total;
    for (Index part = 0; part < parts; ++part) total.add(tallies[i * parts + part]);
    result.col(i) << total.at_or_below, total.below, total.above, total.usable;
  }
  return result;
}

}  // namespace nearunity
