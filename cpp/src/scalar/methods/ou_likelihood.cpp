#include <tuple>

#include "nearunity/ou.hpp"
#include "nearunity/runtime.hpp"
#include "numerics.hpp"
#include "simd/spreads/ou_filter.hpp"

// The search runs over ln(1 + speed span) and ln(1 + ratio / kSmallRatio), in which the deviance is
// close to a parabola and both boundaries are at 0.

namespace nearunity {
namespace {

constexpr double kSmallRatio = 0.25;
constexpr int kSpeedNodes = 16;
// A bracket this shallow is replaced by its parabola.
constexpr double kShallow = 0.01;

struct Probe {
  double place, deviance;
};
using Probes = std::vector<Probe>;

double ratio_at(double place) { return kSmallRatio * std::expm1(place); }

// The first of three neighbours, in order of place, that hold the lowest probe.
std::size_t lowest_three(const Probes& probes, std::size_t& lowest) {
  lowest = 0;
  for (std::size_t i = 1; i < probes.size(); ++i) {
    if (probes[i].deviance < probes[lowest].deviance) lowest = i;
  }
  return std::clamp<std::size_t>(lowest, 1, probes.size() - 2) - 1;
}

struct Valley {
  Probe left, lowest, right;  // at a boundary, `lowest` is also one of the others
  Probe vertex;               // of the parabola, if it lies between them; otherwise `lowest`

  explicit Valley(const Probes& probes) {
    std::size_t at = 0;
    const Probe* three = &probes[lowest_three(probes, at)];
    left = probes[at > 0 ? at - 1 : at];
    right = probes[std::min(at + 1, probes.size() - 1)];
    vertex = lowest = probes[at];
    const auto [a, b, c] = std::tie(three[0], three[1], three[2]);
    const double slope = (b.deviance - a.deviance) / (b.place - a.place);
    const double bend =
        ((c.deviance - b.deviance) / (c.place - b.place) - slope) / (c.place - a.place);
    const double place = (a.place + b.place - slope / bend) / 2;
    if (bend > 0 && left.place < place && place < right.place) {
      vertex = {place, a.deviance + (place - a.place) * (slope + bend * (place - b.place))};
    }
  }

  bool is_settled() const {
    const double depth = std::max(left.deviance, right.deviance) - lowest.deviance;
    return !(depth > kShallow) || right.place - left.place < 1e-9;
  }
  bool is_at_boundary() const { return vertex.place == left.place || vertex.place == right.place; }
};

class OuSearch {
 public:
  OuSearch(const VectorView& series, const VectorView& gaps, bool noise)
      : filter_(series, gaps),
        noise_(noise),
        // Here under a millionth of a shock outlasts the shortest gap, or exp(-speed) underflows.
        fastest_(std::log1p(14 / std::max(filter_.shortest_gap(), 0.02) * filter_.span())) {}

  double speed_at(double place) const {
    return place < fastest_ ? std::expm1(place) / filter_.span() : kInf;
  }

  // The best ratio's place, and the deviance there.
  Probe profile(double speed) {
    filter_.set_speed(speed);
    if (!noise_) return {0, filter_.deviances({})[0]};
    // At the last of these the signal is lost in the noise, even when summed over the whole span.
    const double faintest = std::max(2 * std::log(filter_.span()) + 8, 13.0);
    Probes probes = at_ratios({0, 0.4, 1, 2, 3.5, 6, 10, faintest});
    for (int round = 0;; ++round) {
      const Valley valley(probes);
      if (round > 0 && (valley.is_settled() || (round > 1 && valley.is_at_boundary()))) {
        return valley.vertex;
      }
      OuFilter::Ratios places{};
      const double step = (valley.right.place - valley.left.place) / (OuFilter::kRatios + 1);
      for (int i = 0; i < OuFilter::kRatios; ++i) places[i] = valley.left.place + (i + 1) * step;
      probes = at_ratios(places);
      probes.insert(probes.begin(), valley.left);
      probes.push_back(valley.right);
    }
  }

  // The best speed's place: a grid, and then halvings of the wider side of its lowest point.
  Probe minimize() {
    for (int node = 0; node < kSpeedNodes; ++node) add(fastest_ * node / (kSpeedNodes - 1));
    for (int round = 0;; ++round) {
      const Valley valley(speeds_);
      if (round > 1 && valley.is_settled()) {
        if (valley.vertex.place != valley.lowest.place) add(valley.vertex.place);
        return Valley(speeds_).lowest;
      }
      const double middle = valley.lowest.place;
      const bool leftward = middle - valley.left.place > 1.01 * (valley.right.place - middle);
      add((middle + (leftward ? valley.left : valley.right).place) / 2);
    }
  }

  // After `minimize`: the ends of the runs of speeds whose deviance is within `reach` of `least`.
  std::vector<double> edges(double least, double reach) {
    const auto excess = [&](double deviance) {
      return std::sqrt(std::max(deviance - least, 0.0)) - std::sqrt(reach);
    };
    std::vector<double> found;
    if (excess(speeds_.front().deviance) <= 0) found.push_back(0);
    for (std::size_t i = 1; i < speeds_.size(); ++i) {
      double a = speeds_[i - 1].place, at_a = excess(speeds_[i - 1].deviance);
      double b = speeds_[i].place, at_b = excess(speeds_[i].deviance);
      if ((at_a <= 0) == (at_b <= 0)) continue;
      // Regula falsi, with the Illinois halving.
      for (int step = 0; step < 40 && std::abs(at_b) > 1e-6; ++step) {
        const double c = b - at_b * (b - a) / (at_b - at_a);
        const double at_c = excess(profile(speed_at(c)).deviance);
        if ((at_c <= 0) == (at_b <= 0)) {
          at_a /= 2;
        } else {
          a = b;
          at_a = at_b;
        }
        b = c;
        at_b = at_c;
      }
      found.push_back(speed_at(b));
    }
    if (found.size() % 2 == 1) found.push_back(kInf);
    return found;
  }

