#include "bindings.hpp"
#include "nearunity/dynamics.hpp"
#include "nearunity/regression.hpp"
#include "nearunity/rolling.hpp"

namespace nearunity::bindings {

void bind_regression(py::module_& module) {
  module.def(
      "fit_ar",
      [](const MatrixView& series, Index order, int terms, int covariance, bool keep_covariance,
         bool keep_residuals, int threads) {
        ArFits f =
            fit_ar(series, to_model(order, terms),
                   {static_cast<Covariance>(covariance), keep_covariance, keep_residuals}, threads);
        using std::move;
        return std::tuple(move(f.status), move(f.alpha), move(f.se), move(f.ssr), move(f.sxx),
                          move(f.center), move(f.scale), move(f.coefficients), move(f.loadings),
                          move(f.covariance), move(f.resid), move(f.partial));
      },
      ReleaseGil());
  module.def(
      "fit_orders",
      [](const MatrixView& series, Index order, int terms, int threads) {
        OrderFits fits = fit_orders(series, to_model(order, terms), threads);
        return std::pair(std::move(fits.ssr), std::move(fits.reversion));
      },
      ReleaseGil());
  module.def(
      "fit_any_start",
      [](const MatrixView& series, Index order, int terms, const IndexView& columns,
         const VectorView& roots, int covariance, int threads) {
        return fit_any_start(series, to_model(order, terms), columns, roots,
                             static_cast<Covariance>(covariance), threads);
      },
      ReleaseGil());
  module.def("garch_weights", &garch_weights, ReleaseGil());
  module.def(
      "rolling_ols",
      [](const VectorView& y, const StridedView& x, Index window, int covariance,
         const MatrixOut& coefficients, const MatrixOut& se, int threads) {
        rolling_ols(y, x, window, static_cast<Covariance>(covariance), coefficients, se, threads);
      },
      ReleaseGil());
  module.def(
      "rolling_ar",
      [](const MatrixView& series, Index order, int terms, Index window, int covariance,
         const MatrixView& weights, bool full, int threads) {
        RollingArFits fits =
            rolling_ar(series, to_model(order, terms), window, static_cast<Covariance>(covariance),
                       weights, full, threads);
        return std::tuple(std::move(fits.coefficients), std::move(fits.se),
                          std::move(fits.covariance));
      },
      ReleaseGil());
  module.def("half_lives", &half_lives, ReleaseGil());
  module.def("impulse_responses", &impulse_responses, ReleaseGil());
}

}  // namespace nearunity::bindings
