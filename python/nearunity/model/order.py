"""Choosing the order by an information criterion."""

import math
from typing import get_args

import numpy as np

from nearunity._base.arguments import check_integer
from nearunity._base.errors import InputError
from nearunity._base.types import Floats, Ints, Order, OrderRule
from nearunity._core import kernels
from nearunity.model.batch_fit import require_length
from nearunity.model.mean_terms import MeanTerms

_RULES: tuple[OrderRule, ...] = get_args(OrderRule)


def check_order(order: object, max_order: object) -> tuple[Order, int | None]:
    cap = None if max_order is None else check_integer("max_order", max_order, 1, "order")
    if isinstance(order, str):
        for rule in _RULES:
            if rule == order.lower():
                return rule, cap
        names = ", ".join(map(repr, _RULES))
        raise InputError(f"order is {order!r}; give a whole number or one of {names}.")
    if isinstance(order, int) and order == 0:
        raise InputError("order is 0; it is the p of AR(p), so ADF lags + 1, and at least 1.")
    return check_integer("order", order, 1, "order"), cap


def default_max_order(length: int) -> int:
    """Schwert's 12 (n/100)^¼ lagged differences, within what the sample bears, and 25 at most."""
    return max(1, min(int(12 * (length / 100) ** 0.25) + 1, length // 5, 25))


def select_orders(
    values: Floats, order: Order, max_order: int | None, mean: MeanTerms, threads: int = 1
) -> Ints:
    """The order of each column. All candidates are compared on their common sample."""
    length, count = values.shape
    if isinstance(order, int):
        return np.full(count, order)
    largest = max_order or default_max_order(length)
    require_length(
        length, largest, mean, f"the series (max_order={largest})" if max_order else "the series"
    )
    if order == "maic":
        values, mean = mean.deviations(values), MeanTerms("n")
    ssr, reversion = kernels.fit_orders(values, order=largest, mean=mean, threads=threads)
    rows = length - largest
    lags = np.arange(largest, dtype=np.float64)[:, None]
    if order == "maic":
        lags = lags + reversion * rows / ssr
    criterion = np.log(ssr) + lags * ((2 if order in ("aic", "maic") else math.log(rows)) / rows)
    # Collinear orders are NaN, and all come after the others.
    usable = criterion == criterion
    best: Ints = np.where(usable, criterion, np.inf).argmin(axis=0) + 1
    if order == "auto":
        # A lag too few costs an interval far more coverage than a lag too many costs length.
        best += best < usable.sum(axis=0)
    return best
