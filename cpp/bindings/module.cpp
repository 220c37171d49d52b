#include <pybind11/pybind11.h>

namespace nearunity::bindings {
void bind_all(pybind11::module_& module);
}

PYBIND11_MODULE(NEARUNITY_MODULE, module) { nearunity::bindings::bind_all(module); }
