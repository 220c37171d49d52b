"""Unit-root tests and explosive episodes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from nearunity._base.spelling import option, spelled_as
from nearunity.report import cells, digits, labels
from nearunity.report.cells import Cell
from nearunity.report.labels import label
from nearunity.report.mean_terms import mean_words
from nearunity.report.sheet import Sheet, View, listed_columns
from nearunity.unitroot.episodes import ExplosiveEpisodes
from nearunity.unitroot.result import VERDICT_SIZE, TestResult, TestResults

_TEST_WORDS = {"adf": "ADF", "dfgls": "DF-GLS", "union": "union"}
_TABLE_HEADINGS = {
    "name": "series", "sample": "sample", "n": "n", "breaks": "breaks",
    "hedge_ratio": "hedge ratio", "order": "order", "statistic": "statistic", "pvalue": "p-value",
    "adjusted_pvalue": "adjusted", "unit_root": "unit root",
}  # fmt: skip
_LONG_ORDER = 6
_SAME_FLAGS = "`nearunity interval`, with the same series, mean terms and hedge."


def _source(result: TestResult | ExplosiveEpisodes) -> str:
    if not result.draws:
        return "tables of the limiting distributions"
    return f"wild bootstrap, {result.draws:,} draws, seed {result.seed}"


def _model(result: TestResult, order: str) -> str:
    rule = f" by {result.order_rule.upper()}" if result.order_rule else ""
    return f"order{order}{rule}, trend {labels.trend_words(result.trend)}"


def _terms(result: TestResult, single: bool) -> list[tuple[str, str]]:
    facts = [("Mean", mean_words(result, dated=single))]
    if result.hedge_ratio is not None:
        legs = labels.listing(labels.leg_names(result))
        facts.append(("Spread", labels.spread_words(result)) if single else ("Against", legs))
    return [(name, words) for name, words in facts if words]


def _test_row(test: str, numbers: Mapping[str, Any]) -> list[Cell]:
    points = [cells.fixed(point, 3) for point in numbers["critical_values"].values()]
    statistic = cells.fixed(numbers["statistic"], 3)
    return [_TEST_WORDS[test], statistic, cells.pvalue(numbers["pvalue"]), *points]


def _verdict(result: TestResult) -> str:
    if result.pvalue > VERDICT_SIZE:
        verdict = (
            "A unit root is not rejected at the 5% level. That is no proof of one: slow mean "
            "reversion often gives the same answer."
        )
        if result.order_rule == "maic" and result.order >= _LONG_ORDER:
            verdict += (
                " So does fast reversion when MAIC takes a long order, as here; "
                f"{option('order', 'bic')} has more power then, but can mistake a noisy random "
                "walk for it."
            )
        return verdict
    anchor = {"n": "zero", "c": "its mean", "ct": "its trend"}[result.trend]
    anchor += f", which has {'breaks' if result.breaks[1:] else 'a break'}" * bool(result.breaks)
    if result.hedge_ratio is not None:
        return "A unit root in the spread is rejected at the 5% level: cointegration is shown."
    return f"A unit root is rejected at the 5% level: the series reverts to {anchor}."


def test_sheet(result: TestResult, view: View) -> Sheet:
    title = labels.titled("Unit-root test", result.name)
    if result.error:
        return Sheet(title, paragraphs=[f"No test: {label(result.error)}"])
    tests = {result.test: vars(result), **result.parts}
    points = {f"critical_{size[:-1]}": f"{size} point" for size in result.critical_values}
    headings = {"test": "", "statistic": "statistic", "pvalue": "p-value", **points}
    return Sheet(
        title,
        [
            ("Sample", labels.sample_words(result)),
            ("Model", _model(result, f" {result.order}")),
            *_terms(result, single=True),
            ("P-value", _source(result)),
        ],
        listed_columns(headings, "lrrrrr"),
        [_test_row(*test) for test in tests.items()],
        [
            _verdict(result),
            "How persistent is it? For α and the half-life, with their intervals, use "
            + spelled_as("this result's interval().", _SAME_FLAGS),
        ],
        [label(warning) for warning in result.warnings],
    )


def _table_row(table: TestResults, i: int, verdict: str) -> list[Cell]:
    row = table[i]
    figures: list[Cell] = [labels.span_words(row), f"{row.length:,}"]
    figures += [
        ", ".join(map(label, row.breaks)),
        "" if row.hedge_ratio is None else cells.significant(row.hedge_ratio.tolist()),
        str(row.order),
        cells.fixed(row.statistic, 3),
        *map(cells.pvalue, (row.pvalue, table.adjusted_pvalue[i])),
    ]
    return [label(table.names[i]), *([cells.MISSING] * 8 if row.error else figures), verdict]


def tests_sheet(table: TestResults, view: View) -> Sheet:
    count, title = len(table), f"Unit-root tests of {len(table):,} series"
    if not count:
        return Sheet(title)
    shown, verdicts = view.rows(count), table._verdicts
    columns = listed_columns(_TABLE_HEADINGS, "llrlrrrrrl")
    first = next((row for row in table if not row.error), table[0])
    wanted = {
        "sample": False,
        "breaks": bool(first.breaks),
        "hedge_ratio": first.hedge_ratio is not None,
    }
    columns = [replace(column, shown=wanted.get(column.key, True)) for column in columns]
    rejected = verdicts.count("rejected")
    paragraphs = [
        f"A unit root is rejected for {rejected:,} of {count:,} series, at a false discovery rate "
        "of 5%. To fail to reject one is no proof of it.",
        "How persistent are they? For α and the half-life, with their intervals, use "
        + spelled_as("each row's interval().", _SAME_FLAGS),
    ]
    samples = {labels.sample_words(table[i]) for i in shown if not table[i].error}
    once = [("Sample", words) for words in samples if view.paper and len(samples) == 1]
    given = "" if first.order_rule else " as given"
    test = "union of ADF and DF-GLS" if first.test == "union" else _TEST_WORDS[first.test]
    return Sheet(
        title,
        [
            ("Test", test),
            *once,
            ("Model", _model(first, given)),
            *_terms(first, single=False),
            ("P-value", _source(first)),
        ],
        columns,
        [_table_row(table, i, verdicts[i]) for i in shown],
        paragraphs,
        [*labels.row_warnings(table.names, table), *map(label, table.warnings)],
        notes=["The verdicts hold the false discovery rate to 5%."],
        omitted=count - len(shown),
    )


def _dating(result: ExplosiveEpisodes) -> str:
    chance = digits.percent(1 - result.level)
    run = f"An episode is a run of at least {result.min_duration} {result.unit}s with BSADF over "
    if result.pointwise:
        return (
            f"{run}that date's own {digits.percent(result.level)} point. The chance that a random "
            f"walk shows one somewhere is well over {chance}."
        )
    return (
        f"{run}{digits.fixed(result.threshold[-1], 2)}. A random walk with changes of these sizes "
        f"shows one with a chance of {chance}."
    )


def episodes_sheet(result: ExplosiveEpisodes, view: View) -> Sheet:
    windows = f"{result.windows:,} of at least {result.min_window:,} rows, order {result.order}"
    facts = [("Sample", labels.sample_words(result)), ("Windows", windows)]
    for name, pvalue in (("gsadf", result.pvalue), ("sadf", result.sadf_pvalue)):
        text = digits.fixed(getattr(result, name), 4)
        if not math.isnan(pvalue):
            point = digits.fixed(result.critical_values[name], 4)
            text += f", p-value {cells.pvalue(pvalue).text}"
            text += f", {digits.percent(result.level)} point {point}"
        facts.append((name.upper(), text))
    rows = [
        [
            *map(label, episode),
            f"{run.last - run.first + 1:,}",
            cells.fixed(result.bsadf[run.peak], 2),
        ]
        for episode, run in zip(result.episodes, result._runs, strict=True)
    ]
    significant = result.pvalue <= 1 - result.level + 1e-15
    if not result.draws:
        found = f"With {option('draws', 0)} there are no critical values, and so no episodes."
    elif rows:
        found = f"{len(rows):,} explosive episode{'s' * (len(rows) > 1)}"
        found += "; the last is still going on." if result.end == result.episodes[-1].end else "."
        found += " GSADF, which looks at the peak alone, does not reject." * (not significant)
    else:
        found = "No explosive episode."
        found += " GSADF rejects, but on a run too short to count as one." * significant
    if result.draws:
        facts.insert(2, ("P-value", _source(result)))
    paragraphs = [f"{found} {_dating(result)}" if result.draws else found]
    headings = {end: end for end in ("start", "peak", "end")}
    return Sheet(
        labels.titled("Explosive episodes", result.name),
        facts,
        listed_columns(headings | {"duration": f"{result.unit}s", "bsadf": "BSADF"}, "lllrr", 3),
        rows,
        paragraphs,
        [label(warning) for warning in result.warnings],
        notes=paragraphs,
    )
