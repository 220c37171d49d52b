"""What an autoregression's coefficients imply. The last axis runs over models."""

import numpy as np

from nearunity._types import Floats


def level_coefficients(alpha: Floats, psi: Floats) -> Floats:
    """The γ of y_t = Σ γ_j y_{t−j} + e_t, from α and ψ."""
    return np.diff(np.vstack([-alpha, psi, np.zeros_like(alpha)]), axis=0)


def largest_roots(ar: Floats) -> Floats:
    """The largest modulus among the roots of z^p − Σ γ_j z^(p−j); NaN where γ is not finite."""
    order, count = ar.shape
    if order == 1:
        sizes: Floats = np.abs(ar[0])
        return sizes
    finite = np.isfinite(ar).all(axis=0)
    companion = np.tile(np.eye(order, k=-1), (count, 1, 1))
    companion[finite, 0] = ar.T[finite]
    return np.where(finite, np.abs(np.linalg.eigvals(companion)).max(axis=1), np.nan)
