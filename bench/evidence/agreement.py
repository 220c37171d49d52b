"""The default's ends against those of slower ways to compute them, over seeds."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

import nearunity as nu
from evidence.cells import GARCH
from pages import markdown_table, publish

BREAK = nu.VarianceBreak(0.8, 9)
SERIES = 3


class Case(NamedTuple):
    process: Any
    n: int
    order: int
    seeds: int
    against: str = "exact"
    trend: str = "c"
    tuning: Mapping[str, str] = {}
    tick: float = 0  # added to one observation
    breaks: Any = None
    jumps: Mapping[int, float] = {}  # shocks added to an AR(1), by date


ANY, WEIGHTS = {"initial": "any"}, {"weights": "garch"}
CASES = {
    "α = .95, ψ = .3, `ct`": Case(nu.AR(0.95, 0.3), 240, 2, 40, trend="ct"),
    "α = 1, variance break": Case(nu.AR(1, (), BREAK), 100, 2, 60),
    "α = .9, GARCH": Case(nu.AR(0.9, (), GARCH), 100, 8, 30),
    "α = .9, far start, `any`": Case(nu.AR(0.9, 0.3, initial=100), 240, 2, 30, tuning=ANY),
    "α = .98, GARCH, `any`": Case(nu.AR(0.98, (), GARCH), 240, 4, 30, tuning=ANY),
    "α = .95, ψ = .3": Case(nu.AR(0.95, 0.3), 240, 13, 16),
    "α = .97, GARCH, `ct`": Case(nu.AR(0.97, (), GARCH), 150, 12, 16, trend="ct"),
    "α = .995, GARCH": Case(nu.AR(0.995, 0.3, GARCH), 5000, 3, 16),
    "α = 1, variance break, long": Case(nu.AR(1, (), BREAK), 4200, 3, 16),
    "α = .99, `any`": Case(nu.AR(0.99), 2100, 3, 16, tuning=ANY),
    "white noise, `ct`": Case(nu.AR(0), 2100, 25, 30, "full", "ct"),
    "ρ = .95, θ = −.8": Case(nu.AR(0.95, (), nu.Arma(ma=-0.8)), 2100, 25, 30, "full"),
    "α = 1, GARCH": Case(nu.AR(1, (), nu.Garch(0.1, 0.85)), 2100, 25, 30, "full"),
    "α = .9, five breaks": Case(nu.AR(0.9), 2100, 25, 16, "full", breaks=range(350, 2100, 350)),
    "α = .5, θ = −.9, two breaks": Case(
        nu.AR(0.5, (), nu.Arma(ma=-0.9)), 900, 21, 30, "full", breaks=[225, 450]
    ),
    "α = .99, twenty breaks": Case(
        nu.AR(0.99), 12_600, 5, 8, "full", breaks=range(600, 12_600, 600)
    ),
    "nearly I(2)": Case(nu.AR(0.9999, 0.98), 1500, 23, 16, "full"),
    "white noise, long": Case(nu.AR(0), 15_100, 25, 8, "full", "ct"),
    "α = .5, a searched break": Case(nu.AR(0.5), 2100, 5, 16, "full", breaks="search"),
    "α = .998, GARCH, weights": Case(nu.AR(0.998, (), GARCH), 7500, 3, 16, "full", tuning=WEIGHTS),
    "α = .95, t(2.2)": Case(nu.AR(0.95, 0.3, nu.StudentT(2.2)), 12_000, 3, 16, "full"),
    "α = .5, a tick of 100": Case(nu.AR(0.5, 0.3), 12_000, 5, 16, "full", tick=100),
    "α = .995, a tick of 100": Case(nu.AR(0.995, 0.3), 12_000, 5, 16, "full", tick=100),
    "α = .95, a tick of 1,000": Case(nu.AR(0.95, 0.3), 12_000, 5, 16, "full", tick=1000),
    "α = .85, a jump of 230, `ct`": Case(
        nu.AR(0.85), 30_000, 5, 8, "full", "ct", jumps={10_000: 230}
    ),
    "α = .995, two jumps of 250": Case(
        nu.AR(0.995), 14_000, 25, 8, "full", jumps={4000: 250, 9000: -250}
    ),
    "α = .97, a jump of 35": Case(nu.AR(0.97), 3000, 25, 16, "full", jumps={1000: 35}),
    "α = .97, a jump of 130 at the start": Case(
        nu.AR(0.97), 10_000, 25, 8, "full", jumps={30: 130}
    ),
    "α = .99, a jump of 50, a searched break": Case(
        nu.AR(0.99), 8000, 12, 8, "full", breaks="search", jumps={3000: 50}
    ),
    "α = .98, nearly integrated GARCH": Case(
        nu.AR(0.98, (), nu.Garch(0.25, 0.74)), 12_000, 25, 8, "full"
    ),
    "α = .95, t(5), short": Case(nu.AR(0.95, 0.3, nu.StudentT(5)), 500, 25, 60, "full"),
    "nearly I(2), short": Case(nu.AR(0.9995, 0.97), 500, 18, 60, "full", "ct"),
    "α = 1, GARCH, short": Case(nu.AR(1, (), GARCH), 700, 20, 60, "full"),
    "α = .95, variance break, short": Case(nu.AR(0.95, (), BREAK), 700, 20, 60, "full"),
}


def agreement() -> None:
    rows = []
    for name, case in CASES.items():
        data = nu.simulate(case.process, case.n, paths=SERIES, seed=21)
        data[case.n // 3] += case.tick
        for date, size in case.jumps.items():
            data[date:] += size * case.process.alpha ** np.arange(case.n - date)[:, None]
        options = {"order": case.order, "trend": case.trend, "breaks": case.breaks, "checks": False}
        ends = []
        for law in ("auto", case.against):
            method = nu.GridBootstrap(law=law, **case.tuning)
            tables = [nu.intervals(data, method, seed=s, **options) for s in range(case.seeds)]
            ends.append(np.array([[table.low, table.high] for table in tables]))
        ours, theirs = ends / (np.diff(ends[1].mean(axis=0), axis=0) / 3.92)
        gaps = np.abs(ours.mean(axis=0) - theirs.mean(axis=0))
        spreads = (f"{each.std(axis=0).mean():.3f}" for each in (ours, theirs))
        rows.append(
            (name, f"{case.n:,}", case.order, f"`{case.against}`", case.seeds,
             f"{gaps.mean():.3f}", f"{gaps.max():.3f}", " / ".join(spreads))
        )  # fmt: skip
    header = ["series", "n", "order", "against", "seeds", "mean gap", "largest gap"]
    header += ["spread over seeds, the default's / theirs"]
    publish("evidence/methods.md", "agreement", markdown_table(header, rows))
