"""What a printed result says, apart from how text, HTML or LaTeX lays it out."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from nearunity.model.order import GIVEN
from nearunity.persistence.measures import Estimate
from nearunity.persistence.result import Interval, prepare_measures
from nearunity.persistence.table import Intervals
from nearunity.report import digits, labels, meaning
from nearunity.report.labels import label
from nearunity.report.mean_terms import break_sentences, mean_words

_FIRST_HEADINGS = {"series": "series", "methods": "method", "windows": "window end"}


@dataclass(frozen=True)
class Sheet:
    """`align` has an "l" or "r" for each column. The first `named_columns` may hold names."""

    title: str
    facts: list[tuple[str, str]]
    header: list[str] = field(default_factory=list)
    align: str = ""
    rows: list[list[str]] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    named_columns: int = 1


def _method(result: Interval) -> str:
    parts = [labels.method_words(result)]
    size = result.details.get("block_size")
    if size is not None and f"block_size={size}" not in parts[0]:
        parts.append(f"blocks of {size}")
    if result.details.get("law") == "coarse" and "law=" not in parts[0]:
        parts.append("coarse law")
    if result._source is not None and result._source.method.is_random:
        parts.append(f"seed {result.seed}")
    return ", ".join(parts)


def _trend(result: Interval) -> str:
    return f"{result.trend} ({labels.TREND_WORDS[result.trend]})"


def _facts(result: Interval) -> list[tuple[str, str]]:
    return [
        ("Sample", labels.sample_words(result)),
        *([("Spread", labels.spread_words(result))] if result.hedge_ratio is not None else []),
        ("Model", f"order {result.order}, trend {_trend(result)}"),
        *([("Mean", terms)] if (terms := mean_words(result)) else []),
        *([("Order", result.order_reason)] if result.order_reason != GIVEN else []),
        ("Method", _method(result)),
    ]


def size_row(name: str, measure: Estimate) -> list[str]:
    return [name, digits.size(measure.estimate, measure), digits.size_range(measure)]


def alpha_row(name: str, result: Interval) -> list[str]:
    decimals = meaning.alpha_decimals(result)
    return [name, digits.fixed(result.estimate, decimals), meaning.alpha_set(result, decimals)]


def single_sheet(
    result: Interval, subject: str, rows: list[list[str]], paragraphs: list[str]
) -> Sheet:
    header = ["", "estimate", labels.level_words(result)]
    title = labels.titled(subject, result.name)
    return Sheet(title, _facts(result), header, "lrl", rows, paragraphs, list(result.warnings))


def interval_sheet(result: Interval) -> Sheet:
    if result.error:
        title = labels.titled("Persistence", result.name)
        return Sheet(title, [], paragraphs=[f"No interval: {label(result.error)}"])
    root = result.largest_root
    estimate, low, high = (
        digits.fixed(value, digits.decimals_near_one(root))
        for value in (root.estimate, root.low, root.high)
    )
    rows = [
        alpha_row("α (sum of AR coefficients)", result),
        size_row(f"half-life ({result.unit}s)", result.half_life),
        size_row("cumulative response", result.cumulative_response),
        ["largest root", estimate, digits.bracketed(low, high)],
    ]
    if meaning.lingers(result):
        rows.insert(2, size_row(f"slow half-life ({result.unit}s)", result.slow_half_life))
    if result.ols != result.estimate:
        rows.append(["α by OLS", digits.fixed(result.ols, meaning.alpha_decimals(result)), ""])
    return single_sheet(
        result,
        "Persistence",
        rows,
        meaning.interpretation(result) + break_sentences(result) + meaning.advice(result),
    )


def grouped(messages: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """Each message once, after the names that it is about, unless that is all of them."""
    owners, count = defaultdict(list), 0
    for name, own in messages:
        count += 1
        for message in own:
            owners[message].append(name)
    return [
        label(message if len(names) == count else f"{labels.listing(names)}: {message}")
        for message, names in owners.items()
    ]


def table_warnings(names: Sequence[str], rows: Sequence[Interval]) -> list[str]:
    return grouped(
        (name, [row.error] if row.error else row.warnings)
        for name, row in zip(names, rows, strict=True)
    )


def _shared_decimals(rows: Sequence[Interval]) -> int:
    """The decimals that every row gets at least. A more exact row has more."""
    needed = [meaning.alpha_decimals(row) for row in rows if not row.error] or [3]
    return min(statistics.median_high(needed), min(needed) + 1)


def _table_facts(table: Intervals, rows: Sequence[Interval]) -> list[tuple[str, str]]:
    first = next((row for row in rows if not row.error), rows[0])
    facts = [("Method", labels.method_words(first))] if table.kind != "methods" else []
    if table.kind == "methods":
        facts.append(("Sample", labels.sample_words(first)))
    elif table.kind == "windows":
        facts.append(("Windows", f"{len(table):,} of {first.length:,} {first.unit}s each"))
    facts.append(("Trend", _trend(first)))
    if terms := mean_words(first, dated=table.kind == "methods"):
        facts.append(("Mean", terms))
    if legs := labels.leg_names(first):
        facts.append(("Against", ", ".join(legs)))
    if any(row._source and row._source.method.is_random for row in rows):
        facts.append(("Seed", str(first.seed)))
    return facts


def table_title(table: Intervals) -> str:
    if table.kind == "series" or not len(table):
        return f"Persistence of {len(table):,} {table.kind}"
    subject = "Rolling persistence" if table.kind == "windows" else "Persistence"
    return labels.titled(subject, table[0].name) + " by method" * (table.kind == "methods")


def table_sheet(table: Intervals, most: int | None = None) -> Sheet:
    """With more than `most` rows, the middle ones are left out."""
    count = len(table)
    if not count:
        return Sheet(table_title(table), [])
    cut = most // 2 if most is not None and count > most else 0
    shown = [*range(cut), *range(count - cut, count)] if cut else range(count)
    rows, names = [table[i] for i in shown], [label(table.names[i]) for i in shown]
    prepare_measures(rows)
    good = [row for row in rows if not row.error] or rows
    decimals, first = _shared_decimals(rows), good[0]
    units, tails = ({getattr(row, name) for row in good} for name in ("unit", "tails"))

    def own(row: Interval) -> int:
        return max(decimals, meaning.alpha_decimals(row))

    def life(row: Interval, measure: Estimate) -> str:
        return digits.size(measure.estimate, measure) + (f" {row.unit}s" if len(units) > 1 else "")

    level = digits.percent(first.level)
    columns: list[tuple[str, str, Callable[[Interval], str]]] = [
        ("order", "r", lambda row: str(row.order)),
        ("α", "l", lambda row: digits.fixed(row.estimate, own(row))),
        (f"{level} interval", "l", lambda row: meaning.alpha_set(row, own(row))),
        ("half-life", "r", lambda row: life(row, row.half_life)),
        (f"{level} interval", "l", lambda row: digits.size_range(row.half_life)),
    ]
    if two_speeds := any(meaning.lingers(row) for row in rows):
        columns += [
            ("slow half-life", "r", lambda row: life(row, row.slow_half_life)),
            (f"{level} interval", "l", lambda row: digits.size_range(row.slow_half_life)),
        ]
    if table.kind == "series" and any(row.breaks for row in rows):
        columns[:0] = [("breaks", "l", lambda row: ", ".join(map(label, row.breaks)))]
    if first.hedge_ratio is not None:
        columns[:0] = [("hedge ratio", "r", labels.ratio_words)]
    if table.kind == "series":
        columns[:0] = [("n", "r", lambda row: f"{row.length:,}")]
        if any(row.start != 0 for row in good):
            columns[:0] = [("sample", "l", lambda row: f"{label(row.start)} to {label(row.end)}")]
    cells = [
        [name, *("-" if row.error else cell(row) for *_, cell in columns), meaning.unit_root(row)]
        for name, row in zip(names, rows, strict=True)
    ]
    paragraphs = [f"Half-lives are in {first.unit}s."] if len(units) == 1 else []
    if two_speeds:
        paragraphs.append(
            "The slow one is that of what is left of a shock once its fast part is gone."
        )
    if tails <= {"lower", "upper"}:
        paragraphs.append(f"Each interval is a one-sided {labels.level_words(first)}.")
    if table.estimates:
        points = [f"{label(key)} {digits.fixed(x, decimals)}" for key, x in table.estimates.items()]
        paragraphs.append(f"Point estimates of α without an interval: {'; '.join(points)}.")
    if table.pvalues:
        tests = [f"{label(key)} {digits.fixed(p, 4)}" for key, p in table.pvalues.items()]
        paragraphs.append(f"P-values of tests: {'; '.join(tests)}.")
    if cut:
        cells.insert(cut, ["..."] + [""] * (len(columns) + 1))
        paragraphs.append(f"{count - 2 * cut:,} rows are not shown; to_pandas() has them all.")
    return Sheet(
        table_title(table),
        _table_facts(table, rows),
        [_FIRST_HEADINGS[table.kind], *(column[0] for column in columns), "unit root"],
        f"l{''.join(column[1] for column in columns)}l",
        cells,
        [" ".join(paragraphs)] if paragraphs else [],
        table_warnings(names, rows),
    )
