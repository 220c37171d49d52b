"""Names, dates and settings as a reader should see them."""

import datetime
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, cast

from nearunity._base.spelling import date_text
from nearunity.data.words import by_message
from nearunity.persistence.names import method_label
from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals
from nearunity.report.digits import percent

if TYPE_CHECKING:
    from nearunity.predictive.result import PredictiveRegression
    from nearunity.unitroot.episodes import ExplosiveEpisodes
    from nearunity.unitroot.result import TestResult

TREND_WORDS = {"n": "no constant", "c": "constant", "ct": "constant and linear trend"}
_TAIL_WORDS = {
    "equal": "equal-tailed interval",
    "symmetric": "symmetric interval",
    "lower": "lower bound",
    "upper": "upper bound",
}
# Controls, line separators, lone surrogates, and the marks that reverse the order of text.
_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def label(value: object) -> str:
    """A name or a date as one line that cannot steer a terminal. Midnight is left out."""
    text = str(value)
    if isinstance(value, datetime.datetime):
        return date_text(text)
    if text.isprintable():
        return text
    return "".join(
        repr(char)[1:-1]
        if unicodedata.category(char) in _UNPRINTABLE
        or unicodedata.bidirectional(char) in _REORDERING
        else char
        for char in text
    )


def listing(names: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def grouped(messages: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """Each message once, after the names that it is about, unless that is all of them."""
    listed = list(messages)
    owners = by_message((name, message) for name, texts in listed for message in texts)
    return [
        label(message if len(names) == len(listed) else f"{listing(names)}: {message}")
        for message, names in owners.items()
    ]


def row_warnings(names: Iterable[object], rows: Iterable[Any]) -> list[str]:
    """Those of a table's rows, and why any failed."""
    return grouped(
        (label(name), [row.error] if row.error else row.warnings)
        for name, row in zip(names, rows, strict=True)
    )


def series_name(name: object) -> str:
    return "y" if name is None else label(name)


def titled(subject: str, name: object) -> str:
    return subject if name is None else f"{subject} of {label(name)}"


def level_words(result: "Interval | PredictiveRegression") -> str:
    return f"{percent(result.level)} {_TAIL_WORDS[result.tails]}"


def method_words(result: Interval) -> str:
    """The method with any tuning that is not the default."""
    return result.method if result._source is None else method_label(result._source.method)


def trend_words(trend: str) -> str:
    return f"{trend} ({TREND_WORDS[trend]})"


def span_words(result: "Interval | TestResult | ExplosiveEpisodes | PredictiveRegression") -> str:
    return f"{label(result.start)} to {label(result.end)}"


def sample_words(result: "Interval | TestResult | ExplosiveEpisodes | PredictiveRegression") -> str:
    count = f"{result.length:,} {'observation' if result.unit == 'period' else result.unit}s"
    if result.start == 0 and result.end == result.length - 1:
        return count
    return f"{span_words(result)}, {count}"


def row_names(table: Intervals) -> Sequence[object]:
    if table.kind != "groups":
        return table.names
    return [f"{label(name)} ({label(group)})" for name, group in cast(Any, table.names)]


def table_title(table: Intervals) -> str:
    if table.kind in ("groups", "series") or not len(table):
        names: Any = table.names
        # A pooled row is there from the start, so no other row need be built to find it.
        pooled = [i for i, row in table._rows.items() if row._POOLED]
        count = len(table) - len(pooled)
        if table.kind == "groups":
            count = len({name for name, _ in names} - {names[i][0] for i in pooled})
        rows = "series" if table.kind == "groups" else table.kind
        return f"Persistence of {count:,} {rows}" + ", and pooled" * bool(pooled)
    subject = "Rolling persistence" if table.kind == "windows" else "Persistence"
    return titled(subject, table[0].name) + " by method" * (table.kind == "methods")


def leg_names(result: "Interval | TestResult") -> list[str]:
    """Of the hedge, if there is one. A leg with no name of its own is x1, x2, and so on."""
    names = result._source.sample.x_names if result._source else ()
    return [f"x{j + 1}" if name in (j, None) else label(name) for j, name in enumerate(names)]


def spread_words(result: "Interval | TestResult") -> str:
    """Such as 'KO - 0.8123 PEP'."""
    ratios = () if result.hedge_ratio is None else result.hedge_ratio
    legs = zip(ratios, leg_names(result), strict=True)
    terms = "".join(f" {'+' if ratio < 0 else '-'} {abs(ratio):.4g} {name}" for ratio, name in legs)
    return series_name(result.name) + terms
