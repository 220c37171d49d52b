"""Names, dates and settings as a reader should see them."""

import datetime
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING

from nearunity.persistence.names import method_label
from nearunity.persistence.result import Interval
from nearunity.report.digits import percent

if TYPE_CHECKING:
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
        return text.replace(" 00:00:00", "")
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


def titled(subject: str, name: object) -> str:
    return subject if name is None else f"{subject} of {label(name)}"


def level_words(result: Interval) -> str:
    return f"{percent(result.level)} {_TAIL_WORDS[result.tails]}"


def method_words(result: Interval) -> str:
    """The method with any tuning that is not the default."""
    return result.method if result._source is None else method_label(result._source.method)


def sample_words(result: "Interval | TestResult | ExplosiveEpisodes") -> str:
    count = f"{result.length:,} {'observation' if result.unit == 'period' else result.unit}s"
    if result.start == 0 and result.end == result.length - 1:
        return count
    return f"{label(result.start)} to {label(result.end)}, {count}"


def leg_names(result: Interval) -> list[str]:
    """Of the hedge, if there is one. A leg with no name of its own is x1, x2, and so on."""
    hedge = result._source and result._source.settings.mean.hedge
    names = hedge.names if hedge else ()
    return [f"x{j + 1}" if name in (j, None) else label(name) for j, name in enumerate(names)]


def ratio_words(result: Interval) -> str:
    return ", ".join(
        f"{own:.4g}" for own in (() if result.hedge_ratio is None else result.hedge_ratio)
    )


def spread_words(result: Interval) -> str:
    """Such as 'KO - 0.8123 PEP'."""
    ratios = () if result.hedge_ratio is None else result.hedge_ratio
    legs = zip(ratios, leg_names(result), strict=True)
    terms = "".join(f" {'+' if own < 0 else '-'} {abs(own):.4g} {name}" for own, name in legs)
    return ("y" if result.name is None else label(result.name)) + terms
