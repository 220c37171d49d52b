#include "columns.hpp"
#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"

namespace nearunity {
namespace {

constexpr Index kTile = 48;  // rows reflected at once: 16 columns of them about fill an L1 cache

NEARUNITY_INLINE Vec dot(const Vec* a, const Vec* b, Index count) {
  std::array<Vec, 4> sums{};
  Index t = 0;
  for (; t + 4 <= count; t += 4) {
    for (Index i = 0; i < 4; ++i) sums[i] += a[t + i] * b[t + i];
  }
  for (; t < count; ++t) sums[0] += a[t] * b[t];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

NEARUNITY_INLINE void subtract(Vec* from, Vec factor, const Vec* x, Index count) {
#pragma GCC unroll 4
  for (Index t = 0; t < count; ++t) from[t] -= factor * x[t];
}

// The QR factor of the autoregression [X, dy], with lanes across series. Memory is one copy of the
// series, as the design is built and reflected into R a tile of rows at a time.
class ArFactor {
 public:
  // With `level_first`, y_{t-1} precedes the lagged differences, so that orders are nested.
  ArFactor(Index length, Model model, bool level_first)
      : model_(model),
        rows_(length - model.order),
        k_(model.regressors()),
        level_column_(level_first ? model.terms() : k_ - 1),
        series_(length),
        tile_((k_ + 1) * kTile),
        r_((k_ + 1) * (k_ + 1)),
        inverse_(k_ * k_) {}

  void factor(const MatrixView& series, const LaneGroup& group) {
    read(series, group);
    std::fill(r_.begin(), r_.end(), Vec{});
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
    for (Index first = 0; first < rows_; first += kTile) {
      if (first % (256 * kTile) == 255 * kTile) check_interrupt();
      const Index count = std::min(kTile, rows_ - first);
      fill(first, count);
      body(first, count);
    }
  }

  // Whether column j, net of those before it, is more than the series' rounding error.
  Mask varies(Index j) { return j < model_.terms() ? Vec{} == Vec{} : abs(r(j, j)) > noise; }

  Vec* column(Index j) { return tile_.data() + j * kTile; }
  Vec& r(Index i, Index j) { return r_[i * (k_ + 1) + j]; }
  Vec& inverse(Index i, Index j) { return inverse_[i * k_ + j]; }

  Vec center{}, scale{}, noise{}, spread{};
  Mask finite{};

 private:
  void read(const MatrixView& series, const LaneGroup& group) {
    group.read(series, series_.data());
    Vec low = series_[0], high = low, poison{};
    for (const Vec value : series_) {
      low = min(value, low);
      high = max(value, high);
      poison += 0 * value;
    }
    finite = poison == 0;
    const Vec size = max(abs(low), abs(high));
    scale = gather([&](int lane) { return binary_scale(size[lane]); });
    // The middle observation keeps a level far from zero from costing digits.
    center = model_.terms() > 0 ? series_[series_.size() / 2] : Vec{};
    const Vec shrink = 1 / scale, shift = center * shrink;
    for (Vec& value : series_) value = value * shrink - shift;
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
    std::copy_n(now - 1, count, column(level_column_));
    const Index before_lags = level_column_ == terms ? terms : terms - 1;
    for (Index lag = 0; lag < model_.order; ++lag) {
      Vec* change = column(lag == 0 ? k_ : before_lags + lag);
      for (Index t = 0; t < count; ++t) change[t] = now[t - lag] - now[t - lag - 1];
    }
  }

  // Householder reflections of [R; tile] that zero the tile, keeping R's diagonal non-negative.
  void reflect(Index count) {
    for (Index j = 0; j <= k_; ++j) {
      const Vec* x = column(j);
      const Vec norm = sqrt(r(j, j) * r(j, j) + dot(x, x, count));
      const Vec head = r(j, j) + norm;
      const Vec weight = 1 / (norm * head + 1e-290);
      r(j, j) = norm;
      for (Index l = j + 1; l <= k_; ++l) {
        const Vec along = (head * r(j, l) + dot(x, column(l), count)) * weight;
        r(j, l) = along * head - r(j, l);
        subtract(column(l), along, x, count);
      }
    }
  }

  Model model_;
  Index rows_, k_, level_column_;
  std::vector<Vec> series_, tile_, r_, inverse_;
};

class Fitter {
 public:
  Fitter(Index length, Model model, FitOptions options, ArFits& fits)
      : qr_(length, model, false),
        options_(options),
        rows_(length - model.order),
        k_(model.regressors()),
        fits_(fits),
        meat_(k_ * k_),
        scratch_(std::max(k_ * k_, 2 * kTile)) {}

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
      qr_.for_each_tile([&](Index first, Index count) { revisit(group, first, count); });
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
      if (!qr_.finite[lane]) status = FitStatus::not_finite;
      fits_.status[group.first + lane] = static_cast<Index>(status);
    }
  }

