#include "simd/bootstrap/draw_worker.hpp"

#include <memory>

#include "nearunity/regression.hpp"
#include "simd/bootstrap/quick_draws.hpp"
#include "simd/model/projection.hpp"

namespace nearunity {
namespace {

// Draws in floats, and again in doubles those that floats cannot be trusted with.
template <Index Terms>
class PrecisionPair {
 public:
  explicit PrecisionPair(const DrawDesign& design) : design_(design) {}

  void run(const NullModel& null, Index begin, Index end, double* out) {
    if (design_.rows > kMostSingleRows || null.needs_doubles()) {
      std::fill_n(out, end - begin, kNaN);
    } else {
      auto& singles = singles_ ? *singles_ : singles_.emplace(design_);
      singles.use(null);
      singles.statistics(begin, end, out);
    }
    replace_undefined(null, begin, end, out);
  }

 private:
  void replace_undefined(const NullModel& null, Index begin, Index end, double* out) {
    if (!std::isnan(Eigen::Map<Vector>(out, end - begin).sum())) return;
    auto& doubles = doubles_ ? *doubles_ : doubles_.emplace(design_);
    doubles.use(null);
    for (Index first = begin; first < end; first += kLanes, out += kLanes) {
      const Index count = std::min<Index>(kLanes, end - first);
      if (std::none_of(out, out + count, [](double x) { return std::isnan(x); })) continue;
      std::array<double, kLanes> values{};
      doubles.statistics(first, first + kLanes, values.data());
      for (Index i = 0; i < count; ++i) {
        if (std::isnan(out[i])) out[i] = values[i];
      }
    }
  }

  const DrawDesign& design_;
  std::optional<QuickDraws<Singles, Terms>> singles_;
  std::optional<QuickDraws<Vec, Terms>> doubles_;
};

Basis weighted_basis(Index rows, const MeanTerms& mean, const Vector& weights) {
  Matrix q = deterministic_basis(rows, mean, false, 1);
  if (weights.size() == 0) return Basis(q);
  q.array().colwise() *= weights.array();
  orthonormalize(q);
  return Basis(q);
}

}  // namespace

DrawDesign make_design(Index order, Index rows, const MeanTerms& mean, const Vector& weights,
                       Index legs) {
  return {order,
          rows,
          weighted_basis(rows, mean, weights),
          weights,
          mean.is_polynomial() ? MeanDesign() : MeanDesign(mean, rows + order),
          legs,
          legs > 0 ? deterministic_basis(rows + order, mean, false, 1) : Matrix()};
}

DrawWorker make_worker(const DrawDesign& design) {
  DrawWorker made;
  with_size<0, 3, false>(design.basis.shift.rows(), [&](auto terms) {
    made = [worker = std::make_shared<PrecisionPair<terms>>(design)](
               const NullModel& null, Index begin, Index end, double* out) {
      worker->run(null, begin, end, out);
    };
  });
  return made;
}

}  // namespace nearunity
