#include "simd/bootstrap/null_model.hpp"

namespace nearunity {
namespace {

// Past this much growth over the sample the t-statistic's distribution has stopped changing, while
// the draws' cross-products would lose their digits.
constexpr double kMostGrowth = 1e4;
// Breaks, seasons and legs fitted to a path that grows more than this would be fitted to its
// growth.
constexpr double kMostGrowthWithTerms = 4.5;

// Floats cannot bear changes with this many times the shocks' variance.
constexpr double kChangesInDoubles = 30;

// Nor this growth over the sample.
double growth_in_doubles(Index rows) {
  return 500 * std::clamp(256 / static_cast<double>(rows), 0.125, 1.0);
}

// Whether the roots, times `factor`, grow by less than `most` over the rows.
bool grows_less(const Vector& ar, Index rows, double most, double factor = 1) {
  Vector left = scale_roots(ar, factor / std::pow(most, 1 / static_cast<double>(rows)));
  return step_down(left.data(), left.size(), [](double shrink) { return shrink > 0; });
}

Vector limit_growth(const Vector& ar, Index rows, double most) {
  const auto tame = [&](double factor) { return grows_less(ar, rows, most, factor); };
  if (tame(1)) return ar;
  double low = 0, high = 1;
  for (int step = 0; step < 44; ++step) (tame((low + high) / 2) ? low : high) = (low + high) / 2;
  return scale_roots(ar, low);
}

}  // namespace

NullModel::NullModel(const Bootstrap& bootstrap, Vector resid, double alpha, const VectorView& psi,
                     const VectorView& first_values, Index stream, LegWalks hedge)
    : bootstrap_(bootstrap),
      stream_(Bits{} + static_cast<std::uint64_t>(stream)),
      resid_(std::move(resid)),
      legs_(std::move(hedge)) {
  const Index rows = resid_.size();
  if (bootstrap.resample == Resample::iid) resid_.array() -= resid_.mean();
  sd_ = resid_.norm() / std::sqrt(static_cast<double>(rows));
  const bool plain = bootstrap.model.mean.is_polynomial() && legs_.shocks.size() == 0;
  ar_ = limit_growth(level_coefficients(alpha, psi), rows,
                     plain ? kMostGrowth : kMostGrowthWithTerms);
  adf_coefficient_ = ar_.sum() - 1;
  // Near a unit root, the changes are an autoregression with the coefficients psi.
  const bool near = psi.size() > 0 && std::abs(1 - alpha) * static_cast<double>(rows) < 1;
  const auto changes = near ? stationary_predictors(psi) : std::nullopt;
  needs_doubles_ = (changes && changes->front().variance > kChangesInDoubles) ||
                   (alpha > 1 && !grows_less(ar_, rows, growth_in_doubles(rows)));
  fixed_start_ = Vector::Zero(ar_.size());
  if (bootstrap.initial != Initial::stationary) return;
  if (!bootstrap.model.mean.has_constant()) {
    // With a known mean the start is observed, and the draws can share it.
    fixed_start_ = first_values;
  } else if (alpha < 1 - 1e-10) {
    predictors_ = stationary_predictors(ar_);
  }
  set_start_sds();
}

void NullModel::join_panel(const PanelPlace& place, const VectorView& psi) {
  place_ = place;
  if (predictors_ || !bootstrap_.model.mean.has_constant()) return;
  // A start with no momentum shifts the statistic's mean by too little to matter for one series,
  // but not for hundreds. So the changes start as they do just under a unit root.
  predictors_ = stationary_predictors(level_coefficients(1 - 1e-9, psi));
  adf_coefficient_ = 0;
  set_start_sds();
}

void NullModel::set_start_sds() {
  if (!predictors_) return;
  start_sds_.resize(ar_.size());
  for (Index m = 0; m < ar_.size(); ++m)
    start_sds_[m] = sd_ * std::sqrt((*predictors_)[m].variance);
}

void NullModel::start_normals(Index first_draw, Vec* out) const {
  Streams(bootstrap_.seed, Purpose::bootstrap_start, stream_, count_from(first_draw))
      .normals(0, ar_.size(), out);
  if (!place_ || (place_->loadings[0] == 0 && place_->loadings[1] == 0)) return;
  const auto [first, second] = place_->loadings;
  std::array<Vec, 2> factors{};
  Streams(bootstrap_.seed, Purpose::panel_factors, Bits{}, count_from(first_draw))
      .normals(0, 2, factors.data());
  out[0] = first * factors[0] + second * factors[1] +
           std::sqrt(std::max(1 - first * first - second * second, 0.0)) * out[0];
}

RandomWords NullModel::signs(Index first_draw, Index first_row) const {
  if (!place_) return shock_streams(first_draw).block(first_row / 128);
  const Streams random(bootstrap_.seed, Purpose::bootstrap_shocks, Bits{}, count_from(first_draw));
  const Index* dates = place_->dates + first_row;
  const Index count = std::min<Index>(128, resid_.size() - first_row);
  RandomWords found{}, block{};
  // Each run of consecutive dates is copied from one word into another.
  for (Index t = 0, run = 0, held = -1; t < count; t += run) {
    const Index date = dates[t];
    if (std::exchange(held, date / 128) != date / 128) block = random.block(held);
    run = std::min({64 - date % 64, 64 - t % 64, count - t});
    while (dates[t + run - 1] != date + run - 1) run = (run + 1) / 2;
    const Bits word = (date % 128 < 64 ? block.first : block.second) << (date % 64);
    const Index rest = 64 - run;
    (t < 64 ? found.first : found.second) |= word >> rest << rest >> (t % 64);
  }
  return found;
}

Vec NullModel::start(const Vec* normals, Vec* values) const {
  const Index p = ar_.size();
  if (!predictors_) {
    for (Index j = 0; j < p; ++j) values[j] = broadcast(fixed_start_[j]);
    return Vec{};
  }
  for (Index m = 0; m < p; ++m) {
    const Predictor& predictor = (*predictors_)[m];
    Vec value = normals[m] * start_sds_[m];
    // The newest comes last, so that the sum need not wait for it.
    for (Index j = m - 1; j >= 0; --j) value += predictor.coefficients[j] * values[m - 1 - j];
    values[m] = value;
  }
  // Near a unit root the start is far out. The fitted constant absorbs it, so measure from there.
  const Vec origin = values[p - 1];
  for (Index j = 0; j < p; ++j) values[j] -= origin;
  return adf_coefficient_ * origin;
}

void NullModel::shocks(Index first_draw, Index first_row, Index count, Vec* out) const {
  const Streams random = shock_streams(first_draw);
  const double* resid = resid_.data();
  if (bootstrap_.resample == Resample::wild) {
    const auto flip = [&](Bits word, Index from) {
      const Index to = std::min(from + 64, count);
#pragma GCC unroll 4
      for (Index t = from; t < to; ++t, word += word) {
        out[t] = as_vec(as_bits(broadcast(resid[first_row + t])) ^ (word & kSignBit));
      }
    };
    for (Index t = 0; t < count; t += 128) {
      const RandomWords words = signs(first_draw, first_row + t);
      flip(words.first, t);
      flip(words.second, t + 64);
    }
  } else if (bootstrap_.resample == Resample::iid) {
    const auto pick = [&](Bits word) {
      const Vec position = uniform(word) * static_cast<double>(resid_.size());
      const Mask at = __builtin_convertvector(position, Mask);
      return gather([&](int lane) { return resid[at[lane]]; });
    };
    for (Index t = 0; t < count; t += 2) {
      const RandomWords words = random.block((first_row + t) / 2);
      out[t] = pick(words.first);
      out[t + 1] = pick(words.second);
    }
  } else if (kept_normals != nullptr) {
    const double* kept = kept_normals->col(first_draw / kLanes).data() + first_row * kLanes;
    for (Index t = 0; t < count; ++t) out[t] = load(kept + t * kLanes) * sd_;
  } else {
    random.normals(first_row, count, out);
    for (Index t = 0; t < count; ++t) out[t] *= sd_;
  }
}

const double* NullModel::standard_normals(Index first_draw, Vec* room) const {
  if (kept_normals != nullptr) return kept_normals->col(first_draw / kLanes).data();
  shock_streams(first_draw).normals(0, resid_.size(), room);
  return reinterpret_cast<const double*>(room);
}

}  // namespace nearunity
