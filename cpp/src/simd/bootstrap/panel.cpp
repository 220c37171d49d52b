#include "nearunity/panel.hpp"

#include "nearunity/runtime.hpp"
#include "simd/bootstrap/null_distribution.hpp"

namespace nearunity {

PanelDraws panel_draws(const Bootstrap& bootstrap, const InterpolatedData& data,
                       const PanelPlaces& places, double alpha, int threads) {
  data.validate(bootstrap);
  const Index count = data.fits.resid.cols();
  require(places.dates.size() == data.fits.resid.size() && (places.dates.array() >= 0).all() &&
              places.loadings.rows() == 2 && places.loadings.cols() == count,
          "each row needs a date, and each series two loadings");
  PanelDraws found{Matrix(bootstrap.draws, count), Vector(count)};
  parallel_for_outer(count, 1, threads, [&](Index begin, Index end, int inner) {
    for (Index j = begin; j < end; ++j) {
      NullDistribution distribution(bootstrap, data, j, inner);
      distribution.panel_place = {places.dates.data() + j * data.fits.resid.rows(),
                                  {places.loadings(0, j), places.loadings(1, j)}};
      std::vector<double> draws;
      distribution.extend(alpha, bootstrap.draws, draws);
      std::copy(draws.begin(), draws.end(), found.statistics.col(j).data());
      found.se[j] = distribution.se();
    }
  });
  return found;
}

}  // namespace nearunity
