#pragma once

#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include "casters.hpp"

namespace nearunity::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

// Lets other Python threads run. Unlike pybind11's guard, it survives the interpreter's exit.
class WithoutGil {
 public:
  WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil();
};
using ReleaseGil = py::call_guard<WithoutGil>;

// Lets Ctrl-C through to a thread that is inside WithoutGil.
void raise_pending_signal();

// Copies attributes of a Python object into the fields of its C++ twin.
class Attributes {
 public:
  explicit Attributes(const py::handle& source) : source_(source) {}

  template <class Field>
  void operator()(const char* name, Field& field) const {
    field = source_.attr(name).cast<Field>();
  }

 private:
  py::handle source_;
};

// In the order of Python's Fits.
inline auto fields_of(ArFits f) {
  using std::move;
  return std::tuple(move(f.status), move(f.alpha), move(f.se), move(f.ssr), move(f.sxx),
                    move(f.variation), move(f.center), move(f.scale), move(f.coefficients),
                    move(f.loadings), move(f.covariance), move(f.resid), move(f.partial),
                    move(f.largest_share));
}

void bind_text(py::module_& module);
void bind_model(py::module_& module);
void bind_dynamics(py::module_& module);
void bind_bootstrap(py::module_& module);
void bind_subsampling(py::module_& module);
void bind_spreads(py::module_& module);
void bind_asymptotics(py::module_& module);
void bind_simulation(py::module_& module);
void bind_unitroot(py::module_& module);

}  // namespace nearunity::bindings
