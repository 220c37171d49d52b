#include <utility>

#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/dynamics/lane_models.hpp"

namespace nearunity {
namespace {

struct ComplexLanes {
  Vec real{}, imag{};

  Vec norm() const { return real * real + imag * imag; }
  ComplexLanes operator+(ComplexLanes z) const { return {real + z.real, imag + z.imag}; }
  ComplexLanes operator-(ComplexLanes z) const { return {real - z.real, imag - z.imag}; }
  ComplexLanes operator*(ComplexLanes z) const {
    return {real * z.real - imag * z.imag, real * z.imag + imag * z.real};
  }
  ComplexLanes inverse() const {
    const Vec scale = 1 / norm();
    return {real * scale, -imag * scale};
  }
};

// z^p - sum ar_j z^(p-j), and its derivative. Dividing it twice by the real quadratic that vanishes
// at z takes half the products of Horner's rule in complex numbers.
std::pair<ComplexLanes, ComplexLanes> evaluate(const std::vector<Vec>& ar, ComplexLanes z) {
  const Vec sum = 2 * z.real, product = z.norm();
  // The last two coefficients of each division, the newer first.
  Vec b0 = broadcast(1), b1{}, c0{}, c1{};
  for (const Vec& coefficient : ar) {
    c1 = std::exchange(c0, (b1 - product * c1) + sum * c0);
    b1 = std::exchange(b0, (-coefficient - product * b1) + sum * b0);
  }
  const ComplexLanes quotient{c0 - c1 * z.real, c1 * z.imag};
  return {{b0 - b1 * z.real, b1 * z.imag},
          {b1 - 2 * z.imag * quotient.imag, 2 * z.imag * quotient.real}};
}

// Aberth's (1973) iteration moves all the roots at once, from where they are. It converges
// cubically, so a step under 1e-6 leaves a simple root exact. Tells in which lanes it did converge.
Mask polish_roots(const std::vector<Vec>& ar, std::vector<ComplexLanes>& roots,
                  std::vector<ComplexLanes>& repulsions) {
  const auto order = static_cast<Index>(ar.size());
  Mask converged{};
  for (int round = 0; round < 200 && sum_lanes(~converged) != 0; ++round) {
    for (Index i = 0; i < order; ++i) {
      ComplexLanes sum;
      for (Index j = 0; j < i; ++j) {
        const ComplexLanes push = (roots[i] - roots[j]).inverse();
        sum = sum + push;
        repulsions[j] = repulsions[j] - push;
      }
      repulsions[i] = sum;
    }
    converged = ~Mask{};
    for (Index i = 0; i < order; ++i) {
      const auto [value, slope] = evaluate(ar, roots[i]);
      const ComplexLanes step = value * (slope - value * repulsions[i]).inverse();
      const Mask finite = step.norm() < kInf;
      roots[i] =
          roots[i] - ComplexLanes{where(finite, step.real, Vec{}), where(finite, step.imag, Vec{})};
      converged &= step.norm() < 1e-12 * max(roots[i].norm(), broadcast(1e-6));
    }
  }
  return converged;
}

}  // namespace

RootModuli root_moduli(const MatrixView& ar) {
  require(ar.rows() >= 1, "the order must be at least 1");
  const Index order = ar.rows();
  RootModuli found{Vector(ar.cols()), Vector(ar.cols())};
  std::vector<Vec> models(order);
  std::vector<ComplexLanes> circle(order), roots(order), repulsions(order);
  // Not symmetric about the real axis, which the iteration would preserve.
  for (Index j = 0; j < order; ++j) {
    const double angle = (6.28 * static_cast<double>(j) + 0.7) / static_cast<double>(order);
    circle[j] = {broadcast(std::cos(angle)), broadcast(std::sin(angle))};
  }
  Mask warm{};
  for (Index first = 0; first < ar.cols(); first += kLanes) {
    if (first % 1024 == 0) check_interrupt();
    const LaneGroup group(first / kLanes, ar.cols());
    group.read(ar, models.data());
    const Vec undefined = nan_unless_finite(models);
    // Neighbouring draws have similar roots, so each lane starts close to its last ones.
    for (Index j = 0; j < order; ++j) {
      roots[j].real = where(warm, roots[j].real + 0.03 * circle[j].real, 0.8 * circle[j].real);
      roots[j].imag = where(warm, roots[j].imag + 0.03 * circle[j].imag, 0.8 * circle[j].imag);
    }
    warm = polish_roots(models, roots, repulsions);
    Vec largest{}, slow{}, nearest = broadcast(kInf);
    for (const ComplexLanes& root : roots) {
      const Vec distance = (root - ComplexLanes{broadcast(1)}).norm();
      largest = max(root.norm(), largest);
      slow = distance < nearest ? root.norm() : slow;
      nearest = min(distance, nearest);
    }
    group.write(sqrt(largest) + undefined, found.largest);
    group.write(sqrt(slow) + undefined, found.slow);
  }
  return found;
}

}  // namespace nearunity
