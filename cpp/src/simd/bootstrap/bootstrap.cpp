#include "nearunity/bootstrap.hpp"

#include "nearunity/regression.hpp"
#include "simd/bootstrap/bootstrap_draws.hpp"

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
  const Matrix q =
      deterministic_basis(rows, bootstrap.model.mean, bootstrap.initial == Initial::any, root);
  const Index terms = q.cols(), last = rows - 1;
  Basis basis{Matrix(terms + 1, rows), Matrix::Zero(terms, terms)};
  for (Index t = 0; t < rows; ++t) {
    basis.rows(terms, t) = 1;
    for (Index d = 0; d < terms; ++d) {
      basis.rows(d, t) = q(t, d);
      basis.rows(terms, t) -= q(t, d) * q(t, d);
    }
  }
  // Regress q_{t+1} on q_t. Without its last row, Q'Q = I - q q' has the inverse I + q q' / room.
  for (Index d = 0; d < terms; ++d) {
    double along_last = 0;
    for (Index e = 0; e < terms; ++e) {
      basis.shift(d, e) = q.col(d).tail(last).dot(q.col(e).head(last));
      along_last += basis.shift(d, e) * q(last, e) / basis.rows(terms, last);
    }
    for (Index e = 0; e < terms; ++e) basis.shift(d, e) += along_last * q(last, e);
  }
  return basis;
}

template <class Draws>
Tally tally_draws(Draws& draws, const Bootstrap& bootstrap, const NullModel& null,
                  const Basis& basis, double observed, Index begin, Index end) {
  Mask at_or_below{}, above{};
  Vec largest = broadcast(-kInf), smallest = broadcast(kInf);
  for (Index first = begin; first < end; first += kLanes) {
    Vec value = draws.statistic(null, basis, first, bootstrap.studentize);
    if (bootstrap.absolute) value = abs(value);
    value = count_from(first) < static_cast<std::uint64_t>(end) ? value : broadcast(kNaN);
    at_or_below -= value <= observed;
    above -= value > observed;
    largest = value <= observed ? max(value, largest) : largest;
    smallest = value > observed ? min(value, smallest) : smallest;
  }
  return {static_cast<double>(sum_lanes(at_or_below)), max_lane(largest), min_lane(smallest),
          static_cast<double>(sum_lanes(at_or_below + above))};
}

void validate(const Bootstrap& bootstrap, const BootstrapData& data, const Hypotheses& hypotheses) {
  const Index p = bootstrap.model.order, rows = data.resid.rows(), series = data.resid.cols();
  const Index count = hypotheses.columns.size();
  require_rows(rows + p, bootstrap.model);
  require_columns(hypotheses.columns, series);
  require(bootstrap.draws >= 1, "at least one draw is needed");
  require(data.partial.rows() == rows && data.partial.cols() == series &&
              data.first_values.rows() == p && data.first_values.cols() == series &&
              data.alpha.size() == series && data.streams.size() == series,
          "the data's shapes disagree");
  require(hypotheses.alpha.size() == count && hypotheses.roots.size() == count &&
              hypotheses.observed.size() == count && hypotheses.psi.rows() == p - 1 &&
              hypotheses.psi.cols() == count,
          "the hypotheses' shapes disagree");
}

}  // namespace

Matrix bootstrap_ranks(const Bootstrap& bootstrap, const BootstrapData& data,
                       const Hypotheses& hypotheses, int threads) {
  validate(bootstrap, data, hypotheses);
  const Index rows = data.resid.rows(), p = bootstrap.model.order;
  const Index count = hypotheses.columns.size(), groups = ceil_div(bootstrap.draws, kLanes);
  const bool own_basis = bootstrap.initial == Initial::any;
  const Basis shared_basis = make_basis(bootstrap, rows, 1);
  // A hypothesis is split only to keep the threads busy, or to stay open to an interrupt.
  const Index group_work = rows * (p + 3) * (p + 3);
  const Index wanted = std::max(threads > 1 ? ceil_div(Index{8} * threads, count + 1) : 1,
                                groups * group_work / 100'000'000);
  const Index part_draws = ceil_div(groups, std::min(wanted, ceil_div(groups, 8))) * kLanes;
  const Index parts = ceil_div(bootstrap.draws, part_draws);

  std::vector<Tally> tallies(count * parts);
  const auto run = [&](auto draws, Index begin, Index end) {
    for (Index task = begin; task < end; ++task) {
      const Index i = task / parts, first = task % parts * part_draws;
      const NullModel null(bootstrap, data, hypotheses, i);
      const Basis own = own_basis ? make_basis(bootstrap, rows, hypotheses.roots[i]) : Basis();
      tallies[task] =
          tally_draws(draws, bootstrap, null, own_basis ? own : shared_basis,
                      hypotheses.observed[i], first, std::min(first + part_draws, bootstrap.draws));
    }
  };
  const Index grain = grain_for(part_draws / kLanes * group_work);
  parallel_for(count * parts, grain, threads, [&](Index begin, Index end) {
    with_size<0, 3, false>(shared_basis.shift.rows(), [&](auto terms) {
      with_size<1, 4>(p, [&](auto order) { run(BootstrapDraws(terms, order, rows), begin, end); });
    });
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
