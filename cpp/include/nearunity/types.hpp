#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <stdexcept>

namespace nearunity {

using Index = Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using IndexMatrix = Eigen::Matrix<Index, Eigen::Dynamic, Eigen::Dynamic>;
using IndexVector = Eigen::Matrix<Index, Eigen::Dynamic, 1>;

// Views. A batch has one series in each column, and so have its results.
using MatrixView = Eigen::Ref<const Matrix>;
using VectorView = Eigen::Ref<const Vector>;
using IndexView = Eigen::Ref<const IndexVector>;
using StridedView = Eigen::Ref<const Matrix, 0, Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>>;
using MatrixOut = Eigen::Ref<Matrix>;

// The value is the number of deterministic regressors.
enum class Trend { none = 0, constant = 1, linear = 2 };

// hc5 is that of Andrews and Guggenberger (2014): hc3 with leverage capped at rows^(-1/2).
enum class Covariance { classical, hc0, hc1, hc2, hc3, hc5 };

// How a series is taken to start. `any` adds a regressor that absorbs the start.
enum class Initial { stationary, zero, any };

// y_t = deterministic terms + alpha y_{t-1} + sum_{j<order} psi_j dy_{t-j} + e_t.
// Its regression has dy_t as response and the columns [1, t, dy_{t-1}, ..., y_{t-1}].
struct Model {
  Index order = 1;
  Trend trend = Trend::constant;

  Index terms() const { return static_cast<Index>(trend); }
  Index regressors() const { return terms() + order; }
};

// The 128-bit key of all random streams of one run.
struct Seed {
  std::uint64_t low = 0;
  std::uint64_t high = 0;
};

inline void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

}  // namespace nearunity
