#pragma once

#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include "nearunity/types.hpp"

// Options cross as the integers of their enums: several of these modules may be loaded at once, and
// a registered type could belong to only one of them.

namespace nearunity::bindings {

namespace py = pybind11;

using SeedWords = std::pair<std::uint64_t, std::uint64_t>;
using ReleaseGil = py::call_guard<py::gil_scoped_release>;

inline Seed to_seed(SeedWords words) { return {words.first, words.second}; }
inline Model to_model(Index order, int terms) { return {order, static_cast<Trend>(terms)}; }

void bind_regression(py::module_& module);
void bind_methods(py::module_& module);
void bind_estimators(py::module_& module);
void bind_simulation(py::module_& module);

}  // namespace nearunity::bindings
