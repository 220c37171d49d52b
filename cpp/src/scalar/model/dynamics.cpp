#include "nearunity/dynamics.hpp"

#include <complex>

#include "nearunity/runtime.hpp"
#include "numerics.hpp"

namespace nearunity {
namespace {

constexpr Index kLongestSwing = 1'000'000;

// Moves the impulse response's last values, newest first, on by one period.
void advance(const VectorView& ar, Vector& recent) {
  const double next = ar.dot(recent);
  for (Index j = recent.size() - 1; j > 0; --j) recent[j] = recent[j - 1];
  recent[0] = next;
}

// Whether only one real root is left in the response, which then decays by `ratio` for ever.
// `dropped` is the value before the recent ones.
bool decays_geometrically(const Vector& recent, double dropped, double ratio) {
  if (!(std::abs(ratio) < 1)) return false;
  const double tolerance = (1e-10 * (1 - std::abs(ratio)) + kNoise) * std::abs(recent[0]);
  for (Index j = 1; j <= recent.size(); ++j) {
    const double earlier = j < recent.size() ? recent[j] : dropped;
    if (std::abs(recent[j - 1] - ratio * earlier) > tolerance) return false;
  }
  return true;
}

double half_life(const VectorView& ar) {
  if (!ar.allFinite()) return kNaN;
  const auto predictors = stationary_predictors(ar);
  if (!predictors || ar.sum() >= 1) return kInf;
  // The squared responses sum to the variance. Once under 1/4 is left, none can reach 1/2.
  double energy_left = predictors->front().variance;
  Vector recent = Vector::Unit(ar.size(), 0);
  double crossing = 0;
  for (Index horizon = 0; horizon < kLongestSwing; ++horizon) {
    const double now = recent[0], oldest = recent[recent.size() - 1];
    advance(ar, recent);
    if (std::abs(now) >= 0.5) {
      const double ratio = recent[0] / now;
      const bool settled = decays_geometrically(recent, oldest, ratio);
      if (settled || std::abs(recent[0]) < 0.5) {
        crossing = static_cast<double>(horizon) +
                   std::log(0.5 / std::abs(now)) / std::log(std::abs(ratio));
      }
      if (settled) return crossing;
    }
    energy_left -= now * now;
    if (energy_left < 0.25 || recent.cwiseAbs().maxCoeff() < 1e-12) return crossing;
  }
  return crossing > 0.5 * kLongestSwing || std::abs(recent[0]) >= 0.5 ? kInf : crossing;
}

using Complex = std::complex<double>;

// Without the library's care for infinities, which costs ten times the arithmetic.
Complex inverse(Complex z) { return std::conj(z) / std::norm(z); }

// Aberth's (1973) iteration moves all the roots at once, from where they are.
void polish_roots(const VectorView& ar, std::vector<Complex>& roots) {
  for (int round = 0; round < 200; ++round) {
    double largest_step = 0;
    for (Complex& root : roots) {
      Complex value = 1, slope = 0, repulsion = 0;
      for (const double coefficient : ar) {
        slope = slope * root + value;
        value = value * root - coefficient;
      }
      for (const Complex& other : roots) repulsion += other == root ? 0 : inverse(root - other);
      const Complex step = value * inverse(slope - value * repulsion);
      if (!std::isfinite(std::norm(step))) continue;
      root -= step;
      largest_step = std::max(largest_step, std::norm(step));
    }
    if (largest_step < 1e-20) return;
  }
}

}  // namespace

Vector level_coefficients(double alpha, const VectorView& psi) {
  Vector ar = alpha * Vector::Unit(psi.size() + 1, 0);
  ar.head(psi.size()) += psi;
  ar.tail(psi.size()) -= psi;
  return ar;
}

std::optional<std::vector<Predictor>> stationary_predictors(const VectorView& ar) {
  std::vector<Predictor> predictors(ar.size() + 1);
  predictors.back() = {ar, 1};
  for (Index m = ar.size(); m > 0; --m) {
    const Predictor& longer = predictors[m];
    const double reflection = longer.coefficients[m - 1];
    const double shrink = (1 - reflection) * (1 + reflection);
    if (!(shrink > 0)) return std::nullopt;
    const auto head = longer.coefficients.head(m - 1);
    predictors[m - 1] = {(head + reflection * head.reverse()) / shrink, longer.variance / shrink};
  }
  return predictors;
}

Vector half_lives(const MatrixView& ar, int threads) {
  require(ar.rows() >= 1, "the order must be at least 1");
  Vector result(ar.cols());
  parallel_for(ar.cols(), 16, threads, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) result[i] = half_life(ar.col(i));
  });
  return result;
}

Vector slow_roots(const MatrixView& ar) {
  require(ar.rows() >= 1, "the order must be at least 1");
  const auto order = static_cast<double>(ar.rows());
  Vector result = Vector::Constant(ar.cols(), kNaN);
  std::vector<Complex> roots(ar.rows());
  for (Index i = 0; i < ar.cols(); ++i) {
    if (!ar.col(i).allFinite()) continue;
    // Round a circle, and not symmetric about the real axis, which the iteration would preserve.
    for (Index j = 0; j < ar.rows(); ++j)
      roots[j] = std::polar(0.8, (6.28 * static_cast<double>(j) + 0.7) / order);
    polish_roots(ar.col(i), roots);
    const auto nearer = [](Complex a, Complex b) {
      return std::norm(a - 1.0) < std::norm(b - 1.0);
    };
    result[i] = std::abs(*std::min_element(roots.begin(), roots.end(), nearer));
  }
  return result;
}

Matrix impulse_responses(const MatrixView& ar, Index horizon) {
  require(ar.rows() >= 1 && horizon >= 0, "the order must be at least 1, the horizon at least 0");
  Matrix result(horizon + 1, ar.cols());
  for (Index i = 0; i < ar.cols(); ++i) {
    Vector recent = Vector::Unit(ar.rows(), 0);
    for (Index t = 0; t <= horizon; ++t) {
      result(t, i) = recent[0];
      advance(ar.col(i), recent);
    }
  }
  return result;
}

}  // namespace nearunity
