#pragma once

#include <map>

#include "nearunity/regression.hpp"
#include "simd/bootstrap/draw_scores.hpp"
#include "simd/model/projection.hpp"

namespace nearunity {

// The robust standard error of alpha that the draws use, and how many scores of consequence it has.
struct RobustError {
  double se, scores;

  RobustError(const VectorView& resid, const VectorView& partial, Index regressors) {
    const Index rows = resid.size();
    const LeverageFactor<double> factor(rows, regressors);
    const double norm = partial.norm();
    double squares = 0, fourths = 0;
    for (Index t = 0; t < rows; ++t) {
      const double z = partial[t] * (1 / norm), score = z * resid[t] * factor.at(z);
      squares += score * score;
      fourths += score * score * score * score;
    }
    // Should the robust error collapse, it stays within sight of the classical one.
    const double classical = resid.norm() / std::sqrt(static_cast<double>(rows));
    se = std::max(std::sqrt(squares), 1e-8 * classical) / norm;
    scores = fourths > 0 ? squares * squares / fourths : kInf;
  }
};

// The data's t-statistic with root^t as a further regressor. By Frisch-Waugh it follows from the
// fit without it, at O(rows order) for each root.
class AnyStartStatistic {
 public:
  AnyStartStatistic(const Model& model, const VectorView& y, Vector resid, Vector partial,
                    double estimate)
      : model_(model), resid_(std::move(resid)), partial_(std::move(partial)), estimate_(estimate) {
    const Index p = model.order, rows = resid_.size(), terms = model.terms();
    others_.resize(rows, terms + p - 1);
    others_.leftCols(terms) = deterministic_basis(rows, model.mean, false, 1);
    for (Index lag = 1; lag < p; ++lag) {
      Vector change = y.segment(p - lag, rows) - y.segment(p - lag - 1, rows);
      // Twice, since a far start makes the lags nearly collinear.
      for (int pass = 0; pass < 2; ++pass)
        change = net_of(others_.leftCols(terms + lag - 1), change);
      others_.col(terms + lag - 1) = change.normalized();
    }
  }

  double at(double alpha, double root) {
    const auto [place, is_new] = known_.try_emplace(alpha);
    if (!is_new) return place->second;
    Vector start =
        net_of(others_, deterministic_basis(resid_.size(), model_.mean, true, root).rightCols(1));
    const double cross = start.dot(partial_), loading = cross / partial_.squaredNorm();
    const Vector partial = partial_ - (cross / start.squaredNorm()) * start;
    start -= loading * partial_;
    const double coefficient = start.dot(resid_) / start.squaredNorm();
    const RobustError error(resid_ - coefficient * start, partial, model_.regressors() + 1);
    return place->second = (estimate_ - alpha - loading * coefficient) / error.se;
  }

 private:
  const Model& model_;
  Vector resid_, partial_;
  double estimate_;
  Matrix others_;  // orthonormal: the deterministic terms and the lagged changes
  std::map<double, double> known_;
};

}  // namespace nearunity
