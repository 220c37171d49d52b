#pragma once

#include "nearunity/bootstrap.hpp"
#include "nearunity/dynamics.hpp"
#include "scalar/model/leg_model.hpp"
#include "simd/simulation/random.hpp"

namespace nearunity {

// One column of PanelPlaces.
struct PanelPlace {
  const Index* dates;
  std::array<double, 2> loadings;
};

// The process that the grid bootstrap draws from under one hypothesis.
class NullModel {
 public:
  NullModel(const Bootstrap& bootstrap, Vector resid, double alpha, const VectorView& psi,
            const VectorView& first_values, Index stream, LegWalks hedge = {});

  // Its signs then go by the date, and not by the stream or the row.
  void join_panel(const PanelPlace& place, const VectorView& psi);

  // For a regression that does not absorb a constant.
  void fix_start() { predictors_.reset(); }

  const Vector& ar() const { return ar_; }
  const Vector& resid() const { return resid_; }
  bool is_wild() const { return bootstrap_.resample == Resample::wild; }
  // Whether floats would fail for nearly every draw, so that they are not worth trying.
  bool needs_doubles() const { return needs_doubles_; }
  double sd() const { return sd_; }
  const LegWalks& legs() const { return legs_; }               // of a fitted hedge
  double adf_coefficient() const { return adf_coefficient_; }  // alpha - 1

  // The `order` normals behind the start of draws first_draw, first_draw + 1, ... Needs room for
  // one more.
  void start_normals(Index first_draw, Vec* out) const;

  // Sets their first `order` values, oldest first, and gives the constant of their recursion.
  // `values` may be `normals`.
  Vec start(const Vec* normals, Vec* values) const;

  // Their wild signs for 128 rows from `first_row`: one bit a row, from the top of each word.
  RandomWords signs(Index first_draw, Index first_row) const;

  // Their shocks for `count` rows from `first_row`, a multiple of 128. Needs room for one more.
  void shocks(Index first_draw, Index first_row, Index count, Vec* out) const;

  // Their Gaussian shocks over sd(), a vector a row: the kept normals, or else `room` once it is
  // filled.
  const double* standard_normals(Index first_draw, Vec* room) const;

  Vector shift;                              // added to each path: a searched break, or else empty
  const MatrixView* kept_normals = nullptr;  // from bootstrap_normals, if they were made ahead

 private:
  void set_start_sds();

  Streams shock_streams(Index first_draw) const {
    return {bootstrap_.seed, Purpose::bootstrap_shocks, stream_, count_from(first_draw)};
  }

  const Bootstrap& bootstrap_;
  Bits stream_;
  Vector resid_, ar_, fixed_start_, start_sds_;
  LegWalks legs_;
  std::optional<PanelPlace> place_;
  double sd_, adf_coefficient_;
  bool needs_doubles_;
  std::optional<std::vector<Predictor>> predictors_;  // set if the start is random
};

}  // namespace nearunity
