"""How well the intervals cover on autoregressions fitted to your own series.

    python bench/real_series.py FILE [--end DATE] [--log COLUMN ...] [--parts PART ...]

FILE is any table that nearunity reads, or example:us_macro. Each complete column gives an AR(4), an
AR(8) and an AR(12), driven by its own residuals with random signs. A column that is in logs, by
--log or by a FRED file's row of codes, gives its growth rate and its log level with a trend.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

import nearunity as nu
from evidence.cells import DRAWS, SCREEN, cell, coverage
from evidence.fitted import FittedAR, RealSeries, real_series
from nearunity.model.order import least_auto_order
from nearunity.persistence.names import METHODS
from pages import markdown_table, publish

PAGE = "evidence/real-series.md"
# The parts that compare options take one order, that of the middle fits.
MIDDLE = 8
SHORT = 100

Measure = Callable[[RealSeries, int, dict[str, Any]], dict[str, float]]


@dataclass(frozen=True)
class Study:
    series: list[RealSeries]
    orders: list[int]
    reps: int

    def run(self, measure: Measure, orders: list[int], held_out: bool = True) -> pd.DataFrame:
        """A row for each process. `measure` gets its series, its order and a study's options.

        With `held_out`, only the even columns of a table of over fifty series are used.
        """
        rows = []
        for number, series in enumerate(self.series):
            if held_out and not series.held_out and len(self.series) > 50:
                continue
            for order in orders:
                options = {
                    "n": len(series.values), "trend": series.trend, "reps": self.reps,
                    "seed": 100 * number + order, "threads": 1,
                }  # fmt: skip
                labels = {"name": series.name, "kind": series.kind, "held_out": series.held_out}
                rows.append(labels | {"order": order} | measure(series, order, options))
        return pd.DataFrame(rows)


def _summary(shares: "pd.Series[float]") -> list[str]:
    return [f"{shares.mean():.1f}", f"{100 * (shares < 90).mean():.1f}%", f"{shares.min():.1f}"]


def _groups(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "all", table
    yield from table.groupby("kind")
    if table["order"].nunique() > 1:
        yield from ((f"AR({order}) fits", part) for order, part in table.groupby("order"))


def _worst(table: pd.DataFrame, column: str) -> str:
    rows = table.nsmallest(3, column)
    return "The lowest are " + "; ".join(
        f"{row[column]:.1f}% for the AR({row['order']}) of {row['name']} ({row['kind']})"
        for _, row in rows.iterrows()
    )


def _both_rules(length: int | None) -> Measure:
    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        process, found = FittedAR.of(series, order).process, {}
        options |= {"n": min(length or options["n"], options["n"])}
        for rule in ("auto", "adaptive"):
            found[rule] = coverage(process, order=rule, **options)
            few = options | {"reps": max(options["reps"] // 40, 5)}
            found[f"{rule} length"] = cell(process, order=rule, **few)["median_length"]
        return found

    return measure


def _rules_table(groups: list[tuple[str, pd.DataFrame]]) -> str:
    rows = [
        (
            name, len(part), *_summary(part["auto"]), *_summary(part["adaptive"]),
            f"{(part['auto length'] / part['adaptive length']).median():.2f}",
        )
        for name, part in groups
    ]  # fmt: skip
    shares = ["mean", "under 90", "worst"]
    adaptive = ['`"adaptive"`: mean', *shares[1:]]
    return markdown_table(["processes", "count", *shares, *adaptive, "length"], rows)


def default(study: Study) -> str:
    """The default interval, at the series' own length."""
    table = study.run(_both_rules(None), study.orders, held_out=False)
    halves = [
        ("odd columns", table[~table["held_out"]]),
        ("even columns", table[table["held_out"]]),
    ]
    groups = [*_groups(table), *(half for half in halves if len(half[1]))]
    return f"{_rules_table(groups)}\n\n{_worst(table, 'auto')}."


def short(study: Study) -> str:
    """The same processes, with 100 observations."""
    table = study.run(_both_rules(SHORT), study.orders)
    return f"{_rules_table(list(_groups(table)))}\n\n{_worst(table, 'auto')}."


def start(study: Study) -> str:
    """Each process starts from the series' own first values."""

    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        return {
            "auto": coverage(FittedAR.of(series, order, observed_start=True).process, **options)
        }

    table = study.run(measure, [MIDDLE], held_out=False)
    rows = [(name, len(part), *_summary(part["auto"])) for name, part in _groups(table)]
    header = ["processes", "count", "mean", "under 90", "worst"]
    return f"{markdown_table(header, rows)}\n\n{_worst(table, 'auto')}."


