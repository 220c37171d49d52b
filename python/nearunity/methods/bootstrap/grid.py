"""The grid bootstrap of Hansen (1999), with wild resampling: the default method."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np

from nearunity._base.arguments import check_choice, check_integer, require_draws, set_fields
from nearunity._base.diagnostics import Remedy, diagnostic
from nearunity._base.errors import InputError
from nearunity._base.spelling import option
from nearunity._base.types import (
    INITIALS,
    Covariance,
    Floats,
    Initial,
    Ints,
    Resample,
)
from nearunity._core import kernels
from nearunity.methods.batch import Batch, ConfidenceSets, Settings, Verdicts
from nearunity.methods.bootstrap.draws import Coarse, DrawInputs, rank_scores
from nearunity.methods.inversion import UNDEFINED, InvertedTest, ScoreFunction, warn_of_empty_sets
from nearunity.methods.local_to_unity import estimates_for, search_step, start_roots
from nearunity.methods.tails import accepted_range
from nearunity.model.batch_fit import UNWEIGHTED, Fits, fit_batch, require_length
from nearunity.model.mean_terms import Term
from nearunity.model.volatility import garch_weights

Law: TypeAlias = Literal["auto", "full", "coarse", "exact"]

# For progress: the hypotheses that an exact search takes, and the operations between two reports.
_TYPICAL_HYPOTHESES = 25
_REPORT_WORK = 10**10
_COARSE: dict[Law, Coarse] = {"coarse": "always", "auto": "if-spread"}
_FEWER_DRAWS = 199
_MOST_KEPT_NORMALS = 2**22
_ONE_SHOCK = diagnostic(
    "dominant-shock",
    "one shock makes up over half of the residual variance, so the interval rests on very few "
    "observations.",
    Remedy(
        "If it is an outlier, name its date in {}; if a break, name it as one.",
        {"outliers": ...},
        complete=False,
    ),
    "Check the series for a wrong value or a break.",
)


@dataclass(frozen=True)
class GridBootstrap(InvertedTest):
    """Keep each α under which the observed statistic is typical of series simulated with that α.

    It is the default method: Hansen's (1999) grid bootstrap, with wild resampling.

    Parameters
    ----------
    resample
        "wild" (residuals with random signs, robust to changing variance), "iid" or "gaussian".
    statistic
        The robust "t", or "alpha" itself.
    draws
        The series simulated under each α.
    initial
        "stationary", "zero", or "any" for a series that may start far from its mean. "any"
        considers α ≤ 1 only.
    weights
        "garch" weights the regression's rows by a fitted GARCH(1,1) variance, which shortens the
        interval where the variance changes.
    law
        How the bootstrap distribution is computed. "full" simulates whole series at a few values of
        α and interpolates. "coarse" simulates short series with the same profile of variance, at a
        cost that hardly depends on length or order. "exact" simulates at every α that it tests,
        and is far slower. "auto" is "coarse" for a long series and else "full"; or "exact" where
        `resample` or `statistic` needs it, or `initial="any"` without a constant. The result's
        `details["law"]` says which.

    Examples
    --------
    >>> y = nu.simulate(nu.AR(0.9, innovations=nu.Garch(0.25, 0.7)), 300, seed=1)
    >>> result = nu.interval(y, nu.GridBootstrap(weights="garch"), seed=1)
    >>> 0.9 in result, result.details["law"]
    (True, 'full')
    """

    name = "grid-bootstrap"

    resample: Resample = "wild"
    statistic: Literal["t", "alpha"] = "t"
    draws: int = 1999
    initial: Initial = "stationary"
    weights: Literal["garch"] | None = None
    law: Law = "auto"

    def __post_init__(self) -> None:
        set_fields(
            self,
            resample=check_choice("resample", self.resample, get_args(Resample)),
            statistic=check_choice("statistic", self.statistic, ("t", "alpha")),
            draws=check_integer("draws", self.draws, 1, "draws"),
            initial=check_choice("initial", self.initial, INITIALS),
            weights=None
            if self.weights is None
            else check_choice("weights", self.weights, ["garch"]),
            law=check_choice("law", self.law, get_args(Law)),
        )
        if not self._is_usual and (self.weights or self.law in ("full", "coarse")):
            asked = option("weights", "garch") if self.weights else option("law", self.law)
            raise InputError(
                f"{asked} needs {option('resample', 'wild')} and {option('statistic', 't')}, and "
                f"goes with neither {option('initial', 'any')} nor {option('law', 'exact')}. Leave "
                "it out, or those."
            )

    @property
    def _is_wild_t(self) -> bool:
        return (self.resample, self.statistic) == ("wild", "t") and self.law != "exact"

    @property
    def _is_usual(self) -> bool:
        return self._is_wild_t and self.initial != "any"

    def _interpolates(self, settings: Settings) -> bool:
        return self._is_usual or (self._is_wild_t and settings.trend != "n")

    def _domain(self, batch: Batch) -> tuple[float, float]:
        """With α^t fitted, a series cannot be told from its mirror image in time, of root 1 / α."""
        if self.initial != "any":
            return -np.inf, np.inf
        length, what = len(batch.values) - 1, "after its start, the series"
        require_length(length, batch.order, batch.settings.mean, what)
        return -1.0 if batch.order == 1 else -np.inf, 1.0

    @property
    def is_random(self) -> bool:
        return True

    @property
    def mean_terms(self) -> frozenset[Term]:
        supported = frozenset(get_args(Term) if self._is_usual else ())
        supported -= {"against"} if self.law == "coarse" else set()
        return supported - {"search"} if self.weights else supported

    def check(self, settings: Settings) -> None:
        low, high = accepted_range(settings)
        tail = 1 - settings.level if settings.tails == "symmetric" else max(low, 1 - high)
        require_draws(self.draws, tail, settings.level)

    def _with_fewer_draws(self) -> "GridBootstrap":
        return self._fewer_draws

    @cached_property
    def _fewer_draws(self) -> "GridBootstrap":
        return replace(self, draws=min(self.draws, max(_FEWER_DRAWS, self.draws // 10)))

    def _fit(self, values: Floats, order: int, settings: Settings, kept: Floats) -> Fits:
        exact = self.statistic == "t" and not self._interpolates(settings)
        cov: Covariance = "hc5" if exact else "classical"
        return fit_batch(
            values,
            order,
            settings.mean,
            cov,
            residuals=True,
            weights=kept,
            threads=settings.threads,
        )

    def _inputs(self, batch: Batch) -> DrawInputs:
        fits, settings, weights = batch.fits, batch.settings, UNWEIGHTED
        if self.weights:
            weights = garch_weights(fits.resid, settings.threads)
            weights = weights * batch._kept if batch._kept.size else weights
            fits = fit_batch(
                batch.values,
                batch.order,
                fits.mean,
                residuals=True,
                weights=weights,
                threads=settings.threads,
            )
        found = batch._adjusted
        needs_levels = fits.mean.search or batch._sample.legs or self.initial == "any"
        lags = slice(fits.mean.polynomials, len(fits.loadings))
        return DrawInputs(
            order=batch.order, mean=fits.mean, resample=self.resample,
            studentize=self.statistic == "t", initial=self.initial, draws=self.draws,
            key=settings.key, resid=fits.resid, partial=fits.partial,
            first_values=batch.values[: batch.order] / fits.scale, ols=fits.alpha,
            streams=batch._streams, psi=fits.coefficients[lags], psi_loadings=fits.loadings[lags],
            weights=weights, dates=found.dates,
            deviations=found.values / fits.scale if needs_levels else UNWEIGHTED,
            shifts=found.shifts / fits.scale if fits.mean.search else UNWEIGHTED,
            legs=batch._sample.stacked_x(),
            coarse=_COARSE.get(self.law, "never"),
        )  # fmt: skip

    def prepare(self, batch: Batch) -> ScoreFunction:
        if not self._interpolates(batch.settings):
            return self._exact_scores(batch, None)
        inputs = self._inputs(batch)

        def score(columns: Ints, alpha: Floats, symmetric: bool) -> Floats:
            found = kernels.interpolated_ranks(
                inputs,
                absolute=symmetric,
                columns=columns,
                alpha=alpha,
                threads=batch.settings.threads,
            )
            return rank_scores(found[:4], found[4], 1.0, symmetric)

        return ScoreFunction(score, batch.fits.se, *self._domain(batch), 1 / (self.draws + 1))

    def _sides(self, batch: Batch, alpha: Floats) -> Verdicts:
        # A subclass may have a test of its own.
        if not self._interpolates(batch.settings) or type(self) is not GridBootstrap:
            return self._test(batch, alpha)
        floor, ceiling = self._domain(batch)
        if not floor <= alpha.item(0) <= ceiling:
            return self._test(batch, alpha)
        settings, (least, most) = batch.settings, accepted_range(batch.settings)
        sides = kernels.interpolated_sides(
            self._inputs(batch), absolute=settings.tails == "symmetric", alpha=alpha.item(0),
            least=least, most=most, threads=settings.threads,
        )[None]  # fmt: skip
        return Verdicts(sides, np.nan_to_num(sides).astype(np.int64))

    def _exact_scores(self, batch: Batch, psi_at: Floats | None) -> ScoreFunction:
        """ψ is re-estimated at each α tested, or else once, at each series' `psi_at`."""
        fits, inputs, step = batch.fits, self._inputs(batch), search_step(batch)
        per_call = max(1, _REPORT_WORK // (self.draws * batch.rows * (batch.order + 3) ** 2))
        tested, normals = 0, UNWEIGHTED
        shared = self.resample == "gaussian" and not np.ptp(inputs.streams)
        if shared and self.draws * batch.rows <= _MOST_KEPT_NORMALS:
            normals = kernels.bootstrap_normals(inputs, threads=batch.settings.threads)

        def score_part(columns: Ints, alpha: Floats, symmetric: bool) -> Floats:
            nonlocal tested
            estimate, se = estimates_for(batch, self.initial, "hc5", columns, alpha)
            signed = (estimate - alpha) / (np.maximum(se, 1e-100) if inputs.studentize else 1)
            observed = np.abs(signed) if symmetric else signed
            psi = fits.psi_given(columns, alpha if psi_at is None else psi_at[columns])
            ranks = kernels.bootstrap_ranks(
                inputs, absolute=symmetric, columns=columns, alpha=alpha, psi=psi,
                roots=start_roots(batch, columns, alpha), observed=observed, normals=normals,
                threads=batch.settings.threads,
            )  # fmt: skip
            tested += len(columns)
            batch._report(tested / (_TYPICAL_HYPOTHESES * batch.count))
            return rank_scores(
                ranks, signed, 1.0 if inputs.studentize else step[columns], symmetric
            )

        def score(columns: Ints, alpha: Floats, symmetric: bool) -> Floats:
            parts = (slice(i, i + per_call) for i in range(0, len(columns), per_call))
            return np.concatenate([score_part(columns[i], alpha[i], symmetric) for i in parts])

        return ScoreFunction(score, step, *self._domain(batch), 1 / (self.draws + 1))

    def solve(self, batch: Batch) -> ConfidenceSets:
        batch.warn(_ONE_SHOCK, batch.rows > 50 and batch.fits.largest_share > 0.5)
        if not self._interpolates(batch.settings):
            return replace(super().solve(batch), details=lambda i: {"law": "exact"})

        inputs, settings, domain = self._inputs(batch), batch.settings, self._domain(batch)
        least, most = accepted_range(settings)
        work = self.draws * batch.rows * (batch.order + 3) * 50
        step = max(_REPORT_WORK // work, 4 * settings.threads)
        edges: list[list[float]] = []
        found = np.empty((3, batch.count))
        for first in range(0, batch.count, step):
            part = slice(first, first + step)
            part_edges, found[0, part], found[1, part], found[2, part] = kernels.interpolated_sets(
                inputs.columns(part), absolute=settings.tails == "symmetric", least=least,
                most=most, threads=settings.threads,
            )  # fmt: skip
            edges += part_edges
            batch._report(len(edges) / batch.count)
        estimate, coarse, shares = found
        batch.fail(UNDEFINED, np.isnan(estimate))
        if self.initial == "any":
            edges = [np.clip(ends, *domain).tolist() for ends in edges]
            warn_of_empty_sets(batch, np.array([not ends for ends in edges]), estimate >= 1)
        low, high = np.array(
            [(ends[0], ends[-1]) if ends else (np.nan, np.nan) for ends in edges]
        ).T
        split = {i: np.reshape(ends, (-1, 2)) for i, ends in enumerate(edges) if len(ends) > 2}
        sets = ConfidenceSets(
            low, high, estimate, split, lambda i: {"law": "coarse" if coarse[i] else "full"}
        )
        sets._unit_root_shares = shares
        return sets
