#include "bindings.hpp"
#include "nearunity/ou.hpp"
#include "nearunity/pairs.hpp"

namespace nearunity::bindings {

void bind_spreads(py::module_& module) {
  using std::move;
  module.def(
      "fit_ou",
      [](const MatrixView& series, const VectorView& gaps, bool noise, double critical,
         int threads) {
        OuFits f = fit_ou(series, gaps, noise, critical, threads);
        return std::tuple(move(f.speed), move(f.deviance), move(f.mean), move(f.shock_sd),
                          move(f.noise_sd), move(f.speed_inflation), move(f.ratio_inflation),
                          move(f.innovations), move(f.edges));
      },
      "series"_a, py::kw_only(), "gaps"_a, "noise"_a, "critical"_a, "threads"_a, ReleaseGil());
  module.def("ou_profile", &ou_profile, "series"_a, py::kw_only(), "gaps"_a, "noise"_a, "speeds"_a,
             "threads"_a, ReleaseGil());
  module.def("ou_deviance", &ou_deviance, "series"_a, py::kw_only(), "gaps"_a, "speed"_a, "ratio"_a,
             ReleaseGil());
  module.def(
      "test_pairs",
      [](const MatrixView& prices, const IndexView& first, const IndexView& second, Index order,
         Index least_length, int threads) {
        PairTests t = test_pairs(prices, first, second, order, least_length, threads);
        return std::tuple(move(t.status), move(t.swapped), move(t.length), move(t.order),
                          move(t.ratio), move(t.statistic), move(t.robust));
      },
      "prices"_a, py::kw_only(), "first"_a, "second"_a, "order"_a, "least_length"_a, "threads"_a,
      ReleaseGil());
}

}  // namespace nearunity::bindings
