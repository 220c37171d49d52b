#include "bindings.hpp"
#include "nearunity/subsampling.hpp"

namespace nearunity::bindings {

void bind_subsampling(py::module_& module) {
  module.def(
      "block_quantiles",
      [](const MatrixView& series, Index order, const MeanTerms& mean, const IndexView& sizes,
         bool absolute, const VectorView& alpha, const VectorView& probabilities, int threads) {
        BlockQuantiles result = block_quantiles(series, {{order, mean}, sizes, absolute}, alpha,
                                                probabilities, threads);
        return std::pair(std::move(result.quantiles), std::move(result.usable));
      },
      "series"_a, py::kw_only(), "order"_a, "mean"_a, "sizes"_a, "absolute"_a, "alpha"_a,
      "probabilities"_a, "threads"_a, ReleaseGil());
  module.def(
      "block_counts",
      [](const MatrixView& series, Index order, const MeanTerms& mean, const IndexView& sizes,
         bool absolute, const VectorView& alpha, const MatrixView& thresholds, int threads) {
        BlockCounts result =
            block_counts(series, {{order, mean}, sizes, absolute}, alpha, thresholds, threads);
        return std::pair(std::move(result.below), std::move(result.usable));
      },
      "series"_a, py::kw_only(), "order"_a, "mean"_a, "sizes"_a, "absolute"_a, "alpha"_a,
      "thresholds"_a, "threads"_a, ReleaseGil());
  module.def(
      "pseudo_series",
      [](const MatrixView& series, Index order, const MeanTerms& mean, const IndexView& columns,
         const IndexView& streams, const IndexView& draws, double mean_block, Seed seed,
         int threads) {
        return pseudo_series(series, {order, mean}, columns, streams, draws, mean_block, seed,
                             threads);
      },
      "series"_a, py::kw_only(), "order"_a, "mean"_a, "columns"_a, "streams"_a, "draws"_a,
      "mean_block"_a, "key"_a, "threads"_a, ReleaseGil());
}

}  // namespace nearunity::bindings
