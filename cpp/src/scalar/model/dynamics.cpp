#include "nearunity/dynamics.hpp"

#include "numerics.hpp"

namespace nearunity {

Vector level_coefficients(double alpha, const VectorView& psi) {
  Vector ar = alpha * Vector::Unit(psi.size() + 1, 0);
  ar.head(psi.size()) += psi;
  ar.tail(psi.size()) -= psi;
  return ar;
}

// This is step_down, but it divides where that multiplies. Seeded series depend on the rounding.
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

}  // namespace nearunity
