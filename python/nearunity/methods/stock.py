"""The interval of Stock (1991)."""

from dataclasses import dataclass

from nearunity.methods.batch import Batch, Settings
from nearunity.methods.inversion import InvertedTest, ScoreFunction
from nearunity.methods.local_to_unity import (
    KeepsLowOrder,
    fixed_statistic_test,
    refuse_symmetric,
    warn_far_from_unity,
)


@dataclass(frozen=True)
class Stock(KeepsLowOrder, InvertedTest):
    """Invert the augmented Dickey-Fuller t-statistic against its local-to-unity distribution.

    That bounds the largest root ρ, reported as α = 1 − (1 − ρ)(1 − Σψ̂). It assumes a zero start
    and a root near 1, and warns when the root is far from it.

    References
    ----------
    Stock (1991).

    Examples
    --------
    >>> y = nu.datasets.us_macro()["unemp"]
    >>> r = nu.interval(y, nu.Stock(), order=3)
    >>> print(f"{r.low:.2f} to {r.high:.2f}")
    0.96 to 1.00
    """

    name = "stock"

    @property
    def _tests_fits_alone(self) -> bool:
        return True

    def check(self, settings: Settings) -> None:
        refuse_symmetric(self, settings)

    def prepare(self, batch: Batch) -> ScoreFunction:
        statistic = (batch.fits.alpha - 1) / batch.fits.se
        warn_far_from_unity(self, batch)
        return fixed_statistic_test(batch, self.name, statistic, batch.rows)
