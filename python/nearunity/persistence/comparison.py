"""Several methods on one series."""

from collections.abc import Iterable

from nearunity._base.arguments import check_seed
from nearunity._base.errors import InputError
from nearunity._base.progress import Progress
from nearunity._base.types import Data, Floats, Seed
from nearunity.data.series import own_series
from nearunity.estimators.jackknife_batch import jackknife_batch
from nearunity.methods import engine
from nearunity.methods.base import Method
from nearunity.model.fit import fit_ar
from nearunity.persistence.names import METHODS, method_label
from nearunity.persistence.request import Request
from nearunity.persistence.table import Intervals

_JACKKNIVES = {
    "n": {"jackknife": "standard", "jackknife, given a unit root": "optimal"},
    "c": {"jackknife": "intercept", "jackknife, given a unit root": "adjusted"},
}


def _jackknife_estimates(values: Floats, order: int, trend: str) -> dict[str, float]:
    """Those that suit the trend, with two sub-samples. One that cannot be had is left out."""
    estimates, detrend = {}, "ct" if trend == "ct" else None
    for label, variant in _JACKKNIVES["n" if trend == "n" else "c"].items():
        try:
            batch = jackknife_batch(
                values[:, None], variant=variant, m=2, order=order, detrend=detrend, threads=1
            )
        except InputError:
            continue
        if not batch.failures:
            estimates[label] = float(batch.estimate[0])
    return estimates


def compare(
    y: Data,
    methods: Iterable[str | Method] | None = None,
    *,
    order: int | str = "auto",
    trend: str = "c",
    level: float = 0.95,
    tails: str | None = None,
    max_order: int | None = None,
    missing: str = "raise",
    seed: Seed = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Intervals:
    """`interval` by each of `methods`; by default, by every method that serves these options.

    The table's `estimates` adds bias-reduced point estimates. A method that fails on the series
    gets NaN and its `error`. Warnings are kept in each row, and shown in the table, not raised.
    """
    options = {"order": order, "max_order": max_order, "trend": trend, "level": level}
    number = check_seed(seed)

    def request_for(method: object) -> Request:
        return Request.checked(method, number, tails=tails, threads=threads, **options)

    if methods is None:
        requests = [request_for("auto")]
        for name in list(METHODS)[1:]:
            try:
                requests.append(request_for(name))
            except InputError:
                continue
    else:
        listed = (
            [methods] if isinstance(methods, str) or not isinstance(methods, Iterable) else methods
        )
        requests = [request_for(method) for method in listed]
    if not requests:
        raise InputError("methods is empty; name some, or leave it out for all.")

    series = own_series(y, missing)
    fit = fit_ar(series.values, order=order, trend=trend, max_order=max_order)
    rows = []
    with Progress("methods", len(requests), progress) as bar:
        for request in requests:
            solved = engine.solve(series.values[:, None], request.method, request.settings)
            rows.append(request.result(series, solved, 0))
            bar.update(len(rows))
    names = [method_label(request.method) for request in requests]
    reduced = _jackknife_estimates(series.values, fit.order, requests[0].settings.trend)
    return Intervals._from_rows("methods", names, rows, {"OLS": fit.alpha, **reduced})
