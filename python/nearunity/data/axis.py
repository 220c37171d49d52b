"""The time axis of a series, whether it came from a file or from a Python object."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.types import Ints

if TYPE_CHECKING:
    from nearunity.data.dates.record import Dates

PERIODS_A_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52, "trading day": 252, "day": 365}


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """Labels in time order: a pandas index, an array of positions, or None for 0, 1, ...

    `unit` names one step, and `diagnostics` say where the steps are not even. `dates` holds the
    labels as dates, unless they are none or pandas vouches that they are regular.
    """

    index: Any = None
    unit: str = "period"
    diagnostics: tuple[Diagnostic, ...] = ()
    dates: "Dates | None" = None
    _stretches: dict[tuple[int, int], "TimeAxis"] = field(default_factory=dict, init=False)

    def flagged(self, found: Diagnostic) -> "TimeAxis":
        return replace(self, diagnostics=(*self.diagnostics, found))

    def take(self, rows: Ints) -> "TimeAxis":
        """The axis of increasing `rows`. A row left out on purpose is not warned of as absent."""
        first, stop = int(rows[0]), int(rows[-1]) + 1
        if stop - first == len(rows):
            if len(self._stretches) > 1000:
                self._stretches.clear()
            if (first, stop) not in self._stretches:  # the columns of a table often share one
                self._stretches[first, stop] = self._stretch(first, stop)
            return self._stretches[first, stop]
        index = rows if self.index is None else self.index[rows]
        if self.dates is None and self.unit == "period":
            return replace(self, index=index)
        from nearunity.data.labels import thinned_axis

        return thinned_axis(self, rows)

    def _stretch(self, first: int, stop: int) -> "TimeAxis":
        index = np.arange(first, stop) if self.index is None else self.index[first:stop]
        if self.dates is None:
            return replace(self, index=index)
        from nearunity.data.labels import dated_axis

        return dated_axis(index, self.dates.take(slice(first, stop)))
