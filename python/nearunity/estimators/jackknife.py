"""The jackknife for one series or the columns of a table, and its result."""

from collections.abc import Hashable, Mapping
from dataclasses import astuple, dataclass, fields
from typing import Any, Literal

import numpy as np

from nearunity._base.arguments import check_missing, check_threads
from nearunity._base.display import Result
from nearunity._base.errors import InputError
from nearunity._base.results import Details, plain
from nearunity._base.size_limits import enforce
from nearunity._base.types import Data, Floats, Missing, Order
from nearunity.data.series import as_frame, is_one_series
from nearunity.estimators.builtin import Jackknife
from nearunity.estimators.jackknife_batch import (
    Variant,
    highest_jackknife_order,
    jackknife_batch,
    regression_mean,
    variant_weights,
)
from nearunity.model.groups import Groups
from nearunity.model.mean_options import MeanOptions
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import check_order, select_orders


@dataclass(frozen=True, kw_only=True, eq=False)
class JackknifeEstimate(Result):
    """The result of `jackknife`.

    For a table, the three estimates, `order`, `nobs` and `dropped` have a last axis over the
    columns.

    Attributes
    ----------
    estimate
        κ `ols` + δ mean(`subsample_estimates`).
    ols, subsample_estimates
        The variant's own fit to all the rows, and to each sub-sample.
    weights
        (κ, δ).
    variant, m, order, detrend
        What was used.
    nobs, dropped
        The regression's rows, and the earliest ones left out so that `m` divides them.
    names, errors
        The columns, and by name the reason why any of them is NaN.
    assumes_unit_root, assumes_zero_mean, notes
        The assumptions, as flags and in words.

    Examples
    --------
    >>> r = nu.jackknife(nu.datasets.us_macro()["unemp"], order=2)
    >>> r.weights, r.nobs, r.dropped
    ((2.0, -1.0), 200, 1)
    """

    _SHEET = "estimates.jackknife_sheet"

    estimate: Any
    ols: Any
    subsample_estimates: Floats
    weights: tuple[float, float]
    variant: Variant
    m: int
    order: Any
    detrend: Literal["c", "ct"] | None
    nobs: Any
    dropped: Any
    names: tuple[Hashable, ...]
    errors: Mapping[Any, str]

    @property
    def assumes_unit_root(self) -> bool:
        return self.variant in ("optimal", "adjusted", "zero-start")

    @property
    def assumes_zero_mean(self) -> bool:
        return self.variant in ("standard", "optimal", "zero-start") and self.detrend is None

    @property
    def notes(self) -> tuple[str, ...]:
        """What the variant assumes, and what was left out, in words."""
        notes = {
            "This variant assumes a unit root; a stationary series is biased towards 1.": (
                self.assumes_unit_root
            ),
            "This variant assumes a zero mean: it fits no constant.": self.assumes_zero_mean,
            "At a unit root these weights leave part of the bias.": self.variant == "standard",
            "At a unit root, removing a trend adds bias that the jackknife leaves.": (
                self.detrend == "ct"
            ),
            f"Dropped the earliest rows ({np.max(self.dropped)}), so that m divides the rest.": (
                np.any(self.dropped)
            ),
        }
        return tuple(note for note, applies in notes.items() if applies)

    def to_dict(self) -> dict[str, Any]:
        """The result in the types of strict JSON.

        Returns
        -------
        dict
            Every attribute, with None for a number that is not finite.

        Examples
        --------
        >>> r = nu.jackknife(nu.datasets.us_macro()["unemp"], order=2)
        >>> r.to_dict()["variant"]
        'intercept'
        """
        derived = ["assumes_unit_root", "assumes_zero_mean", "notes"]
        return {
            name: plain(getattr(self, name)) for name in [f.name for f in fields(self)] + derived
        }

    def __repr__(self) -> str:
        rest = f"variant={self.variant!r}, m={self.m}"
        if np.ndim(self.estimate):
            return f"<JackknifeEstimate for {len(self.names)} series, {rest}>"
        return f"JackknifeEstimate(estimate={self.estimate:.6g}, ols={self.ols:.6g}, {rest})"


