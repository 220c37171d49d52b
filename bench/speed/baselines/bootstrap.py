"""The wild grid bootstrap at order 2 with a constant, across draws, in NumPy and in Numba."""

import os
from collections.abc import Callable

import numpy as np
from llvmlite.binding import get_host_cpu_features

from speed.timing import Floats

# LLVM keeps to 256-bit vectors unless it is told otherwise, which costs this code a third.
os.environ["NUMBA_CPU_FEATURES"] = f"{get_host_cpu_features().flatten()},-prefer-256-bit"
import numba

# Takes residuals, the two AR coefficients, starting values (2 × draws) and signs (blocks × rows ×
# a block's draws), and gives each draw's HC5 t-statistic.
Draws = Callable[[Floats, Floats, Floats, Floats], Floats]

_LANES = 64  # draws whose paths stay in the cache together
_STEPS = 2  # taken between a load and a store of the running sums


def _t_statistics(shock: Floats, level: Floats, change: Floats) -> Floats:
    """Of `shock` on `level`, given `change` and a constant; rows × draws, overwritten."""
    rows = len(shock)
    means, scratch = np.full(rows, 1 / rows, shock.dtype), np.empty_like(shock)
    for column in (shock, level, change):
        column -= means @ column
    change *= 1 / np.sqrt(np.einsum("td,td->d", change, change))
    level -= np.multiply(change, np.einsum("td,td->d", change, level), out=scratch)
    level *= 1 / np.sqrt(np.einsum("td,td->d", level, level))
    projection = np.einsum("td,td->d", level, shock)
    shock -= np.multiply(change, np.einsum("td,td->d", change, shock), out=scratch)
    shock -= np.multiply(level, projection, out=scratch)
    shock *= level
    room = np.subtract(1 - 1 / rows, np.square(change, out=change), out=change)
    room -= np.square(level, out=level)
    shock /= np.maximum(room, 1 - rows**-0.5, out=room)
    return projection / np.sqrt(np.einsum("td,td->d", shock, shock))


def numpy_draws(resid: Floats, ar: Floats, start: Floats, signs: Floats) -> Floats:
    """Paths come from one matrix product, and the rest goes in blocks that fit the cache."""
    rows = len(resid)
    response = [1.0, float(ar[0])]
    for _ in range(rows):
        response.append(float(ar[0]) * response[-1] + float(ar[1]) * response[-2])
    padded = np.append(np.zeros(rows + 1), response).astype(resid.dtype)
    padded[np.abs(padded) < 1e-12] = 0  # subnormal products are slow
    # Row t is the path two steps before shock t, as weights on the starting values and the signs.
    lagged = np.lib.stride_tricks.sliding_window_view(padded, rows + 1)[: rows + 1, ::-1]
    free = np.column_stack([ar[1] * lagged[:, 1], lagged[:, 0]])
    free[0, 0] = 1
    weights = lagged[:, 1:] * resid
    found, width = [], signs.shape[2]
    for i, block in enumerate(signs):
        path = weights @ block
        path += free @ start[:, i * width : (i + 1) * width]
        change = path[1:] - path[:-1]
        found.append(_t_statistics(block * resid[:, None], path[1:], change))
    return np.concatenate(found)


