#include "bindings.hpp"
#include "nearunity/bootstrap.hpp"

namespace nearunity::bindings {

void bind_bootstrap(py::module_& module) {
  module.def(
      "bootstrap_ranks",
      [](const MeanTerms& mean, Resample resample, bool studentize, bool absolute, Initial initial,
         Index draws, Seed seed, const MatrixView& resid, const MatrixView& partial,
         const MatrixView& first_values, const VectorView& ols, const IndexView& streams,
         const IndexView& columns, const VectorView& alpha, const MatrixView& psi,
         const VectorView& roots, const VectorView& observed, int threads) {
        const Bootstrap bootstrap{
            {first_values.rows(), mean}, resample, studentize, absolute, initial, draws, seed};
        return bootstrap_ranks(bootstrap, {resid, partial, first_values, ols, streams},
                               {columns, alpha, psi, roots, observed}, threads);
      },
      py::kw_only(), "mean"_a, "resample"_a, "studentize"_a, "absolute"_a, "initial"_a, "draws"_a,
      "key"_a, "resid"_a, "partial"_a, "first_values"_a, "ols"_a, "streams"_a, "columns"_a,
      "alpha"_a, "psi"_a, "roots"_a, "observed"_a, "threads"_a, ReleaseGil());
}

}  // namespace nearunity::bindings
