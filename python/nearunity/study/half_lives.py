"""From what a method finds for α to the half-life, as `Interval.half_life` has it."""

from dataclasses import astuple

import numpy as np

from nearunity._base.types import Floats, Ints
from nearunity.methods.batch import Settings
from nearunity.methods.engine import Record
from nearunity.methods.protocols import Method
from nearunity.persistence import measures
from nearunity.persistence.distribution import confidence_distributions
from nearunity.persistence.estimate import Estimate


def half_lives(
    values: Floats,
    record: Record,
    method: Method,
    settings: Settings,
    streams: Ints,
    alphas: Floats,
) -> Floats:
    """`alphas`, like the result, has the rows estimate, low and high. The ends may be NaN."""
    found = np.full(alphas.shape, np.nan)
    usable = np.isfinite(alphas[0])
    usable[list(record.failures)] = False
    for order in np.unique(record.order[usable]).tolist():
        columns = np.flatnonzero(usable & (record.order == order))
        estimates = [Estimate(*alpha) for alpha in alphas[:, columns].T.tolist()]
        distributions = confidence_distributions(
            values[:, columns], order, method, settings._of(columns), estimates, streams[columns]
        )
        found[:, columns] = np.transpose([astuple(measures.half_life(d)) for d in distributions])
    return found
