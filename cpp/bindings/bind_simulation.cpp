#include "bindings.hpp"
#include "nearunity/simulation.hpp"

namespace nearunity::bindings {
namespace {

Process to_process(const py::object& recipe) {
  Process process;
  const Attributes read(recipe);
  read("ar", process.ar);
  read("ma", process.ma);
  read("mean", process.mean);
  read("slope", process.slope);
  read("scale", process.scale);
  read("shock", process.shock);
  read("df", process.df);
  read("arch", process.arch);
  read("garch", process.garch);
  read("omega", process.omega);
  read("break_at", process.break_at);
  read("break_scale", process.break_scale);
  read("start_factor", process.start_factor);
  read("start", process.start);
  read("burn_in", process.burn_in);
  read("anchor", process.anchor);
  return process;
}

}  // namespace

void bind_simulation(py::module_& module) {
  module.def(
      "simulate",
      [](const py::object& recipe, Seed seed, Index first_stream, const MatrixOut& paths,
         int threads) {
        const Process process = to_process(recipe);
        const WithoutGil release;
        simulate(process, seed, first_stream, paths, threads);
      },
      "recipe"_a, py::kw_only(), "key"_a, "first_stream"_a, "paths"_a, "threads"_a);
  module.attr("LONG_SERIES") = kLongSeries;
  module.def(
      "fit_simulated",
      [](const py::object& recipe, Seed seed, Index first_stream, Index length, Index count,
         Index order, const MeanTerms& mean, Covariance covariance, int threads) {
        const Process process = to_process(recipe);
        const WithoutGil release;
        return fields_of(fit_simulated(process, seed, first_stream, length, count, {order, mean},
                                       covariance, threads));
      },
      "recipe"_a, py::kw_only(), "key"_a, "first_stream"_a, "length"_a, "count"_a, "order"_a,
      "mean"_a, "cov"_a, "threads"_a);
}

}  // namespace nearunity::bindings
