"""Each diagnostic is triggered in each call and command, and its remedy is followed."""

import inspect
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nearunity as nu
from nearunity.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")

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
    ("dominant-shock", draw(0.5, outliers={100: 60}), {"order": 1}),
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


@pytest.mark.parametrize(
    ("name", "code", "series", "options"),
    [
        pytest.param(name, *case, id=f"{name}-{case[0]}-{case[2].get('method', '')}")
        for name in CALLS
        for case in CASES
        if not (name in REFUSED and REFUSED[name](case[2]))
        # The regression on a leg spreads these over the whole series.
        and not (name == "against" and case[0] in ("interpolated", "deterministic"))
    ],
)
def test_a_remedy_runs_and_removes_its_diagnostic(name, code, series, options):
    found = follow(code, CALLS[name], series, as_arguments(options))
    if name == "interval" and code in ("autocorrelation", "break", "trend", "season", "far-start"):
        assert found.remedy
    for named in re.findall(r"\b([a-z_]+)=", re.sub(r"\(.*?\)", "", found.message)):
        if not found.remedy:  # advice that needs more from the user still names a real option
            value = {"outliers": [5], "trend": "ct"}[named]
            CALLS[name](series, **as_arguments(options) | {named: value})


@pytest.mark.parametrize(
    ("code", "call", "series", "options"),
    [
        ("noise", nu.fit_ou, NOISY, {"method": "chr"}),
        ("autocorrelation", nu.fit_ou, draw(0.9, psi=0.6), {}),
        ("trend", nu.fit_ou, draw(0.5, slope=0.05), {"noise": False}),
        ("negative-alpha", nu.fit_ou, draw(-0.5), {"noise": False}),
        ("white-noise", nu.fit_ou, draw(0, 1000), {"noise": True}),
        ("variance-break", nu.fit_ou, NOISY * np.repeat([1, 4], 500), {"noise": True}),
        ("wrong-clock", nu.fit_ou, draw(0.99), {"times": T + 50.0 * (T // 10)}),
        ("short-sample", nu.unit_root, draw(1, 30), {"bootstrap": False}),
        ("explosive", nu.unit_root, draw(1.03), {"order": 1, "draws": 99}),
        ("order-capped", nu.unit_root, draw(1), {"breaks": [100, 103], "draws": 99}),
        ("trend", nu.explosive_episodes, draw(1, slope=0.6), {"draws": 99}),
        ("autocorrelation", nu.explosive_episodes, draw(1, psi=0.6), {"draws": 99}),
        ("skipped-windows", nu.explosive_episodes, np.append(np.zeros(60), draw(1)), {"draws": 99}),
        ("near-unit-root", nu.subsample_ar, draw(1), {"parameter": "mean"}),
    ],
    ids=lambda x: x if isinstance(x, str) else getattr(x, "__name__", ""),
)
def test_the_other_calls_advise_only_what_they_take(code, call, series, options):
    found = follow(code, call, series, options | {"seed": 1})
    assert set(re.findall(r"\b([a-z_]+)=", found.message)) <= set(
        inspect.signature(call).parameters
    )


@pytest.fixture
def command(tmp_path, capsys):
    def run(series, *words):
        path = tmp_path / "data.csv"
        columns = {"year": 1700 + np.arange(len(series)), "y": series}
        if "--against" in words:
            columns |= {"y": series + LEG[: len(series)], "x": LEG[: len(series)]}
        pd.DataFrame(columns).to_csv(path, index=False)
        status = main([words[0], str(path), "-c", "y", "--json", "--seed", "1", *words[1:]])
        out, err = capsys.readouterr()
        assert status == 0, err
        return {each["code"]: each["message"] for each in json.loads(out)[0]["diagnostics"]}

    return run


def follow_flags(code, command, series, words):
    message = command(series, *words)[code]
    assert not re.search(r"\w=", message)
    advised = re.search(r"(--(?!outliers)[a-z-]+( (?!to |is )\w+)? ?)+", message)
    if advised and "take logs and" not in message:
        assert code not in command(series, *words, *advised[0].split())


@pytest.mark.parametrize("name", ["interval", "rolling", "compare", "against"])
def test_the_commands_advise_flags_that_work(command, name):
    for code, series, options in CASES:
        words = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        words += ["--draws", "39"] * ("method" not in options or "block_size" in options)
        if name == "against" and ("method" in options or code in ("interpolated", "deterministic")):
            continue
        start = {
            "rolling": ["rolling", "--window", str(len(series))],
            "against": ["interval", "--against", "x"],
            "compare": ["compare", *["--method=grid-bootstrap"] * ("method" not in options)],
        }.get(name, [name])
        follow_flags(code, command, series, [*start, *words])


@pytest.mark.parametrize(
    ("code", "series", "line"),
    [
        ("noise", NOISY, "ou --method chr"),
        ("short-sample", draw(1, 30), "test --no-bootstrap"),
        ("autocorrelation", draw(1, psi=0.6), "explosive --draws 99"),
    ],
)
def test_the_other_commands_do_too(command, code, series, line):
    follow_flags(code, command, series, line.split())


def test_a_tests_interval_keeps_its_hedge():
    leg = draw(1, seed=9)
    y = draw(0.8) + leg
    tested = nu.unit_root(y, against=leg, draws=99, seed=1)
    assert "interval()" in tested.summary()
    assert tested.interval() == nu.interval(y, against=leg, seed=1)


def dated(labels):
    return pd.Series(draw(0.5, len(labels)), labels)


MONTHS = pd.date_range("2000-01-01", periods=100, freq="MS")
HOURS = [
    day + pd.Timedelta(hours=h) for day in pd.bdate_range("2024", periods=20) for h in range(8)
]


@pytest.mark.parametrize(
    ("code", "series"),
    [
        ("gaps", dated(MONTHS.delete([40, 41]))),
        ("overnight-gaps", dated(pd.DatetimeIndex(HOURS))),
        ("repeated-dates", dated(MONTHS.insert(5, MONTHS[5]))),
        ("missing-date", dated(MONTHS.insert(5, pd.NaT))),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_fault_of_the_dates_is_kept_on_every_kind_of_result(code, series):
    results = [
        nu.interval(series, "chr"),
        nu.intervals(series.to_frame(), "chr")[0],
        nu.unit_root(series, bootstrap=False),
        nu.unit_roots(series.to_frame(), bootstrap=False)[0],
        nu.fit_ou(series, method="chr"),
        nu.explosive_episodes(series, draws=39, seed=1),
    ]
    for result in results:
        assert code in codes(result)
        assert code in [each["code"] for each in result.to_dict()["diagnostics"]]


def test_the_manual_lists_every_code():
    sources = "".join(p.read_text("utf-8") for p in Path(nu.__file__).parent.rglob("*.py"))
    used = set(re.findall(r'(?:diagnostic|_notice)\(\s*"([a-z-]+)"', sources))
    page = (Path(__file__).parents[1] / "docs/reference/diagnostics.md").read_text("utf-8")
    rows = [line.split("|")[1] for line in page.splitlines() if line.startswith("| `")]
    assert set(re.findall(r"`([a-z-]+)`", " ".join(rows))) == used


def test_too_few_draws_for_many_tests_are_remedied():
    walks = np.column_stack([nu.simulate(nu.AR(1), 60, paths=20, seed=1), draw(0, 60)])
    follow("few-draws", nu.unit_roots, walks, {"draws": 19, "order": 1, "seed": 1})


def test_uneven_dates_lead_to_a_fit_at_their_times():
    days = np.random.default_rng(1).integers(1, 30, 100).cumsum()
    series = dated(pd.Timestamp("2000") + pd.to_timedelta(days, "D"))
    assert follow("uneven-dates", nu.fit_ou, series, {"seed": 1}).remedy == {"times": "index"}
    assert follow("uneven-dates", nu.interval, series, {"seed": 1}).remedy == {}


def test_a_screen_and_a_study_keep_theirs():
    prices = pd.DataFrame(nu.simulate(nu.AR(1), N, paths=3, seed=1)).assign(flat=1.0, noise=LEG)
    assert set(codes(nu.pairs(prices, seed=1))) == {"left-out", "stationary-leg"}
    study = nu.monte_carlo(nu.AR(0.5), lambda y: 1 / 0, n=50, reps=3, seed=1)
    assert [(each.code, each.facts["count"]) for each in study.diagnostics] == [
        ("failed-replications", 3)
    ]
