#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "simd/lanes/columns.hpp"
#include "simd/lanes/householder.hpp"

namespace nearunity {
namespace {

constexpr Index kFitTile = TileQr<Vec>::kDepth;

// The QR factor of the autoregression [X, dy], with lanes across series. Memory is one copy of the
// series, as the design is built and reflected into R a tile of rows at a time.
class ArFactor : public TileQr<Vec> {
 public:
  ArFactor(Index length, Model model)
      : TileQr(model.regressors() + 1),
        model_(model),
        rows_(length - model.order),
        k_(model.regressors()),
        series_(length),
        inverse_(k_ * k_) {}

  void factor(const MatrixView& series, const LaneGroup& group) {
    read(series, group);
    clear();
    for_each_tile([&](Index /*first*/, Index count) { reflect(count); });
    for (Index j = 0; j < k_; ++j) {
      inverse(j, j) = 1 / r(j, j);
      for (Index i = 0; i < j; ++i) {
        Vec sum{};
        for (Index l = i; l < j; ++l) sum += inverse(i, l) * r(l, j);
        inverse(i, j) = -sum * inverse(j, j);
      }
    }
  }

  // Calls body(first row, rows) with the design's rows in column(0) to column(k).
  template <class Body>
  void for_each_tile(const Body& body) {
    for (Index first = 0; first < rows_; first += kFitTile) {
      if (first % (256 * kFitTile) == 255 * kFitTile) check_interrupt();
      const Index count = std::min(kFitTile, rows_ - first);
      fill(first, count);
      body(first, count);
    }
  }

  // Whether column j, net of those before it, is more than the series' rounding error.
  Mask varies(Index j) { return j < model_.terms() ? Vec{} == Vec{} : abs(r(j, j)) > noise; }

  Vec& inverse(Index i, Index j) { return inverse_[i * k_ + j]; }

  Vec center{}, scale{}, noise{}, spread{};

 private:
  void read(const MatrixView& series, const LaneGroup& group) {
    group.read(series, series_.data());
    Vec low = series_.back(), high = low;
    for (std::size_t t = 1; t < series_.size(); t += 2) {
      low = min(min(series_[t - 1], series_[t]), low);
      high = max(max(series_[t - 1], series_[t]), high);
    }
    const Vec size = max(abs(low), abs(high));
    scale = gather([&](int lane) { return binary_scale(size[lane]); });
    // The middle observation keeps a level far from zero from costing digits.
    center = model_.terms() > 0 ? series_[series_.size() / 2] : Vec{};
    const Vec shrink = shrink_ = 1 / scale;
    spread = (high * shrink - low * shrink) / (size * shrink);
    noise = size * shrink * (kNoise * std::sqrt(static_cast<double>(rows_)));
  }

  void fill(Index first, Index count) {
    const Index terms = model_.terms();
    const Vec* now = series_.data() + model_.order + first;
    if (terms > 0) std::fill_n(column(0), count, broadcast(1));
    if (terms > 1) {
      const auto rows = static_cast<double>(rows_);
      Vec time = broadcast(static_cast<double>(first) - (rows - 1) / 2);
      for (Index t = 0; t < count; ++t, time += 1) column(1)[t] = time * (1 / rows);
    }
    const Vec shrink = shrink_, shift = center * shrink;
    for (Index t = 0; t < count; ++t) column(k_ - 1)[t] = now[t - 1] * shrink - shift;
    for (Index lag = 0; lag < model_.order; ++lag) {
      Vec* change = column(lag == 0 ? k_ : terms + lag - 1);
      for (Index t = 0; t < count; ++t)
        change[t] = now[t - lag] * shrink - now[t - lag - 1] * shrink;
    }
  }

  Model model_;
  Index rows_, k_;
  Vec shrink_{};
  std::vector<Vec> series_, inverse_;
};

class Fitter {
 public:
  Fitter(Index length, Model model, FitOptions options, ArFits& fits)
      : qr_(length, model),
        options_(options),
        rows_(length - model.order),
        k_(model.regressors()),
        fits_(fits),
        meat_(k_ * k_),
        scratch_(std::max(k_ * k_, 2 * kFitTile)) {}

  void run(const MatrixView& series, const LaneGroup& group) {
    qr_.factor(series, group);
    const Index last = k_ - 1;
    const Vec ssr = qr_.r(k_, k_) * qr_.r(k_, k_), pivot = qr_.r(last, last);
    write_status(group);
    group.write(ssr, fits_.ssr);
    group.write(pivot * pivot, fits_.sxx);
    group.write(qr_.center, fits_.center);
    group.write(qr_.scale, fits_.scale);
    for (Index i = 0; i < k_; ++i) {
      scratch_[i] = Vec{};
      for (Index j = i; j < k_; ++j) scratch_[i] += qr_.inverse(i, j) * qr_.r(j, k_);
    }
    group.write(scratch_.data(), k_, fits_.coefficients);
    group.write(1 + scratch_[last], fits_.alpha);
    for (Index i = 0; i < last; ++i) scratch_[i] = -qr_.inverse(i, last) * pivot;
    group.write(scratch_.data(), last, fits_.loadings);

    // The covariance is R^-1 meat R^-T, where meat = Q' diag(weighted squared residuals) Q.
    std::fill(meat_.begin(), meat_.end(), Vec{});
    const bool robust = options_.covariance != Covariance::classical;
    for (Index i = 0; i < k_ && !robust; ++i) {
      meat_[i * k_ + i] = ssr / static_cast<double>(rows_ - k_);
    }
    if (robust || options_.keep_residuals) {
      with_size<1, 4>(k_, [&](auto k) {
        qr_.for_each_tile([&](Index first, Index count) {
          revisit(k, count);
          use_tile(group, first, count);
        });
      });
    }
    group.write(sqrt(meat_.back()) / pivot, fits_.se);
    if (options_.keep_covariance) write_covariance(group);
  }

