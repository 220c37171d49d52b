"""The conditional-heteroskedasticity-robust interval of Andrews and Guggenberger (2014)."""

from dataclasses import dataclass

import numpy as np

from nearunity._base.arguments import check_choice, check_flag, set_fields
from nearunity._base.diagnostics import diagnostic
from nearunity._base.errors import CoverageWarning
from nearunity._base.types import COVARIANCES, INITIALS, Covariance, Floats, Initial, Ints
from nearunity.asymptotics.tables import limit_scores
from nearunity.methods.batch import Batch
from nearunity.methods.inversion import InvertedTest, ScoreFunction
from nearunity.methods.local_to_unity import estimates_for, search_step, symmetric_scores
from nearunity.methods.remedies import DEFAULT_METHOD
from nearunity.model.mean_terms import Term

# With fewer rows for each lag and mean term, coverage at a unit root falls under about 92%.
_ROWS_A_LAG = 7
_CROWDED = diagnostic(
    "high-order",
    "the order is high for so short a series, and 'chr' then covers about 90% where it should "
    "cover 95%.",
    *DEFAULT_METHOD,
    category=CoverageWarning,
)


@dataclass(frozen=True)
class CHR(InvertedTest):
    """Keep each α ≤ 1 whose robust t-statistic is typical of its limit at h = n(1 − α).

    Parameters
    ----------
    cov
        "classical", "hc0" to "hc3", or "hc5": HC3 with leverage capped at n^(−½). "classical" gives
        Mikusheva's interval.
    initial
        "stationary", "zero", or "any" for a series that may start far from its mean.
    scale_h
        Above order 1, divide h by 1 − Σψ̂, since the distribution depends on the largest root.
        False gives the paper's h.

    References
    ----------
    Andrews and Guggenberger (2014); Mikusheva (2007).

    Examples
    --------
    >>> y = nu.datasets.us_macro()["unemp"]
    >>> r = nu.interval(y, nu.CHR(), order=3)
    >>> print(f"{r.low:.2f} to {r.high:.2f}")
    0.94 to 1.00
    """

    name = "chr"

    cov: Covariance = "hc5"
    initial: Initial = "stationary"
    scale_h: bool = True

    def __post_init__(self) -> None:
        set_fields(
            self,
            cov=check_choice("cov", self.cov, COVARIANCES),
            initial=check_choice("initial", self.initial, INITIALS),
            scale_h=check_flag("scale_h", self.scale_h),
        )

    @property
    def mean_terms(self) -> frozenset[Term]:
        return frozenset({"seasonal"} if self.initial == "any" else {"seasonal", "outliers"})

    @property
    def _tests_fits_alone(self) -> bool:
        return self.initial != "any"

    def prepare(self, batch: Batch) -> ScoreFunction:
        trend, threads = batch.settings.trend, batch.settings.threads
        scale = batch.fits.root_scale if self.scale_h else np.ones(batch.count)
        crowded = _ROWS_A_LAG * batch.order * max(batch.settings.mean.polynomials, 1) > batch.rows
        batch.warn(_CROWDED, crowded and batch.order > 3)

        def score(columns: Ints, alpha: Floats, symmetric: bool) -> Floats:
            estimate, se = estimates_for(batch, self.initial, self.cov, columns, alpha)
            t = (estimate - alpha) / np.maximum(se, 1e-100)
            h = batch.rows * (1 - alpha) / scale[columns]
            if not symmetric:
                return limit_scores("t", trend, self.initial, t, h, threads)
            upper, lower = (
                limit_scores("t", trend, self.initial, sign * np.abs(t), h, threads)
                for sign in (1, -1)
            )
            return symmetric_scores(upper, lower, t)

        # Above order 1 a stationary process can have α below −1.
        return ScoreFunction(score, search_step(batch), -1.0 if batch.order == 1 else -np.inf, 1.0)
