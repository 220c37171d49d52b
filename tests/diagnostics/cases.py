"""Series that trigger each diagnostic, and the calls that can give it."""

import json
import warnings

import numpy as np
import pytest

import nearunity as nu

N = 240
T = np.arange(N)


def draw(alpha, n=N, seed=1, **more):
    return nu.simulate(nu.AR(alpha, **more), n, seed=seed)


LEG = draw(0, seed=9)  # which explains nothing of a break or a trend
NOISY = draw(0.9, 1000) + 2 * draw(0, 1000, seed=2)
SUMS = np.convolve(draw(0.5, N + 11), np.ones(12), "valid")

# A code, a series that has it, and the options with which it does.
CASES = [
    ("autocorrelation", draw(0.9, psi=0.6), {"order": 1}),
    ("break", draw(0.3, shifts={120: 4}), {}),
    ("break", draw(0.3, shifts={120: 4}), {"method": "chr"}),
    ("trend", draw(0.2, slope=0.05), {}),
    ("season", draw(0.5, seasons=(3, 0, -3, 0)), {}),
    ("season", draw(0.5, seasons=(3, 0, -3, 0)), {"method": "stock"}),
    ("far-start", draw(0.8, initial=18), {"order": 1}),
    ("far-start", draw(0.8, initial=18), {"order": 1, "method": "chr"}),
    ("interpolated", np.interp(T / 4, np.arange(61), draw(0.9, 61)), {}),
    ("overlap", SUMS, {}),
    ("outliers", draw(0.5, outliers={100: 60}), {"order": 1}),
    ("outliers", draw(0.9, outliers={100: 30}), {"method": "stock"}),
    ("dominant-shock", draw(0.5) + 60 * (T >= 100) * 0.5 ** np.abs(T - 100), {"order": 1}),
    ("repeated-values", np.repeat(draw(0.9, N // 4), 4), {}),
    ("explosive", draw(1.03), {"order": 1}),
    ("deterministic", np.sin(T / 5) + 1e-4 * draw(0), {"order": 2}),
    ("short-sample", draw(0.5, 18), {"order": 1}),
    ("high-order", draw(0.5), {"method": "chr", "order": 20, "trend": "ct"}),
    ("near-unit-root", draw(1), {"method": "clt"}),
    ("far-from-unit-root", draw(0.2), {"method": "stock"}),
    ("empty-set", draw(1.03), {"method": "chr", "order": 1}),
    ("far-end", draw(1.03), {"method": "conditional", "order": 1}),
    ("start-off-mean", draw(0.5, initial=12), {"method": "conditional", "order": 1}),
    ("asymmetric-subsampling", draw(0.5), {"method": "subsampling", "tails": "equal"}),
    ("calibration", draw(1), {"method": "subsampling", "block_size": "calibration", "order": 1}),
    ("dropped-blocks", np.append(np.zeros(120), draw(0.5, 120)), {"method": "subsampling"}),
]


def _hedged(call):
    def run(y, **options):
        leg = LEG[: len(y)]
        return call(y + leg, against=leg, **options)

    return run


def _compared(y, method="grid-bootstrap", **options):
    return nu.compare(y, [method], **options)[0]


CALLS = {
    "interval": nu.interval,
    "intervals": lambda y, **options: nu.intervals(y[:, None], **options)[0],
    "rolling_interval": lambda y, **options: nu.rolling_interval(y, len(y), **options)[0],
    "compare": _compared,
    "against": _hedged(nu.interval),
}
CHECKS = (
    "autocorrelation break trend season far-start interpolated overlap outliers repeated-values"
)
# The regression on a leg spreads these over the whole series.
SPREAD_OUT = "interpolated", "deterministic", "repeated-values"
# What a call does not take, and so cannot be given.
REFUSED = {"against": lambda options: "method" in options}


def codes(result):
    return [found.code for found in result.diagnostics]


def as_arguments(options):
    rest = dict(options, seed=1)
    if "block_size" in rest:
        rest["method"] = nu.Subsampling(rest.pop("block_size"), draws=20)
    return rest


def follow(code, call, series, options):
    """The diagnostic, once its remedy has been seen to run and to remove it."""
    (found,) = (each for each in call(series, **options).diagnostics if each.code == code)
    assert "--" not in found.message
    if found.remedy:
        assert code not in codes(call(series, **options | found.remedy))
    return found


def then_calm(y):
    return np.append(y, draw(0.5, seed=3))


def _at_order_1(y, order=1, **options):
    return nu.fit_ou(y, noise=False, **options)


ANY = {code for code, *_ in CASES}
OF_METHODS = {code for code, _, options in CASES if "method" in options} - set(CHECKS.split())
# Each call that is built on intervals or tests, its command, and the codes that it can give.
BUILT_ON = {
    "change": (
        lambda y, **options: nu.persistence_change(then_calm(y), len(y), **options),
        "change --at 1940",
        ANY - OF_METHODS - {"short-sample"},  # such a regime is refused
    ),
    "pool": (
        lambda y, **options: nu.pooled_interval(y[:, None], draws=39, **options),
        "interval --pool --draws 39",
        set(CHECKS.split()),
    ),
    "forecast": (
        lambda y, **options: nu.interval(y, **options).forecast(2),
        "forecast --horizon 2",
        ANY - {"empty-set"},  # which has no forecast
    ),
    "test": (
        lambda y, **options: nu.unit_roots(y[:, None], draws=39, **options)[0],
        "test --draws 39",
        {*CHECKS.split(), "explosive", "short-sample"},
    ),
    "ou": (
        _at_order_1,
        "ou --no-noise",
        ANY - {"deterministic", "high-order", "asymmetric-subsampling"},  # it lacks their options
    ),
}
BUILT_ON_CASES = [
    pytest.param(name, code, series, options, id=f"{name}-{code}-{options.get('method', '')}")
    for name, (*_, given) in BUILT_ON.items()
    for code, series, options in CASES
    if code in given and ("method" not in options or name in ("forecast", "ou"))
]


def issued(call, data):
    """The result, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(data)
    return result, " ".join(str(each.message) for each in caught)


def messages(printed):
    """By code, those of the last result in a command's JSON."""
    records = json.loads(printed)
    record = records[-1] if isinstance(records, list) else records
    return {each["code"]: each["message"] for each in record["diagnostics"]}
