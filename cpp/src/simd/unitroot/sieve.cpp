#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "nearunity/unitroot.hpp"
#include "scalar/model/gls_removal.hpp"
#include "simd/spreads/hedge_draws.hpp"
#include "simd/unitroot/adf_lanes.hpp"
#include "simd/unitroot/signs.hpp"

namespace nearunity {
namespace {

// dy_t = sum psi_j dy_{t-j} + e_t. The first changes have fewer before them, and take the best
// predictors from those, so that the changes are stationary from the start.
class UnitRootNull {
 public:
  UnitRootNull(const Sieve& sieve, Index column)
      : lags_(sieve.psi.rows()),
        start_(sieve.first_values(0, column)),
        stream_(static_cast<std::uint64_t>(sieve.streams[column])),
        predictors_(stationary(sieve.psi.col(column))),
        shocks_(lags_ + sieve.resid.rows()) {
    const double* first = sieve.first_values.col(column).data();
    for (Index t = 0; t < lags_; ++t) {
      shocks_[t] = first[t + 1] - first[t];
      for (Index j = 0; j < t; ++j)
        shocks_[t] -= predictors_[t].coefficients[j] * (first[t - j] - first[t - j - 1]);
    }
    std::copy_n(sieve.resid.col(column).data(), sieve.resid.rows(), shocks_.begin() + lags_);
  }

  // Lane i gets draw first + i.
  void draw(Seed seed, Index first, Vec* y) const {
    const auto count = static_cast<Index>(shocks_.size());
    Vec* d = y + 1;
    const Streams streams(seed, Purpose::unit_root_signs, Bits{} + stream_, count_from(first));
    flip_backwards(streams, shocks_.data(), count, [&](Index t, Vec shock) { d[t] = shock; });
    for (Index t = 1; t < count && lags_ > 0; ++t) {
      const Index known = std::min(t, lags_);
      const double* psi = predictors_[known].coefficients.data();
      Vec change = d[t];
      for (Index j = known; j > 0; --j) change += psi[j - 1] * d[t - j];
      d[t] = change;
    }
    Vec level = y[0] = broadcast(start_);
    for (Index t = 0; t < count; ++t) d[t] = level += d[t];
  }

  // The signs of those draws' changes, from signs[1] on.
  void draw_signs(Seed seed, Index first, Vec* signs) const {
    const std::vector<double> ones(shocks_.size(), 1);
    const Streams streams(seed, Purpose::unit_root_signs, Bits{} + stream_, count_from(first));
    flip_backwards(streams, ones.data(), static_cast<Index>(ones.size()),
                   [&](Index t, Vec sign) { signs[t + 1] = sign; });
  }

 private:
  // Shrinks every root alike until all are inside the unit circle.
  static std::vector<Predictor> stationary(Vector psi) {
    for (;;) {
      if (auto found = stationary_predictors(psi)) return std::move(*found);
      psi = scale_roots(psi, 0.98);
    }
  }

  Index lags_;
  double start_;
  std::uint64_t stream_;
  std::vector<Predictor> predictors_;
  std::vector<double> shocks_;
};

void add_break(const Sieve& sieve, Index column, std::vector<Vec>& path) {
  const auto n = static_cast<Index>(path.size());
  const Index date = sieve.dates[column];
  for (Index t = date; t < n; ++t)
    path[t] += sieve.shifts(0, column) + sieve.shifts(1, column) * ramp(t, date, n);
}

void validate_sieve(const Sieve& sieve, const MeanTerms& mean, Index largest, Index draws) {
  const Index order = sieve.first_values.rows(), count = sieve.resid.cols();
  const Index n = order + sieve.resid.rows();
  require(order >= 1 && largest >= 1 && draws >= 1, "an order and a draw are needed");
  require(n > 2 * std::max(order, largest) + mean.polynomials(), "too few observations");
  require(sieve.psi.rows() == order - 1 && sieve.psi.cols() == count &&
              sieve.first_values.cols() == count && sieve.streams.size() == count,
          "the sieve's shapes disagree");
  require(sieve.psi.allFinite(), "psi must be finite");
  require(!mean.search || (sieve.dates.size() == count && (sieve.dates.array() >= 0).all() &&
                           sieve.shifts.rows() == 2 && sieve.shifts.cols() == count),
          "a search needs a date and a shift for each series");
  require(sieve.legs.size() == 0 || mean.is_polynomial(), "a hedge goes with polynomials alone");
}

}  // namespace

UnitRootDraws unit_root_draws(const Sieve& sieve, const Detrending& detrending,
                              const OrderSearch& search, Index draws, Seed seed, int threads) {
  const Index order = sieve.first_values.rows(), n = order + sieve.resid.rows();
  const Index largest = search.largest != 0 ? search.largest : order;
  const MeanTerms& mean = detrending.mean;
  validate_sieve(sieve, mean, largest, draws);
  const Index count = sieve.resid.cols(), groups = ceil_div(draws, kLanes);
  // Engle and Granger's regression has no constant.
  const Index polynomials = sieve.legs.size() > 0 ? 0 : mean.polynomials();
  const GlsDesign design(mean, n, detrending.gls_root);
  UnitRootDraws result{Matrix(draws, count), Matrix(draws, count)};
  // A slice is long enough to pay for its buffers.
  const Index grain = std::max<Index>(grain_for(n * (largest + design.basis.cols()) / 4), 8);
  parallel_for(count * groups, grain, threads, [&](Index task, Index end) {
    std::vector<Vec> path(n);
    MeanRemover<Vec, double> ols(design.ols);
    GlsRemover<Vec> gls(design);
    AdfLanes lanes(n, largest, mean);
    while (task < end) {
      const Index column = task / groups;
      const UnitRootNull null(sieve, column);
      const LegModel legs = stacked_leg_model(sieve.legs, column, design.basis);
      HedgeDraws<Vec> hedge(legs.basis(), legs.legs());
      for (; task < std::min(end, (column + 1) * groups); ++task) {
        const Index first = task % groups * kLanes;
        null.draw(seed, first, path.data());
        if (legs.legs() > 0) {
          null.draw_signs(seed, first, hedge.signs());
          hedge.remove_from(path.data(), legs.under_unit_root());
        }
        if (mean.search) add_break(sieve, column, path);
        ols.remove(path.data());
        lanes.read(path.data(), largest);
        const Vec orders = search.largest != 0 ? lanes.choose_order(search, polynomials)
                                               : broadcast(static_cast<double>(order));
        const Vec adf = lanes.statistic(orders, polynomials, ols.date);
        gls.remove(path.data(), ols.date);
        lanes.read(path.data(), static_cast<Index>(max_lane(orders)));
        const Vec dfgls = lanes.statistic(orders, 0, ols.date);
        for (Index lane = 0; lane < std::min<Index>(kLanes, draws - first); ++lane) {
          result.adf(first + lane, column) = adf[lane];
          result.dfgls(first + lane, column) = dfgls[lane];
        }
        check_interrupt();
      }
    }
  });
  return result;
}

}  // namespace nearunity
