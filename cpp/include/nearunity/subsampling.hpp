#pragma once

#include "nearunity/types.hpp"

// Romano and Wolf (1999). A block is b consecutive observations. Its statistic is
// (alpha_b - alpha_n) / se_b, with SSR / rows as residual variance. A block whose regressors are
// collinear, or that is fitted exactly, has no statistic and is left out.
// A series costs O(n max(b) order^2) for all sizes, or O(n order^3) a size if that is less.

namespace nearunity {

struct Blocks {
  Model model;
  IndexVector sizes;      // increasing
  bool absolute = false;  // use the statistic's absolute value
};

struct BlockQuantiles {
  Matrix quantiles;    // (sizes * probabilities) x series, probabilities fastest; NaN if no block
  IndexMatrix usable;  // sizes x series: blocks that have a statistic
};

// The rank, from 1, of inf{x : L(x) >= probability} among `count` values.
Index quantile_rank(double probability, Index count);

BlockQuantiles block_quantiles(const MatrixView& series, const Blocks& blocks,
                               const VectorView& alpha, const VectorView& probabilities,
                               int threads = 1);

struct BlockCounts {
  IndexMatrix below;  // (sizes * thresholds) x series, thresholds fastest
  IndexMatrix usable;
};

// How many statistics lie strictly below each threshold (thresholds x series).
BlockCounts block_counts(const MatrixView& series, const Blocks& blocks, const VectorView& alpha,
                         const MatrixView& thresholds, int threads = 1);

// Equation (8): pseudo-series i keeps the first `order` values of series[columns[i]] and its fitted
// recursion, and redraws the residuals by the stationary bootstrap (Politis and Romano, 1994).
// They are in the series' own units. Draw draws[i] of stream streams[i] gives its random numbers.
Matrix pseudo_series(const MatrixView& series, const Model& model, const IndexView& columns,
                     const IndexView& streams, const IndexView& draws, double mean_block, Seed seed,
                     int threads = 1);

}  // namespace nearunity
