"""The interval of Elliott and Stock (2001)."""

from dataclasses import dataclass

from nearunity._base.arguments import check_number, set_fields
from nearunity.methods.base import Batch, Caution, Settings, Solution
from nearunity.methods.inversion import InvertedTest, Test
from nearunity.methods.local_to_unity import far_from_unity, fixed_statistic_test, refuse_symmetric
from nearunity.model.detrend import GLS_C, gls_detrend


@dataclass(frozen=True)
class ElliottStock(InvertedTest):
    """Invert the point-optimal unit-root statistic of the GLS-detrended series.

    It is short near a unit root, and relies on the series starting at its mean. The long-run
    variance of the shocks is s² / (1 − Σψ̂)² unless it is given.
    """

    name = "elliott-stock"

    long_run_variance: float | None = None

    def __post_init__(self) -> None:
        if self.long_run_variance is not None:
            known = check_number("long_run_variance", self.long_run_variance, above=0)
            set_fields(self, long_run_variance=known)

    def _check(self, settings: Settings) -> None:
        refuse_symmetric(self, settings)

    def _prepare(self, batch: Batch) -> Test:
        fits, trend, steps = batch.fits, batch.settings.trend, len(batch.values) - 1
        if self.long_run_variance is None:
            variance = (
                fits.ssr / (batch.rows - len(fits.coefficients)) / fits.root_scale(trend) ** 2
            )
        else:
            variance = self.long_run_variance / fits.scale / fits.scale
        x, c = gls_detrend(batch.values / fits.scale, trend), GLS_C[trend]
        squares, last = (x[:-1] ** 2).sum(axis=0) / steps**2, x[-1] ** 2 / steps
        statistic = (c * c * squares + ((trend == "ct") - c) * last) / variance
        return fixed_statistic_test(batch, self.name, statistic, steps)

    def _cautions(self, batch: Batch, solution: Solution) -> list[Caution]:
        return [far_from_unity(self, batch)]
