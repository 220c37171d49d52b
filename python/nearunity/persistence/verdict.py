"""What a confidence set says about a unit root."""

from enum import StrEnum

from nearunity.methods.clt import MISLEADS
from nearunity.persistence.result import Interval


class UnitRootVerdict(StrEnum):
    RULED_OUT = "ruled out"
    POSSIBLE = "not ruled out"
    EXPLOSIVE = "explosive"
    STRADDLED = "either side"
    UNTESTED = "not tested"
    UNRELIABLE = "unreliable"
    EMPTY = "empty set"
    FAILED = "failed"


def unit_root(result: Interval) -> UnitRootVerdict:
    if result.error:
        return UnitRootVerdict.FAILED
    if not result.pieces:
        return UnitRootVerdict.EMPTY
    if 1 in result:
        return UnitRootVerdict.UNTESTED if result.tails == "lower" else UnitRootVerdict.POSSIBLE
    if result.low > 1:
        return UnitRootVerdict.EXPLOSIVE
    if MISLEADS in result.diagnostics:
        return UnitRootVerdict.UNRELIABLE
    return UnitRootVerdict.RULED_OUT if result.high < 1 else UnitRootVerdict.STRADDLED
