#include "scalar/model/gls_removal.hpp"

#include "nearunity/runtime.hpp"
#include "nearunity/unitroot.hpp"

namespace nearunity {

GlsDesign::GlsDesign(const MeanTerms& mean, Index length, double root)
    : basis(length, 0), weights(length, 0) {
  if (!mean.has_constant() && mean.is_polynomial()) return;
  ols = MeanDesign(mean, length);
  // The first observation is a shock by itself, as in Elliott, Rothenberg and Stock (1996).
  double carry = 0, variance = 1;
  for (Index t = 0, from = 0; t < length; ++t) {
    if (!std::binary_search(mean.outliers.begin(), mean.outliers.end(), t)) {
      links.push_back({from, t, carry, 1 / variance});
      from = t;
      carry = root;
      variance = 1;
    } else if (!links.empty()) {
      carry *= root;
      variance = 1 + root * root * variance;
    }
  }
  const auto add = [&](Vector column) {
    check_interrupt();
    Vector weight = Vector::Zero(length);
    const double whole = product(column.data(), column.data());
    for (int pass = 0; pass < 2; ++pass) remove_known(column.data());
    const double left = product(column.data(), column.data());
    if (!(left > 1e-18 * whole)) return;
    column /= std::sqrt(left);
    for (const Link& link : links) {
      const double shock = link.precision * (column[link.to] - link.carry * column[link.from]);
      weight[link.to] += shock;
      weight[link.from] -= link.carry * shock;
    }
    for (Matrix* matrix : {&basis, &weights})
      matrix->conservativeResize(length, matrix->cols() + 1);
    basis.rightCols(1) = column;
    weights.rightCols(1) = weight;
  };
  add(Vector::Ones(length));
  for_each_trend_and_break(mean, length, add);
}

GlsDeviations remove_mean_by_gls(const MatrixView& series, const MeanTerms& mean,
                                 const IndexView& dates, double root, int threads) {
  const Index length = series.rows(), count = series.cols();
  require(length > 0 && (!mean.search || dates.size() == count),
          "a series needs observations, and after a search its date");
  const GlsDesign design(mean, length, root);
  GlsDeviations found{series, Matrix::Zero(2, count)};
  if (!mean.has_constant()) return found;
  parallel_for(count, grain_for(8 * length), threads, [&](Index begin, Index end) {
    GlsRemover<double> remover(design);
    for (Index j = begin; j < end; ++j) {
      auto y = found.values.col(j);
      const double scale = binary_scale(y.cwiseAbs().maxCoeff());
      y /= scale;
      y.array() -= double{y[0]};
      remover.remove(y.data(), mean.search ? static_cast<double>(dates[j]) : 0);
      y *= scale;
      found.shifts.col(j) << remover.level * scale, remover.slope * scale;
    }
  });
  return found;
}

}  // namespace nearunity
