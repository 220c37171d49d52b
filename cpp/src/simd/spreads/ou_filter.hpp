#pragma once

#include <array>

#include "nearunity/types.hpp"

namespace nearunity {

// The Kalman filter of nearunity/ou.hpp, run from the stationary start on a series and on the
// constant. With S the sums of products of their innovations over the variances F_t,
//   deviance = (n - 1) ln(S_yy - S_y1^2 / S_11) + sum ln F_t + ln S_11.
// Lanes run across ratios.
class OuFilter {
 public:
  static constexpr int kRatios = 8;
  using Ratios = std::array<double, kRatios>;

  struct Innovations {
    Vector errors, variances;  // from the second observation on; net of the mean
    double mean, shock_sd, noise_sd;
    double noise_share;  // of an innovation's variance
  };

  OuFilter(const VectorView& series, const VectorView& gaps);

  double span() const { return span_; }
  double shortest_gap() const { return gaps_.size() > 0 ? gaps_.minCoeff() : 1; }

  void set_speed(double speed);
  Ratios deviances(const Ratios& ratios) const;
  Innovations innovations(double ratio) const;

 private:
  template <class Lanes, class Visit>
  auto run(Lanes ratio, const Visit& visit) const;

  double scale_, origin_, span_;
  Vector path_;  // series / scale - origin, which starts at 0
  Vector gaps_;
  Vector lost_;         // 1 - exp(-speed gap); a single entry for even times
  double renewed_ = 0;  // 1 - exp(-2 speed)
};

}  // namespace nearunity
