#ifdef __linux__
#include <sys/mman.h>
#endif

#include <memory>

#include "nearunity/regression.hpp"
#include "simd/model/ar_factor.hpp"
#include "simd/model/lane_source.hpp"

namespace nearunity {
namespace {

// Faulting in the residuals' pages, 4 kB at a time, would take longer than a long fit itself.
void prefer_huge_pages([[maybe_unused]] Matrix& matrix) {
#ifdef __linux__
  constexpr std::size_t kHugePage = std::size_t{1} << 21U;
  void* start = matrix.data();
  std::size_t bytes = sizeof(double) * matrix.size();
  if (std::align(kHugePage, kHugePage, start, bytes) == nullptr) return;
  madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

template <class T>
class Fitter {
 public:
  Fitter(Index length, const Model& model, FitOptions options, ArFits& fits)
      : design_(length, model, /*level_first=*/false),
        factor_(design_),
        options_(options),
        robust_(options.covariance != Covariance::classical),
        k_(model.regressors()),
        fits_(fits),
        coefficients_(k_),
        loadings_(k_),
        meat_(options.keep_covariance ? k_ * k_ : 0),
        half_(meat_.size()),
        tile_((3 + (robust_ && options.keep_covariance ? k_ : 0)) * kDepth) {}

  template <class Source>
  void run(const Source& series, const LaneGroup& group) {
    design_.read(series, group);
    fit(group);
  }

 private:
  using Design = ArDesign<T>;
  static constexpr Index kDepth = Design::kDepth, kBlock = Design::kBlock;
  using Block = std::array<Vec, kBlock>;

  // Never inlined, so that every source gets the same rounding.
  [[gnu::noinline]] void fit(const LaneGroup& group) {
    if (options_.weights != nullptr) design_.read_weights(*options_.weights, group);
    factor_.compute();
    const Index last = k_ - 1;
    const T ssr = factor_.r(k_, k_) * factor_.r(k_, k_), pivot = factor_.r(last, last);
    for (Index i = 0; i < k_; ++i) {
      coefficients_[i] = T{};
      for (Index j = i; j < k_; ++j) coefficients_[i] += factor_.inverse(i, j) * factor_.r(j, k_);
      loadings_[i] = -factor_.inverse(i, last) * pivot;
    }
    write_status(group);
    group.write(ssr - Vec{}, fits_.ssr);
    group.write(pivot * pivot - Vec{}, fits_.sxx);
    group.write(factor_.variation() - Vec{}, fits_.variation);
    group.write(design_.center, fits_.center);
    group.write(design_.scale, fits_.scale);
    group.write(1 + coefficients_[last] - Vec{}, fits_.alpha);
    write(group, coefficients_.data(), k_, fits_.coefficients);
    write(group, loadings_.data(), last, fits_.loadings);

    // The covariance is R^-1 meat R^-T, where meat = Q' diag(weighted squared residuals) Q.
    const T variance = ssr / static_cast<double>(design_.rows() - k_);
    std::fill(meat_.begin(), meat_.end(), T{});
    for (Index i = 0; i < k_ && !robust_ && options_.keep_covariance; ++i) {
      meat_[i * k_ + i] = variance;
    }
    Vec last_meat{};
    largest_ = Vec{};
    const bool keeps_rows =
        design_.is_weighted() || options_.keep_residuals || options_.keep_covariance;
    if (robust_ || options_.keep_residuals) {
      with_size<1, 4>(k_, [&](auto k) {
        design_.for_each_tile([&](Index first, Index count, Index depth) {
          last_meat +=
              keeps_rows ? revisit<true>(k, first, depth) : revisit<false>(k, first, depth);
          use_tile(group, first, count, depth);
        });
      });
    }
    group.write(sqrt(robust_ ? Design::total(last_meat) : variance) / pivot - Vec{}, fits_.se);
    if (options_.keep_covariance) write_covariance(group);
    if (options_.keep_residuals) {
      const Vec largest = Design::kOneSeries ? broadcast(max_lane(largest_)) : largest_;
      group.write(largest * largest / ssr, fits_.largest_share);
    }
  }

  static void write(const LaneGroup& group, const T* from, Index count, Matrix& to,
                    Index first_row = 0) {
    if constexpr (Design::kOneSeries) {
      std::copy_n(from, count, to.data() + group.first * to.rows() + first_row);
    } else {
      group.write(from, count, to, first_row);
    }
  }

  // Whether column j, net of those before it, is more than the series' rounding error.
  Mask varies(Index j) {
    if (j < design_.model().terms()) return Vec{} == Vec{};
    return abs(factor_.r(j, j) - Vec{}) > design_.noise;
  }

  void write_status(const LaneGroup& group) {
    Mask full_rank = varies(0);
    for (Index j = 1; j < k_; ++j) full_rank &= varies(j);
    const Mask has_residual = varies(k_);
    const Vec residual = factor_.r(k_, k_) - Vec{};
    for (Index lane = 0; lane < group.live; ++lane) {
      FitStatus status = FitStatus::ok;
      if (!has_residual[lane]) status = FitStatus::exact;
      if (!full_rank[lane]) status = FitStatus::collinear;
      if (!(design_.spread[lane] > kNoise)) status = FitStatus::constant;
      if (!std::isfinite(residual[lane])) status = FitStatus::not_finite;
      fits_.status[group.first + lane] = static_cast<Index>(status);
    }
  }

  // The sum of weight(i) times column i, for i < count, in the vectors from t on.
  template <class Weight>
  NEARUNITY_INLINE Block combine(Index count, Index t, const Weight& weight) {
    Block sum{};
    for (Index i = 0; i < count; ++i) {
      const T factor = weight(i);
      for (Index b = 0; b < kBlock; ++b) sum[b] += factor * Design::at(design_.column(i), t + b);
    }
    return sum;
  }

  Vec* residuals() { return tile_.data(); }
  Vec* partials() { return tile_.data() + kDepth; }
  Vec* weights() { return tile_.data() + 2 * kDepth; }
  Vec* q_column(Index j) { return tile_.data() + (3 + j) * kDepth; }

  // Finds the tile's residuals, robust weights and as much of Q as is needed. Gives its share of
  // the last entry of the meat.
  template <bool KeepsRows, class Size>
  Vec revisit(Size k, Index first, Index depth) {
    const ResidualWeight weigh(options_.covariance, design_.rows(), k_);
    const bool keep_q = KeepsRows && robust_ && options_.keep_covariance;
    const Index first_q = weigh.power > 0 || keep_q ? 0 : k - 1;
    const T pivot = factor_.r(k - 1, k - 1);
    const T *inverse = &factor_.inverse(0, 0), *coefficients = coefficients_.data();
    const T* factors = design_.weights(first);
    const bool weighted = KeepsRows && design_.is_weighted();
    Block meat{};
    for (Index t = 0; t < depth; t += kBlock) {
      Block q{}, leverage{};
      for (Index j = 0; j < k; ++j) {
        if (j < first_q) continue;
        q = combine(j + 1, t, [&](Index i) { return inverse[i * (k + 1) + j]; });
        for (Index b = 0; b < kBlock && weighted; ++b) q[b] *= Design::at(factors, t + b);
        for (Index b = 0; b < kBlock; ++b) leverage[b] += q[b] * q[b];
        for (Index b = 0; b < kBlock && keep_q; ++b) q_column(j)[t + b] = q[b];
      }
      const Block fitted = combine(k, t, [&](Index i) { return coefficients[i]; });
      for (Index b = 0; b < kBlock; ++b) {
        const Vec resid =
            (Design::at(design_.changes(), t + b) - fitted[b]) * Design::at(factors, t + b);
        const Vec weight = weigh.factor * resid * resid * reciprocal(weigh.divisor(leverage[b]));
        meat[b] += weight * q[b] * q[b];
        if (keep_q) weights()[t + b] = weight;
        if (KeepsRows) {
          residuals()[t + b] = resid;
          partials()[t + b] = q[b] * pivot;
        }
      }
    }
    return (meat[0] + meat[1]) + (meat[2] + meat[3]);
  }

  void use_tile(const LaneGroup& group, Index first, Index count, Index depth) {
    if (options_.keep_residuals) {
      write(group, reinterpret_cast<const T*>(partials()), count, fits_.partial, first);
      write(group, reinterpret_cast<const T*>(residuals()), count, fits_.resid, first);
      for (Index t = 0; t < depth; ++t) largest_ = max(abs(residuals()[t]), largest_);
    }
    if (!robust_ || !options_.keep_covariance) return;
    Vec* product = partials();
    for (Index i = 0; i < k_; ++i) {
      for (Index t = 0; t < depth; ++t) product[t] = weights()[t] * q_column(i)[t];
      for (Index j = i; j < k_; ++j) {
        meat_[j * k_ + i] = meat_[i * k_ + j] += Design::total(dot(product, q_column(j), depth));
      }
    }
  }

  // to = R^-1 from'
  void multiply(const std::vector<T>& from, std::vector<T>& to) {
    for (Index i = 0; i < k_; ++i) {
      for (Index j = 0; j < k_; ++j) {
        T sum{};
        for (Index l = i; l < k_; ++l) sum += factor_.inverse(i, l) * from[j * k_ + l];
        to[i * k_ + j] = sum;
      }
    }
  }

  void write_covariance(const LaneGroup& group) {
    multiply(meat_, half_);
    multiply(half_, meat_);
    write(group, meat_.data(), k_ * k_, fits_.covariance);
  }

  Design design_;
  ArFactor<T> factor_;
  FitOptions options_;
  bool robust_;
  Index k_;
  ArFits& fits_;
  std::vector<T> coefficients_, loadings_, meat_, half_;
  std::vector<Vec> tile_;
  Vec largest_{};  // of the absolute residuals
};

ArFits blank_fits(Index length, Index count, const Model& model, FitOptions options) {
  require_rows(length, model);
  const Index k = model.regressors();
  ArFits fits;
  fits.status.resize(count);
  for (Vector* field :
       {&fits.alpha, &fits.se, &fits.ssr, &fits.sxx, &fits.variation, &fits.center, &fits.scale}) {
    field->resize(count);
  }
  fits.coefficients.resize(k, count);
  fits.loadings.resize(k - 1, count);
  fits.covariance.resize(options.keep_covariance ? k * k : 0, count);
  fits.resid.resize(options.keep_residuals ? length - model.order : 0, count);
  fits.partial.resizeLike(fits.resid);
  fits.largest_share.resize(options.keep_residuals ? count : 0);
  prefer_huge_pages(fits.resid);
  prefer_huge_pages(fits.partial);
  return fits;
}

Index work_of(Index length, const Model& model) {
  return length * (model.regressors() + 2) * (model.regressors() + 2);
}

}  // namespace

ArFits fit_ar(const MatrixView& series, const Model& model, FitOptions options, int threads) {
  const Index length = series.rows(), count = series.cols(), work = work_of(length, model);
  ArFits fits = blank_fits(length, count, model, options);
  require(options.weights == nullptr ||
              (options.weights->rows() == length - model.order && options.weights->cols() == count),
          "weights must be rows x series");
  if (length >= kLongSeries) {
    parallel_for(count, grain_for(work / kLanes), threads, [&](Index begin, Index end) {
      Fitter<double> fitter(length, model, options, fits);
      for (Index j = begin; j < end; ++j) fitter.run(series, LaneGroup::of_one(j));
    });
    return fits;
  }
  const Index groups = ceil_div(count, kLanes);
  parallel_for(groups, grain_for(work), threads, [&](Index begin, Index end) {
    Fitter<Vec> fitter(length, model, options, fits);
    for (Index group = begin; group < end; ++group) fitter.run(series, LaneGroup(group, count));
  });
  return fits;
}

ArFits fit_from(const std::function<LaneSource()>& new_source, Index length, Index count,
                const Model& model, Covariance covariance, int threads) {
  require(length < kLongSeries, "a series this long must be stored to be fitted");
  const FitOptions options{covariance};
  ArFits fits = blank_fits(length, count, model, options);
  const Index groups = ceil_div(count, kLanes);
  parallel_for(groups, grain_for(work_of(length, model)), threads, [&](Index begin, Index end) {
    const LaneSource source = new_source();
    Fitter<Vec> fitter(length, model, options, fits);
    for (Index group = begin; group < end; ++group) fitter.run(source, LaneGroup(group, count));
  });
  return fits;
}

}  // namespace nearunity
