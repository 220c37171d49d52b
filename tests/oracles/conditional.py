"""Crump's conditional law by the paper's series, by Laplace inversion and by simulation."""

import mpmath
import numpy as np


def _series(u, tau2):
    """Remark 1, summed along the diagonals j + k = d, on which δ is constant."""
    total = 0
    for d in range(200):
        delta = 1 + tau2 + 4 * d
        z = delta / (2 * mpmath.sqrt(u))
        cylinder = [mpmath.pcfd(-1.5, z), mpmath.pcfd(-0.5, z)]
        for j in range(d):
            cylinder.append(z * cylinder[-1] - (j - 0.5) * cylinder[-2])
        terms = [
            (-tau2) ** j / mpmath.factorial(j) * mpmath.rf(j + 0.5, d - j) / mpmath.factorial(d - j)
            * u ** (-j / 2 - 0.25) * mpmath.exp(tau2 / 2 - z * z / 4) * cylinder[j + 1]
            for j in range(d + 1)
        ]  # fmt: skip
        total += sum(terms)
        if max(map(abs, terms)) < 1e-16 * total:
            return 2 * total / mpmath.sqrt(mpmath.pi)
    raise AssertionError("the series did not converge")


def _log_levy(z, tau2):
    if z == 0:
        return 0
    log_sinh = z + mpmath.log((1 - mpmath.exp(-2 * z)) / 2)
    return (mpmath.log(z) - log_sinh - tau2 * (z * mpmath.coth(z) - 1)) / 2


def series_cdf(u, tau2, c=0.0):
    """Below c = 0, Lemma 2's tilt e^(−c²u/2) of the series, integrated by parts."""
    with mpmath.workdps(30):
        u, tau2, rate = mpmath.mpf(u), mpmath.mpf(tau2), c * c / 2
        total = mpmath.exp(-rate * u) * _series(u, tau2)
        if c:
            for node, weight in zip(*np.polynomial.legendre.leggauss(40), strict=True):
                w = u * (node + 1) / 2
                total += weight * u / 2 * rate * mpmath.exp(-rate * w) * _series(w, tau2)
        return float(total / mpmath.exp(_log_levy(mpmath.mpf(-c), tau2)))


def inverted_cdf(u, tau2, c, terms):
    """Euler summation of the Bromwich integral along a vertical line in s."""
    with mpmath.workdps(40):
        u, a, partial = mpmath.mpf(u), mpmath.mpf(-c), [0]
        for k in range(terms + 21):
            s = (15 + 1j * mpmath.pi * k) / u
            log_transform = _log_levy(mpmath.sqrt(a * a + 2 * s), tau2) - _log_levy(a, tau2)
            term = (-1) ** k * (mpmath.exp(15 + log_transform) / s).real / u
            partial.append(partial[-1] + (term if k else term / 2))
        return float(sum(mpmath.binomial(20, j) * partial[-1 - j] for j in range(21)) / 2**20)


def simulated_u(tau2, c, draws, rng):
    """∫X² for Ornstein-Uhlenbeck paths, sampled exactly and then tied to end at τ."""
    steps = int(max(400, -20 * c))
    root = np.exp(c / steps)
    shock = np.sqrt(np.expm1(2 * c / steps) / (2 * c) if c else 1 / steps)
    paths = np.zeros((steps + 1, draws))
    for t in range(steps):
        paths[t + 1] = root * paths[t] + shock * rng.standard_normal(draws)
    variance = np.append(0, np.cumsum(root ** (2 * np.arange(steps))))
    loading = root ** np.arange(steps, -1, -1) * variance / variance[-1]
    paths += np.outer(loading, np.sqrt(tau2) - paths[-1])
    return (np.einsum("td,td->d", paths, paths) - tau2 / 2) / steps


def statistics(y, order, trend, variance):
    """U, τ², 1 − Σγ and the forecast as a function of ρ (section 4.2)."""
    times = np.arange(order, len(y))
    columns = [y[times - j] - y[times - j - 1] for j in range(1, order)] + [y[times - 1]]
    design = np.column_stack(columns + [np.ones(len(times))] * (trend == "c"))
    fit, (ssr,), *_ = np.linalg.lstsq(design, y[times], rcond=None)
    gamma, mean, n = fit[: order - 1], y[0] * (trend == "c"), len(times)

    def carried(t):
        return sum(g * (y[t - j] - mean) for j, g in enumerate(gamma, 1))

    x = np.array([y[t] - mean - carried(t) for t in range(order - 1, len(y))])
    named = {"differences": np.mean(np.diff(x) ** 2), "residuals": ssr / (n - len(fit))}
    variance = named.get(variance, variance)
    u = x[:-1] @ x[:-1] / (n * n * variance)
    tau2 = 1 + (2 * x[:-1] @ np.diff(x) + x[0] ** 2) / (n * variance)
    return u, tau2, 1 - gamma.sum(), lambda root: mean + carried(len(y)) + root * x[-1]
