#pragma once

#include "scalar/model/mean_removal.hpp"

// Least squares of a series on its polynomials and breaks, after quasi-differencing both by a root,
// for the data and for every draw alike. V is a double or a vector with a series in each lane.
// Seasons are left to MeanRemover, whose estimate of them is consistent at any root.

namespace nearunity {

// What does not depend on the series.
struct GlsDesign {
  GlsDesign(const MeanTerms& mean, Index length, double root);

  // y[to] - carry y[from] is a shock of this precision. It spans the outliers between them.
  struct Link {
    Index from, to;
    double carry, precision;
  };

  template <class V>
  V product(const V* a, const V* b) const {
    V sum{};
    for (const auto& [from, to, carry, precision] : links)
      sum += precision * (a[to] - carry * a[from]) * (b[to] - carry * b[from]);
    return sum;
  }

  template <class V>
  void remove_known(V* y) const {
    const Index n = basis.rows();
    for (Index j = 0; j < basis.cols(); ++j)
      subtract(y, dot(weights.col(j).data(), y, n), basis.col(j).data(), n);
  }

  MeanDesign ols;  // empty without a constant
  std::vector<Link> links;
  Matrix basis;    // length x the known terms, orthonormal under `product`
  Matrix weights;  // weights' y = product(basis, y)
};

template <class V>
class GlsRemover {
 public:
  explicit GlsRemover(const GlsDesign& design)
      : design_(design), step_(design.ols.mean.search ? design.ols.length : 0), ramp_(step_) {}

  // Leaves the deviations in y, with each outlier replaced by its neighbours' mean. `date` is that
  // of the break which a search found.
  void remove(V* y, V date) {
    design_.remove_known(y);
    if (design_.ols.mean.search) remove_break(y, date);
    design_.ols.fill_outliers(y);
  }

  V level{}, slope{};  // of that break

 private:
  void remove_break(V* y, V date) {
    const MeanTerms& mean = design_.ols.mean;
    const Index n = design_.ols.length;
    for (Index t = 0; t < n; ++t) {
      const V since = static_cast<double>(t + 1) - date;
      step_[t] = since > 0 ? V{} + 1 : V{};
      ramp_[t] = step_[t] * since * (1 / static_cast<double>(n));
    }
    if (mean.break_level) {
      design_.remove_known(step_.data());
      level = take(step_, y);
    }
    if (mean.break_slope) {
      design_.remove_known(ramp_.data());
      const V overlap = mean.break_level ? take(step_, ramp_.data()) : V{};
      slope = take(ramp_, y);
      level -= slope * overlap;
    }
  }

  // Takes the part along `direction` out of `from`, and gives its coefficient.
  V take(const std::vector<V>& direction, V* from) const {
    const V squares = design_.product(direction.data(), direction.data());
    const V along = squares > 1e-18 ? design_.product(direction.data(), from) / squares : V{};
    subtract(from, along, direction.data(), design_.ols.length);
    return along;
  }

  const GlsDesign& design_;
  std::vector<V> step_, ramp_;
};

}  // namespace nearunity
