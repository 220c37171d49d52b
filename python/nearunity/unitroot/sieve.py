"""The sieve wild bootstrap of the unit-root statistics."""

import math

import numpy as np

from nearunity._base.types import Bools, Floats, Ints
from nearunity._core import kernels
from nearunity.methods.batch import Batch
from nearunity.model.batch_fit import fit_batch
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import largest_order
from nearunity.unitroot.statistics import OrderChoice, gls_root, without_mean

# In standard errors. docs/evidence/unit-roots.md has the cases on which it was chosen.
_UNSEEN_LAG = 0.75
# A long series' statistics depend on little but the profile of its variance, which a random walk of
# this many steps has too. Lags, a few dominant shocks or a strong moving average still matter.
_COARSE_STEPS, _COARSE_ROWS, _COARSE_ROWS_A_LAG = 1024, 4096, 160
_FEWEST_SHOCKS, _LEAST_LAG_SUM = 30, -2.0


def _unseen_lag(resid: Floats, lag: int) -> Floats:
    """A coefficient for the first lag that the search left out: too small for it to have seen.

    A negative one that is left out makes the test reject too often. Draws with none never suffer
    from that, so they get one, in proportion to its robust standard error.
    """
    squares = np.asfortranarray(resid**2)
    products = np.asfortranarray(squares[lag:] * squares[:-lag])
    unseen: Floats = -_UNSEEN_LAG * np.sqrt(products.sum(axis=0)) / squares.sum(axis=0)
    return unseen


class SieveBootstrap:
    """Each draw loses its mean terms, is given an order, and is tested, just as the data are."""

    def __init__(self, batch: Batch, choice: OrderChoice) -> None:
        self._batch, self._choice = batch, choice
        mean, threads, order = batch.settings.mean, batch.settings.threads, batch.order
        searches = isinstance(choice.rule, str)
        self._largest = largest_order(len(batch.values), choice.max_order, mean) if searches else 0
        # Under a unit root the mean terms are best estimated from the changes.
        values, shifts = without_mean(batch._adjusted, 1.0, threads)
        trend = MeanTerms(mean.trend)
        fits = fit_batch(values, order, trend, residuals=True, threads=threads)
        # ψ is estimated without the unit root, which keeps the power. The shocks are the residuals
        # with it, which keeps the size when the variance falls. An observation that is left out
        # needs one too.
        resid, scale = fits.resid + (fits.alpha - 1) * fits.partial, fits.scale
        if batch._kept.size:
            fits = fit_batch(values, order, trend, weights=batch._kept, threads=threads)
        psi = fits.coefficients[mean.polynomials : -1]
        if order < self._largest:
            psi, resid = np.vstack([psi, _unseen_lag(resid, order)]), resid[1:]
        self._psi, self._resid = np.nan_to_num(psi), resid
        self._first_values = values[: len(psi) + 1] / scale
        self._shifts = (shifts + batch._adjusted.shifts) / scale if mean.search else shifts

    def draw(self, part: slice, draws: int) -> Floats:
        """The ADF and the DF-GLS statistics of some of the series, each as draws × series."""
        columns, coarse = np.arange(self._batch.count)[part], self._is_coarse(part)
        drawn, kept = np.empty((2, draws, len(columns))), round(self._full_share * draws)
        for places, chosen, draw in (
            (slice(draws), ~coarse, self._full_draws),
            (slice(kept), coarse, self._full_draws),
            (slice(kept, draws), coarse, self._coarse_draws),
        ):
            if chosen.any() and (count := len(range(draws)[places])):
                drawn[:, places, chosen] = draw(columns[chosen], count)
        return drawn

    @property
    def _full_share(self) -> float:
        """Of a coarse series' draws. Both the time and the error then hardly depend on length."""
        rows = self._batch.rows
        needed = max(_COARSE_ROWS, _COARSE_ROWS_A_LAG * self._batch.order)
        return min(max(needed / rows - 1, 0) / (needed / _COARSE_STEPS - 1), 1)

    def _is_coarse(self, part: slice) -> Bools:
        batch, mean, resid = self._batch, self._batch.settings.mean, self._resid[:, part]
        if len(resid) <= _COARSE_STEPS or batch._sample.legs or mean.breaks or mean.search:
            return np.zeros(resid.shape[1], np.bool_)
        squares = resid**2
        spread = squares.sum(axis=0) ** 2 > _FEWEST_SHOCKS * (squares**2).sum(axis=0)
        coarse: Bools = spread & (self._psi[:, part].sum(axis=0) > _LEAST_LAG_SUM)
        return coarse

    def _coarse_draws(self, part: Ints, draws: int) -> tuple[Floats, Floats]:
        batch, mean = self._batch, MeanTerms(self._batch.settings.mean.trend)
        starts = np.arange(_COARSE_STEPS) * len(self._resid) // _COARSE_STEPS
        # Without a constant the start matters, in long-run standard deviations of the shocks.
        start = self._first_values[-1:, part] * (1 - self._psi[:, part].sum(axis=0))
        return kernels.unit_root_draws(
            first_values=start, psi=self._psi[:0, part],
            resid=np.sqrt(np.add.reduceat(self._resid[:, part] ** 2, starts)),
            streams=batch._streams[part], legs=batch._sample.stacked_x(part),
            dates=batch._adjusted.dates, shifts=self._shifts, mean=mean,
            gls_root=gls_root(mean, _COARSE_STEPS + 1), largest=0, penalty=0, modified=False,
            with_terms=False, extra=0, draws=draws, key=batch.settings.key[::-1],  # other signs
            threads=batch.settings.threads,
        )  # fmt: skip

    def _full_draws(self, part: Ints, draws: int) -> tuple[Floats, Floats]:
        batch, rule, length = self._batch, self._choice.rule, len(self._batch.values)
        mean = batch.settings.mean
        return kernels.unit_root_draws(
            first_values=self._first_values[:, part],
            psi=self._psi[:, part],
            resid=self._resid[:, part],
            streams=batch._streams[part],
            legs=batch._sample.stacked_x(part),
            dates=batch._adjusted.dates[part] if mean.search else batch._adjusted.dates,
            shifts=self._shifts[:, part] if mean.search else self._shifts,
            mean=mean,
            gls_root=gls_root(mean, length),
            largest=self._largest,
            penalty=2.0 if rule in ("aic", "maic") else math.log(length - self._largest),
            modified=rule == "maic",
            with_terms=not self._choice.detrended,
            extra=int(rule == "bic+1"),
            draws=draws,
            key=batch.settings.key,
            threads=batch.settings.threads,
        )
