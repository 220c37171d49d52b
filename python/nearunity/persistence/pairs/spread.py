"""The interval of one pair of a screen."""

from nearunity._base.errors import InputError
from nearunity.data.series import Frame
from nearunity.model.spread import spread_of
from nearunity.persistence.hedging import solve_spread
from nearunity.persistence.request import Request
from nearunity.persistence.result import Interval


def spread_interval(prices: Frame, y: int, x: int, request: Request) -> Interval:
    """Of column `y` against column `x`, on their common dates; or the reason why there is none."""
    leg = Frame(prices.values[:, x : x + 1], [prices.names[x]], prices.axis)
    try:
        return solve_spread(
            spread_of(prices.column(y), leg, "drop", request.mean_options), request
        )[0]
    except InputError as error:
        return request.failed(prices.names[y], str(error))
