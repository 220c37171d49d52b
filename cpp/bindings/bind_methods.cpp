#include "bindings.hpp"
#include "nearunity/bootstrap.hpp"
#include "nearunity/subsampling.hpp"

namespace nearunity::bindings {

void bind_methods(py::module_& module) {
  module.def(
      "block_quantiles",
      [](const MatrixView& series, Index order, int terms, const IndexView& sizes, bool absolute,
         const VectorView& alpha, const VectorView& probabilities, int threads) {
        BlockQuantiles result = block_quantiles(series, {to_model(order, terms), sizes, absolute},
                                                alpha, probabilities, threads);
        return std::pair(std::move(result.quantiles), std::move(result.usable));
      },
      ReleaseGil());
  module.def(
      "block_counts",
      [](const MatrixView& series, Index order, int terms, const IndexView& sizes, bool absolute,
         const VectorView& alpha, const MatrixView& thresholds, int threads) {
        BlockCounts result = block_counts(series, {to_model(order, terms), sizes, absolute}, alpha,
                                          thresholds, threads);
        return std::pair(std::move(result.below), std::move(result.usable));
      },
      ReleaseGil());
  module.def(
      "pseudo_series",
      [](const MatrixView& series, Index order, int terms, const IndexView& columns,
         const IndexView& streams, const IndexView& draws, double mean_block, SeedWords seed,
         int threads) {
        return pseudo_series(series, to_model(order, terms), columns, streams, draws, mean_block,
                             to_seed(seed), threads);
      },
      ReleaseGil());
  module.def(
      "bootstrap_ranks",
      [](int terms, int resample, bool studentize, bool absolute, int initial, Index draws,
         SeedWords seed, const MatrixView& resid, const MatrixView& partial,
         const MatrixView& first_values, const VectorView& ols, const IndexView& streams,
         const IndexView& columns, const VectorView& alpha, const MatrixView& psi,
         const VectorView& roots, const VectorView& observed, int threads) {
        const Bootstrap bootstrap{to_model(first_values.rows(), terms),
                                  static_cast<Resample>(resample),
                                  studentize,
                                  absolute,
                                  static_cast<Initial>(initial),
                                  draws,
                                  to_seed(seed)};
        return bootstrap_ranks(bootstrap, {resid, partial, first_values, ols, streams},
                               {columns, alpha, psi, roots, observed}, threads);
      },
      ReleaseGil());
}

}  // namespace nearunity::bindings
