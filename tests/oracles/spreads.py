"""The Ornstein-Uhlenbeck likelihood from its dense covariance, and Engle and Granger's t."""

import numpy as np
from scipy.optimize import minimize_scalar


def ou_deviance(y, times, speed, ratio):
    """−2 log-likelihood of the changes, with their scale concentrated out."""
    apart = np.abs(times[:, None] - times)
    # Half the variance of x_s − x_t, in units of the variance of one step's shock.
    semivariance = apart / 2 if speed == 0 else np.expm1(-speed * apart) / np.expm1(-2 * speed)
    difference = np.diff(np.eye(len(y)), axis=0)
    covariance = difference @ (ratio * np.eye(len(y)) - semivariance) @ difference.T
    changes = np.diff(y)
    squares = changes @ np.linalg.solve(covariance, changes)
    return (len(y) - 1) * np.log(squares) + np.linalg.slogdet(covariance)[1]


def ou_profile(y, times, speed):
    found = minimize_scalar(
        lambda log: ou_deviance(y, times, speed, np.exp(log)), bounds=(-12, 8), method="bounded"
    )
    return min(found.fun, ou_deviance(y, times, speed, 0))


def residual(y, x):
    return y - x @ np.linalg.lstsq(x, y, rcond=None)[0]


def robust_t(spread, order):
    """The weighted statistic for a unit root, in a regression with no constant."""
    changes = np.diff(spread)
    lags = np.array([changes[order - 1 - j : len(changes) - j] for j in range(order)]).T
    shocks, level = (residual(own, lags[:, 1:]) for own in (lags[:, 0], spread[order - 1 : -1]))
    squares, usual, variance = np.append(0, changes**2), np.mean(changes**2), []
    for t in range(len(spread)):
        variance.append((variance[t - 8] if t >= 8 else usual) / 2 + squares[:t][-8:].sum() / 16)
    weighted = level / (np.array(variance[order:]) + usual / 2)
    both = shocks**2 + residual(shocks, level[:, None]) ** 2
    return weighted @ shocks / np.sqrt(weighted**2 @ both / 2)


def redrawn_legs(legs, signs):
    """The legs' VAR(1) shocks, cumulated with the given signs and with their drift."""
    changes = np.diff(legs, axis=0)
    mean = changes.mean(axis=0)
    lagged = np.vstack([0 * mean, changes[:-1] - mean])
    slopes = np.linalg.lstsq(lagged, changes - mean, rcond=None)[0]
    steps = signs[:, None] * (changes - mean - lagged @ slopes) + mean - mean @ slopes
    return np.vstack([legs[0] - legs[0] @ slopes, steps]).cumsum(axis=0)
