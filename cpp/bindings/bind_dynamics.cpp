#include "bindings.hpp"
#include "nearunity/dynamics.hpp"

namespace nearunity::bindings {

void bind_dynamics(py::module_& module) {
  module.def("half_lives", &half_lives, "ar"_a, py::kw_only(), "threads"_a, ReleaseGil());
  module.def(
      "root_moduli",
      [](const MatrixView& ar) {
        RootModuli moduli = root_moduli(ar);
        return std::pair(std::move(moduli.largest), std::move(moduli.slow));
      },
      "ar"_a, ReleaseGil());
  module.def("impulse_responses", &impulse_responses, "ar"_a, py::kw_only(), "horizon"_a,
             "cumulative"_a = false, ReleaseGil());
  module.def("response_band", &response_band, "ar"_a, py::kw_only(), "horizon"_a, "cumulative"_a,
             "trimmed"_a, ReleaseGil());
  module.def("band_half_life", &band_half_life, "ar"_a, py::kw_only(), "horizon"_a, "trimmed"_a,
             ReleaseGil());
  module.def("response_depths", &response_depths, "ar"_a, py::kw_only(), "horizon"_a,
             "cumulative"_a, ReleaseGil());
  module.def("coefficient_draws", &coefficient_draws, "alpha"_a, py::kw_only(), "psi"_a,
             "loadings"_a, "factor"_a, "normals"_a, ReleaseGil());
  module.def("coefficient_normals", &coefficient_normals, "lags"_a, "draws"_a, "key"_a, "stream"_a,
             ReleaseGil());
}

}  // namespace nearunity::bindings
