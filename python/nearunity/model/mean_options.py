"""From the mean terms as a user names them, by dates, to those of one series, by positions."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import get_args

import numpy as np

from nearunity._base.arguments import check_choice, check_integer
from nearunity._base.diagnostics import Remedy
from nearunity._base.errors import InputError
from nearunity._base.spelling import option
from nearunity._base.types import TRENDS, BreakIn, Ints
from nearunity.data.axis import TimeAxis
from nearunity.data.positions import first_position, positions_of
from nearunity.data.series import Series
from nearunity.data.words import offer
from nearunity.model.mean_terms import MeanTerms, Term
from nearunity.model.outliers import with_outliers
from nearunity.model.seasons import seasons_of

_BREAK_IN = get_args(BreakIn)
_FEWEST_TO_SEARCH = {"breaks": 20, "outliers": 30}


def _dates(given: object) -> tuple[object, ...]:
    if given is None:
        return ()
    return (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)


def _refuse_dummy(name: str, dates: tuple[object, ...]) -> None:
    numbers = all(isinstance(date, int | float | np.number | np.bool_) for date in dates)
    if len(dates) > 2 and numbers and set(dates) <= {0, 1}:
        where = "np.flatnonzero(dummy)" + "[:1]" * (name == "breaks")
        raise InputError(
            f"{name} is a dummy of {len(dates):,} zeros and ones, but dates or positions are "
            f"wanted. Pass {where}, or y.index[{where}] if the series has dates."
        )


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


def is_search(date: object) -> bool:
    return isinstance(date, str) and date.lower() == "search"


def _check_period(seasonal: object) -> bool | float:
    if seasonal is None or isinstance(seasonal, bool | np.bool_):
        return bool(seasonal)
    if isinstance(seasonal, float | np.floating):
        if not 2 <= seasonal < math.inf:
            raise InputError(f"seasonal is {seasonal}; give True, or a period of at least 2.")
        return float(seasonal) if seasonal % 1 else int(seasonal)
    return check_integer("seasonal", seasonal, 2, "length")


@dataclass(frozen=True)
class MeanOptions:
    """`base` has all that does not depend on the series. A `seasonal` of True awaits its dates."""

    base: MeanTerms
    breaks: tuple[object, ...] = ()
    seasonal: bool | float = False
    outliers: tuple[object, ...] = ()
    by_name: Mapping[Hashable, "MeanOptions"] = field(default_factory=dict)  # in place of these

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
        if isinstance(breaks, Mapping) or isinstance(outliers, Mapping):
            return cls._by_series(trend, breaks, where, seasonal, outliers)
        base, dates, outliers = plain.base, _dates(breaks), _dates(outliers)
        _refuse_dummy("breaks", dates)
        _refuse_dummy("outliers", outliers)
        if search := any(map(is_search, dates)):
            if len(dates) > 1:
                raise InputError(f"breaks is {breaks!r}; give either dates or 'search', not both.")
            dates = ()
        if where != "mean" and not (base.trend == "ct" and (search or dates)):
            raise InputError(
                f"break_in is {where!r}, which needs {option('trend', 'ct')} and some breaks."
            )
        if search or where != "mean":
            base = replace(base, search=search, break_in=where)
        named = tuple(date for date in outliers if not is_search(date))
        if len(named) < len(outliers):
            base = replace(base, outlier_search="due")
        options = cls(base, dates, _check_period(seasonal), named)
        if options.terms and base.trend == "n":
            raise InputError(
                f"breaks, seasons and outliers need a constant. Use {option('trend', 'c')}."
            )
        return options

    @classmethod
    def _by_series(
        cls, trend: object, breaks: object, break_in: BreakIn, seasonal: object, outliers: object
    ) -> "MeanOptions":
        """A series that a mapping leaves out has none of its dates."""

        def of(name: Hashable) -> MeanOptions:
            given = [x.get(name) if isinstance(x, Mapping) else x for x in (breaks, outliers)]
            where = break_in if _dates(given[0]) or not isinstance(breaks, Mapping) else "mean"
            return cls.checked(trend, given[0], where, seasonal, given[1])

        names = [name for x in (breaks, outliers) if isinstance(x, Mapping) for name in x]
        return replace(of(object()), by_name={name: of(name) for name in names})

    def of(self, series: Series) -> "MeanOptions":
        return self.by_name.get(series.name, self) if self.by_name else self

    def require_names(self, names: Iterable[Hashable]) -> None:
        known = list(names) if self.by_name else []
        if unknown := [name for name in self.by_name if name not in known]:
            raise InputError(
                f"breaks or outliers has dates for {offer(unknown)}, but the series are "
                f"{offer(known)}. Use those names."
            )

    def keeping_outliers(self, remedy: Remedy) -> Remedy:
        """Advice to search must not drop the dates that were named."""
        if self.outliers and remedy.options.get("outliers") == "search":
            return remedy._replace(options={"outliers": [*self.outliers, "search"]})
        return remedy

    def filled(self, series: Series) -> Series:
        """With a stand-in for each missing value that is set aside anyway."""
        named, values = self.of(series).outliers, series.values
        if not named or not 0 < len(known := np.flatnonzero(np.isfinite(values))) < len(values):
            return series
        dates = np.array([t for date in named for t in positions_of(series, date, "outliers")])
        holes = dates[np.isnan(values[dates]) & (dates > known[0]) & (dates < known[-1])]
        values = values.copy()
        values[holes] = np.interp(holes, known, values[known])
        return replace(series, values=values)

    @cached_property
    def terms(self) -> frozenset[Term]:
        given: dict[Term, object] = {
            "breaks": self.breaks,
            "search": self.base.search,
            "seasonal": self.seasonal,
            "outliers": self.outliers or self.base.outlier_search,
        }
        terms = frozenset(term for term, is_given in given.items() if is_given)
        return terms.union(*(options.terms for options in self.by_name.values()))

    def require_hedgeable(self) -> None:
        if self.terms:
            raise InputError(
                "a fitted hedge (against) goes with a trend, but not with breaks, seasons or "
                "outliers. Use a stretch without them; or, if the ratio is known, pass the spread "
                "itself."
            )

    def at(self, series: Series) -> MeanTerms:
        """With what a search for outliers finds."""
        mean = self.of(series).dated(series)
        return with_outliers(series.values, mean) if mean.outlier_search else mean

    def dated(self, series: Series, smooth: bool = True) -> MeanTerms:
        """What follows from the series' dates alone."""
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
        for name, asked in (("breaks", self.base.search), ("outliers", self.base.outlier_search)):
            if asked and length < _FEWEST_TO_SEARCH[name]:
                raise InputError(
                    f"{option(name, 'search')} needs {_FEWEST_TO_SEARCH[name]} observations, and "
                    f"there are {length}."
                )
        period, cycle = seasons_of(series, self.seasonal, smooth) if self.seasonal else (1, None)
        outliers = _require_distinct("outliers", dates, series)
        if len(outliers) == length:
            raise InputError("outliers sets every observation aside. Name fewer.")
        return replace(self.base, breaks=breaks, period=period, cycle=cycle, outliers=outliers)

    def split(
        self, columns: Ints, series_of: Callable[[int], Series], errors: dict[int, str]
    ) -> dict[MeanTerms, Ints | slice]:
        """Places among equally long series, by where the dates fall in them. Adds to `errors`."""
        if not self.terms:
            return {self.base: slice(None)}
        by_axis: dict[tuple[TimeAxis, int], MeanTerms] = {}
        by_mean: dict[MeanTerms, list[int]] = {}
        for place, column in enumerate(columns.tolist()):
            series = series_of(column)
            try:
                key = series.axis, id(self.of(series))
                mean = by_axis[key] = by_axis.get(key) or self.of(series).dated(series)
                mean = with_outliers(series.values, mean) if mean.outlier_search else mean
            except InputError as error:
                errors[column] = str(error)
            else:
                by_mean.setdefault(mean, []).append(place)
        return {mean: np.array(places) for mean, places in by_mean.items()}


_PLAIN = {trend: MeanOptions(MeanTerms.checked(trend)) for trend in TRENDS}
