"""Unit-root tests and explosive episodes, as text and HTML."""

import math
from collections.abc import Mapping
from typing import Any

from nearunity.report import digits, labels
from nearunity.report.html import sheet_html
from nearunity.report.labels import label
from nearunity.report.sheet import Sheet, grouped
from nearunity.report.text import sheet_text
from nearunity.unitroot.episodes import ExplosiveEpisodes
from nearunity.unitroot.result import TestResult, TestResults

Result = TestResult | TestResults | ExplosiveEpisodes

_TEST_WORDS = {"adf": "ADF", "dfgls": "DF-GLS", "union": "union"}
_MOST_TEXT_ROWS = 200
_MOST_HTML_ROWS = 60
_SIZE = 0.05
_LONG_ORDER = 6


def _pvalue(pvalue: float) -> str:
    return "<0.0001" if pvalue < 0.0001 else digits.fixed(pvalue, 4)


def _source(result: TestResult | ExplosiveEpisodes) -> str:
    if not result.draws:
        return "tables of the limit laws"
    return f"wild bootstrap, {result.draws:,} draws, seed {result.seed}"


def _model(result: TestResult, order: str) -> str:
    rule = f" by {result.order_rule.upper()}" if result.order_rule else ""
    return f"order{order}{rule}, trend {result.trend} ({labels.TREND_WORDS[result.trend]})"


def _test_row(test: str, numbers: Mapping[str, Any]) -> list[str]:
    points = [digits.fixed(point, 3) for point in numbers["critical_values"].values()]
    statistic = digits.fixed(numbers["statistic"], 3)
    return [_TEST_WORDS[test], statistic, _pvalue(numbers["pvalue"]), *points]


def _verdict(result: TestResult) -> str:
    if result.pvalue > _SIZE:
        verdict = (
            "A unit root is not rejected at the 5% level. That is no proof of one: slow mean "
            "reversion often gives the same answer."
        )
        if result.order_rule == "maic" and result.order >= _LONG_ORDER:
            verdict += (
                " So does fast reversion when MAIC takes a long order, as here; order='bic' has "
                "more power then, but can mistake a noisy random walk for it."
            )
        return verdict
    anchor = {"n": "zero", "c": "its mean", "ct": "its trend"}[result.trend]
    if result.hedge_ratio is not None:
        return "A unit root in the spread is rejected at the 5% level: cointegration is shown."
    return f"A unit root is rejected at the 5% level: the series reverts to {anchor}."


def _test_sheet(result: TestResult) -> Sheet:
    title = labels.titled("Unit-root test", result.name)
    if result.error:
        return Sheet(title, [], paragraphs=[f"No test: {label(result.error)}"])
    tests = {result.test: vars(result), **result.parts}
    return Sheet(
        title,
        [
            ("Sample", labels.sample_words(result)),
            ("Model", _model(result, f" {result.order}")),
            ("P-value", _source(result)),
        ],
        ["", "statistic", "p-value", *(f"{size} point" for size in result.critical_values)],
        "lrrrrr",
        [_test_row(*test) for test in tests.items()],
        [
            _verdict(result),
            "How persistent is it? For α and the half-life, with their intervals, use "
            "nu.interval(y) or `nearunity interval FILE`.",
        ],
        [label(warning) for warning in result.warnings],
    )


def table_warnings(table: TestResults) -> list[str]:
    own = (
        (label(name), [row.error] if row.error else row.warnings)
        for name, row in zip(table.names, table, strict=True)
    )
    return [*grouped(own), *table.warnings]


def _table_sheet(table: TestResults, most: int | None) -> Sheet:
    count, title = len(table), f"Unit-root tests of {len(table):,} series"
    if not count:
        return Sheet(title, [])
    cut = most // 2 if most is not None and count > most else 0
    cells = []
    for i in [*range(cut), *range(count - cut, count)] if cut else range(count):
        row, adjusted = table[i], table.adjusted_pvalue[i]
        numbers = [f"{row.length:,}", str(row.order), digits.fixed(row.statistic, 3)]
        numbers += [_pvalue(row.pvalue), _pvalue(adjusted)]
        numbers += ["rejected" if adjusted <= _SIZE else "not rejected"]
        cells.append([label(table.names[i]), *(["-"] * 6 if row.error else numbers)])
    rejected = int((table.adjusted_pvalue <= _SIZE).sum())
    paragraphs = [
        f"A unit root is rejected for {rejected:,} of {count:,} series, at a false discovery rate "
        "of 5%. To fail to reject one is no proof of it.",
        "How persistent are they? For α and the half-life, with their intervals, use "
        "nu.intervals(data) or `nearunity interval FILE`.",
    ]
    if cut:
        cells.insert(cut, ["..."] + [""] * 6)
        paragraphs.append(f"{count - 2 * cut:,} rows are not shown; to_pandas() has them all.")
    first = table[0]
    given = "" if first.order_rule else " as given"
    test = "union of ADF and DF-GLS" if first.test == "union" else _TEST_WORDS[first.test]
    return Sheet(
        title,
        [("Test", test), ("Model", _model(first, given)), ("P-value", _source(first))],
        ["series", "n", "order", "statistic", "p-value", "adjusted", "unit root"],
        "lrrrrrl",
        cells,
        paragraphs,
        table_warnings(table),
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


def _episodes_sheet(result: ExplosiveEpisodes) -> Sheet:
    windows = f"{result.windows:,} of at least {result.min_window:,} rows, order {result.order}"
    facts = [("Sample", labels.sample_words(result)), ("Windows", windows)]
    for name, pvalue in (("gsadf", result.pvalue), ("sadf", result.sadf_pvalue)):
        text = digits.fixed(getattr(result, name), 4)
        if not math.isnan(pvalue):
            point = digits.fixed(result.critical_values[name], 4)
            text += f", p-value {_pvalue(pvalue)}, {digits.percent(result.level)} point {point}"
        facts.append((name.upper(), text))
    rows = [
        [*map(label, episode), f"{run.last - run.first + 1:,}", f"{result.bsadf[run.peak]:.2f}"]
        for episode, run in zip(result.episodes, result._runs, strict=True)
    ]
    significant = result.pvalue <= 1 - result.level + 1e-15
    if not result.draws:
        found = "With draws=0 there are no critical values, and so no episodes."
    elif rows:
        found = f"{len(rows):,} explosive episode{'s' * (len(rows) > 1)}"
        found += "; the last is still going on." if result.end == result.episodes[-1].end else "."
        found += " GSADF, which looks at the peak alone, does not reject." * (not significant)
    else:
        found = "No explosive episode."
        found += " GSADF rejects, but on a run too short to count as one." * significant
    if result.draws:
        facts.insert(2, ("P-value", _source(result)))
    return Sheet(
        labels.titled("Explosive episodes", result.name),
        facts,
        ["start", "peak", "end", f"{result.unit}s", "BSADF"] if rows else [],
        "lllrr",
        rows,
        [f"{found} {_dating(result)}" if result.draws else found],
        [label(warning) for warning in result.warnings],
        named_columns=3,
    )


def sheet(result: Result, most: int | None = None) -> Sheet:
    """With more than `most` series, the middle ones are left out."""
    if isinstance(result, TestResults):
        return _table_sheet(result, most)
    return _test_sheet(result) if isinstance(result, TestResult) else _episodes_sheet(result)


def summary(result: Result) -> str:
    return sheet_text(sheet(result, _MOST_TEXT_ROWS))


def html(result: Result) -> str:
    return sheet_html(sheet(result, _MOST_HTML_ROWS))
