#pragma once

#include <cstring>
#include <numeric>
#include <vector>

#include "numerics.hpp"

namespace nearunity {

// Draws of a t-statistic, with their order statistics. The values are counted by bin, and a bin is
// gathered and sorted only when a rank in it is asked for.
class Sample {
 public:
  Sample() = default;

  // NaN is left out.
  Sample(std::vector<double> draws, bool absolute)
      : starts_(kBins + 2), values_(std::move(draws)), bins_(values_.size()), places_(kBins, -1) {
    // A loop of its own, which the compiler can vectorise. NaN gets the bin past the last.
    double* __restrict value = values_.data();
    std::uint8_t* __restrict bin = bins_.data();
    for (std::size_t i = 0, count = values_.size(); i < count; ++i) {
      value[i] = std::min(std::max(absolute ? std::abs(value[i]) : value[i], -1e6), 1e6);
      const double place = std::max((value[i] + 6) * (kBins / 12.0), 0.0);
      bin[i] = static_cast<std::int32_t>(std::isnan(place) ? kBins : std::min(place, kBins - 1.0));
    }
    for (const std::uint8_t bin_number : bins_) ++starts_[bin_number + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  }

  Index size() const { return starts_.empty() ? 0 : starts_[kBins]; }

  // Counting from 0.
  double ranked(Index rank) {
    const Index bin = std::upper_bound(starts_.begin(), starts_.end(), rank) - starts_.begin() - 1;
    if (places_[bin] < 0) gather(bin);
    return sorted_[places_[bin] + rank - starts_[bin]];
  }

  // The k-th smallest of B values is at k / (B + 1), with straight lines between them.
  double quantile(double probability) {
    if (size() == 0) return kNaN;
    const auto count = static_cast<double>(size());
    const double place = std::clamp(probability * (count + 1) - 1, 0.0, count - 1);
    const auto below = static_cast<Index>(place);
    const double low = ranked(below), high = ranked(std::min(below + 1, size() - 1));
    return low + (place - static_cast<double>(below)) * (high - low);
  }

 private:
  static constexpr Index kBins = 255;

  void gather(Index bin) {
    places_[bin] = static_cast<Index>(sorted_.size());
    sorted_.resize(places_[bin] + starts_[bin + 1] - starts_[bin]);
    const std::uint8_t *at = bins_.data(), *end = at + bins_.size();
    for (auto to = sorted_.begin() + places_[bin]; to != sorted_.end(); ++to, ++at) {
      at = static_cast<const std::uint8_t*>(std::memchr(at, static_cast<int>(bin), end - at));
      *to = values_[at - bins_.data()];
    }
    std::sort(sorted_.begin() + places_[bin], sorted_.end());
  }

  std::vector<Index> starts_;  // each bin's first rank
  std::vector<double> values_, sorted_;
  std::vector<std::uint8_t> bins_;
  std::vector<Index> places_;  // of the bins in sorted_, or -1
};

}  // namespace nearunity