  // Turns a tile of [X, dy] into [Q, residual], and uses it.
  void revisit(const LaneGroup& group, Index first, Index count) {
    Vec *weight = scratch_.data(), *product = weight + kTile;
    std::fill_n(weight, count, Vec{});
    for (Index j = 0; j <= k_; ++j) {
      Vec* q = qr_.column(j);
      for (Index i = 0; i < j; ++i) subtract(q, qr_.r(i, j), qr_.column(i), count);
      if (j == k_) break;
      const Vec shrink = qr_.inverse(j, j);
      for (Index t = 0; t < count; ++t) {
        q[t] *= shrink;
        weight[t] += q[t] * q[t];
      }
    }
    const Vec* resid = qr_.column(k_);
    if (options_.keep_residuals) {
      for (Index t = 0; t < count; ++t) product[t] = qr_.column(k_ - 1)[t] * qr_.r(k_ - 1, k_ - 1);
      group.write(product, count, fits_.partial, first);
      group.write(resid, count, fits_.resid, first);
    }
    if (options_.covariance == Covariance::classical) return;
    const ResidualWeight weigh(options_.covariance, rows_, k_);
    for (Index t = 0; t < count; ++t) weight[t] = weigh(resid[t], weight[t]);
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

Index groups_per_slice(Index length, Model model) {
  return grain_for(length * (model.regressors() + 2) * (model.regressors() + 2));
}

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
  parallel_for(groups, groups_per_slice(length, model), threads, [&](Index begin, Index end) {
    Fitter fitter(length, model, options, fits);
    for (Index group = begin; group < end; ++group) fitter.run(series, LaneGroup(group, count));
  });
  return fits;
}

OrderFits fit_orders(const MatrixView& series, Model model, int threads) {
  const Index length = series.rows(), count = series.cols();
  const Index k = model.regressors(), level = model.terms();
  require_rows(length, model);
  OrderFits fits{Matrix(model.order, count), Matrix(model.order, count)};
  const Index groups = ceil_div(count, kLanes);
  parallel_for(groups, groups_per_slice(length, model), threads, [&](Index begin, Index end) {
    ArFactor qr(length, model, true);
    std::vector<Vec> ssr(model.order), reversion(model.order);
    for (Index g = begin; g < end; ++g) {
      const LaneGroup group(g, count);
      qr.factor(series, group);
      Vec unexplained{};
      for (Index j = k; j > level; --j) ssr[j - level - 1] = unexplained += qr.r(j, k) * qr.r(j, k);
      Vec pull{};
      Mask full_rank = qr.finite;
      for (Index j = level; j < k; ++j) {
        full_rank &= qr.varies(j);
        pull += qr.inverse(level, j) * qr.r(j, k) * qr.r(level, level);
        reversion[j - level] = pull * pull;
        // Exact fits tie at the level of rounding error, so that the lowest of them wins.
        ssr[j - level] = full_rank ? max(ssr[j - level], qr.noise * qr.noise) : broadcast(kNaN);
      }
      group.write(ssr.data(), model.order, fits.ssr);
      group.write(reversion.data(), model.order, fits.reversion);
    }
  });
  return fits;
}

}  // namespace nearunity
