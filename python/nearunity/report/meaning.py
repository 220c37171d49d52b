"""What an interval means, in plain words."""

import math
from enum import StrEnum

from nearunity.persistence.measures import Estimate
from nearunity.persistence.result import Interval
from nearunity.report import digits
from nearunity.report.trend import TREND_WARNING, has_omitted_trend

_PER_YEAR = {"quarter": 4, "month": 12, "week": 52.18, "trading day": 252, "day": 365.25}
# Standard errors below 1. Further off, a Dickey-Fuller test rejects too, with or without a trend.
_NEAR_UNITY = 4.5
_TEXTBOOK_WARNING = (
    "the textbook interval is not to be trusted this close to a unit root: it lies too low and "
    "covers far less often than it claims. Use the default grid bootstrap."
)


class UnitRoot(StrEnum):
    """What a confidence set says about α = 1."""

    RULED_OUT = "ruled out"
    POSSIBLE = "not ruled out"
    EXPLOSIVE = "explosive"
    STRADDLED = "either side"
    UNTESTED = "not tested"
    UNRELIABLE = "unreliable"
    EMPTY = "empty set"
    FAILED = "failed"


def _misleads(result: Interval) -> bool:
    return result.method == "clt" and 1 - result.ols < _NEAR_UNITY * result.details.get("se", 0)


def unit_root(result: Interval) -> UnitRoot:
    if result.error:
        return UnitRoot.FAILED
    if not result.pieces:
        return UnitRoot.EMPTY
    if 1 in result:
        return UnitRoot.UNTESTED if result.tails == "lower" else UnitRoot.POSSIBLE
    if result.low > 1:
        return UnitRoot.EXPLOSIVE
    if _misleads(result):
        return UnitRoot.UNRELIABLE
    return UnitRoot.RULED_OUT if result.high < 1 else UnitRoot.STRADDLED


def cautions(result: Interval) -> list[str]:
    """The result's own warnings, and those that only matter to someone who reads it."""
    found = {TREND_WARNING: has_omitted_trend(result), _TEXTBOOK_WARNING: _misleads(result)}
    return [*result.warnings, *(message for message, applies in found.items() if applies)]


def alpha_decimals(result: Interval) -> int:
    alpha = Estimate(result.estimate, result.low, result.high)
    return digits.decimals_near_one(alpha, (end for piece in result.pieces for end in piece))


def alpha_set(result: Interval, decimals: int) -> str:
    pieces = [digits.bracketed(*(digits.fixed(end, decimals) for end in p)) for p in result.pieces]
    return " and ".join(pieces) or "empty"


def _unit_root_sentence(result: Interval) -> str:
    level = f"at the {digits.percent(result.level)} level"
    anchor = {"n": "zero", "c": "its mean", "ct": "its trend"}[result.trend]
    side = "low, as for an explosive series" if result.estimate > 0 else "high"
    sequel = f": the series returns to {anchor}."
    if result.high < 1 and result.largest_root.high >= 1:
        sequel = ", but a cycle or a seasonal pattern that never dies out is not."
    return {
        UnitRoot.RULED_OUT: f"A unit root is ruled out {level}{sequel}",
        UnitRoot.POSSIBLE: f"A unit root is not ruled out {level}: shocks may be permanent.",
        UnitRoot.EXPLOSIVE: f"A unit root is ruled out {level}, and so is any return to {anchor}: "
        "the series looks explosive.",
        UnitRoot.STRADDLED: f"An exact unit root is ruled out {level}, but both stationary and "
        "explosive values of α remain.",
        UnitRoot.UNTESTED: "A lower bound cannot tell a stationary series from a unit root; "
        "tails='upper' can.",
        UnitRoot.UNRELIABLE: "The interval leaves out 1, but by this method that does not rule "
        "out a unit root.",
        UnitRoot.EMPTY: f"The set is empty: every α that this method considers is too {side}.",
    }[unit_root(result)]


def _shape_sentences(result: Interval) -> list[str]:
    decimals = alpha_decimals(result)
    low, high = (digits.fixed(end, decimals) for end in (result.low, result.high))
    sentences = []
    if result.tails == "lower":
        sentences.append(f"The bound says that α is at least {low}.")
    elif result.tails == "upper":
        sentences.append(f"The bound says that α is at most {high}.")
    if len(result.pieces) > 1:
        sentences.append(
            f"The set is split into {len(result.pieces)} pieces, and the values between them are "
            f"rejected; the other intervals cover all of {low} to {high}."
        )
    if result.low <= 1 < result.largest_root.low:
        sentences.append("The largest root is above 1, so the series looks explosive.")
    if result.high == 1 and result.tails != "lower":
        sentences.append("This method considers no α above 1.")
    return sentences


def duration(value: float, life: Estimate, unit: str) -> str:
    """Such as '14 quarters (3.5 years)'."""
    years = value / _PER_YEAR.get(unit, math.inf)
    gloss = f" ({digits.size(years, Estimate(years, years, years))} years)" if years >= 2 else ""
    return f"{digits.size(value, life)} {unit}s{gloss}"


def life_sentence(life: Estimate, unit: str) -> str:
    """How long a shock lasts, from a half-life with a non-empty interval."""
    estimate, low, high = (duration(x, life, unit) for x in (life.estimate, life.low, life.high))
    if life.low == math.inf:
        return "A shock does not fade."
    if life.estimate == math.inf:
        opening = "At the estimate a shock never fades"
    else:
        opening = f"Half of a shock is gone after about {estimate}"
    if life.high == math.inf:
        if life.low == 0:
            return f"{opening}; the data set no limit on that."
        return f"{opening}; the data allow a half-life from {low} to forever."
    if life.low == 0:
        return f"{opening}; the data allow a half-life of up to {high}."
    return f"{opening}; the data allow a half-life from {low} to {high}."


def interpretation(result: Interval) -> list[str]:
    """Paragraphs on the unit root and on the life of a shock."""
    if not result.pieces:
        return [_unit_root_sentence(result)]
    return [
        " ".join([_unit_root_sentence(result), *_shape_sentences(result)]),
        life_sentence(result.half_life, result.unit),
    ]
