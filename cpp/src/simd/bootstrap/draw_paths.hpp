#pragma once

#include "nearunity/runtime.hpp"
#include "simd/bootstrap/draw_noise.hpp"

namespace nearunity {

// One wild or Gaussian draw's path in each lane, in floats or doubles. It is in units of the
// shocks' standard deviation, so that floats neither overflow nor underflow.
template <class V>
class DrawPaths {
  using Scalar = ScalarOf<V>;
  using Words = typename Precision<V>::Words;
  static constexpr Index kParts = Precision<V>::kParts;
  static constexpr Index kMargin = 9;  // zeros before the path, which a block of lags may read
  static constexpr Index kWord = 8 * sizeof(Scalar);

 public:
  static constexpr Index kNear = 4;  // lags that stay in registers, and rows in a block

  DrawPaths(Index order, Index rows)
      : p_(order),
        rows_(rows),
        noise_(rows_, p_),
        path_(kMargin + p_ + rows_ + 2 * kNear),
        start_(kParts * p_),
        resid_(rows_ + kNear),
        ar_(std::max(p_, kNear + 1)) {}

  void use(const NullModel& null) {
    null_ = &null;
    for (Index t = 0; t < rows_; ++t) resid_[t] = static_cast<Scalar>(null.resid()[t] / null.sd());
    adf_coefficient_ = -1;
    for (Index j = 0; j < p_; ++j) adf_coefficient_ += ar_[j] = static_cast<Scalar>(null.ar()[j]);
  }

  V* y() { return path_.data() + kMargin + p_; }  // the first row's
  const NullModel& null() const { return *null_; }
  const Words* signs() const { return noise_.signs(); }
  // alpha - 1, of the coefficients as they are rounded
  Scalar adf_coefficient() const { return static_cast<Scalar>(adf_coefficient_); }

  // Draws first_draw, first_draw + 1, ...
  [[gnu::noinline]] void simulate(Index first_draw) {
    const auto nothing = [](Index /*t*/) {};
    if (!null_->is_wild()) return recurse<false>(std::max(p_, kNear), first_draw, y(), nothing);
    p_ <= 2 ? recurse<true>(Fixed<2>{}, first_draw, y(), nothing)
            : recurse<true>(std::max(p_, kNear), first_draw, y(), nothing);
  }

  // Rows go in blocks, which share the loads of the far lags' coefficients. The last block may run
  // past the end, and each other one is followed by visit(its first row). `p` may exceed the order.
  // `out` is y(), as the caller holds it, so that `visit` finds the block still in registers.
  template <bool Wild, class Order, class Visit>
  NEARUNITY_INLINE void recurse(Order p, Index first_draw, V* out, const Visit& visit) {
    const V drift = start(first_draw);
    const auto shocks = Wild ? std::array<const double*, kParts>{} : gaussian_shocks(first_draw);
    const Words* signs = noise_.signs();
    const Scalar* __restrict ar = ar_.data(), * __restrict resid = resid_.data();
    const Words sign_bit = (Words{} + 1) << static_cast<unsigned>(kWord - 1);
    const Scalar ar0 = ar[0], ar1 = ar[1], ar2 = ar[2], ar3 = ar[3];
    const Index rows = rows_;
    V y0 = out[-1], y1 = out[-2], y2 = out[-3], y3 = out[-4];
    for (Index from = 0; from < rows; from += kWord) {
      if (kParts == 1 && from % 65'536 == 65'408) check_interrupt();
      Words word = signs[from / kWord];
      for (Index t = from; t < std::min(from + kWord, rows); t += kNear) {
        std::array<V, kNear> sums{};
        for (Index r = 0; r < kNear; ++r, word += word) {
          if constexpr (Wild) {
            const auto resid_bits = reinterpret_cast<Words>(resid[t + r] - V{});
            sums[r] = drift + reinterpret_cast<V>(resid_bits ^ (word & sign_bit));
          } else {
            std::array<Vec, kParts> parts{};
            for (Index i = 0; i < kParts; ++i) parts[i] = load(shocks[i] + (t + r) * kLanes);
            sums[r] = drift + Precision<V>::join(parts.data());
          }
        }
        Index j = p - 1;
        if (j >= 2 * kNear) {
          // Two sets of sums, since one would wait for its own additions.
          std::array<V, kNear> others{};
          for (const V* lagged = out + t - p; j >= kNear + 1; j -= 2, lagged += 2) {
            asm("" : "+r"(lagged));  // or GCC carries the values along in registers, and spills
            V older = lagged[0];
            for (Index r = 0; r < kNear; ++r) {
              const V newer = in_register(lagged[r + 1]);
              others[r] += ar[j] * std::exchange(older, newer);
              sums[r] += ar[j - 1] * newer;
            }
          }
          for (Index r = 0; r < kNear; ++r) sums[r] += others[r];
        }
        for (; j >= kNear; --j) {
          for (Index r = 0; r < kNear; ++r) sums[r] += ar[j] * out[t + r - 1 - j];
        }
        for (Index r = 0; r < kNear; ++r) {
          V next = sums[r];
          if (p > 3) next += ar3 * y3;
          if (p > 2) next += ar2 * y2;
          if (p > 1) next += ar1 * y1;
          y3 = y2, y2 = y1, y1 = y0;
          out[t + r] = y0 = next + ar0 * y0;
        }
        if (t + kNear <= rows) visit(t);
      }
    }
  }

 private:
  // Sets the values before the first row, and gives the recursion's constant.
  V start(Index first_draw) {
    if (first_draw % 256 == 0 || rows_ > 4096) check_interrupt();
    noise_.select(*null_, first_draw);
    const double shrink = 1 / null_->sd();
    std::array<Vec, kParts> parts{}, drifts{};
    for (Index part = 0; part < kParts; ++part) {
      drifts[part] = null_->start(noise_.normals(part), &start_[part * p_]) * shrink;
    }
    for (Index j = 0; j < p_; ++j) {
      for (Index part = 0; part < kParts; ++part) parts[part] = start_[part * p_ + j] * shrink;
      y()[j - p_] = Precision<V>::join(parts.data());
    }
    return Precision<V>::join(drifts.data());
  }

  // Of each part of the lanes. Doubles are drawn into the path itself.
  std::array<const double*, kParts> gaussian_shocks(Index first_draw) {
    std::array<const double*, kParts> shocks{};
    for (Index part = 0; part < kParts; ++part) {
      Vec* room = nullptr;
      if constexpr (kParts == 1) {
        room = y();
      } else {
        shocks_.resize(kParts * (rows_ + kNear));
        room = &shocks_[part * (rows_ + kNear)];
      }
      shocks[part] = null_->standard_normals(first_draw + part * kLanes, room);
    }
    return shocks;
  }

  const NullModel* null_ = nullptr;
  Index p_, rows_;
  double adf_coefficient_ = 0;
  DrawNoise<V> noise_;
  std::vector<V> path_;
  std::vector<Vec> start_, shocks_;
  std::vector<Scalar> resid_, ar_;
};

}  // namespace nearunity
