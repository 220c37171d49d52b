"""The interval of Stock (1991)."""

from dataclasses import dataclass

from nearunity.methods.base import Batch, Caution, Settings, Solution
from nearunity.methods.inversion import InvertedTest, Test
from nearunity.methods.local_to_unity import far_from_unity, fixed_statistic_test, refuse_symmetric


@dataclass(frozen=True)
class Stock(InvertedTest):
    """Invert the augmented Dickey-Fuller t-statistic against its local-to-unity law.

    That bounds the largest root ρ, reported as α = 1 − (1 − ρ)(1 − Σψ̂). It assumes a zero start
    and a root near 1, and warns when the root is far from it.
    """

    name = "stock"

    def _check(self, settings: Settings) -> None:
        refuse_symmetric(self, settings)

    def _prepare(self, batch: Batch) -> Test:
        statistic = (batch.fits.alpha - 1) / batch.fits.se
        return fixed_statistic_test(batch, self.name, statistic, batch.rows)

    def _cautions(self, batch: Batch, solution: Solution) -> list[Caution]:
        return [far_from_unity(self, batch)]
