#include <utility>

#include "nearunity/dynamics.hpp"
#include "nearunity/runtime.hpp"
#include "simd/dynamics/lane_models.hpp"

namespace nearunity {
namespace {

template <class V>
struct Complex {
  V real{}, imag{};

  V norm() const { return real * real + imag * imag; }
  Complex operator+(Complex z) const { return {real + z.real, imag + z.imag}; }
  Complex operator-(Complex z) const { return {real - z.real, imag - z.imag}; }
  Complex operator*(Complex z) const {
    return {real * z.real - imag * z.imag, real * z.imag + imag * z.real};
  }
  Complex inverse() const {
    const V scale = 1 / norm();
    return {real * scale, -imag * scale};
  }
  template <class Flags>
  Complex where(Flags flags, Complex otherwise) const {
    return {nearunity::where(flags, real, otherwise.real),
            nearunity::where(flags, imag, otherwise.imag)};
  }
};

// z^p - sum ar_j z^(p-j) and its derivative, at two points, since one would wait for its own
// products. Dividing it twice by the real quadratic that vanishes at z takes half the products of
// Horner's rule in complex numbers.
template <class V>
NEARUNITY_INLINE void evaluate(const std::vector<V>& ar, const Complex<V>* z, Complex<V>* values,
                               Complex<V>* slopes) {
  const std::array<V, 2> sum{2 * z[0].real, 2 * z[1].real}, product{z[0].norm(), z[1].norm()};
  // The last two coefficients of each division, the newer first.
  std::array<V, 2> b0{V{} + 1, V{} + 1}, b1{}, c0{}, c1{};
  for (const V& coefficient : ar) {
    for (int i = 0; i < 2; ++i) {
      c1[i] = std::exchange(c0[i], (b1[i] - product[i] * c1[i]) + sum[i] * c0[i]);
      b1[i] = std::exchange(b0[i], (-coefficient - product[i] * b1[i]) + sum[i] * b0[i]);
    }
  }
  for (int i = 0; i < 2; ++i) {
    const auto [x, y] = z[i];
    values[i] = {b0[i] - b1[i] * x, b1[i] * y};
    slopes[i] = {b1[i] - 2 * y * (c1[i] * y), 2 * y * (c0[i] - c1[i] * x)};
  }
}

// Aberth's (1973) iteration, which moves all the roots of each lane's model at once.
template <class V>
class RootFinder {
  using Scalar = ScalarOf<V>;
  using Row = std::vector<Complex<V>>;

 public:
  RootFinder(Index order, Scalar tolerance, int rounds)
      : circle_(order + 1),
        values_(order + 1),
        slopes_(order + 1),
        repulsions_(order),
        tolerance_(tolerance),
        rounds_(rounds) {
    // Not symmetric about the real axis, which the iteration would preserve.
    for (Index j = 0; j < order; ++j) {
      const double angle = 2 * kPi * (static_cast<double>(j) + 0.25) / static_cast<double>(order);
      circle_[j] = {V{} + static_cast<Scalar>(0.85 * std::cos(angle)),
                    V{} + static_cast<Scalar>(0.85 * std::sin(angle))};
    }
  }

  // Sets the largest root, and the nearest to 1. Tells whether every lane converged.
  bool find(const std::vector<V>& ar, std::array<Complex<V>, 2>& found) {
    roots_ = circle_;
    bool converged = false;
    for (int round = 0; round < rounds_ && !converged; ++round) converged = move_roots(ar);
    const Complex<V> one{V{} + 1};
    auto& [largest, nearest] = found = {roots_[0], roots_[0]};
    for (std::size_t i = 1; i < ar.size(); ++i) {
      largest = roots_[i].where(roots_[i].norm() > largest.norm(), largest);
      nearest = roots_[i].where((roots_[i] - one).norm() < (nearest - one).norm(), nearest);
    }
    return converged;
  }

 private:
  bool move_roots(const std::vector<V>& ar) {
    const std::size_t order = ar.size();
    for (std::size_t i = 0; i < order; ++i) {
      Complex<V> sum;
      for (std::size_t j = 0; j < i; ++j) {
        const Complex<V> push = (roots_[i] - roots_[j]).inverse();
        sum = sum + push;
        repulsions_[j] = repulsions_[j] - push;
      }
      repulsions_[i] = sum;
    }
    for (std::size_t i = 0; i < order; i += 2) evaluate(ar, &roots_[i], &values_[i], &slopes_[i]);
    constexpr auto kOverflow = static_cast<Scalar>(kInf);
    decltype(V{} < V{}) moved{};
    for (std::size_t i = 0; i < order; ++i) {
      const Complex<V> root = roots_[i], slope = slopes_[i] - values_[i] * repulsions_[i];
      Complex<V> step = values_[i] * slope.inverse();
      // A root that was thrown so far out that its powers overflow comes half of the way back.
      step = step.where(step.norm() < kOverflow, {})
                 .where(slope.norm() < kOverflow, {root.real / 2, root.imag / 2});
      // A real root is kept just off the axis, short of the slow denormal numbers.
      roots_[i] = root - step + Complex<V>{V{}, V{} + tolerance_ * tolerance_ * tolerance_};
      moved |= step.norm() > tolerance_ * tolerance_ * (root.norm() + Scalar(1e-6));
      // One whose powers underflow takes no step, but has not arrived.
      moved |= slope.norm() < std::numeric_limits<Scalar>::min();
    }
    return sum_lanes(reinterpret_cast<Mask>(moved) != 0) == 0;
  }

