"""From one column of the engine's arrays to the fields of an `Interval`."""

from typing import Any, NamedTuple

from nearunity._base.results import Details
from nearunity._base.types import Floats
from nearunity.data.series import Series
from nearunity.methods.batch import Settings
from nearunity.methods.engine import SetRecord
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.order import REASONS


class Provenance(NamedTuple):
    """All that is needed to test further values of α."""

    values: Floats
    method: IntervalMethod
    settings: Settings


def plain_label(series: Series, position: int) -> Any:
    label = series.label(position)
    return label.item() if hasattr(label, "item") else label


def findings(
    series: Series, method: IntervalMethod, settings: Settings, solved: SetRecord, column: int
) -> dict[str, Any]:
    order, mean = int(solved.order[column]), settings.mean
    breaks = (solved.dates[column],) if mean.search else mean.breaks
    own = (caution.message for caution in solved.cautions if caution.is_about(column))
    return {
        "low": float(solved.low[column]),
        "high": float(solved.high[column]),
        "pieces": solved.pieces(column),
        "estimate": float(solved.estimate[column]),
        "ols": float(solved.ols[column]),
        "order": order,
        "order_reason": REASONS[solved.order_reason[column]],
        "breaks": tuple(plain_label(series, position) for position in breaks),
        "period": mean.period if mean.period > 1 else None,
        "outliers": tuple(plain_label(series, position) for position in mean.outliers),
        "nobs": len(series.values) - order - solved.dropped.get(column, 0),
        "details": Details(solved.details(column)),
        "warnings": (*series.axis.warnings, *own),
        "_source": Provenance(series.values, method, settings),
        "_series": series,
        "_break_positions": breaks,
    }