def any_start(study: Study) -> str:
    """The same starts, with the true order and with initial="any"."""

    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        process = FittedAR.of(series, order, observed_start=True).process
        method = nu.GridBootstrap(draws=DRAWS, initial="any")
        return {
            "auto": coverage(process, **options),
            "true order": coverage(process, order=order, **options),
            "any": coverage(process, method, **options | {"reps": options["reps"] // 4 + 1}),
            "alpha": process.alpha,
        }

    table = study.run(measure, [MIDDLE])
    rows = [
        (
            name, len(part), *_summary(part["auto"]), f"{part['true order'].mean():.1f}",
            *_summary(part["any"][part["alpha"] <= 1]),
        )
        for name, part in _groups(table)
    ]  # fmt: skip
    header = ["processes", "count", "mean", "under 90", "worst", "mean at the true order"]
    header += ['`initial="any"`: mean', "under 90", "worst"]
    return f"{markdown_table(header, rows)}\n\n{_worst(table, 'auto')}."


def bounds(study: Study) -> str:
    """The other tails and levels."""
    method = nu.GridBootstrap(draws=199)
    cases = {
        "95% lower bound": {"tails": "lower"},
        "95% upper bound": {"tails": "upper"},
        "95% symmetric": {"tails": "symmetric"},
        "90% equal-tailed": {"level": 0.9},
        "99% equal-tailed": {"level": 0.99},
    }

    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        process = FittedAR.of(series, order).process
        options |= {"reps": options["reps"] // 2 + 1}
        return {name: coverage(process, method, **case, **options) for name, case in cases.items()}

    table = study.run(measure, [MIDDLE])
    rows = [(name, f"{table[name].mean():.1f}", f"{table[name].min():.1f}") for name in cases]
    return markdown_table(["interval", "mean", "worst"], rows)


def bic(study: Study) -> str:
    """The interval at BIC's order, which a printed answer may show beside the default."""

    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        options |= {"reps": options["reps"] // 2 + 1}
        return {"bic": coverage(FittedAR.of(series, order).process, order="bic", **options)}

    table = study.run(measure, [MIDDLE])
    rows = [(name, len(part), *_summary(part["bic"])) for name, part in _groups(table)]
    header = ["processes", "count", "mean", "under 90", "worst"]
    return f"{markdown_table(header, rows)}\n\n{_worst(table, 'bic')}."


def methods(study: Study) -> str:
    """The other methods, at the adaptive order and at a high one."""
    others = {name: kind() for name, kind in METHODS.items() if name != SCREEN.name}
    others["andrews"] = nu.Andrews(39)

    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        process, found = FittedAR.of(series, order).process, {}
        options |= {"reps": options["reps"] // 10 + 1, "coverage_only": True, "progress": False}
        chosen = {k: x for k, x in others.items() if k != "conditional" or series.trend == "c"}
        for rule in ("auto", "adaptive", least_auto_order(options["n"])):
            table = nu.monte_carlo(process, chosen, order=rule, **options).to_pandas()
            shares = zip(table["method"], 100 * table["coverage"], strict=True)
            found |= {
                f"{name} {rule if isinstance(rule, str) else 'high'}": x for name, x in shares
            }
        return found | {"alpha": process.alpha}

    table = study.run(measure, [MIDDLE]).query("alpha <= 1")
    rows = [
        (
            f"`{name}`", f'`"{method._auto_order}"`',
            *(f"{table[f'{name} {rule}'].mean():.1f}" for rule in ("auto", "adaptive", "high")),
            f"{table[f'{name} auto'].quantile(0.1):.0f}", f"{table[f'{name} auto'].min():.0f}",
        )
        for name, method in others.items()
    ]  # fmt: skip
    header = ["method", "its rule", "mean", 'mean with `"adaptive"`', "mean at order 0.8 √n"]
    return markdown_table([*header, "lowest tenth", "worst"], rows)


def unit_roots(study: Study) -> str:
    """The size of the 5% tests, on fits with a unit root imposed."""
    tests = {test: nu.UnitRoot(test, draws=99) for test in ("union", "adf", "dfgls")}

    def measure(series: RealSeries, order: int, options: dict[str, Any]) -> dict[str, float]:
        process = FittedAR.with_unit_root(series, order).process
        options |= {"reps": options["reps"] // 2 + 1}
        rates = nu.monte_carlo(process, tests, progress=False, **options).to_pandas()
        upper = coverage(process, tails="upper", **options)
        return dict(zip(tests, 100 * rates["rejection_rate"], strict=True)) | {"bound": 100 - upper}

    table = study.run(measure, study.orders)
    rows = [
        (name, *(f"{part[test].mean():.1f} ({part[test].max():.1f})" for test in (*tests, "bound")))
        for name, part in _groups(table)
    ]
    return markdown_table(["processes", *(f"`{test}`" for test in tests), "upper bound"], rows)


PARTS = {
    part.__name__: part
    for part in (default, short, start, any_start, bounds, bic, methods, unit_roots)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:12}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file")
    parser.add_argument("--end", help="the last date to use")
    parser.add_argument("--log", nargs="+", default=[], metavar="COLUMN")
    parser.add_argument("--orders", nargs="+", type=int, default=[4, 8, 12], help="of the fits")
    parser.add_argument("--reps", type=int, default=1000, help="for each process")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=["default"], metavar="PART")
    parser.add_argument("--publish", metavar="NAME", help=f"write sections NAME PART of {PAGE}")
    given = parser.parse_args()
    warnings.simplefilter("ignore", nu.NearUnityWarning)
    try:
        study = Study(real_series(given.file, given.end, given.log), given.orders, given.reps)
        for name in given.parts:
            text = PARTS[name](study)
            if given.publish:
                publish(PAGE, f"{given.publish} {name}", text)
            else:
                print(f"{PARTS[name].__doc__}\n\n{text}\n", flush=True)
    except (nu.NearUnityError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
