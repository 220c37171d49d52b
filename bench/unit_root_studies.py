"""Size and power of the unit-root tests and of the explosive episodes, for the docs.

    python bench/unit_root_studies.py [size] [long] [terms] [power] [fast] [tables] [explosive]

Each takes up to three CPU-minutes. It uses fewer draws than the default, at a small cost in power.
"""

import math
import sys
import warnings
from itertools import product

import numpy as np
from arch.unitroot.unitroot import mackinnonp as arch_pvalue
from scipy.stats import chi2
from statsmodels.tsa.adfvalues import mackinnonp

import nearunity as nu
from nearunity.unitroot.tables import tabulated_pvalues
from pages import markdown_table, publish

PAGE = "evidence/unit-roots.md"
SEED, DRAWS, LENGTHS, TRENDS = 2012, 199, (100, 250), ("c", "ct")
# † marks the shocks on which the sieve was chosen, at n = 100 and with other seeds.
SHOCKS = {
    "normal †": nu.Gaussian(),
    "Student t(3)": nu.StudentT(3),
    "GARCH(.1, .85)": nu.Garch(0.1, 0.85),
    "GARCH(.25, .7)": nu.Garch(0.25, 0.7),
    "variance × 9 at 80%": nu.VarianceBreak(0.8, 9),
    "variance × 9 at 30%": nu.VarianceBreak(0.3, 9),
    "variance ÷ 9 at 50%": nu.VarianceBreak(0.5, 1 / 9),
    "variance ÷ 9 at 20% †": nu.VarianceBreak(0.2, 1 / 9),
    "AR .5": nu.Arma(ar=0.5),
    "AR −.5": nu.Arma(ar=-0.5),
    "MA .5 †": nu.Arma(ma=0.5),
    "MA −.3": nu.Arma(ma=-0.3),
    "MA −.5 †": nu.Arma(ma=-0.5),
    "MA −.5 with GARCH(.25, .7)": nu.Arma(ma=-0.5, shocks=nu.Garch(0.25, 0.7)),
    "MA −.8 †": nu.Arma(ma=-0.8),
}


def rates(processes: object, tests: list[nu.UnitRoot], **options: object) -> np.ndarray:
    """In percent, as processes × tests."""
    study = nu.monte_carlo(processes, tests, seed=SEED, threads=1, chunk_size=1000, **options)
    return 100 * study.rejection_rates().to_numpy()


def size() -> None:
    walks = {name: nu.AR(1.0, innovations=shocks) for name, shocks in SHOCKS.items()}
    tests = [nu.UnitRoot(draws=DRAWS), nu.UnitRoot("adf", order="aic", bootstrap=False)]
    cells = list(product(TRENDS, LENGTHS))
    found = np.array([rates(walks, tests, n=n, trend=trend, reps=5000) for trend, n in cells])
    rows = [
        [
            name,
            *(f"{x:.1f}" for x in rates[:, 0]),
            f"{rates[:, 1].min():.1f} to {rates[:, 1].max():.1f}",
        ]
        for name, rates in zip(walks, found.swapaxes(0, 1), strict=True)
    ]
    header = ["shocks", *(f"`{trend}`, {n}" for trend, n in cells), "tabulated ADF with AIC"]
    publish(PAGE, "size", markdown_table(header, rows))


def long() -> None:
    names = ["Student t(3)", "GARCH(.25, .7)", "variance ÷ 9 at 20% †", "AR .5", "MA −.5 †"]
    walks = {name.rstrip(" †"): nu.AR(1.0, innovations=SHOCKS[name]) for name in names}
    walks["MA −.65"] = nu.AR(1.0, innovations=nu.Arma(ma=-0.65))
    cells, test = list(product(TRENDS, (2000, 4200, 20_000))), [nu.UnitRoot(draws=99)]
    found = np.hstack([rates(walks, test, n=n, trend=trend, reps=2000) for trend, n in cells])
    rows = [[name, *(f"{x:.1f}" for x in row)] for name, row in zip(walks, found, strict=True)]
    header = ["shocks", *(f"`{trend}`, {n:,}" for trend, n in cells)]
    publish(PAGE, "long", markdown_table(header, rows))


