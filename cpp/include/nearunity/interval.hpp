#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "nearunity/types.hpp"

namespace nearunity {

// The defaults are those of Python's nearunity.interval.
struct IntervalOptions {
  // Without an order, the modified AIC of Ng and Perron (2001) chooses one from 0.8 sqrt(length) up
  // to max_order. That is by default min(12 (length / 100)^(1/4) + 1, length / 5, 25).
  std::optional<Index> order, max_order;
  Trend trend = Trend::constant;
  double level = 0.95;
  Index draws = 1999;
  std::optional<Seed> seed;    // a fresh one by default
  std::optional<int> threads;  // one for each core by default; the result does not depend on it
};

struct Interval {
  double estimate;  // median-unbiased
  double ols;
  std::vector<std::pair<double, double>> pieces;  // of the confidence set; nearly always one
  double low, high;                               // its outer ends; NaN if it is empty
  Index order;
  Seed seed;  // repeats the result
};

// The equal-tailed confidence set for alpha, the sum of the autoregressive coefficients, by the
// wild grid bootstrap. O(draws length order), but a long series gets the coarse distribution of
// bootstrap.hpp. Throws std::invalid_argument, with the cause, if there is no interval to give.
Interval interval(const VectorView& y, const IntervalOptions& options = {});

}  // namespace nearunity
