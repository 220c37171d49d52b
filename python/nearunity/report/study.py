"""A Monte Carlo study as text, HTML or JSON."""

import json
import math

from nearunity._base.results import plain
from nearunity.report.html import sheet_html
from nearunity.report.labels import label
from nearunity.report.sheet import Sheet
from nearunity.report.text import sheet_text
from nearunity.study.result import Study

_NAMES = ("process", "n", "method")
_STATISTICS = (
    "coverage", "coverage_se", "mean_length", "median_length", "corrected_length", "bias",
    "median_bias", "rmse", "rejection_rate", "rejection_rate_se", "failures",
)  # fmt: skip


def _figure(name: str, value: float) -> str:
    return "" if math.isnan(value) else f"{value:.{0 if name == 'failures' else 4}f}"


def _sheet(study: Study) -> Sheet:
    """Without the statistics that no cell has."""
    cells, level = study._cells, study._cells[0].names["level"]
    columns = {name: [label(cell.names[name]) for cell in cells] for name in _NAMES}
    for name in _STATISTICS:
        figures = [_figure(name, cell.statistics.get(name, math.nan)) for cell in cells]
        if any(figures) and (name != "median_bias" or "half_life" in cells[0].names):
            columns[name] = figures
    paragraphs = [
        label(
            f"{count:,} failed for {cell.names['method']} on {cell.names['process']}, "
            f"n={cell.names['n']}: {reason}"
        )
        for cell in cells
        for reason, count in cell.reasons.items()
    ]
    if "half_life" in cells[0].names:
        paragraphs.insert(0, "Estimates and intervals are of the half-life, in periods.")
    if "rejection_rate" in columns:
        paragraphs.insert(0, f"A test rejects at a p-value of {1 - level:g} or less.")
    return Sheet(
        f"Monte Carlo study: {study.reps:,} replications, level {level:g}, seed {study.seed}, "
        f"results of revision {study.revision}",
        [],
        list(columns),
        "lrl".ljust(len(columns), "r"),
        [list(row) for row in zip(*columns.values(), strict=True)],
        paragraphs,
        [label(warning) for warning in study._cautions],
        named_columns=len(_NAMES),
    )


def study_summary(study: Study) -> str:
    return sheet_text(_sheet(study))


def study_html(study: Study) -> str:
    return sheet_html(_sheet(study))


def study_json(study: Study) -> str:
    return json.dumps(plain(study.to_pandas().to_dict("records")), indent=2)
