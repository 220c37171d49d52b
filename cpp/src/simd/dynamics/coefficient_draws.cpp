#include <utility>

#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/lanes/columns.hpp"
#include "simd/simulation/random.hpp"

namespace nearunity {

Matrix coefficient_normals(Index lags, Index draws, Seed seed, Index stream) {
  require(lags >= 0 && draws >= 0, "the lags and the draws must be at least 0");
  Matrix result(lags, draws);
  std::vector<Vec> normals(lags + 1);
  for (Index i = 0; i < ceil_div(draws, kLanes); ++i) {
    if (i % 4096 == 0) check_interrupt();
    const LaneGroup group(i, draws);
    Streams(seed, Purpose::coefficients, Bits{} + static_cast<std::uint64_t>(stream),
            count_from(group.first))
        .normals(0, lags, normals.data());
    group.write(normals.data(), lags, result);
  }
  return result;
}

Matrix coefficient_draws(const VectorView& alpha, const VectorView& psi, const VectorView& loadings,
                         const MatrixView& factor, const MatrixView& normals) {
  const Index lags = psi.size(), draws = alpha.size();
  require(loadings.size() == lags && factor.rows() == lags && factor.cols() == lags &&
              normals.rows() == lags && normals.cols() >= draws,
          "psi, its loadings, its covariance factor and the normals must have one size");
  Matrix ar(lags + 1, draws);
  std::vector<Vec> noise(lags), coefficients(lags + 1);
  for (Index i = 0; i < ceil_div(draws, kLanes); ++i) {
    if (i % 4096 == 0) check_interrupt();
    const LaneGroup group(i, draws);
    group.read(normals, noise.data());
    const Vec sum = gather([&](int lane) { return alpha[group.column(lane)]; });
    // ar_j = psi_j - psi_{j-1}, with psi_0 = -alpha and psi_order = 0.
    Vec previous = -sum;
    for (Index j = 0; j < lags; ++j) {
      Vec drawn = psi[j] - sum * loadings[j];
      for (Index k = 0; k < lags; ++k) drawn += factor(j, k) * noise[k];
      coefficients[j] = drawn - std::exchange(previous, drawn);
    }
    coefficients[lags] = -previous;
    group.write(coefficients.data(), lags + 1, ar);
  }
  return ar;
}

}  // namespace nearunity