 private:
  void write_status(const LaneGroup& group) {
    Mask full_rank = qr_.varies(0);
    for (Index j = 1; j < k_; ++j) full_rank &= qr_.varies(j);
    const Mask has_residual = qr_.varies(k_);
    for (Index lane = 0; lane < group.live; ++lane) {
      FitStatus status = FitStatus::ok;
      if (!has_residual[lane]) status = FitStatus::exact;
      if (!full_rank[lane]) status = FitStatus::collinear;
      if (!(qr_.spread[lane] > kNoise)) status = FitStatus::constant;
      if (!std::isfinite(qr_.r(k_, k_)[lane])) status = FitStatus::not_finite;
      fits_.status[group.first + lane] = static_cast<Index>(status);
    }
  }

  // Turns a tile of [X, dy] into [Q, residual], and puts the rows' robust weights in scratch_.
  template <class Size>
  void revisit(Size k, Index count) {
    const ResidualWeight weigh(options_.covariance, rows_, k_);
    const Vec *inverse = &qr_.inverse(0, 0), *r = &qr_.r(0, 0);
    Vec* __restrict tile = qr_.column(0), * __restrict weight = scratch_.data();
    for (Index t = 0; t < count; ++t) {
      Vec leverage{}, resid = tile[k * kFitTile + t];
      for (Index j = k - 1; j >= 0; --j) {
        Vec q = tile[t] * inverse[j];
        for (Index i = 1; i <= j; ++i) q += tile[i * kFitTile + t] * inverse[i * k + j];
        tile[j * kFitTile + t] = q;
        leverage += q * q;
        resid -= q * r[j * (k + 1) + k];
      }
      tile[k * kFitTile + t] = resid;
      weight[t] = weigh(resid, leverage);
    }
  }

  void use_tile(const LaneGroup& group, Index first, Index count) {
    Vec *weight = scratch_.data(), *product = weight + kFitTile;
    if (options_.keep_residuals) {
      for (Index t = 0; t < count; ++t) product[t] = qr_.column(k_ - 1)[t] * qr_.r(k_ - 1, k_ - 1);
      group.write(product, count, fits_.partial, first);
      group.write(qr_.column(k_), count, fits_.resid, first);
    }
    if (options_.covariance == Covariance::classical) return;
    for (Index i = options_.keep_covariance ? 0 : k_ - 1; i < k_; ++i) {
      for (Index t = 0; t < count; ++t) product[t] = weight[t] * qr_.column(i)[t];
      for (Index j = i; j < k_; ++j) {
        meat_[j * k_ + i] = meat_[i * k_ + j] += dot(product, qr_.column(j), count);
      }
    }
  }

  void write_covariance(const LaneGroup& group) {
    for (Index i = 0; i < k_; ++i) {
      for (Index j = 0; j < k_; ++j) {
        scratch_[i * k_ + j] = dot(&qr_.inverse(i, i), &meat_[j * k_ + i], k_ - i);
      }
    }
    for (Index i = 0; i < k_; ++i) {
      for (Index j = 0; j < k_; ++j) {
        meat_[i * k_ + j] = dot(&qr_.inverse(j, j), &scratch_[i * k_ + j], k_ - j);
      }
    }
    group.write(meat_.data(), k_ * k_, fits_.covariance);
  }

  ArFactor qr_;
  FitOptions options_;
  Index rows_, k_;
  ArFits& fits_;
  std::vector<Vec> meat_, scratch_;
};

}  // namespace

ArFits fit_ar(const MatrixView& series, Model model, FitOptions options, int threads) {
  const Index length = series.rows(), count = series.cols(), k = model.regressors();
  require_rows(length, model);
  ArFits fits;
  fits.status.resize(count);
  for (Vector* field : {&fits.alpha, &fits.se, &fits.ssr, &fits.sxx, &fits.center, &fits.scale}) {
    field->resize(count);
  }
  fits.coefficients.resize(k, count);
  fits.loadings.resize(k - 1, count);
  fits.covariance.resize(options.keep_covariance ? k * k : 0, count);
  fits.resid.resize(options.keep_residuals ? length - model.order : 0, count);
  fits.partial.resizeLike(fits.resid);
  const Index groups = ceil_div(count, kLanes);
  parallel_for(groups, grain_for(length * (k + 2) * (k + 2)), threads, [&](Index begin, Index end) {
    Fitter fitter(length, model, options, fits);
    for (Index group = begin; group < end; ++group) fitter.run(series, LaneGroup(group, count));
  });
  return fits;
}

}  // namespace nearunity
