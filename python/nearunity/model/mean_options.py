"""From the mean terms as a user names them, by dates, to those of one series, by positions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np

from nearunity._base.arguments import check_choice, check_integer
from nearunity._base.errors import InputError
from nearunity._base.spelling import option
from nearunity._base.types import TRENDS, BreakIn, Ints
from nearunity.data.axis import TimeAxis
from nearunity.data.positions import first_position, positions_of
from nearunity.data.series import Series
from nearunity.model.mean_terms import MeanTerms, Term

_PERIODS = {"quarter": 4, "month": 12, "week": 52, "trading day": 5, "day": 7}
_BREAK_IN = get_args(BreakIn)
_FEWEST_CYCLES = 3
_FEWEST_TO_SEARCH = 20


def _dates(given: object) -> tuple[object, ...]:
    if given is None:
        return ()
    return (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)


def _require_distinct(
    name: str, dates: Iterable[tuple[object, int]], series: Series
) -> tuple[int, ...]:
    seen: dict[int, object] = {}
    for date, position in dates:
        if position in seen:
            raise InputError(
                f"{name} has a repeated date: {seen[position]!r} and {date!r} both stand for "
                f"{series.label(position)}. Give it once."
            )
        seen[position] = date
    return tuple(sorted(seen))


def _keeps_step(series: Series, period: int) -> bool:
    """Whether every `period` observations span the same time, so that positions tell the season."""
    ticks = np.asarray(getattr(series.index, "asi8", series.index))
    if ticks.dtype.kind not in "iuf":
        return not series.axis.diagnostics
    spans = ticks[period:] - ticks[:-period]
    return bool(spans.max() - spans.min() <= 0.5 * spans.min() / period)


@dataclass(frozen=True)
class MeanOptions:
    """`base` has all that does not depend on the series. A `seasonal` of True awaits its dates."""

    base: MeanTerms
    breaks: tuple[object, ...] = ()
    seasonal: bool | int = False
    outliers: tuple[object, ...] = ()

    @classmethod
    def checked(
        cls,
        trend: object,
        breaks: object = None,
        break_in: object = "mean",
        seasonal: object = False,
        outliers: object = None,
    ) -> "MeanOptions":
        plain = _PLAIN[check_choice("trend", trend, TRENDS)]
        where: BreakIn = check_choice("break_in", break_in, _BREAK_IN)
        if breaks is None and where == "mean" and seasonal is False and outliers is None:
            return plain
        base, dates = plain.base, _dates(breaks)
        if search := any(isinstance(date, str) and date.lower() == "search" for date in dates):
            if len(dates) > 1:
                raise InputError(f"breaks is {breaks!r}; give either dates or 'search', not both.")
            dates = ()
        if where != "mean" and not (base.trend == "ct" and (search or dates)):
            raise InputError(
                f"break_in is {where!r}, which needs {option('trend', 'ct')} and some breaks."
            )
        flag = seasonal is None or isinstance(seasonal, bool | np.bool_)
        period = bool(seasonal) if flag else check_integer("seasonal", seasonal, 2, "length")
        if search or where != "mean":
            base = replace(base, search=search, break_in=where)
        options = cls(base, dates, period, _dates(outliers))
        if options.terms and base.trend == "n":
            raise InputError(
                f"breaks, seasons and outliers need a constant. Use {option('trend', 'c')}."
            )
        return options

    @cached_property
    def terms(self) -> frozenset[Term]:
        given: dict[Term, object] = {
            "breaks": self.breaks,
            "search": self.base.search,
            "seasonal": self.seasonal,
            "outliers": self.outliers,
        }
        return frozenset(term for term, is_given in given.items() if is_given)

    def require_hedgeable(self) -> None:
        if self.terms:
            raise InputError(
                "a fitted hedge (against) goes with a trend, but not with breaks, seasons or "
                "outliers. Use a stretch without them; or, if the ratio is known, pass the spread "
                "itself."
            )

    def at(self, series: Series) -> MeanTerms:
        if not self.terms:
            return self.base
        length = len(series.values)
        starts = ((date, first_position(series, date, "breaks")) for date in self.breaks)
        dates = ((d, i) for d in self.outliers for i in positions_of(series, d, "outliers"))
        breaks = _require_distinct("breaks", starts, series)
        least = 3 if self.base.break_slope else 2
        for position in breaks:
            if not least <= position <= length - least:
                raise InputError(
                    f"breaks has {series.label(position)}, which leaves a regime fewer than "
                    f"{least} observations at an end of the sample. Drop that break."
                )
        if self.base.search and length < _FEWEST_TO_SEARCH:
            raise InputError(
                f"{option('breaks', 'search')} needs {_FEWEST_TO_SEARCH} observations, and there "
                f"are {length}."
            )
        period, outliers = self._period(series), _require_distinct("outliers", dates, series)
        if len(outliers) == length:
            raise InputError("outliers sets every observation aside. Name fewer.")
        return replace(self.base, breaks=breaks, period=period, outliers=outliers)

    def split(
        self, columns: Ints, series_of: Callable[[int], Series], errors: dict[int, str]
    ) -> dict[MeanTerms, Ints | slice]:
        """Places among equally long series, by where the dates fall in them. Adds to `errors`."""
        if not self.terms:
            return {self.base: slice(None)}
        by_axis: dict[TimeAxis, MeanTerms] = {}
        by_mean: dict[MeanTerms, list[int]] = {}
        for place, column in enumerate(columns.tolist()):
            series = series_of(column)
            try:
                mean = by_axis[series.axis] = by_axis.get(series.axis) or self.at(series)
            except InputError as error:
                errors[column] = str(error)
            else:
                by_mean.setdefault(mean, []).append(place)
        return {mean: np.array(places) for mean, places in by_mean.items()}

    def _period(self, series: Series) -> int:
        if self.seasonal is False:
            return 1
        period = _PERIODS.get(series.unit) if self.seasonal is True else self.seasonal
        if period is None:
            cause = "yearly dates" if series.unit == "year" else "no dates that show a period"
            raise InputError(
                f"{option('seasonal', True)}, but the series has {cause}. Give the period, as in "
                f"{option('seasonal', 12)}."
            )
        if len(series.values) < _FEWEST_CYCLES * period:
            raise InputError(
                f"seasonal has a period of {period}, and the series' {len(series.values)} "
                f"observations hold fewer than {_FEWEST_CYCLES} cycles. Use more, or no seasons."
            )
        if series.index is not None and not _keeps_step(series, period):
            raise InputError(
                f"seasonal needs every period to be there, but the dates have gaps, so the seasons "
                f"do not recur every {period} observations. Fill the gaps with any value and name "
                "them as outliers, or choose an unbroken stretch."
            )
        return period


_PLAIN = {trend: MeanOptions(MeanTerms(trend)) for trend in TRENDS}
