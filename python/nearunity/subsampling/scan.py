"""From a statistic's values on blocks of each candidate size to one interval or region."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from nearunity._base.diagnostics import Diagnostic, diagnostic, issue
from nearunity._base.errors import InputError
from nearunity._base.progress import Progress
from nearunity._base.results import Details
from nearunity._base.types import Floats, Ints
from nearunity.methods.batch import Settings
from nearunity.methods.remedies import SHORT_SAMPLE
from nearunity.methods.tails import ends, quantile_levels
from nearunity.subsampling import block_sizes as blocks
from nearunity.subsampling.result import SubsampleInterval, norms
from nearunity.subsampling.romano_wolf import Subsampling


@dataclass(frozen=True, kw_only=True)
class Pivot:
    """A statistic whose pivot, length^rate (estimate − θ) / scale, has a limiting distribution.

    `at(size)` gives the pivot's counterparts on blocks of that size: blocks × entries, with NaN for
    a block that has none. `estimate` and `scale` have no axis for a scalar statistic.
    """

    name: str
    estimate: Floats
    scale: Floats
    rate: float
    length: int
    at: Callable[[int], Floats]


def candidate_sizes(tuning: Subsampling, length: int, smallest: int) -> Ints:
    """The sizes to try, for a statistic that needs `smallest` observations."""
    if length <= smallest:
        raise InputError(f"there are {length} observations; a block alone needs {smallest}.")
    sizes = tuning._sizes(length, smallest)
    if sizes[0] < smallest or sizes[-1] >= length:
        raise InputError(
            f"block_size {sizes[0] if sizes[0] < smallest else sizes[-1]} is out of range: a block "
            f"needs at least {smallest} observations, and far fewer than all {length}. "
            f"Try about {min(max(round(1.5 * length**0.5), smallest), length - 1)}."
        )
    return np.array(sizes, dtype=np.int64)


def critical_values(pivots: Floats, settings: Settings) -> Floats:
    """The quantiles of each column that `ends` needs."""
    sample = np.abs(pivots) if settings.tails == "symmetric" else pivots
    return blocks.sample_quantiles(sample, quantile_levels(settings))


def scan_sizes(
    pivot: Pivot,
    sizes: Ints,
    tuning: Subsampling,
    settings: Settings,
    *,
    norm: float = 2.0,
    calibration: Floats | None = None,
    seed: int | None = None,
    progress: bool | None = None,
    found: Sequence[Diagnostic] = (),
) -> SubsampleInterval:
    """The result at the size of least volatility, or of best `calibration` if that is given."""
    vector, shrink = pivot.estimate.ndim > 0, float(pivot.length) ** -pivot.rate
    quantiles = np.empty((len(quantile_levels(settings)), len(sizes), pivot.estimate.size))
    radii, (usable, dropped) = np.zeros(len(sizes)), np.zeros((2, len(sizes)), dtype=np.int64)
    with Progress("block sizes", len(sizes), progress) as bar:
        for i, size in enumerate(sizes.tolist()):
            values = pivot.at(size)
            whole = np.isfinite(values).all(axis=1, keepdims=True)
            values = np.where(whole, values, np.nan)
            usable[i], dropped[i] = whole.sum(), (~whole).sum()
            quantiles[:, i] = critical_values(values, settings)
            if vector:
                lengths = norms(values, norm)[:, None]
                radii[i] = blocks.sample_quantiles(lengths, np.array([settings.level])).item()
            bar.update(i + 1)
    lows, highs = ends(pivot.estimate, shrink * pivot.scale, quantiles, settings.tails)

    curves = {"radii": shrink * radii} if vector else {}
    criterion = np.where(usable > 0, 0.0, np.nan)
    if calibration is not None:
        curves["calibration"] = calibration
        criterion += np.abs(calibration - settings.level)
    elif tuning.block_size == "volatility":
        moving = radii[None] if vector else quantiles[..., 0]
        unit = np.abs(moving[np.isfinite(moving)]).max(initial=0) or 1.0
        smoothing = min(tuning.smoothing, (len(sizes) - 1) // 2)
        criterion = blocks.volatility_index(moving / unit, smoothing)
        # Each end is a multiple of one quantile, and a symmetric interval has the same one twice.
        multiple = 1 if vector else pivot.scale * (2 if settings.tails == "symmetric" else 1)
        curves["volatility"] = criterion * (unit * shrink * multiple)
    chosen = int(blocks.lowest(criterion))
    if not usable[chosen]:
        raise InputError(
            f"no block of {sizes[chosen]} observations varies enough to give {pivot.name!r} a "
            "value. Use larger blocks."
        )
    if blocks.too_many_dropped(dropped, usable)[chosen]:
        cause = f"{dropped[chosen]} blocks vary too little for the statistic, and were left out."
        found = [*found, diagnostic("dropped-blocks", cause, blocks=int(dropped[chosen]))]
    if pivot.length < 20:
        found = [*found, SHORT_SAMPLE]
    issue(found)

    if not vector:
        lows, highs = lows[:, 0], highs[:, 0]
    entries = {
        "estimate": pivot.estimate,
        "scale": pivot.scale,
        "low": lows[chosen],
        "high": highs[chosen],
    }
    counts = {"blocks": int(usable[chosen]), "dropped_blocks": int(dropped[chosen])}
    return SubsampleInterval(
        statistic=pivot.name,
        **{name: np.array(value) if vector else float(value) for name, value in entries.items()},
        radius=float(shrink * radii[chosen]) if vector else None,
        norm=norm,
        level=settings.level,
        tails=settings.tails,
        block_size=int(sizes[chosen]),
        length=pivot.length,
        seed=seed,
        diagnostics=tuple(found),
        details=Details(counts, block_sizes=sizes, lows=lows, highs=highs, **curves),
    )