def jackknife(
    y: Data,
    *,
    variant: Variant = "intercept",
    m: int = 2,
    order: Order = 1,
    detrend: Literal["c", "ct"] | None = None,
    max_order: int | None = None,
    missing: Missing = "raise",
    threads: int | None = None,
) -> JackknifeEstimate:
    """α with its first-order bias removed, from fits to the whole series and to `m` parts of it.

    Parameters
    ----------
    y
        One series, or several in columns. A column that cannot be used gets NaN and its reason.
    variant
        "intercept" fits a constant, and works with or without a unit root. The others fit none:
        "standard" is for a stationary series of mean zero, "optimal" reweights it for a unit root,
        and "adjusted", also for a unit root, restarts every sample at zero. "zero-start" restarts
        only the sub-samples after the first, which suits a unit root that starts at zero; it is
        the adjusted estimator of the paper's Tables 7 and 9.
    m
        The number of sub-samples. 2 leaves the least bias; more give a smaller variance.
    order
        The p of AR(p), or a rule as in `interval`, applied to the whole series.
    detrend
        "c" or "ct" first removes a constant or a line by GLS.
    max_order
        Caps the search for the order.
    missing
        For a missing value inside the sample, "raise" or "drop". Those at the ends are trimmed.
    threads
        None uses the cores that the process may use. The answer is the same.

    Returns
    -------
    JackknifeEstimate
        The estimate, its parts and its assumptions.

    References
    ----------
    Chambers and Kyriacou (2010).

    Examples
    --------
    >>> r = nu.jackknife(nu.datasets.us_macro()["unemp"], order=2)
    >>> print(round(r.ols, 4), round(r.estimate, 4))
    0.9598 0.96
    """
    variant, m, detrend = astuple(Jackknife(variant, m, detrend))
    order, max_order = check_order(order, max_order)
    order = Jackknife._auto_order if order == "auto" else order
    missing, threads = check_missing(missing), check_threads(threads)
    frame = as_frame(y, "y")
    count = len(frame.names)
    enforce("values", m * count, "m times the number of series")
    table = Groups.of(frame, missing, MeanOptions.checked("c"))
    table.issue()
    errors = table.errors

    estimates = np.full((2 + m, count), np.nan)
    orders, rows = np.zeros((2, count), dtype=np.int64)
    for columns, (values, *_), *_ in table.groups:
        mean = MeanTerms(detrend) if detrend else regression_mean(variant)
        try:
            orders[columns] = select_orders(
                values, order, max_order, mean, threads, highest_jackknife_order(len(values), m)
            ).orders
        except InputError as error:
            errors |= dict.fromkeys(columns.tolist(), str(error))
            continue
        for chosen in np.unique(orders[columns]).tolist():
            alike = orders[columns] == chosen
            members, part = columns[alike], values if alike.all() else values[:, alike]
            try:
                batch = jackknife_batch(
                    part, variant=variant, m=m, order=chosen, detrend=detrend, threads=threads
                )
            except InputError as error:
                errors |= dict.fromkeys(members.tolist(), str(error))
                continue
            estimates[:, members], rows[members] = np.vstack(batch[:3]), len(values) - chosen
            errors |= {int(members[i]): why for i, why in batch.failures.items()}

    single = is_one_series(y)
    if single and errors:
        raise InputError(errors[0])
    estimates.flags.writeable = False
    by_column = {
        "estimate": estimates[0],
        "ols": estimates[1],
        "order": orders,
        "nobs": rows - rows % m,
        "dropped": rows % m,
    }
    return JackknifeEstimate(
        **{name: array.item() if single else array for name, array in by_column.items()},
        subsample_estimates=estimates[2:, 0] if single else estimates[2:],
        weights=variant_weights(variant, m),
        variant=variant,
        m=m,
        detrend=detrend,
        names=tuple(frame.names),
        errors=Details({frame.names[i]: why for i, why in sorted(errors.items())}),  # type: ignore[misc]
    )
