"""What an autoregression's coefficients imply, by brute force."""

import numpy as np
from scipy.linalg import solve_discrete_lyapunov, toeplitz
from scipy.signal import lfilter


def levels(alpha, psi=()):
    """γ in 1 − Σ γ_j L^j = 1 − α L − (1 − L) Σ ψ_j L^j."""
    ar = np.convolve([1, -1], [0, *psi])[1:]
    return ar + alpha * np.eye(len(ar))[0]


def largest_root(ar):
    return np.abs(np.roots([1, *-ar])).max(initial=0)


def responses(ar, horizon, ma=()):
    return lfilter([1, *ma], [1, *-ar], np.arange(horizon + 1) == 0)


def half_life(ar, horizon=20_000):
    """The last fall below ½ in size, interpolated geometrically."""
    if largest_root(ar) >= 1:
        return np.inf
    size = np.abs(responses(ar, horizon))
    last = np.flatnonzero(size >= 0.5)[-1]
    if size[last + 1] == 0:
        return last
    return last + np.log(0.5 / size[last]) / np.log(size[last + 1] / size[last])


def stationary_covariance(ar):
    """Of `len(ar)` consecutive values, for shocks of unit variance."""
    companion = np.vstack([ar, np.eye(len(ar))[:-1]])
    return toeplitz(solve_discrete_lyapunov(companion, np.diag(np.eye(len(ar))[0]))[0])
