#pragma once

#include <functional>

#include "nearunity/regression.hpp"
#include "simd/lanes/columns.hpp"

namespace nearunity {

// Writes a group's series, one in each lane and a vector an observation. One thread uses it.
using LaneSource = std::function<void(const LaneGroup&, Vec*)>;

// fit_ar, to the bit, of series shorter than kLongSeries that are made as they are needed.
ArFits fit_from(const std::function<LaneSource()>& new_source, Index length, Index count,
                const Model& model, Covariance covariance, int threads);

}  // namespace nearunity