def mean_designs(n: int) -> dict[str, tuple[dict[str, object], dict[str, object]]]:
    """What the process has, and what the test is told. Known terms' sizes have no effect."""
    half, search = n // 2, {"breaks": "search"}
    both = {"trend": "ct", "break_in": "both"}
    return {
        "one known break": ({}, {"breaks": [half]}),
        "two known breaks": ({}, {"breaks": [3 * n // 10, 7 * n // 10]}),
        "a searched break of 0": ({}, search),
        "a searched break of 5": ({"shifts": {half: 5}}, search),
        "a searched break of 12": ({"shifts": {half: 12}}, search),
        "a broken trend": ({}, {"breaks": [half], **both}),
        "a broken trend, searched": (
            {"shifts": {half: 5}, "slope_shifts": {half: 1}},
            search | both,
        ),
        "the same search, with no break": ({}, search | both),
        "12 seasons": ({}, {"seasonal": 12}),
        "4 outliers": ({}, {"outliers": [n // 5, half, half + 1, half + 2]}),
    }


def terms() -> None:
    mild = ["normal †", "GARCH(.25, .7)", "variance ÷ 9 at 50%", "AR .5"]
    rows = []
    for n in LENGTHS:
        for name, (mean, options) in mean_designs(n).items():
            processes = [
                nu.AR(1.0, innovations=SHOCKS[shock_name], **mean)
                for shock_name in [*mild, "MA −.5 †"]
            ]
            processes.append(nu.AR(1 - 20 / n, **mean))
            found = rates(processes, [nu.UnitRoot(draws=99)], n=n, reps=2000, **options)[:, 0]
            span = f"{found[:-2].min():.1f} to {found[:-2].max():.1f}"
            rows.append([name, n, span, f"{found[-2]:.1f}", f"{found[-1]:.0f}"])
    header = ["mean", "n", "size", "size with MA −.5", "power at α = 1 − 20/n"]
    publish(PAGE, "terms", markdown_table(header, rows))


def powers(process: nu.AR, n: int, trend: str) -> np.ndarray:
    """Of the union, ADF and DF-GLS, on the same series. A call's series share their signs."""
    paths, pvalues = nu.simulate(process, n, paths=2000, seed=SEED), []
    for block, part in enumerate(np.hsplit(paths, 100)):
        with warnings.catch_warnings(action="ignore", category=nu.NearUnityWarning):
            table = nu.unit_roots(part, trend=trend, draws=499, seed=block, threads=1)
        pvalues += [[row.pvalue, *(part["pvalue"] for part in row.parts.values())] for row in table]
    return 100 * (np.array(pvalues) <= 0.05).mean(axis=0)


def power() -> None:
    """† marks the cases on which the union's weights were chosen, with other seeds."""
    tuned = {("c", 7), ("c", 11), ("ct", 19)}
    cases = [
        (trend, n, h, "normal" + " †" * ((trend, h) in tuned), nu.Gaussian())
        for trend, n in product(TRENDS, LENGTHS)
        for h in {"c": (7, 11, 25), "ct": (12, 19, 30)}[trend]
    ]
    cases += [
        (trend, n, h, name, SHOCKS[name])
        for trend, h in (("c", 9), ("ct", 22))
        for n, name in ((150, "GARCH(.1, .85)"), (150, "AR −.5"), (400, "Student t(3)"))
    ]
    rows, gaps = [], {trend: [] for trend in TRENDS}
    for trend, n, h, name, shocks in cases:
        alpha = 1 - h / n
        spread = nu.simulate(nu.AR(alpha, innovations=shocks), 10**6, seed=SEED).std()
        starts = [nu.AR(alpha, innovations=shocks, initial=far * spread) for far in (0, 2, 4)]
        found = np.array([powers(process, n, trend) for process in starts])
        gaps[trend].append(found[:, 1:].max(axis=1) - found[:, 0])
        cells = [" / ".join(f"{x:.0f}" for x in row) for row in found]
        rows.append([f"`{trend}`", n, f"{alpha:.3g}", name, *cells])
    for trend, differences in gaps.items():
        rows.append(
            [f"`{trend}`", "", "", "**worst loss**", *(f"{x:.1f}" for x in np.max(differences, 0))]
        )
    header = ["trend", "n", "α", "shocks", "start at the mean", "2 s.d. out", "4 s.d. out"]
    publish(PAGE, "power", markdown_table(header, rows))


def fast() -> None:
    alphas, tests = (0.5, 0), [nu.UnitRoot(order=rule, draws=DRAWS) for rule in ("maic", "bic")]
    found = rates([nu.AR(alpha) for alpha in alphas], tests, n=LENGTHS, reps=1000)
    rows = [
        [alpha, n, *(f"{x:.0f}" for x in row)]
        for (alpha, n), row in zip(product(alphas, LENGTHS), found, strict=True)
    ]
    publish(PAGE, "fast", markdown_table(["α", "n", '`"maic"`', '`"bic"`'], rows))


def tables() -> None:
    """With a constant, DF-GLS has the limiting distribution of ADF with none."""
    grid, rows = np.linspace(-6, 3, 901), []
    for test, trend in [*product(["adf"], ("n", *TRENDS)), *product(["dfgls"], TRENDS)]:
        ours = tabulated_pvalues(test, trend, grid)
        law, kind = (trend, "adf-t") if test == "adf" else ({"c": "n"}.get(trend), "dfgls")
        of_arch = [arch_pvalue(t, trend, dist_type=kind) for t in grid]
        gap = (
            f"{np.abs(ours - [mackinnonp(t, law) for t in grid]).max():.4f}"
            if law
            else "he has none"
        )
        rows.append([f'`"{test}"`', f"`{trend}`", gap, f"{np.abs(ours - of_arch).max():.4f}"])
    worst = np.abs(ours - of_arch).argmax()
    options = {"order": 1, "trend": "ct", "bootstrap": False, "threads": 1}
    walks = (nu.simulate(nu.AR(1.0), 2000, paths=2000, seed=SEED + j) for j in range(100))
    share = np.mean([nu.unit_roots(y, "dfgls", **options).statistic <= grid[worst] for y in walks])
    text = (
        f"With a constant, DF-GLS is negative with a chance of {chi2.cdf(1, 1):.4f} in the limit; "
        f"our table gives {tabulated_pvalues('dfgls', 'c', np.zeros(1))[0]:.4f},\nand arch "
        f"{arch_pvalue(0, 'c', dist_type='dfgls'):.4f}. With a trend the gap is widest at "
        f"{grid[worst]:.2f}, where we give {ours[worst]:.3f} and arch {of_arch[worst]:.3f};\n"
        f"of 200,000 walks of 2,000 steps, a share of {share:.3f} falls below it."
    )
    table = markdown_table(["test", "trend", "from MacKinnon's", "from arch's"], rows)
    publish(PAGE, "tables", f"{table}\n\n{text}")


def bubble(rng: np.random.Generator, n: int) -> np.ndarray:
    """A walk that gains 1.7 √n exponentially, from 60% to 75% of the sample, and then loses it."""
    y = np.cumsum(rng.normal(size=n))
    first, last = int(0.6 * n), int(0.75 * n)
    y[first:last] += 0.15 * math.sqrt(n) * np.expm1(2.5 * np.linspace(0, 1, last - first))
    return y


def explosive() -> None:
    walk = nu.AR(1.0)
    cases = {
        "normal": (walk, {}),
        **{
            name: (nu.AR(1.0, innovations=SHOCKS[name]), {})
            for name in ("GARCH(.25, .7)", "variance × 9 at 80%", "variance ÷ 9 at 50%")
        },
        "skewed (χ² with 3 degrees, centred)": (
            nu.CustomProcess(lambda rng, n: np.cumsum(rng.chisquare(3, n) - 3), 1.0),
            {},
        ),
        "normal, `pointwise=True`": (walk, {"pointwise": True}),
        "AR .3 at order 1": (nu.AR(1.0, psi=0.3), {}),
        "AR .3 at order 2": (nu.AR(1.0, psi=0.3), {"order": 2}),
        "a drift of 0.3 s.d.": (nu.AR(1.0, slope=0.3), {}),
        "a bubble": (nu.CustomProcess(bubble, None), {}),
    }
    rows = []
    for name, (process, options) in cases.items():
        cells = []
        for n in LENGTHS:
            with warnings.catch_warnings(action="ignore", category=nu.DataWarning):
                results = [
                    nu.explosive_episodes(y, draws=99, seed=j, threads=1, **options)
                    for j, y in enumerate(nu.simulate(process, n, paths=1500, seed=SEED).T)
                ]
            found = [
                [bool(r.episodes), bool(r.episodes) and not r.warnings, r.pvalue <= 0.05]
                for r in results
            ]
            cells.append(" / ".join(f"{100 * x:.1f}" for x in np.mean(found, axis=0)))
        rows.append([name, *cells])
    header = ["series", *(f"n = {n}" for n in LENGTHS)]
    publish("evidence/explosive.md", "size", markdown_table(header, rows))


if __name__ == "__main__":
    studies = {
        study.__name__: study for study in (size, long, terms, power, fast, tables, explosive)
    }
    for name in sys.argv[1:] or studies:
        studies[name]()
