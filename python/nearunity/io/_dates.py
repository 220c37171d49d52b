"""A column of cells as dates. What one cell leaves open, the whole column settles."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from nearunity.io._grid import Cells, Integers, Mask, Shapes, distinct
from nearunity.io._options import Options
from nearunity.io._spellings import ROMAN, match_date, month_number
from nearunity.io._words import quote

Stamps = NDArray[np.datetime64]
Fields = defaultdict[str, Integers]  # a date's parts by name, for every cell; -1 where absent

# What a date stands for, as its length in months. DAY also covers a time of day.
UNREAD, DAY, MONTH, QUARTER, HALF, YEAR = -1, 0, 1, 3, 6, 12
FREQUENCIES = {YEAR: "annual", HALF: "half-yearly", QUARTER: "quarterly", MONTH: "monthly"}
SECOND = 1_000_000
_DAY = 86_400 * SECOND
_SERIAL_OF_1970, _SERIAL_OF_2100 = 25_569, 73_051


@dataclass(frozen=True)
class Dates:
    stamps: Stamps  # the first microsecond, on the local clock
    spans: Integers
    offsets: Integers  # of the local clock from UTC, in microseconds
    numeric: Mask  # written as a plain number, which could as well be a value
    notes: list[str] = field(default_factory=list)
    doubt: str = ""  # why the dates cannot be trusted without an option

    @property
    def valid(self) -> Mask:
        return np.asarray(self.spans != UNREAD)

    def take(self, rows: Mask | Integers) -> "Dates":
        arrays = self.stamps[rows], self.spans[rows], self.offsets[rows], self.numeric[rows]
        return Dates(*arrays, self.notes, self.doubt)


def read_dates(cells: Cells, options: Options) -> Dates:
    shapes = Shapes.of(cells)
    fields: Fields = defaultdict(lambda: np.full(len(cells), -1, dtype=np.int64))
    numeric = np.zeros(len(cells), dtype=bool)
    for shape, rows in shapes.groups():
        if match := re.fullmatch(r"(?P<whole>9{1,14})(?:[.,](?P<decimals>9{1,9})9{0,20})?", shape):
            numeric[rows] = True
            fields["places"][rows] = len(match["decimals"] or "")
        if match := match or match_date(shape):
            _extract(match, shapes.texts[rows], rows, fields)
    notes: list[str] = []
    if numeric.any():
        _read_plain_numbers(fields, numeric, options.frequency, notes)
    _read_parts(fields, options.frequency, notes)
    doubt = _order_day_and_month(fields, cells, options.date_order, notes)
    if ((fields["year"] >= 0) & (fields["year"] < 100)).any():
        fields["year"] = years = _with_century(fields["year"])
        notes.append(f"Read two-digit years as {years[years > 0].min()} to {years.max()}.")
    return Dates(*_assemble(fields), numeric, notes, doubt)


def _extract(match: re.Match[str], texts: Cells, rows: Integers, fields: Fields) -> None:
    """Cut each named group out of all the cells of one shape at once."""
    characters = texts.astype(str).view(np.uint32).reshape(len(rows), -1)
    for name, text in match.groupdict().items():
        if text is None:
            continue
        if name == "name":
            fields["month"][rows] = month_number(text)
        elif name == "roman":
            fields["quarter"][rows] = ROMAN[text]
        elif name in ("noon", "side"):
            fields[name][rows] = text in ("pm", "-")
        else:
            digits = characters[:, slice(*match.span(name))].astype(np.int64) - ord("0")
            scale = 10 ** (6 - len(text)) if name == "fraction" else 1
            fields[name][rows] = digits @ 10 ** np.arange(len(text))[::-1] * scale
    if "first" in match.re.groupindex:
        fields["dotted"][rows] = match.string[match.end("first")] == "."


def _read_plain_numbers(
    fields: Fields, numeric: Mask, frequency: str | None, notes: list[str]
) -> None:
    """1959, 19591, 195901, 19590131, 1959.01, 1959.25, spreadsheet serials and Unix times."""
    whole = fields["whole"]
    fraction = np.maximum(fields["decimals"], 0) / 10.0 ** np.maximum(fields["places"], 0)

    def between(low: float, high: float) -> Mask:
        return np.asarray((whole >= low) & (whole < high) & (fraction == 0))

    five_digits = (whole >= 10_000) & (whole < _SERIAL_OF_2100)
    if five_digits.sum() > numeric.sum() / 2:
        last_digits = set(distinct(whole[five_digits] % 10))
        if whole[five_digits].max() < 22_000 and (
            last_digits == {1, 2, 3, 4} or (frequency == "quarterly" and numeric.sum() == 1)
        ):
            fields["year"][five_digits], fields["quarter"][five_digits] = divmod(
                whole[five_digits], 10
            )
        elif whole[numeric].min() > 366:  # Otherwise the column counts rows.
            rows = numeric & (whole < _SERIAL_OF_2100)
            seconds = np.rint((whole[rows] - _SERIAL_OF_1970 + fraction[rows]) * 86_400)
            _set_instants(fields, rows, seconds.astype(np.int64) * SECOND)
            notes.append("Read the dates as spreadsheet serial numbers (days since 1899-12-30).")
        return
    years = (whole >= 1000) & (whole < 2200)
    fields["year"][years] = whole[years]
    if fraction[years].any():
        _read_decimal_years(fields, years, fraction[years], frequency)
    rows = (whole <= 12) & (fields["places"] == 4) & (np.abs(fields["decimals"] - 1950) < 150)
    if rows.sum() > 0.9 * numeric.sum():  # 08.1999
        fields["year"][rows], fields["part"][rows] = fields["decimals"][rows], whole[rows]
    rows = between(1e5, 22e4)
    fields["year"][rows], fields["part"][rows] = divmod(whole[rows], 100)
    names = ("month", "day", "hour", "minute", "second")
    for count in (2, 4, 5):
        rest = whole[rows := between(1800 * 100**count, 2200 * 100**count)]
        for name in reversed(names[:count]):
            rest, fields[name][rows] = divmod(rest, 100)
        fields["year"][rows] = rest
    for unit in (SECOND, 1000):
        if (rows := between(3e14 / unit, 2.1e15 / unit)).any():
            _set_instants(fields, rows, whole[rows] * unit)
            notes.append("Read the dates as Unix times, in UTC.")


def _set_instants(fields: Fields, rows: Mask, microseconds: Integers) -> None:
    days, fields["fraction"][rows] = divmod(microseconds, _DAY)
    dates = days.astype("M8[D]")
    months = dates.astype("M8[M]")
    fields["year"][rows] = months.astype(np.int64) // 12 + 1970
    fields["month"][rows] = months.astype(np.int64) % 12 + 1
    fields["day"][rows] = (dates - months).astype(np.int64) + 1


def _read_decimal_years(
    fields: Fields, rows: Mask, fraction: NDArray[np.float64], frequency: str | None
) -> None:
    hundredths, digits = np.rint(fraction * 100), fields["decimals"][rows]
    steps = np.diff(distinct(fields["year"][rows] + fraction))
    per_year = 4 if frequency == "quarterly" else 12
    if steps.size:
        per_year = round(1 / steps[steps < 1.5 * np.median(steps)].mean())
    coded = (np.abs(fraction * 100 - hundredths) < 1e-4) & (hundredths >= 1) & (hundredths <= 12)
    # A spreadsheet drops the zero of 1871.10, so beside 1871.09 the date 1871.1 is October.
    if coded.mean() > 0.95 and (hundredths != 10).any():
        fields["part"][rows] = np.where(coded, hundredths, 0)
    elif per_year > 1 and ((digits >= 1) & (digits <= 12)).all() and set(digits) != {5}:
        fields["part"][rows] = digits
    elif per_year in (2, 4, 12):
        name = {2: "half", 4: "quarter", 12: "month"}[per_year]
        # The allowance lets a rounded 0.08 reach February.
        fields[name][rows] = np.floor(fraction * per_year + 0.1) + 1
    elif per_year != 1 or np.ptp(fraction) > 0:
        fields["year"][rows] = -1


def _read_parts(fields: Fields, frequency: str | None, notes: list[str]) -> None:
    """The 01 in 1957:01 is a quarter if the count starts again after 4, and otherwise a month."""
    year, part, next_year = fields["year"], fields["part"], fields["next_year"]
    year[(next_year >= 0) & (next_year != year + 1)] = -1
    rows = part >= 0
    if not rows.any():
        return
    if rows.sum() > 1 and (part[rows] == (year[rows] + 1) % 100).all():
        notes.append("Dated each split year, such as 1990/91, by the year in which it starts.")
        return
    several_years = np.ptp(year[rows]) > 0
    found = set(distinct(part[rows]).tolist())
    name = "month"
    if frequency == "quarterly" and max(found) <= 4:
        name = "quarter"
    elif frequency != "monthly" and several_years and found in ({1, 2}, {1, 2, 3, 4}):
        name = "half" if len(found) == 2 else "quarter"
        notes.append(f"Read the number beside the year as a {name}: it never passes {max(found)}.")
    fields[name][rows] = part[rows]


def _with_century(years: Integers) -> Integers:
    """Put two-digit years in the shortest run of years that ends between 1950 and 2049."""
    short = (years >= 0) & (years < 100)
    if not short.any():
        return years
    found = distinct(years[short])
    last = found[np.argmax(np.diff(found, append=found[0] + 100))]
    end = last + (2000 if last < 50 else 1900)
    return np.where(short, end - (last - years) % 100, years)


def _order_day_and_month(fields: Fields, cells: Cells, given: str | None, notes: list[str]) -> str:
    """Settle 01/02/2024 by which order gives real, evenly spaced dates. Returns any doubt left."""
    rows = fields["first"] >= 0
    if not rows.any():
        return ""
    written = [fields[name][rows] for name in ("first", "middle", "last")]
    orders = [given] if given else ["dmy", "mdy"] + ["ymd"] * bool(written[2].max() < 100)
    readings = {}
    for order in orders:
        year, month, day = (written[order.index(letter)] for letter in "ymd")
        days, valid = _days(_with_century(year), month, day)
        readings[order] = days[valid]
    most = max(len(days) for days in readings.values())
    unevenness = {o: _unevenness(days) for o, days in readings.items() if len(days) == most}
    least = min(unevenness.values())
    # Weekends and a few holes stay within these factors; a swap of day and month does not.
    rivals = [o for o, value in unevenness.items() if least > 40 or value < 4 * least]
    order = rivals[0]
    for name in ("year", "month", "day"):
        fields[name][rows] = written[order.index(name[0])]
    rivals = [o for o in rivals if not _same_periods(readings[o], readings[order])]
    if rivals and not (order == "dmy" and (fields["dotted"][rows] == 1).all()):
        row = np.flatnonzero(rows)[np.argmax(written[0] != written[1])]
        flags = " or ".join(f"--date-order {option}" for option in (order, *rivals))
        return f"The order of day and month in {quote(cells[row])} cannot be told. Use {flags}."
    if not given:
        words = {"d": "day", "m": "month", "y": "year"}
        notes.append(f"Read the dates as {'/'.join(words[letter] for letter in order)}.")
    return ""


def _unevenness(days: Stamps) -> float:
    gaps = np.diff(distinct(days)).astype(np.int64)
    return float(gaps.max() / gaps.min()) if gaps.size else 1.0


def _same_periods(one: Stamps, other: Stamps) -> bool:
    """Whether two readings give the same days, or the same years of annual data."""
    years = one.astype("M8[Y]")
    annual = 1 < len(distinct(years)) == len(distinct(one))
    return np.array_equal(one, other) or (annual and np.array_equal(years, other.astype("M8[Y]")))


def _days(year: Integers, month: Integers, day: Integers) -> tuple[Stamps, Mask]:
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    in_range = (year >= 1000) & (year < 3000) & (month >= 1) & (month <= 12)
    return days, in_range & (days.astype("M8[M]") == months)


def _assemble(fields: Fields) -> tuple[Stamps, Integers, Integers]:
    month, spans = np.ones_like(fields["year"]), np.full_like(fields["year"], YEAR)
    for name, span in (("half", HALF), ("quarter", QUARTER), ("month", MONTH)):
        rows = fields[name] >= 0
        month[rows], spans[rows] = (fields[name][rows] - 1) * span + 1, span
    spans[fields["day"] >= 0] = DAY
    days, valid = _days(fields["year"], month, np.where(spans == DAY, fields["day"], 1))
    if (rows := fields["week"] >= 0).any():  # ISO week 1 is the one that holds 4 January.
        week, fourth = fields["week"][rows], days[rows].astype(np.int64) + 3
        days[rows] = (fourth - (fourth + 3) % 7 + 7 * (week - 1)).astype("M8[D]")
        spans[rows] = np.where((week >= 1) & (week <= 53), DAY, UNREAD)
    hour, minute, second, fraction, zone_hour, zone_minute = (
        np.maximum(fields.pop(name, np.int64(0)), 0)
        for name in ("hour", "minute", "second", "fraction", "zone_hour", "zone_minute")
    )
    valid &= (hour <= 24) & (minute < 60) & (second <= 60)
    hour = np.where(fields["noon"] >= 0, hour % 12 + 12 * fields["noon"], hour)
    clock = ((hour * 60 + minute) * 60 + second) * SECOND + fraction
    offsets = (zone_hour * 60 + zone_minute) * 60 * SECOND * np.where(fields["side"] == 1, -1, 1)
    return days.astype("M8[us]") + clock.astype("m8[us]"), np.where(valid, spans, UNREAD), offsets
