"""The wild grid bootstrap at order 2 with a linear trend, in NumPy and in Numba."""

from collections.abc import Callable

import numba
import numpy as np

from nearunity._base.types import Floats

# Takes (residuals, ψ, α, the two starting values, the trend basis, signs).
Draws = Callable[[Floats, float, float, Floats, Floats, Floats], Floats]


def _t_statistics(shock: Floats, level: Floats, change: Floats, basis: Floats) -> Floats:
    """HC5 t of `shock` on `level`, given `change` and the basis; rows × draws, overwritten."""
    for column in (shock, level, change):
        column -= basis @ (basis.T @ column)
    scratch = np.empty_like(shock)
    change /= np.sqrt(np.einsum("td,td->d", change, change))
    level -= np.multiply(change, np.einsum("td,td->d", change, level), out=scratch)
    level /= np.sqrt(np.einsum("td,td->d", level, level))
    projection = np.einsum("td,td->d", level, shock)
    shock -= np.multiply(change, np.einsum("td,td->d", change, shock), out=scratch)
    shock -= np.multiply(level, projection, out=scratch)
    shock *= level
    room = np.subtract(
        1 - (basis**2).sum(axis=1)[:, None], np.square(change, out=change), out=change
    )
    room -= np.square(level, out=level)
    shock /= np.maximum(room, 1 - len(shock) ** -0.5, out=room)
    return projection / np.sqrt(np.einsum("td,td->d", shock, shock))


def numpy_draws(
    resid: Floats, psi: float, alpha: float, start: Floats, basis: Floats, signs: Floats
) -> Floats:
    """One time step at a time over all draws, which is faster than lfilter at this shape."""
    shock = signs * resid[:, None]
    path = np.empty((len(shock) + 2, shock.shape[1]))
    path[:2] = start
    weights = np.array([-psi, alpha + psi])
    for t in range(len(shock)):
        np.dot(weights, path[t : t + 2], out=path[t + 2])
        path[t + 2] += shock[t]
    return _t_statistics(shock, path[1:-1], path[1:-1] - path[:-2], basis)


@numba.njit(fastmath=True)
def numba_draws(
    resid: Floats, psi: float, alpha: float, start: Floats, basis: Floats, signs: Floats
) -> Floats:
    """Plain loops, a draw at a time. `signs` is in Fortran order, so that a draw is contiguous."""
    rows, draws = signs.shape
    result, x = np.empty(draws), np.empty((3, rows))
    q0, q1 = basis[:, 0].copy(), basis[:, 1].copy()
    least_room = 1 - rows**-0.5
    for d in range(draws):
        before, last = start[0, d], start[1, d]
        for t in range(rows):
            shock = signs[t, d] * resid[t]
            x[0, t], x[1, t], x[2, t] = last - before, last, shock
            before, last = last, (alpha + psi) * last + (shock - psi * before)
        for j in range(3):
            a = b = 0.0
            for t in range(rows):
                a += q0[t] * x[j, t]
                b += q1[t] * x[j, t]
            for t in range(rows):
                x[j, t] -= a * q0[t] + b * q1[t]
        cc = cl = ll = ce = le = 0.0
        for t in range(rows):
            cc += x[0, t] * x[0, t]
            cl += x[0, t] * x[1, t]
            ll += x[1, t] * x[1, t]
            ce += x[0, t] * x[2, t]
            le += x[1, t] * x[2, t]
        load, to_change, to_level = cl / cc, 1 / cc, 1 / (ll - cl * cl / cc)
        slope, meat = (le - load * ce) * to_level, 0.0
        for t in range(rows):
            level = x[1, t] - load * x[0, t]
            room = 1 - q0[t] ** 2 - q1[t] ** 2 - x[0, t] ** 2 * to_change - level**2 * to_level
            error = x[2, t] - ce * to_change * x[0, t] - slope * level
            meat += (level * error / max(room, least_room)) ** 2
        result[d] = slope / (to_level * np.sqrt(meat))
    return result


def positions(y: Floats, hypotheses: Floats, draws: int, simulate: Draws) -> Floats:
    """The share of draws below the observed t-statistic, at each hypothesised α."""
    rng, rows = np.random.default_rng(0), len(y) - 2
    basis = np.linalg.qr(np.vander(np.arange(rows, dtype=float), 2))[0]
    signs = rng.integers(0, 2, (draws, rows), dtype=np.int8) * 2.0 - 1
    signs = np.ascontiguousarray(signs.T) if simulate is numpy_draws else signs.T
    normals = rng.standard_normal((2, draws))
    level, change = y[1:-1], np.diff(y)[:-1]
    others = np.column_stack([basis, change])
    solver = np.linalg.pinv(others)
    shares = []
    for alpha in hypotheses:
        target = y[2:] - alpha * level
        coefficients = solver @ target
        resid, psi = target - others @ coefficients, coefficients[-1]
        start = np.zeros((2, draws))
        if alpha < 1:
            correlation = (alpha + psi) / (1 + psi)
            sd = resid.std() / np.sqrt(1 - psi**2)
            start[0] = sd / np.sqrt(1 - correlation**2) * normals[0]
            start[1] = correlation * start[0] + sd * normals[1]
        observed = _t_statistics(*(a[:, None].copy() for a in (target, level, change)), basis)
        shares.append((simulate(resid, psi, alpha, start, basis, signs) < observed).mean())
    return np.array(shares)
