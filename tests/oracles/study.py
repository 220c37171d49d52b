"""A study's statistics by a plain loop over series, from the public single-series calls."""

import warnings

import numpy as np

import nearunity as nu


def intervals_of(process, method, n, reps, seed, **options):
    paths = nu.simulate(process, n, paths=reps, seed=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nu.NearUnityWarning)
        return paths, [nu.interval(y, method, **options) for y in paths.T]


def statistics(process, method, n, reps, seed, **options):
    paths, results = intervals_of(process, method, n, reps, seed, **options)
    alpha = process.alpha
    covered = np.array([alpha in r for r in results])
    lengths = np.array([sum(high - low for low, high in r.pieces) for r in results])
    errors = np.array([r.estimate - alpha for r in results])
    last = paths[-1] - process.mean - getattr(process, "slope", 0) * (n - 1)
    return {
        "coverage": covered.mean(),
        "coverage_se": covered.std() / np.sqrt(reps),
        "misses_below": np.mean([r.high < alpha for r in results]),
        "misses_above": np.mean([r.low > alpha or not r.pieces for r in results]),
        "empty": np.mean([not r.pieces for r in results]),
        "mean_length": lengths.mean(),
        "mean_length_se": lengths.std(ddof=1) / np.sqrt(reps),
        "median_length": np.median(lengths),
        "bias": errors.mean(),
        "bias_se": errors.std(ddof=1) / np.sqrt(reps),
        "median_bias": np.median(errors),
        "rmse": np.sqrt(np.mean(errors**2)),
        "prediction_mse": np.mean((errors * last) ** 2),
    }
