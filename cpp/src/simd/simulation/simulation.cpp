#include "nearunity/simulation.hpp"

#include "nearunity/runtime.hpp"
#include "simd/lanes/columns.hpp"
#include "simd/lanes/lane_math.hpp"
#include "simd/model/lane_source.hpp"
#include "simd/simulation/random.hpp"

namespace nearunity {
namespace {

// The rounding of a GARCH variance depends on this, and so do the last bits of a seeded series.
constexpr Index kPathTile = 32;

// A tile of values preceded by the few that came before it.
class History {
 public:
  explicit History(Index lags) : lags_(lags), values_(lags + kPathTile + 1) {}
  Vec* now() { return values_.data() + lags_; }
  void reset(double value) { std::fill_n(values_.begin(), lags_, broadcast(value)); }
  void advance(Index steps) {
    for (Index j = 0; j < lags_; ++j) values_[j] = values_[j + steps];
  }

 private:
  Index lags_;
  std::vector<Vec> values_;
};

// sum_{j >= from} weights[j] at[-1 - j], the oldest term first so that the newest is needed last.
NEARUNITY_INLINE Vec add_lags(Vec sum, const double* weights, Index count, const Vec* at,
                              Index from) {
  for (Index j = count - 1; j >= from; --j) sum += weights[j] * at[-1 - j];
  return sum;
}

// Lanes across paths.
class Simulator {
 public:
  Simulator(const Process& process, Seed seed, Index first_stream, Index length)
      : process_(process),
        seed_(seed),
        first_stream_(first_stream),
        length_(length),
        level_(process.ar.size()),
        shock_(process.ma.size()),
        square_(process.arch.size()),
        variance_(process.garch.size()),
        scratch_(std::max(kPathTile, process.start_factor.cols() + 2)) {}

  // Into the group's columns of `paths`, or else into `lanes`. One copy of the code does both, so
  // that they round alike.
  [[gnu::noinline]] void run(const LaneGroup& group, MatrixOut* paths, Vec* lanes) {
    const Bits streams = count_from(first_stream_ + group.first);
    const Streams random(seed_, Purpose::shocks, streams);
    const bool random_start = process_.start_factor.size() > 0;
    start(Streams(seed_, Purpose::start, streams));
    // Normals come in pairs, so the sample must begin at an even position.
    const Index burn_in = process_.burn_in + process_.burn_in % 2;
    for (Index t = 0; t < burn_in; t += kPathTile) {
      const Index steps = std::min(kPathTile, burn_in - t);
      draw_shocks(random, t, steps, group.live);
      if (random_start) recurse(steps, [](Index /*step*/, Vec /*level*/) {});
    }
    const Vec origin = process_.anchor ? level_.now()[-1] : Vec{};
    const double mean = process_.mean, slope = process_.slope, scale = process_.scale;
    Vec* tile = scratch_.data();
    const auto observe_from = [=](Index first) {
      Vec* observed = paths != nullptr ? tile : lanes + first;
      return [=](Index step, Vec level) {
        const double line = mean + slope * static_cast<double>(first + step);
        observed[step] = line + scale * (level - origin);
      };
    };
    observe_from(0)(0, level_.now()[-1]);
    if (paths != nullptr) group.write(tile, 1, *paths, 0);
    for (Index t = 1; t < length_; t += kPathTile) {
      if (t % (1024 * kPathTile) == 1 && t > 1) check_interrupt();
      const Index steps = std::min(kPathTile, length_ - t);
      // The tile before has reached into the first line.
      if (paths != nullptr)
        ahead_ = Lookahead(*paths, group.first, t + Lookahead::kLine - 1, steps);
      draw_shocks(random, burn_in + t - 1, steps, group.live);
      if (process_.break_at >= 0) {
        for (Index i = std::max<Index>(process_.break_at - t, 0); i < steps; ++i) {
          shock_.now()[i] *= process_.break_scale;
        }
      }
      recurse(steps, observe_from(t));
      if (paths != nullptr) group.write(tile, steps, *paths, t);
    }
  }

 private:
  void start(const Streams& random) {
    const Matrix& factor = process_.start_factor;
    const Index order = process_.ar.size();
    const double variance = process_.omega / (1 - process_.arch.sum() - process_.garch.sum());
    level_.reset(process_.start);
    shock_.reset(0);
    square_.reset(variance);
    variance_.reset(variance);
    random.normals(0, factor.cols() + 1, scratch_.data());
    last_normal_ = scratch_[factor.cols()];
    for (Index i = 0; i < factor.rows(); ++i) {
      Vec value{};
      for (Index j = 0; j < factor.cols(); ++j) value += factor(i, j) * scratch_[j];
      (i < order ? level_.now()[-1 - i] : shock_.now()[order - 1 - i]) = value;
    }
  }