  Row circle_, roots_, values_, slopes_, repulsions_;
  Scalar tolerance_;
  int rounds_;
};

// Two of Newton's steps give roots that are right in floats all their digits. Tells whether they
// did.
bool polish(const std::vector<Vec>& ar, std::array<Complex<Vec>, 2>& roots) {
  Mask exact{};
  for (int round = 0; round < 2; ++round) {
    std::array<Complex<Vec>, 2> values, slopes;
    evaluate(ar, roots.data(), values.data(), slopes.data());
    exact = ~Mask{};
    for (int i = 0; i < 2; ++i) {
      const Complex<Vec> step = values[i] * slopes[i].inverse();
      roots[i] = roots[i] - step;
      exact &= step.norm() < 1e-14 * roots[i].norm();
    }
  }
  return sum_lanes(exact) == -kLanes;
}

// The iteration converges cubically, so a step under 1e-3 leaves a simple root right in floats, and
// one under 1e-6 in doubles. Those are for roots that lie close together, or overflow a float.
RootModuli from_all_roots(const MatrixView& ar) {
  const Index order = ar.rows(), groups = ceil_div(ar.cols(), kLanes);
  RootModuli found{Vector(ar.cols()), Vector(ar.cols())};
  RootFinder<Singles> in_floats(order, 1e-3F, 60);
  RootFinder<Vec> in_doubles(order, 1e-6, 200);
  std::array<std::vector<Vec>, 2> models{std::vector<Vec>(order), std::vector<Vec>(order)};
  std::vector<Singles> joined(order);
  for (Index first = 0; first < groups; first += 2) {
    if (first % 256 == 0) check_interrupt();
    const auto group = [&](Index part) {
      return LaneGroup(std::min(first + part, groups - 1), ar.cols());
    };
    for (Index part = 0; part < 2; ++part) group(part).read(ar, models[part].data());
    for (Index j = 0; j < order; ++j)
      joined[j] = Precision<Singles>::join(std::array{models[0][j], models[1][j]}.data());
    std::array<Complex<Singles>, 2> rough;
    const bool converged = in_floats.find(joined, rough);
    for (Index part = 0; part < 2; ++part) {
      const auto half = [part](Singles x) {
        return gather([&](int lane) { return double{x[part * kLanes + lane]}; });
      };
      std::array<Complex<Vec>, 2> roots;
      for (Index i = 0; i < 2; ++i) roots[i] = {half(rough[i].real), half(rough[i].imag)};
      if (!converged || !polish(models[part], roots)) in_doubles.find(models[part], roots);
      const Vec undefined = nan_unless_finite(models[part]);
      // The two may be conjugates, whose moduli differ by rounding.
      const Vec slow = roots[1].norm(), largest = max(roots[0].norm(), slow);
      group(part).write(sqrt(largest) + undefined, found.largest);
      group(part).write(sqrt(slow) + undefined, found.slow);
    }
  }
  return found;
}

// Several vectors, since one would wait for its own products.
using Block = Eigen::Array<double, 4 * kLanes, 1>;

// The real root that Newton's method reaches from 1, or NaN unless it is both the largest and the
// nearest to 1. It is, if the other roots lie within the circle that comes as near to 1. That is so
// if they make a stationary model, once divided by the circle's radius. It uses up `ar`.
Block dominant_real_root(std::vector<Block>& ar) {
  Block root = Block::Ones(), step;
  for (int round = 0; round < 8; ++round) {
    Block value = Block::Ones(), slope = Block::Zero();
    for (const Block& coefficient : ar) {
      slope = slope * root + value;
      value = value * root - coefficient;
    }
    root -= step = value / slope;
  }
  const Block scale = root.min(2 - root).inverse();
  Block quotient = -Block::Ones(), power = Block::Ones(), least = Block::Ones();
  for (Block& coefficient : ar) {
    quotient = quotient * root + coefficient;
    coefficient = quotient * (power *= scale);
  }
  step_down(ar.data(), static_cast<Index>(ar.size()) - 1, [&](const Block& shrink) {
    least = least.min(shrink) + 0 * shrink;
    return true;
  });
  // Further from 1, the powers of the radius would magnify the rounding errors.
  return (least > 0 && step.abs() < 1e-10 && root > 0.5 && root < 1.1).select(root, kNaN);
}

}  // namespace

RootModuli root_moduli(const MatrixView& ar) {
  require(ar.rows() >= 1, "the order must be at least 1");
  constexpr Index kSize = Block::SizeAtCompileTime;
  RootModuli found{Vector(ar.cols()), Vector(ar.cols())};
  std::vector<Block> models(ar.rows());
  std::vector<Index> rest;
  for (Index first = 0; first < ar.cols(); first += kSize) {
    if (first % 1024 == 0) check_interrupt();
    for (Index i = 0; i < kSize; ++i) {
      const auto model = ar.col(std::min(first + i, ar.cols() - 1));
      for (Index j = 0; j < ar.rows(); ++j) models[j][i] = model[j];
    }
    const Block roots = dominant_real_root(models);
    for (Index i = first; i < std::min(first + kSize, ar.cols()); ++i) {
      found.largest[i] = found.slow[i] = roots[i - first];
      if (std::isnan(found.slow[i])) rest.push_back(i);
    }
  }
  const RootModuli others = from_all_roots(ar(Eigen::all, rest));
  found.largest(rest) = others.largest;
  found.slow(rest) = others.slow;
  return found;
}

}  // namespace nearunity
