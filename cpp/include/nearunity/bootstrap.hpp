#pragma once

#include <vector>

#include "nearunity/types.hpp"

namespace nearunity {

enum class Resample { wild, iid, gaussian };

// The grid bootstrap of Hansen (1999).
struct Bootstrap {
  Model model;
  Resample resample = Resample::wild;
  bool studentize = true;  // the HC5 t-statistic; otherwise alpha* - alpha0
  bool absolute = false;   // use the statistic's absolute value
  Initial initial = Initial::stationary;
  Index draws = 1999;
  Seed seed;
};

// One column a series, in the units of ArFits.
struct BootstrapData {
  MatrixView resid;
  MatrixView partial;
  MatrixView first_values;  // order rows: the start of the draws when no constant is fitted
  VectorView alpha;
  IndexView streams;

  // Frisch-Waugh: the residuals with alpha held fixed are linear in it.
  Vector restricted_resid(Index column, double held) const {
    return resid.col(column) + (alpha[column] - held) * partial.col(column);
  }

  void validate(const Bootstrap& bootstrap) const;
};

// One entry, or column, a hypothesis.
struct Hypotheses {
  IndexView columns;  // which series
  VectorView alpha;
  MatrixView psi;
  VectorView roots;  // of the extra regressor, under Initial::any
  VectorView observed;
};

// Where the observed statistic falls among the draws. Rows: how many lie at or below it, the
// largest of those (or -inf), the smallest of the others (or inf), and how many are not NaN.
// A series has the same draws under every hypothesis. O(draws rows order^2) a hypothesis.
Matrix bootstrap_ranks(const Bootstrap& bootstrap, const BootstrapData& data,
                       const Hypotheses& hypotheses, int threads = 1,
                       const MatrixView& normals = Matrix());

// The Gaussian draws' standard shocks in one stream, which cost more than all else. A search whose
// series all have that stream makes them once, and hands them to each bootstrap_ranks.
Matrix bootstrap_normals(const Bootstrap& bootstrap, Index rows, Index stream, int threads = 1);

// The same test, for wild draws of the t-statistic, with its distribution simulated at a few values
// of alpha and interpolated between them. O(draws rows order) a series.

// The coarse distribution replaces the draws by shorter ones with the same profile of variance, and
// costs about the same at any length and order. `if_spread` takes the full draws where they are
// hardly slower, or where a few shocks dominate in a way that the shorter ones cannot keep.
enum class Coarse { never, if_spread, always };

struct InterpolatedData {
  BootstrapData fits;
  MatrixView psi, psi_loadings;  // psi given alpha0 is psi + (alpha - alpha0) psi_loadings
  MatrixView weights;            // that multiplied the rows of the fits; empty for none
  // The legs of a fitted hedge, one under another: a column a series, or one for all, or no rows
  // for none. Each draw is then the residual on legs drawn with the same signs.
  MatrixView legs;
  Coarse coarse;
  VectorView normal_scores;  // for the coarse distribution: Phi^-1(k / (draws + 1))
  // For a searched break, as from remove_mean but in the units of the fits:
  MatrixView deviations;  // for a hedge too, the spread; and for any start, the series
  IndexView dates;
  MatrixView shifts;

  void validate(const Bootstrap& bootstrap) const;
};

struct InterpolatedSets {
  std::vector<std::vector<double>> edges;  // each set's pieces, as low, high, low, high, ...
  Vector estimate;                         // median-unbiased; NaN if the test is undefined
  IndexVector coarse;
  // The share of the draws made under alpha = 1 that lie below the statistic, or NaN if there were
  // none. All the draws are made wherever it is close to `least` or `most`.
  Vector unit_root_share;
};

// The alpha under which the statistic's place among the draws is between `least` and `most`. With
// bootstrap.absolute, those under which its absolute value's place is below their difference.
InterpolatedSets interpolated_sets(const Bootstrap& bootstrap, const InterpolatedData& data,
                                   double least, double most, int threads = 1);

// For each series, 0 if its set holds alpha, +1 if alpha is too low, -1 if too high, and NaN if the
// test is undefined. The draws stop once the rest would hardly ever change that.
Vector interpolated_sides(const Bootstrap& bootstrap, const InterpolatedData& data, double alpha,
                          double least, double most, int threads = 1);

// The rows of bootstrap_ranks for series columns[i] under alpha[i], and then the signed statistic.
Matrix interpolated_ranks(const Bootstrap& bootstrap, const InterpolatedData& data,
                          const IndexView& columns, const VectorView& alpha, int threads = 1);

}  // namespace nearunity