@numba.njit(fastmath=True, error_model="numpy")
def numba_draws(resid: Floats, ar: Floats, start: Floats, signs: Floats) -> Floats:
    """Two passes over time. The inner loops run across draws, and LLVM vectorises them."""
    blocks, rows, _ = signs.shape
    result = np.empty(blocks * _LANES, resid.dtype)
    path, state = np.empty((rows + 2) * _LANES, resid.dtype), np.empty(10 * _LANES, resid.dtype)
    constants = np.array([1, 0.5, 1 / rows, 1 - 1 / rows, 1 - rows**-0.5]).astype(resid.dtype)
    one, half, share, most_room, least_room = constants
    first, second, n = ar[0], ar[1], _LANES
    for block in range(blocks):
        flat = signs[block].ravel()
        path[:n] = start[0, block * n : (block + 1) * n]
        path[n : 2 * n] = start[1, block * n : (block + 1) * n]
        state[:] = 0
        for t in range(0, rows, _STEPS):
            y, sign, e = path[t * n :], flat[t * n :], (resid[t], resid[t + 1])
            for d in range(_LANES):
                before, last = y[d], y[n + d]
                sl, se, ll = state[d], state[n + d], state[2 * n + d]
                cc, le, ce = state[3 * n + d], state[4 * n + d], state[5 * n + d]
                for step in range(_STEPS):
                    shock, change = sign[step * n + d] * e[step], last - before
                    sl, se, ll = sl + last, se + shock, ll + last * last
                    cc, le, ce = cc + change * change, le + last * shock, ce + change * shock
                    before, last = last, first * last + (second * before + shock)
                    y[(step + 2) * n + d] = last
                state[d], state[n + d], state[2 * n + d] = sl, se, ll
                state[3 * n + d], state[4 * n + d], state[5 * n + d] = cc, le, ce
        for d in range(_LANES):
            sl, se, ll = state[d], state[n + d], state[2 * n + d]
            cc, le, ce = state[3 * n + d], state[4 * n + d], state[5 * n + d]
            # The sums of the changes, and of their products with the levels, telescope.
            head, tail = path[d], path[rows * n + d]
            sc, cl = tail - head, half * (cc + tail * tail - head * head)
            cc, cl, ce = cc - sc * sc * share, cl - sc * sl * share, ce - sc * se * share
            load = cl / cc
            to_level = one / (ll - sl * sl * share - load * cl)
            state[d], state[n + d], state[2 * n + d] = sl * share, se * share, sc * share
            state[3 * n + d], state[4 * n + d], state[5 * n + d] = load, one / cc, to_level
            state[6 * n + d] = ce / cc
            state[7 * n + d] = (le - sl * se * share - load * ce) * to_level
        for t in range(0, rows, _STEPS):
            y, sign, e = path[t * n :], flat[t * n :], (resid[t], resid[t + 1])
            for d in range(_LANES):
                meat = state[8 * n + d]
                for step in range(_STEPS):
                    last = y[(step + 1) * n + d]
                    change = last - y[step * n + d] - state[2 * n + d]
                    level = last - state[d] - state[3 * n + d] * change
                    room = most_room - change * change * state[4 * n + d]
                    room -= level * level * state[5 * n + d]
                    error = sign[step * n + d] * e[step] - state[n + d]
                    error -= state[6 * n + d] * change + state[7 * n + d] * level
                    score = level * error / max(room, least_room)
                    meat += score * score
                state[8 * n + d] = meat
        for d in range(_LANES):
            result[block * n + d] = state[7 * n + d] / (
                state[5 * n + d] * np.sqrt(state[8 * n + d])
            )
    return result


def positions(y: Floats, hypotheses: Floats, draws: int, simulate: Draws, kind: type) -> Floats:
    """The share of draws below the observed t-statistic, at each hypothesised α."""
    rng, rows = np.random.Generator(np.random.SFC64(0)), len(y) - 2
    assert rows % _STEPS == 0
    width = _LANES if simulate is numba_draws else 256
    blocks = -(-draws // width)
    bits = np.unpackbits(np.frombuffer(rng.bytes(blocks * rows * width // 8), np.uint8))
    signs = (2 * bits.view(np.int8) - 1).reshape(blocks, rows, width)
    if simulate is numpy_draws:
        signs = signs.astype(kind)
    normals = rng.standard_normal((2, blocks * width), dtype=kind)
    level, change = y[1:-1], np.diff(y)[:-1]
    others = np.column_stack([np.ones(rows), change])
    targets = y[2:, None] - level[:, None] * hypotheses
    coefficients = np.linalg.solve(others.T @ others, others.T @ targets)
    residuals = (targets - others @ coefficients).T
    observed = _t_statistics(
        targets, *(np.tile(a[:, None], len(hypotheses)) for a in (level, change))
    )
    shares = []
    for alpha, psi, resid, t in zip(hypotheses, coefficients[1], residuals, observed, strict=True):
        factor = np.zeros((2, 2), kind)
        if alpha < 1:
            correlation, sd = (alpha + psi) / (1 + psi), resid.std() / np.sqrt(1 - psi**2)
            factor[:, 0] = np.array([1, correlation]) * sd / np.sqrt(1 - correlation**2)
            factor[1, 1] = sd
        ar = np.array([alpha + psi, -psi], kind)
        drawn = simulate(resid.astype(kind), ar, factor @ normals, signs)
        shares.append(np.count_nonzero(drawn[:draws] < t) / draws)
    return np.array(shares)
