"""The word for one step of a dated series, in which its half-life is given."""

import re
from typing import Any

import numpy as np

# By pandas' frequency codes, with their business, start and end variants.
_BY_CODE = {
    "B?[YA][SE]?": "year",
    "B?Q[SE]?": "quarter",
    "B?M[SE]?": "month",
    "W": "week",
    "B": "trading day",
    "D": "day",
}
# The range of the shortest step, in days, allowing for holidays and for changes of the clock.
_SHORTEST_STEP = {"week": (2, 8), "day": (0.9, 1.1), "trading day": (0.9, 1.1)}


def step_unit(index: Any, recorded: object) -> str:
    """For a pandas DatetimeIndex or PeriodIndex. `recorded` is the reader's `attrs["unit"]`.

    Both that and a PeriodIndex's frequency outlive resampling or thinning, so the dates must agree.
    """
    if len(index) < 2:
        return "period"
    if index.freq is None:
        least, most = _SHORTEST_STEP.get(str(recorded), (np.inf, np.inf))
        days = np.diff(index.values).min() / np.timedelta64(1, "D")
        return str(recorded) if least <= days <= most else "period"
    thinned = type(index).__name__ == "PeriodIndex" and np.diff(index.asi8).min() > 1
    if thinned or index.freq.n != 1:
        return "period"
    code = index.freq.rule_code.partition("-")[0]
    return next((word for codes, word in _BY_CODE.items() if re.fullmatch(codes, code)), "period")
