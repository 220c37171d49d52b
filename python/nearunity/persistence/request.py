"""One public call's method and options, and the step from the engine's arrays to results."""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from nearunity._base.arguments import check_flag, check_seed, seed_key
from nearunity._base.types import Floats, Seed
from nearunity.data.series import Series
from nearunity.methods import engine
from nearunity.methods.batch import Settings
from nearunity.methods.engine import Record, SetRecord, check_settings
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.mean_options import MeanOptions
from nearunity.persistence.checks import check_models
from nearunity.persistence.findings import findings, plain_label
from nearunity.persistence.names import check_method
from nearunity.persistence.result import Interval

_MEAN_OPTIONS = "breaks", "break_in", "seasonal", "outliers"


@dataclass(frozen=True)
class Request:
    method: IntervalMethod
    settings: Settings
    mean_options: MeanOptions
    checks: bool
    seed: int | None  # as recorded: None if the user gave none and the method needs none

    @classmethod
    def checked(cls, method: object, seed: Seed, checks: object = True, **options: object) -> Self:
        chosen, number = check_method(method), check_seed(seed)
        terms = {name: options.pop(name) for name in _MEAN_OPTIONS if name in options}
        mean = MeanOptions.checked(options["trend"], **terms)
        if mean.terms:
            engine.require_served(chosen, mean.terms)
        settings = check_settings(chosen, key=seed_key(number), **options)
        return cls(
            chosen,
            settings,
            mean,
            check_flag("checks", checks),
            number if chosen.is_random or seed is not None else None,
        )

    def at(self, series: Series) -> Self:
        """With its dates turned into that series' positions."""
        if not self.mean_options.terms:
            return self
        return replace(self, settings=replace(self.settings, mean=self.mean_options.at(series)))

    def solve(self, values: Floats, report: engine.Progressed = engine.silent) -> SetRecord:
        """The sets of the columns of `values`, with the model checks' warnings."""
        solved = engine.solve(values, self.method, self.settings, None, report)
        if self.checks and len(solved.failures) < len(solved.order):
            orders = solved.order
            if solved.failures:
                orders = np.where(np.isnan(solved.ols), 0, orders)
            solved.cautions += check_models(values, orders, self.method, self.settings)
        return solved

    def _shared_fields(self) -> dict[str, Any]:
        return {
            "level": self.settings.level,
            "tails": self.settings.tails,
            "trend": self.settings.trend,
            "method": self.method.name,
            "seed": self.seed,
        }

    def failed(self, name: Hashable, error: str) -> Interval:
        return Interval(name=name, error=error, **self._shared_fields())

    def result(self, series: Series, solved: SetRecord, column: int) -> Interval:
        length = len(series.values)
        fields: dict[str, Any] = self._shared_fields() | {
            "name": series.name,
            "length": length,
            "start": plain_label(series, 0),
            "end": plain_label(series, length - 1),
            "unit": series.unit,
        }
        if column in solved.failures:
            return Interval(error=solved.failures[column], **fields)
        return Interval(**fields, **findings(series, self.method, self.settings, solved, column))


def warn_about(runs: Iterable[Record], among: str = "", stacklevel: int = 3) -> None:
    """Issue each warning once. With `among`, such as "14 series", say how many it is about."""
    counts: dict[tuple[type[Warning], str], int] = defaultdict(int)
    for solved in runs:
        for caution in solved.cautions:
            counts[caution.category, caution.message] += len(caution.columns)
    for (category, message), count in counts.items():
        text = f"for {count} of {among}, {message}" if among else message
        warnings.warn(text, category, stacklevel=stacklevel)
