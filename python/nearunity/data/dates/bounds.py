"""One date that the user gives, as the stretch of time that it stands for."""

import re
from dataclasses import replace

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.spelling import option_name
from nearunity._base.types import Bools
from nearunity.data.dates.calendar import BUSINESS_DAYS, Calendar
from nearunity.data.dates.parse import read_dates
from nearunity.data.dates.record import (
    DAY,
    ONE_DAY,
    ONE_SECOND,
    QUARTER,
    Dates,
    Hints,
    month_stamps,
)
from nearunity.data.dates.texts import Texts
from nearunity.data.dates.vocabulary import month_number


def tick_range(
    given: object, name: str, calendar: Calendar, order: str | None = None
) -> tuple[int, int]:
    """The first and last tick, on the local clock, that a date covers. `name` is its argument."""
    text = " ".join(str(given).split())
    count = re.fullmatch(r"-?[0-9]{1,5}", text)
    if calendar.frequency == BUSINESS_DAYS:
        if not count:
            raise InputError(f"{name} is {text!r}, but the days are numbered. Give a day's number.")
        return int(text), int(text)
    frequency = "quarterly" if calendar.months == QUARTER else "monthly"
    early = bool(count) and int(text) < 10_000
    date = read_dates(Texts.of([text]), Hints(order, frequency, early))
    if date.ambiguity:
        raise InputError(f"{name}: {date.ambiguity} Or write it like 1990-01-31.")
    january_or_october = frequency == "monthly" and re.fullmatch(r"\d{4}\.1", text)
    if not date.valid[0] or january_or_october:
        raise InputError(
            f"{name} is {text!r}, which is not a clear date. "
            "Write it like 1990, 1990Q1, 1990-01 or 1990-01-31."
        )
    if calendar.periods and calendar.months and date.spans[0] >= QUARTER:  # It is a fiscal one.
        early_by = -month_number(calendar.periods[2:]) % 12
        date = replace(date, stamps=month_stamps(date.months - early_by))
    if date.spans[0] != DAY:
        after = month_stamps(date.months + date.spans)
    else:
        after = date.stamps + (ONE_SECOND if re.search(r"\d:\d", text) else ONE_DAY)
    first, last = calendar.ticks(Dates(np.r_[date.stamps, after - 1], date.spans.repeat(2)))
    return int(first), int(last)


def sides(
    dates: Dates, calendar: Calendar, start: object, end: object, order: str | None
) -> tuple[Bools, Bools]:
    """Which dates lie wholly before `start`, and which wholly after `end`."""
    before = after = np.zeros(len(dates), dtype=bool)
    if start is not None or end is not None:
        ticks = calendar.ticks(replace(dates, offsets=None))
        if start is not None:
            before = ticks < tick_range(start, option_name("start"), calendar, order)[0]
        if end is not None:
            after = ticks > tick_range(end, option_name("end"), calendar, order)[1]
    return before, after
