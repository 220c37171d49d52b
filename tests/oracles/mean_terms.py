"""Breaks, seasons and outliers as dummies in a dense regression, in the data and in each draw."""

import math

import numpy as np

from oracles import bootstrap, interpolated
from oracles.dynamics import levels
from oracles.regression import TERMS, ols
from oracles.simulation import recurse


def break_columns(n, date, break_in):
    t = np.arange(n)
    step, ramp = 1.0 * (t >= date), np.maximum(t - date + 1.0, 0)
    return {"mean": [step], "slope": [ramp], "both": [step, ramp]}[break_in]


def dummies(n, trend="c", breaks=(), break_in="mean", seasonal=1, outliers=()):
    t = np.arange(n)
    columns = [t**power for power in range(TERMS[trend])]
    columns += [t % seasonal == season for season in range(1, seasonal)]
    columns += [t == outlier for outlier in outliers]
    columns += [column for date in breaks for column in break_columns(n, date, break_in)]
    return np.column_stack(columns).astype(float)


def fit(y, order, **terms):
    """The deviations, the breaks, and 1 for each row that is kept."""
    n, breaks = len(y), terms.get("breaks", ())
    if breaks == "search":
        first = math.ceil(0.15 * n - 1e-9)
        fits = {
            k: ols(dummies(n, **terms | {"breaks": [k]}), y) for k in range(first, n - first + 1)
        }
        breaks = [min(fits, key=lambda k: fits[k].resid @ fits[k].resid)]
    kept = np.ones(n + order + 1)
    for date in breaks if terms.get("break_in") != "slope" else ():
        kept[date : date + order] = 0
    for outlier in terms.get("outliers", ()):
        kept[outlier : outlier + order + 1] = 0
    return ols(dummies(n, **terms | {"breaks": breaks}), y).resid, breaks, kept[order:n]


def unit_root_statistics(y, order, method, key, **terms):
    """The observed statistic at α = 1, which is a node, and the sorted draws."""
    trend, n = terms.get("trend", "c"), len(y)

    def statistic(series):
        rest, _, kept = fit(series, order, **terms)
        estimate, se = interpolated.alpha_and_se(rest, order, trend, kept)
        return (estimate - 1) / se

    rest, breaks, kept = fit(y, order, **terms)
    psi, known = interpolated.restricted(rest, order, trend, 1.0, kept)
    ar, resid, shift = levels(1.0, psi), known.copy(), np.zeros(n)
    for row in np.flatnonzero(kept == 0):
        near = slice(max(row - 2 * order - 10, 0), row + 2 * order + 11)
        resid[row] = math.sqrt(np.average(known[near] ** 2, weights=kept[near]))
    if terms.get("breaks") == "search":
        columns = break_columns(n, breaks[0], terms.get("break_in", "mean"))
        whole = dummies(n, **terms | {"breaks": breaks})
        with_break = rest + ols(whole, y).params[-len(columns) :] @ np.array(columns)
        *filtered, response = (np.convolve(x, [1, *-ar], "valid") for x in [*columns, with_break])
        x = np.column_stack([dummies(n - order, trend), *filtered])
        shift = ols(x, response).params[-len(columns) :] @ np.array(columns)
    paths = (
        recurse(ar, np.zeros(order), bootstrap.shocks(resid, method, key, 0, draw))
        for draw in range(method.draws)
    )
    return statistic(y), np.sort([statistic(path + shift) for path in paths])
