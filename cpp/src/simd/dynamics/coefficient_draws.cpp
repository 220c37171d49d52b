#include <utility>

#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/simulation/random.hpp"

namespace nearunity {

Matrix coefficient_draws(const VectorView& alpha, const VectorView& psi, const VectorView& loadings,
                         const MatrixView& factor, Seed seed, Index stream) {
  const Index lags = psi.size(), draws = alpha.size();
  require(loadings.size() == lags && factor.rows() == lags && factor.cols() == lags,
          "psi, its loadings and its covariance factor must have one size");
  Matrix ar(lags + 1, draws);
  std::vector<Vec> normals(lags + 1);
  for (Index first = 0; first < draws; first += kLanes) {
    if (first % 16'384 == 0) check_interrupt();
    const Index live = std::min<Index>(kLanes, draws - first);
    Streams(seed, Purpose::coefficients, Bits{} + static_cast<std::uint64_t>(stream),
            count_from(first))
        .normals(0, lags, normals.data());
    const Vec sum = gather([&](int lane) { return alpha[std::min(first + lane, draws - 1)]; });
    // ar_j = psi_j - psi_{j-1}, with psi_0 = -alpha and psi_order = 0.
    Vec previous = -sum;
    for (Index j = 0; j <= lags; ++j) {
      Vec drawn{};
      if (j < lags) {
        drawn = psi[j] - sum * loadings[j];
        for (Index k = 0; k < lags; ++k) drawn += factor(j, k) * normals[k];
      }
      const Vec coefficient = drawn - std::exchange(previous, drawn);
      for (Index lane = 0; lane < live; ++lane) ar(j, first + lane) = coefficient[lane];
    }
  }
  return ar;
}

}  // namespace nearunity
