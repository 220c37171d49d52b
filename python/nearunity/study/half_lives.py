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
    usable = np.isfinite(alphas[0])
    usable[list(record.failures)] = False
    for order in np.unique(record.order[usable]).tolist():
        columns = np.flatnonzero(usable & (record.order == order))
        own = [measures.Estimate(*alpha) for alpha in alphas[:, columns].T.tolist()]
        regions = measures.confidence_regions(values[:, columns], order, settings, own)
        lives = [astuple(measures.half_life(region, settings.tails)) for region in regions]
        found[:, columns] = np.transpose(lives)
    return found
