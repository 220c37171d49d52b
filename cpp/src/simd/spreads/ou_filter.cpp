#include "simd/spreads/ou_filter.hpp"

#include "nearunity/runtime.hpp"
#include "simd/lanes/lane_math.hpp"

namespace nearunity {
namespace {

// A product of this many variances, each within 1e±15, neither overflows nor underflows.
constexpr Index kFilterBlock = 16;
constexpr double kWidestGapRatio = 1e15;

// 1 - exp(-x), to full relative accuracy.
NEARUNITY_INLINE Vec lost_share(Vec x) {
  constexpr auto kSeries = factorial_series<12>(1, 1, -1);
  return x < 0.25 ? x * polynomial(kSeries, x) : 1 - exp(-x);
}

NEARUNITY_INLINE bool has_settled(Vec now, Vec before) {
  return max_lane(abs(now - before) - 1e-14 * abs(now)) <= 0;
}

struct FilterSums {
  Vec deviance, mean, variance;
};

}  // namespace

OuFilter::OuFilter(const VectorView& series, const VectorView& gaps)
    : scale_(binary_scale(largest_magnitude(series.data(), series.size()))),
      origin_(series[0] / scale_),
      span_(gaps.size() > 0 ? gaps.sum() : static_cast<double>(series.size() - 1)),
      path_(series.array() / scale_ - origin_),
      gaps_(gaps.cwiseMax(1 / kWidestGapRatio).cwiseMin(kWidestGapRatio)),
      lost_(std::max<Index>(gaps.size(), 1)) {}

void OuFilter::set_speed(double speed) {
  // The deviance is continuous at 0, where the stationary variance is not finite.
  speed = std::clamp(speed, 1e-14 / span_, 1e100);
  renewed_ = -std::expm1(-2 * speed);
  lost_[0] = -std::expm1(-speed);
  Index t = 0;
  for (; t + kLanes <= gaps_.size(); t += kLanes) {
    store(&lost_[t], lost_share(speed * load(&gaps_[t])));
  }
  for (; t < gaps_.size(); ++t) lost_[t] = -std::expm1(-speed * gaps_[t]);
}

// The state's variance is kept as a fraction, top / bottom, whose recursion is linear. That takes
// the division off the critical path, and leaves the product of the F_t in `bottom`.
template <class Lanes, class Visit>
auto OuFilter::run(Lanes ratio, const Visit& visit) const {
  const Vec noise = ratio / (1 + ratio), stationary = 1 / ((1 + ratio) * renewed_);
  const Vec first = stationary + noise;
  const Index steps = path_.size() - 1, stride = gaps_.size() > 0 ? 1 : 0;
  const double *y = path_.data(), *lost = lost_.data();
  // `rest` and `rest_one` are what the filtered state leaves of the series and of the constant.
  Vec top = stationary * noise / first, rest{}, rest_one = noise / first;
  Vec yy{}, y_one{}, one_one = 1 / first, logs{};
  Index from = 0;
  for (bool steady = false; from < steps && !steady; from += kFilterBlock) {
    const Vec top_before = top, rest_one_before = rest_one;
    Vec bottom = broadcast(1);
    for (Index t = from; t < std::min(from + kFilterBlock, steps); ++t) {
      const double loss = lost[t * stride], decay = 1 - loss;
      const Vec predicted = (decay * decay) * top + (loss * (2 - loss) * stationary) * bottom;
      const Vec total = predicted + noise * bottom, precision = bottom * reciprocal(total);
      const Vec error = (y[t + 1] - y[t] + loss * y[t]) + decay * rest;
      const Vec error_one = loss + decay * rest_one, kept = noise * precision;
      visit(t, error, error_one, precision);
      top = predicted * noise;
      bottom = total;
      rest = error * kept;
      rest_one = error_one * kept;
      yy += error * precision * error;
      y_one += error * precision * error_one;
      one_one += error_one * precision * error_one;
    }
    logs += log(bottom);
    top *= reciprocal(bottom);
    steady = stride == 0 && has_settled(top, top_before) && has_settled(rest_one, rest_one_before);
  }
  // At even times the gain soon stops changing, and the rest is a fixed linear filter.
  if (from < steps) {
    const double loss = lost[0], decay = 1 - loss;
    const Vec total = decay * decay * top + loss * (2 - loss) * stationary + noise;
    const Vec precision = 1 / total, carried = decay * noise * precision;
    const Vec error_one = loss + decay * rest_one;
    Vec error = (y[from + 1] - y[from] + loss * y[from]) + decay * rest;
    Vec sum = error, squares = error * error;
    visit(from, error, error_one, precision);
    for (Index t = from + 1; t < steps; ++t) {
      error = (y[t + 1] - y[t] + loss * y[t]) + carried * error;
      visit(t, error, error_one, precision);
      sum += error;
      squares += error * error;
    }
    const auto left = static_cast<double>(steps - from);
    yy += squares * precision;
    y_one += sum * precision * error_one;
    one_one += left * error_one * precision * error_one;
    logs += left * log(total);
  }
  const Vec mean = y_one / one_one, squares = max(yy - y_one * mean, broadcast(1e-300));
  const auto count = static_cast<double>(steps);
  const Vec deviance = count * (log(squares) + 2 * std::log(scale_)) + logs + log(first * one_one);
  return FilterSums{deviance, mean, squares / count};
}

OuFilter::Ratios OuFilter::deviances(const Ratios& ratios) const {
  check_interrupt();
  Ratios found{};
  for (int first = 0; first < kRatios; first += kLanes) {
    store(&found[first], run(load(&ratios[first]), [](Index, Vec, Vec, Vec) {}).deviance);
  }
  return found;
}

OuFilter::Innovations OuFilter::innovations(double ratio) const {
  const Index steps = path_.size() - 1;
  Vector errors(steps), of_one(steps), variances(steps);
  const FilterSums sums = run(broadcast(ratio), [&](Index t, Vec error, Vec one, Vec precision) {
    errors[t] = error[0];
    of_one[t] = one[0];
    variances[t] = 1 / precision[0];
  });
  errors -= sums.mean[0] * of_one;
  const double noise_share = ratio / (1 + ratio) * variances.cwiseInverse().mean();
  variances *= sums.variance[0];
  const double shock_sd = scale_ * std::sqrt(sums.variance[0] / (1 + ratio));
  return {std::move(errors), std::move(variances),        scale_ * (origin_ + sums.mean[0]),
          shock_sd,          shock_sd * std::sqrt(ratio), noise_share};
}

}  // namespace nearunity
