"""Everything that is printed with a level of 95% covers more than 88% of the time."""

import math

import pytest

from evidence.levels import TRIALS, shares

REPS = 500
MORE_REPS = {"subsampling": 2000}  # which cover about 92%


@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
@pytest.mark.parametrize("call", TRIALS)
def test_it_covers(call):
    # A true 88% passes one time in forty, and a true 94% fails about one time in a thousand.
    reps = MORE_REPS.get(call, REPS)
    least = 0.88 + 2 * math.sqrt(0.88 * 0.12 / reps)
    found = shares(TRIALS[call], TRIALS[call].ordinary, reps)
    assert found
    assert {name: share for name, share in found.items() if share < least} == {}