  // Fills in all of `fits` but the deviance and the edges.
  void describe(double place, Index column, OuFits& fits) {
    constexpr double kNudge = 1e-4;
    const double speed = speed_at(place), ratio_place = profile(speed).place;
    const OuFilter::Innovations best = filter_.innovations(ratio_at(ratio_place));
    const Vector sd = best.variances.cwiseSqrt();
    const auto slopes = [&](double nudged_place) -> Vector {
      return (filter_.innovations(ratio_at(nudged_place)).errors - best.errors).cwiseQuotient(sd);
    };
    const Vector by_ratio = noise_ ? slopes(ratio_place + kNudge) : Vector::Zero(sd.size());
    filter_.set_speed(speed_at(place + kNudge));
    const Vector by_speed = slopes(ratio_place);
    fits.innovations.col(column) = best.errors.cwiseQuotient(sd);
    const auto shocks = fits.innovations.col(column);
    // Where the shocks' variance is off its mean, the filter's gain is wrong and the scores are
    // correlated. So they are also summed over about four times the filter's memory.
    const double memory = std::exp(-speed) * best.noise_share;
    const auto steps = static_cast<double>(sd.size());
    const double carry = std::clamp(1 - 10 / steps, 0.0, 4 * memory / (1 + 3 * memory));
    const auto inflation = [&](Vector derivative, const Vector& other) {
      if (other.squaredNorm() > 0)
        derivative -= derivative.dot(other) / other.squaredNorm() * other;
      const double expected = derivative.squaredNorm() * shocks.squaredNorm() / steps;
      double alone = 0, summed = 0, running = 0;
      for (Index t = 0; t < derivative.size(); ++t) {
        const double score = derivative[t] * shocks[t];
        running = carry * running + score;
        alone += score * score;
        summed += running * running;
      }
      return expected > 0 ? std::max(alone, (1 - carry * carry) * summed) / expected : 1;
    };
    fits.speed[column] = speed;
    fits.mean[column] = best.mean;
    fits.shock_sd[column] = best.shock_sd;
    fits.noise_sd[column] = best.noise_sd;
    fits.speed_inflation[column] = inflation(by_speed, by_ratio);
    fits.ratio_inflation[column] = inflation(by_ratio, by_speed);
  }

 private:
  Probes at_ratios(const OuFilter::Ratios& places) const {
    OuFilter::Ratios ratios{};
    std::transform(places.begin(), places.end(), ratios.begin(), ratio_at);
    const OuFilter::Ratios deviances = filter_.deviances(ratios);
    Probes probes;
    for (int i = 0; i < OuFilter::kRatios; ++i) probes.push_back({places[i], deviances[i]});
    return probes;
  }

  void add(double place) {
    const auto later = [&](const Probe& probe) { return probe.place > place; };
    const Probe probe{place, profile(speed_at(place)).deviance};
    speeds_.insert(std::find_if(speeds_.begin(), speeds_.end(), later), probe);
  }

  OuFilter filter_;
  bool noise_;
  double fastest_;
  Probes speeds_;
};

void require_ou_input(const MatrixView& series, const VectorView& gaps) {
  require(series.rows() >= 3 && series.allFinite(), "a series needs three values, all finite");
  require(gaps.size() == 0 || gaps.size() == series.rows() - 1, "one gap is needed for each step");
  require(gaps.allFinite() && (gaps.array() > 0).all(), "the gaps must be positive");
}

}  // namespace

OuFits fit_ou(const MatrixView& series, const VectorView& gaps, bool noise, double critical,
              int threads) {
  require_ou_input(series, gaps);
  const Index count = series.cols();
  const Vector blank(count);
  OuFits fits{blank,
              blank,
              blank,
              blank,
              blank,
              blank,
              blank,
              Matrix(series.rows() - 1, count),
              std::vector<std::vector<double>>(count)};
  parallel_for(count, 1, threads, [&](Index column, Index /*end*/) {
    OuSearch search(series.col(column), gaps, noise);
    const Probe best = search.minimize();
    fits.deviance[column] = best.deviance;
    search.describe(best.place, column, fits);
    const double reach = critical * std::max(fits.speed_inflation[column], 1.0);
    if (critical > 0) fits.edges[column] = search.edges(best.deviance, reach);
  });
  return fits;
}

Matrix ou_profile(const MatrixView& series, const VectorView& gaps, bool noise,
                  const MatrixView& speeds, int threads) {
  require_ou_input(series, gaps);
  require(speeds.cols() == series.cols(), "each series needs a column of speeds");
  Matrix deviances(speeds.rows(), speeds.cols());
  parallel_for(series.cols(), 1, threads, [&](Index column, Index /*end*/) {
    OuSearch search(series.col(column), gaps, noise);
    for (Index i = 0; i < speeds.rows(); ++i) {
      deviances(i, column) = search.profile(speeds(i, column)).deviance;
    }
  });
  return deviances;
}

double ou_deviance(const VectorView& series, const VectorView& gaps, double speed, double ratio) {
  require_ou_input(series, gaps);
  OuFilter filter(series, gaps);
  filter.set_speed(speed);
  return filter.deviances({ratio})[0];
}

}  // namespace nearunity
