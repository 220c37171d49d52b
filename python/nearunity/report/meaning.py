"""What an interval means, in plain words."""

import math

from nearunity.persistence.advice import shorter_at_bic, weights_gain
from nearunity.persistence.measures import Estimate
from nearunity.persistence.result import Interval
from nearunity.persistence.verdict import UnitRootVerdict, unit_root
from nearunity.report import digits

_PER_YEAR = {"quarter": 4, "month": 12, "week": 52.18, "trading day": 252, "day": 365.25}
# With α possibly below this, there may be nothing that lingers.
_LEAST_LINGERING_ALPHA = 0.2
_WORTHWHILE_GAIN = 0.2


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
    sequel = f": the {'series' if result.hedge_ratio is None else 'spread'} returns to {anchor}."
    if result.high < 1 and result.largest_root.high >= 1:
        sequel = ", but a cycle or a seasonal pattern that never dies out is not."
    return {
        UnitRootVerdict.RULED_OUT: f"A unit root is ruled out {level}{sequel}",
        UnitRootVerdict.POSSIBLE: f"A unit root is not ruled out {level}: shocks may be permanent.",
        UnitRootVerdict.EXPLOSIVE: f"A unit root is ruled out {level}, and so is any return to "
        f"{anchor}: the series looks explosive.",
        UnitRootVerdict.STRADDLED: f"An exact unit root is ruled out {level}, but both "
        "stationary and explosive values of α remain.",
        UnitRootVerdict.UNTESTED: "A lower bound cannot tell a stationary series from a unit root; "
        "tails='upper' can.",
        UnitRootVerdict.UNRELIABLE: "The interval leaves out 1, but by this method that does not "
        "rule out a unit root.",
        UnitRootVerdict.EMPTY: f"The set is empty: every α that this method considers is "
        f"too {side}.",
    }[unit_root(result)]


def _hedge_sentences(result: Interval) -> list[str]:
    if result.hedge_ratio is None or result.tails == "lower":
        return []
    if unit_root(result) == UnitRootVerdict.RULED_OUT:
        return ["Cointegration is shown, allowing for the fitted hedge."]
    return ["Cointegration is not shown, so the hedge ratio may mean nothing."]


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


def lingers(result: Interval) -> bool:
    """Whether much of a shock goes at once and the rest stays, so that one half-life misleads."""
    if (
        result.order < 2
        or not result.low > _LEAST_LINGERING_ALPHA
        or result.half_life.estimate == math.inf
    ):
        return False
    return result.slow_half_life.estimate > 2 * max(result.half_life.estimate, 1)


def _two_speeds(result: Interval) -> str:
    fast, slow, unit = result.half_life, result.slow_half_life, result.unit
    estimate, low, high = (duration(x, slow, unit) for x in (slow.estimate, slow.low, slow.high))
    return (
        f"Much of a shock goes at once, as noise does: half is gone after about "
        f"{duration(fast.estimate, fast, unit)}. The rest lingers, and halves about every "
        f"{estimate}; the data allow {low} to {'forever' if slow.high == math.inf else high}. That "
        "slow half-life is the one of the underlying signal."
    )


def interpretation(result: Interval) -> list[str]:
    """Paragraphs on the unit root and on the life of a shock."""
    if not result.pieces:
        return [_unit_root_sentence(result)]
    return [
        " ".join(
            [_unit_root_sentence(result), *_hedge_sentences(result), *_shape_sentences(result)]
        ),
        _two_speeds(result) if lingers(result) else life_sentence(result.half_life, result.unit),
    ]


def advice(result: Interval) -> list[str]:
    paragraphs = []
    if (other := shorter_at_bic(result)) is not None:
        paragraphs.append(
            f"At BIC's order, {other.order}, the interval for α is much shorter: "
            f"{alpha_set(other, alpha_decimals(other))}. It is valid only if the further lags are "
            "negligible, which often fails on real series. order='bic' gives it."
        )
    if (gain := weights_gain(result)) >= _WORTHWHILE_GAIN:
        paragraphs.append(
            f"The shocks' variance changes: weights='garch' (in GridBootstrap) would shorten the "
            f"interval by about {round(20 * gain) * 5}%."
        )
    return paragraphs
