#include "nearunity/dynamics.hpp"
#include "nearunity/regression.hpp"
#include "nearunity/runtime.hpp"
#include "nearunity/subsampling.hpp"
#include "simd/lanes/columns.hpp"
#include "simd/simulation/random.hpp"

namespace nearunity {

Matrix pseudo_series(const MatrixView& series, const Model& model, const IndexView& columns,
                     const IndexView& streams, const IndexView& draws, double mean_block, Seed seed,
                     int threads) {
  const Index count = columns.size(), length = series.rows();
  require_columns(columns, series.cols());
  require(streams.size() == count && draws.size() == count && mean_block >= 1,
          "each column needs a stream and a draw, and blocks a mean length of at least 1");
  ArFits fits = fit_ar(series, model, {Covariance::classical, false, true}, threads);
  fits.resid.rowwise() -= fits.resid.colwise().mean().eval();
  const Index p = model.order, rows = length - p, terms = model.terms();
  Matrix ar(p, series.cols());
  for (Index j = 0; j < series.cols(); ++j) {
    ar.col(j) = level_coefficients(fits.alpha[j], fits.coefficients.col(j).segment(terms, p - 1));
  }

  Matrix result(length, count);
  const Index groups = ceil_div(count, kLanes);
  parallel_for(groups, grain_for(40 * length), threads, [&](Index begin, Index end) {
    std::vector<Vec> path(length), weights(p);
    for (Index g = begin; g < end; ++g) {
      const LaneGroup group(g, count);
      Bits stream{}, draw{};
      std::array<Index, kLanes> column{};
      for (int lane = 0; lane < kLanes; ++lane) {
        stream[lane] = streams[group.column(lane)];
        draw[lane] = draws[group.column(lane)];
        column[lane] = columns[group.column(lane)];
      }
      const auto across = [&](const auto& matrix, Index row) {
        return gather([&](int lane) { return matrix(row, column[lane]); });
      };
      const Vec center = across(fits.center.transpose(), 0);
      const Vec scale = across(fits.scale.transpose(), 0);
      const auto n = static_cast<double>(rows);
      const Vec slope = terms > 1 ? across(fits.coefficients, 1) / n : Vec{};
      Vec drift = (terms > 0 ? across(fits.coefficients, 0) : Vec{}) - slope * ((n - 1) / 2);
      for (Index j = 0; j < p; ++j) {
        path[j] = (across(series, j) - center) / scale;
        weights[j] = across(ar, j);
      }
      const Streams random(seed, Purpose::pseudo_series, stream, draw);
      Vec position{};
      for (Index t = 0; t < rows; ++t, drift += slope) {
        // A block ends with probability 1 / mean_block; otherwise it runs on, round the circle.
        const RandomWords words = random.block(t);
        const Mask restart = uniform(words.first) < (t == 0 ? 1 : 1 / mean_block);
        position = restart ? n * uniform(words.second) : position + 1;
        position = position >= n ? position - n : position;
        const Mask at = __builtin_convertvector(position, Mask);
        Vec value = drift + gather([&](int lane) { return fits.resid(at[lane], column[lane]); });
        for (Index j = p - 1; j >= 0; --j) value += weights[j] * path[p + t - 1 - j];
        path[p + t] = value;
      }
      for (Vec& value : path) value = center + scale * value;
      group.write(path.data(), length, result);
    }
  });
  return result;
}

}  // namespace nearunity
