#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "simd/lanes/householder.hpp"

// The design [1, t, y_{t-1}, dy_{t-1}, ..., dy_t] nests the orders, so the last column of its R
// holds every sum of squared residuals. It is wide, and often wanted for one series alone, so here
// the lanes are rows.

namespace nearunity {
namespace {

class OrderSearch {
 public:
  OrderSearch(Index length, Model model)
      : model_(model),
        rows_(length - model.order),
        k_(model.regressors()),
        qr_(k_ + 1),
        series_(Vector::Zero(length + kLanes)),
        inverse_(k_) {}

  void run(const VectorView& y, double* ssr, double* reversion) {
    const Index level = model_.terms();
    const double size = largest_size(y.data(), y.size()), shrink = 1 / binary_scale(size);
    series_.head(y.size()) = y.array() * shrink - (level > 0 ? y[y.size() / 2] * shrink : 0);
    factor();
    double unexplained = 0;
    for (Index j = k_; j > level; --j)
      ssr[j - level - 1] = unexplained += qr_.r(j, k_) * qr_.r(j, k_);

    const double noise = size * shrink * kNoise * std::sqrt(static_cast<double>(rows_));
    double pull = 0;
    bool full_rank = std::isfinite(unexplained);
    for (Index j = level; j < k_; ++j) {
      // Row `level` of R^-1, times that row's pivot.
      double entry = j == level ? qr_.r(j, j) : 0;
      for (Index i = level; i < j; ++i) entry -= inverse_[i] * qr_.r(i, j);
      inverse_[j] = entry / qr_.r(j, j);
      pull += inverse_[j] * qr_.r(j, k_);
      reversion[j - level] = pull * pull;
      full_rank = full_rank && qr_.r(j, j) > noise;
      // Exact fits tie at the level of rounding error, so that the lowest of them wins.
      ssr[j - level] = full_rank ? std::max(ssr[j - level], noise * noise) : kNaN;
    }
  }

 private:
  void factor() {
    constexpr Index kRows = TileQr<double>::kDepth * kLanes;
    const Index terms = model_.terms();
    const auto rows = static_cast<double>(rows_);
    const Vec lanes = gather([](int lane) { return static_cast<double>(lane); });
    qr_.clear();
    for (Index first = 0; first < rows_; first += kRows) {
      if (first % (256 * kRows) == 255 * kRows) check_interrupt();
      const Index depth = ceil_div(std::min(kRows, rows_ - first), kLanes);
      for (Index i = 0; i < depth; ++i) {
        const double* now = series_.data() + model_.order + first + i * kLanes;
        const Vec time = lanes + static_cast<double>(first + i * kLanes);
        const Vec one = time < rows ? broadcast(1) : Vec{};  // rows past the end are zero
        if (terms > 0) qr_.column(0)[i] = one;
        if (terms > 1) qr_.column(1)[i] = one * (time / rows - 0.5);
        qr_.column(terms)[i] = one * load(now - 1);
        for (Index lag = 0; lag < model_.order; ++lag) {
          qr_.column(lag == 0 ? k_ : terms + lag)[i] =
              one * (load(now - lag) - load(now - lag - 1));
        }
      }
      qr_.reflect(depth);
    }
  }

  Model model_;
  Index rows_, k_;
  TileQr<double> qr_;
  Vector series_, inverse_;
};

}  // namespace

OrderFits fit_orders(const MatrixView& series, Model model, int threads) {
  const Index length = series.rows(), count = series.cols(), k = model.regressors();
  require_rows(length, model);
  OrderFits fits{Matrix(model.order, count), Matrix(model.order, count)};
  parallel_for(count, grain_for(length * k * k / kLanes), threads, [&](Index begin, Index end) {
    OrderSearch search(length, model);
    for (Index j = begin; j < end; ++j)
      search.run(series.col(j), &fits.ssr(0, j), &fits.reversion(0, j));
  });
  return fits;
}

}  // namespace nearunity
