"""From a series and `against` to its spread."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nearunity._base.arguments import check_missing
from nearunity._base.errors import InputError
from nearunity._base.types import Bools, Data, Floats
from nearunity.data.alignment import as_legs, where_legs_are_known
from nearunity.data.series import Series, complete
from nearunity.model.hedge import Hedge
from nearunity.model.mean_options import MeanOptions

ONLY_A_TREND = (
    "a fitted hedge (against) goes with a trend, but not with breaks, seasons or outliers. Use a "
    "stretch without them; or, if the ratio is known, pass the spread itself."
)


class Spread(NamedTuple):
    """y less `ratio` times its legs, on the rows of y that are `kept`."""

    series: Series
    ratio: Floats
    hedge: Hedge
    kept: Bools


def spread_of(whole: Series, against: Data, missing: str, options: MeanOptions) -> Spread:
    """On the rows where all are known. A hole in a leg counts as one in the series."""
    legs, missing = as_legs(against, whole), check_missing(missing)
    if options.terms:
        raise InputError(ONLY_A_TREND)
    known = where_legs_are_known(whole, legs)
    try:
        series = complete(known, missing)
    except InputError as error:
        complete(whole, missing)
        raise InputError(str(error).replace("the series", "against", 1)) from None
    kept = np.isfinite(known.values)
    rows = np.asfortranarray(legs.values[kept])
    hedge = Hedge(rows[..., None], tuple(legs.names))
    found = hedge.spreads(series.values[:, None], options.at(series).regressors(len(rows)))
    if found.faults:
        raise InputError(found.faults[0])
    ratio = found.ratios[:, 0]
    ratio.flags.writeable = False
    return Spread(replace(series, values=series.values - rows @ ratio), ratio, hedge, kept)
