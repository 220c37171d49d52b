"""Autoregressions fitted to real series, as processes for a study."""

import csv
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy.signal import lfilter, lfiltic

import nearunity as nu

# FRED-MD's and FRED-QD's transformation codes that take logs.
_LOG_CODES = ("4", "5", "6")
_BURN_IN = 1000


class RealSeries(NamedTuple):
    name: str
    kind: str  # "levels", "growth rates" or "log levels"
    values: np.ndarray
    trend: Literal["c", "ct"]
    held_out: bool  # every second column, which had no part in choosing the rule


def _coded_logs(path: str) -> list[str]:
    """The columns that the file's row of transformation codes, if it has one, puts in logs."""
    if Path(path).suffix.lower() != ".csv":
        return []
    with open(path, encoding="utf-8-sig", errors="replace", newline="") as file:
        header, *rows = islice(csv.reader(file), 3)
    codes = next((row for row in rows if row and row[0].lower().startswith("transform")), [])
    return [name for name, code in zip(header, codes, strict=False) if code in _LOG_CODES]


def real_series(path: str, end: str | None = None, logs: Collection[str] = ()) -> list[RealSeries]:
    """Each complete column. One that is in logs gives its growth rate and its log level."""
    if path == "example:us_macro":
        table = nu.datasets.us_macro().loc[:end]
    else:
        table, logs = nu.read_table(path, end=end), [*logs, *_coded_logs(path)]
    if unknown := [name for name in logs if name not in table]:
        raise nu.InputError(f"{path} has no column {unknown[0]!r}.")
    found = []
    for number, (name, column) in enumerate(table.dropna(axis=1).items()):
        y, held_out = column.to_numpy(), number % 2 == 1
        if name not in logs:
            found.append(RealSeries(name, "levels", y, "c", held_out))
            continue
        if y.min() <= 0:
            raise nu.InputError(f"column {name!r} is not positive, so it has no logarithm.")
        found.append(RealSeries(name, "growth rates", np.diff(np.log(y)), "c", held_out))
        found.append(RealSeries(name, "log levels", np.log(y), "ct", held_out))
    if not found:
        raise nu.InputError(f"{path} has no column without missing values.")
    return found


@dataclass(frozen=True, eq=False)
class FittedAR:
    """A least-squares fit, driven by its residuals in their order, each with a random sign.

    The methods do not depend on the constant or the trend that they fit, so those are left out. A
    stationary fit starts from its stationary distribution and any other at zero, unless it is given
    the series' `first_values`, with the `intercepts` that go with them.
    """

    ar: np.ndarray
    resid: np.ndarray
    intercepts: np.ndarray
    first_values: np.ndarray | None = None

    @classmethod
    def of(cls, series: RealSeries, order: int, observed_start: bool = False) -> Self:
        y = series.values
        fit = nu.fit_ar(y, order=order, trend=series.trend)
        ar, resid = np.diff([-fit.alpha, *fit.psi, 0]), np.asarray(fit.resid)
        intercepts = np.convolve(y, np.append(1, -ar), "valid") - resid
        return cls(ar, resid, intercepts, y[:order] if observed_start else None)

    @classmethod
    def with_unit_root(cls, series: RealSeries, order: int) -> Self:
        changes = series._replace(values=np.diff(series.values), trend="c")
        fit = cls.of(changes, order - 1)
        return replace(fit, ar=np.diff([-1, *fit.ar, 0]))

    @cached_property
    def is_stationary(self) -> bool:
        return bool(np.abs(np.roots(np.append(1, -self.ar))).max() < 1 - 1e-9)

    def __call__(self, rng: np.random.Generator, n: int) -> np.ndarray:
        """A sample shorter than the series takes its latest residuals."""
        polynomial, start = np.append(1, -self.ar), self.first_values
        if start is not None:
            sizes = self.resid
        else:
            before = max(n - len(self.resid), 0) + _BURN_IN * self.is_stationary
            sizes = np.append(rng.choice(self.resid, before), self.resid[-n:])
        shocks = np.copysign(sizes, rng.random(len(sizes)) - 0.5)
        if start is None:
            return lfilter([1], polynomial, shocks)[-n:]
        state = lfiltic([1], polynomial, start[::-1])
        return np.append(start, lfilter([1], polynomial, self.intercepts + shocks, zi=state)[0])[:n]

    @property
    def process(self) -> nu.CustomProcess:
        return nu.CustomProcess(self, float(self.ar.sum().round(12)))
