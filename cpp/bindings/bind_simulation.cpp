#include "bindings.hpp"
#include "nearunity/limits.hpp"
#include "nearunity/simulation.hpp"

namespace nearunity::bindings {
namespace {

// From the Python dataclass that has the same fields.
Process to_process(const py::object& source) {
  Process process;
  const auto read = [&](const char* name, auto& field) {
    field = source.attr(name).cast<std::decay_t<decltype(field)>>();
  };
  read("ar", process.ar);
  read("ma", process.ma);
  read("mean", process.mean);
  read("slope", process.slope);
  read("scale", process.scale);
  process.shock = static_cast<Shock>(source.attr("shock").cast<int>());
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
  module.def("simulate", [](const py::object& recipe, SeedWords seed, Index first_stream,
                            const MatrixOut& paths, int threads) {
    const Process process = to_process(recipe);
    const py::gil_scoped_release release;
    simulate(process, to_seed(seed), first_stream, paths, threads);
  });
  module.def(
      "simulate_limit",
      [](int statistic, int terms, int initial, const VectorView& h, Index steps, SeedWords seed,
         const MatrixOut& draws, int threads) {
        const LimitLaw law{static_cast<LimitStatistic>(statistic), static_cast<Trend>(terms),
                           static_cast<Initial>(initial)};
        simulate_limit(law, h, steps, to_seed(seed), draws, threads);
      },
      ReleaseGil());
  module.def(
      "table_scores",
      [](const VectorView& nodes, const VectorView& scores, const MatrixView& quantiles,
         const VectorView& parameters, const VectorView& values, int threads) {
        return table_scores({nodes, scores, quantiles}, parameters, values, threads);
      },
      ReleaseGil());
}

}  // namespace nearunity::bindings
