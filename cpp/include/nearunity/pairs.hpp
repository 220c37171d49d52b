#pragma once

#include "nearunity/types.hpp"

namespace nearunity {

enum class PairStatus { ok, short_overlap, constant, collinear, exact };

// An entry a pair. The numbers are NaN unless the status is ok.
struct PairTests {
  IndexVector status;
  IndexVector swapped;  // 1 if the second series is the one that is regressed on the other
  IndexVector length;   // the rows on which both are known
  IndexVector order;
  Vector ratio;
  Vector statistic;  // Engle and Granger's t
  Vector robust;     // its counterpart for changing variance: weighted, with a robust error
};

// Tests column first[i] against column second[i] of `prices`, in which NaN is a missing value.
// The spread is the residual of one on a constant and the other, whichever way round gives the
// lower Dickey-Fuller t. A `second` of -1 tests the first column alone. An `order` of 0 is BIC's
// choice plus one, or more if the prices look noisy. O(rows order) a pair.
PairTests test_pairs(const MatrixView& prices, const IndexView& first, const IndexView& second,
                     Index order, Index least_length, int threads = 1);

}  // namespace nearunity