  void draw_shocks(const Streams& random, Index position, Index steps, Index live) {
    Vec* shock = shock_.now();
    if (process_.shock == Shock::student) {
      // Bailey (1994): sqrt(df (U^(-2/df) - 1)) cos(2 pi V) has Student's distribution.
      for (Index i = 0; i < steps; ++i) {
        ahead_.step<true>();
        const RandomWords words = random.block(position + i);
        const Vec radius = exp(-2 / process_.df * log(uniform(words.first))) - 1;
        shock[i] =
            sqrt((process_.df - 2) * max(radius, Vec{})) * sincos_turns(uniform(words.second)).cos;
      }
      return;
    }
    random.normals(position, steps, shock, live, &ahead_);
    if (process_.shock == Shock::product) {
      for (Index i = 0; i < steps; ++i) {
        const Vec normal = shock[i];
        shock[i] *= last_normal_;
        last_normal_ = normal;
      }
    } else if (process_.shock == Shock::garch) {
      add_volatility(steps);
    }
  }

  // variance_t = omega + sum arch_j e_{t-j}^2 + sum garch_j variance_{t-j}
  void add_volatility(Index steps) {
    Vec *shock = shock_.now(), *square = square_.now(), *variance = variance_.now();
    const Index arch_lags = process_.arch.size(), garch_lags = process_.garch.size();
    const double *arch = process_.arch.data(), *garch = process_.garch.data();
    const double first_arch = arch[0], first_garch = garch_lags > 0 ? garch[0] : 0;
    const Vec omega = broadcast(process_.omega);
    Vec newest = first_arch * square[-1] + (garch_lags > 0 ? first_garch * variance[-1] : Vec{});
    if (arch_lags == 1 && garch_lags <= 1) {
      // The roots fill the time that each variance waits for the one before.
      Vec now{}, squared{};
      for (Index i = 0; i < steps; ++i) {
        const Vec squared_normal = shock[i] * shock[i];
        now = omega + newest;
        newest = now * (first_arch * squared_normal + first_garch);
        squared = now * squared_normal;
        shock[i] *= root(now);
      }
      square[-1] = squared;
      if (garch_lags > 0) variance[-1] = now;
      return;
    }
    for (Index i = 0; i < steps; ++i) {
      const Vec older = add_lags(add_lags(omega, arch, arch_lags, square + i, 1), garch, garch_lags,
                                 variance + i, 1);
      const Vec now = older + newest, squared_normal = shock[i] * shock[i];
      newest = now * (first_arch * squared_normal + first_garch);
      variance[i] = now;
      square[i] = now * squared_normal;
    }
    for (Index i = 0; i < steps; ++i) shock[i] *= root(variance[i]);
    square_.advance(steps);
    variance_.advance(steps);
  }

  // Calls emit(step, level) along a tile, and leaves its last values as the history of the next.
  template <class Emit>
  NEARUNITY_INLINE void recurse(Index steps, const Emit& emit) {
    Vec *level = level_.now(), *shock = shock_.now();
    const double *ar = process_.ar.data(), *ma = process_.ma.data();
    const double first_ar = ar[0];
    Vec last = level[-1];
    const Index ar_lags = process_.ar.size(), ma_lags = process_.ma.size();
    if (ar_lags == 1 && ma_lags == 0) {
      for (Index i = 0; i < steps; ++i) emit(i, last = shock[i] + first_ar * last);
      level[-1] = last;
      return;
    }
    for (Index i = 0; i < steps; ++i) {
      const Vec moving = add_lags(shock[i], ma, ma_lags, shock + i, 0);
      level[i] = last = add_lags(moving, ar, ar_lags, level + i, 1) + first_ar * last;
      emit(i, last);
    }
    level_.advance(steps);
    shock_.advance(steps);
  }

  const Process& process_;
  Seed seed_;
  Index first_stream_, length_;
  History level_, shock_, square_, variance_;
  std::vector<Vec> scratch_;
  Vec last_normal_{};
  Lookahead ahead_;
};

void validate(const Process& process, Index length) {
  require(process.ar.size() >= 1 && length >= 1, "ar and paths must not be empty");
  require(process.start_factor.size() == 0 ||
              process.start_factor.rows() == process.ar.size() + process.ma.size(),
          "start_factor needs a row for each ar and ma coefficient");
  require(process.shock != Shock::garch || process.arch.size() >= 1, "garch needs an arch term");
}

}  // namespace

void simulate(const Process& process, Seed seed, Index first_stream, MatrixOut paths, int threads) {
  validate(process, paths.rows());
  const Index grain = grain_for(30 * (paths.rows() + process.burn_in));
  parallel_for(ceil_div(paths.cols(), kLanes), grain, threads, [&](Index begin, Index end) {
    Simulator simulator(process, seed, first_stream, paths.rows());
    for (Index group = begin; group < end; ++group) {
      simulator.run(LaneGroup(group, paths.cols()), &paths, nullptr);
    }
  });
}

ArFits fit_simulated(const Process& process, Seed seed, Index first_stream, Index length,
                     Index count, const Model& model, Covariance covariance, int threads) {
  validate(process, length);
  const auto new_source = [&]() -> LaneSource {
    return
        [simulator = Simulator(process, seed, first_stream, length)](
            const LaneGroup& group, Vec* lanes) mutable { simulator.run(group, nullptr, lanes); };
  };
  return fit_from(new_source, length, count, model, covariance, threads);
}

}  // namespace nearunity
