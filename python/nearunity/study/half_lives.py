"""From what a method finds for α to the half-life, as `Interval.half_life` has it."""

from dataclasses import astuple

import numpy as np

from nearunity._base.types import Floats
from nearunity.methods.batch import Settings
from nearunity.methods.engine import Record
from nearunity.persistence import measures


def half_lives(values: Floats, record: Record, settings: Settings, alphas: Floats) -> Floats:
    """`alphas`, like the result, has the rows estimate, low and high. The ends may be NaN."""
    found = np.full(alphas.shape, np.nan)
    for column, alpha in enumerate(alphas.T.tolist()):
        if column not in record.failures and np.isfinite(alpha[0]):
            region = measures.confidence_region(
                values[:, column], int(record.order[column]), settings, measures.Estimate(*alpha)
            )
            found[:, column] = astuple(measures.half_life(region, settings.tails))
    return found
