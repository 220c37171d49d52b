"""A pooled interval: on screen its measures, and in print its table."""

from nearunity.model.order import GIVEN
from nearunity.panel.result import PooledInterval
from nearunity.report import labels, meaning
from nearunity.report.labels import label
from nearunity.report.sheet import Sheet, View, listed_columns
from nearunity.report.sheets.interval import alpha_row, size_row
from nearunity.report.sheets.intervals import homogeneity_words, table_sheet


def pooled_sheet(result: PooledInterval, view: View) -> Sheet:
    if view.paper:
        return table_sheet(result.table, view)
    batches = [part.batch for part in result._fit.parts]
    terms = ["mean"] * (result.trend != "n") + ["trend"] * (result.trend == "ct")
    terms += ["seasons"] * any(batch.settings.mean.seasonal_terms for batch in batches)
    separate = ", ".join([*terms, "variance and lags"])
    aside = sum(len(batch.settings.mean.outliers) * batch.count for batch in batches)
    facts = [
        ("Series", labels.listing([label(name) for name in result.series], 6)),
        ("Sample", labels.sample_words(result) + f"; {aside:,} values set aside" * bool(aside)),
        ("Model", f"order {result.order}; each series has its own {separate}"),
        *[("Order", result.order_reason)] * (result.order_reason != GIVEN),
        ("Method", f"{result.method}, seed {result.seed}"),
    ]
    rows = [
        alpha_row("pooled α", result),
        size_row(f"half-life ({result.unit}s)", result.half_life, result.length),
        size_row("cumulative response", result.cumulative_response),
        ["α by within OLS", meaning.alpha_text(result, result.ols), ""],
    ]
    return Sheet(
        f"Pooled persistence of {len(result.series):,} series",
        facts,
        listed_columns(["", "estimate", labels.level_words(result)], "lrl", stubs=0),
        rows,
        [*meaning.interpretation(result), *homogeneity_words(result)],
        list(map(label, result.warnings)),
    )
