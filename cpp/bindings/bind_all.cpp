#include "bindings.hpp"
#include "nearunity/runtime.hpp"

namespace nearunity::bindings {
namespace {

// Lets Ctrl-C through while the GIL is released.
void raise_pending_signal() {
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

}  // namespace

void bind_all(py::module_& module) {
  set_interrupt_hook(&raise_pending_signal);
  module.def("supported_instruction_sets", &supported_instruction_sets);
  module.def("build_info", [] {
    const std::string eigen = std::to_string(EIGEN_WORLD_VERSION) + "." +
                              std::to_string(EIGEN_MAJOR_VERSION) + "." +
                              std::to_string(EIGEN_MINOR_VERSION);
    return py::make_tuple(lane_count(), __VERSION__, eigen);
  });
  bind_regression(module);
  bind_methods(module);
  bind_estimators(module);
  bind_simulation(module);
}

}  // namespace nearunity::bindings
