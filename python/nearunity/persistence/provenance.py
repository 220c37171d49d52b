"""From one column of the engine's arrays to the fields of a result."""

from typing import Any, NamedTuple

import numpy as np

from nearunity._base.diagnostics import reported
from nearunity._base.results import Details
from nearunity.data.series import Series
from nearunity.methods.batch import Settings
from nearunity.methods.engine import Record, SetRecord
from nearunity.methods.protocols import Method
from nearunity.model.batch_fit import fit_batch
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import REASONS
from nearunity.model.sample import Sample


class Provenance(NamedTuple):
    """All that is needed to analyse a result's series further."""

    series: Series
    sample: Sample
    method: Method
    settings: Settings
    stream: int = 0  # of its random numbers

    def __reduce__(self) -> tuple[Any, ...]:
        """Without a hedge the sample is the series, which need not be pickled twice."""
        if self.sample.legs or not np.array_equal(self.sample.y[:, 0], self.series.values):
            return Provenance, tuple(self)
        return _unhedged, (self.series, *self[2:])


def _unhedged(series: Series, method: Method, settings: Settings, stream: int) -> Provenance:
    return Provenance(series, Sample(series.values[:, None]), method, settings, stream)


def plain_label(series: Series, position: int) -> Any:
    label = series.label(position)
    return label.item() if hasattr(label, "item") else label


def sample_fields(series: Series) -> dict[str, Any]:
    length = len(series.values)
    start, end = plain_label(series, 0), plain_label(series, length - 1)
    return {"name": series.name, "length": length, "start": start, "end": end, "unit": series.unit}


def break_positions(mean: MeanTerms, record: Record, column: int) -> tuple[int, ...]:
    return (record.dates[column],) if mean.search else mean.breaks


def model_fields(source: Provenance, record: Record, column: int) -> dict[str, Any]:
    """Those that an interval and a test share."""
    series, sample, mean = source.series, source.sample, source.settings.mean
    return {
        "order": int(record.order[column]),
        "breaks": tuple(plain_label(series, at) for at in break_positions(mean, record, column)),
        "period": round(mean.seasonal_period, 2) if mean.seasonal_terms else None,
        "outliers": tuple(plain_label(series, position) for position in mean.outliers),
        "hedge_ratio": sample.ratios[:, 0] if sample.legs else None,
        "_source": source,
        **reported([*series.axis.diagnostics, *record.diagnostics.get(column, ())]),
    }


def interval_fields(source: Provenance, solved: SetRecord, column: int) -> dict[str, Any]:
    order, mean = int(solved.order[column]), source.settings.mean
    details, share = solved.extras(column)
    if source.sample.legs:
        # The classical t of a unit root in the spread, in a regression with no constant.
        fits = fit_batch(mean.deviations(source.sample.y), order, MeanTerms("n"))
        details = details | {"engle_granger": float((fits.alpha[0] - 1) / fits.se[0])}
    return model_fields(source, solved, column) | {
        "low": float(solved.low[column]),
        "high": float(solved.high[column]),
        "pieces": solved.pieces(column),
        "estimate": float(solved.estimate[column]),
        "ols": float(solved.ols[column]),
        "order_reason": REASONS[solved.order_reason[column]],
        "nobs": len(source.sample.y) - order - solved.dropped.get(column, 0),
        "details": Details(details),
        "_unit_root_share": share,
        "_break_positions": break_positions(mean, solved, column),
    }
