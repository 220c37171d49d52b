#pragma once

#include "simd/bootstrap/null_distribution.hpp"
#include "simd/bootstrap/pilot.hpp"

// When the draws at one node stop, and at which node the test does.

namespace nearunity {

// A node whose first draws show on which side of every critical value the statistic lies needs no
// more. The first look is at this many, and later ones are multiples of half as many apart.
constexpr Index kFirstDraws = 64;

enum Which { kUpper, kMedian, kLower };  // alpha is accepted where lower < t <= upper
using Criticals = std::array<Critical, 3>;

inline Criticals criticals_of(bool absolute, double least, double most) {
  return {{{absolute ? most - least : most, absolute, 1},
           {0.5, false, 1},
           {absolute ? most - least : least, absolute, absolute ? -1.0 : 1.0}}};
}

// Whether `t` is above the critical value under alpha. Nothing if it takes all the draws to tell.
// `draws` are those made so far, and may be added to.
inline std::optional<bool> foresee_side(NullDistribution& distribution, double alpha,
                                        std::vector<double>& draws, const Critical& critical,
                                        double t) {
  if (!distribution.draws_are_final(alpha)) return std::nullopt;
  Pilot pilot(critical, t, distribution.draws());
  for (pilot.read(draws); !pilot.is_sure(); pilot.read(draws)) {
    const Index count = draws.empty() ? kFirstDraws : pilot.next_look(kFirstDraws / 2);
    if (count + kFirstDraws > distribution.draws()) return std::nullopt;
    distribution.extend(alpha, count, draws);
  }
  return pilot.is_over();
}

// Far from the estimate a null can be so unlike the data that its draws accept anything. So the
// test ends, on each side, at the first node where the statistic is plainly beyond the first draws.
// All that lies further out is rejected, by the set at every level and by the p-value alike.
class Limits {
 public:
  explicit Limits(NullDistribution& distribution) : distribution_(distribution) {}

  bool is_near(double alpha) const { return std::abs(distribution_.statistic(alpha)) < kNear; }

  // `draws` are those made so far under alpha, and may be added to.
  bool ends_at(double alpha, std::vector<double>& draws) const {
    const double t = distribution_.statistic(alpha);
    if (is_near(alpha) || t > kLargest) return t > kLargest;
    const Index count = std::min(kFirstDraws, distribution_.draws());
    distribution_.extend(alpha, count, draws);
    const Eigen::Map<const Eigen::ArrayXd> first(draws.data(), count);
    const double mean = first.mean(), sd = std::sqrt((first - mean).square().mean());
    return !((t > 0 ? t - mean : mean - t) < kPlainly * sd);
  }

 private:
  // Breaks and hedges move the distribution far down, but nothing moves it this far up.
  static constexpr double kNear = 4, kPlainly = 4.5, kLargest = 5;

  NullDistribution& distribution_;
};

}  // namespace nearunity
