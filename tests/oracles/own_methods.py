"""Methods as a user writes them, with public names only, in a module that workers can import."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

import nearunity as nu


class Textbook(nu.IntervalMethod):
    def __init__(self, stretch=1.0):
        self.stretch = stretch

    def solve(self, batch):
        alpha = batch.fits.alpha
        reach = self.stretch * ndtri((1 + batch.settings.level) / 2) * batch.fits.se
        return nu.ConfidenceSets(alpha - reach, alpha + reach, alpha)


@dataclass(frozen=True)
class Wald(nu.InvertedTest):
    stretch: float = 1.0

    def prepare(self, batch):
        ols, se = batch.fits.alpha, self.stretch * batch.fits.se
        return nu.ScoreFunction(lambda i, alpha, symmetric: (ols[i] - alpha) / se[i], se)


class Jittered(nu.PointEstimator):
    is_random = True

    def __init__(self, size=0.01):
        self.size = size

    def estimate(self, batch):
        return batch.fits.alpha + [self.size * batch.rng(i).normal() for i in range(batch.count)]


class Below(nu.HypothesisTest):
    """Of α = `null` against less, by the normal law."""

    def __init__(self, null=1.0):
        self.null = null

    def pvalue(self, batch):
        return ndtr((batch.fits.alpha - self.null) / batch.fits.se)


@dataclass(frozen=True)
class Faulty(nu.PointEstimator):
    def estimate(self, batch):
        return 1 / 0


def one_of_each():
    return [Textbook(), Wald(), Jittered(), Below()]


def laplace_ar(rng, n, alpha=0.9):
    y = rng.laplace(size=n)
    for t in range(1, n):
        y[t] += alpha * y[t - 1]
    return y


def shuffled_ratio(y, rng):
    """A p-value for no memory, by permutation."""
    ratios = [np.var(np.diff(x)) for x in (y, *(rng.permutation(y) for _ in range(19)))]
    return np.mean(np.array(ratios) <= ratios[0])


def jittered_triple(y, *, rng):
    estimate = np.corrcoef(y[1:], y[:-1])[0, 1] + rng.normal(scale=0.01)
    return estimate, estimate - 0.1, estimate + 0.1
