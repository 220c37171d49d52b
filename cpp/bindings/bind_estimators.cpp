#include "bindings.hpp"
#include "nearunity/conditional.hpp"

namespace nearunity::bindings {

void bind_estimators(py::module_& module) {
  module.def("conditional_statistics", &conditional_statistics, ReleaseGil());
  module.def("conditional_cdf", &conditional_cdf, ReleaseGil());
  module.def("conditional_bounds", &conditional_bounds, ReleaseGil());
}

}  // namespace nearunity::bindings
