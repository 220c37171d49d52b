#include <numeric>

#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "numerics.hpp"

namespace nearunity {
namespace {

// Responses are held within this range, where they neither overflow nor become denormal.
constexpr double kLargestResponse = 1e200, kSmallestResponse = 1e-200;

// Calls visit(t, responses) for t = 0 to horizon, with an entry for each column of `ar`.
template <class Visit>
void each_horizon(const MatrixView& ar, Index horizon, bool cumulative, const Visit& visit) {
  require(ar.rows() >= 1 && horizon >= 0, "the order must be at least 1, the horizon at least 0");
  const Index order = ar.rows(), count = ar.cols();
  const Eigen::ArrayXXd coefficients = ar.transpose();
  Eigen::ArrayXXd recent(count, order);  // horizon t is column t % order
  Eigen::ArrayXd now = Eigen::ArrayXd::Ones(count), total = now, shown(count);
  for (Index t = 0;; ++t) {
    if (t % 64 == 63) check_interrupt();
    shown = cumulative ? total : now;
    if (!(now.abs().sum() < kLargestResponse))
      shown = (now.abs() >= kLargestResponse).select(now * kInf, shown);
    visit(t, shown);
    if (t == horizon) return;
    recent.col(t % order) = now;
    now *= coefficients.col(0);
    for (Index j = 1; j < std::min(order, t + 1); ++j)
      now += coefficients.col(j) * recent.col((t - j) % order);
    if (!(now.abs().sum() < kLargestResponse && now.abs().minCoeff() >= kSmallestResponse)) {
      for (double& x : now)
        x = std::abs(x) < kSmallestResponse ? 0
                                            : std::clamp(x, -kLargestResponse, kLargestResponse);
    }
    total += now;
  }
}

void require_models(const MatrixView& ar) {
  require((ar.array().abs() < 1e100).all(), "the coefficients must be finite");
}

}  // namespace

Matrix impulse_responses(const MatrixView& ar, Index horizon, bool cumulative) {
  Matrix result(std::max<Index>(horizon, 0) + 1, ar.cols());
  each_horizon(ar, horizon, cumulative,
               [&](Index t, const Eigen::ArrayXd& responses) { result.row(t) = responses; });
  return result;
}

Matrix response_band(const MatrixView& ar, Index horizon, bool cumulative, Index trimmed) {
  require_models(ar);
  require(trimmed >= 0 && trimmed < ar.cols(), "trimming must leave a response");
  Matrix band(std::max<Index>(horizon, 0) + 1, 2);
  each_horizon(ar, horizon, cumulative, [&](Index t, Eigen::ArrayXd& responses) {
    for (const Index end : {0, 1}) {
      const auto place = responses.begin() + (end == 0 ? trimmed : ar.cols() - 1 - trimmed);
      std::nth_element(responses.begin(), place, responses.end());
      band(t, end) = *place;
    }
  });
  return band;
}

IndexMatrix response_depths(const MatrixView& ar, Index horizon, bool cumulative) {
  require_models(ar);
  const Index count = ar.cols();
  IndexMatrix depths = IndexMatrix::Constant(2, count, count - 1);
  std::vector<Index> ranked(count);
  std::iota(ranked.begin(), ranked.end(), 0);
  each_horizon(ar, horizon, cumulative, [&](Index /*t*/, const Eigen::ArrayXd& responses) {
    std::sort(ranked.begin(), ranked.end(),
              [&](Index a, Index b) { return responses[a] < responses[b]; });
    for (Index first = 0, stop = 0; first < count; first = stop) {
      while (stop < count && responses[ranked[stop]] == responses[ranked[first]]) ++stop;
      for (Index tied = first; tied < stop; ++tied) {
        auto depth = depths.col(ranked[tied]);
        depth << std::min(depth[0], stop - 1), std::min(depth[1], count - 1 - first);
      }
    }
  });
  return depths;
}

}  // namespace nearunity
