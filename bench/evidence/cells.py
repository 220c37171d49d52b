"""What the studies of the default share."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

import nearunity as nu

# With 79 draws the 2.5% point is exactly the second of them, so the level is that of the default.
DRAWS = 79
SCREEN = nu.GridBootstrap(draws=DRAWS)
GARCH = nu.Garch(0.25, 0.7, 0.2)


def cell(process: Any, method: Any = SCREEN, **options: Any) -> "pd.Series[Any]":
    row = nu.monte_carlo(process, method, progress=False, **options).to_pandas().iloc[0]
    assert row["failures"] == 0
    return row


def coverage(process: Any, method: Any = SCREEN, **options: Any) -> float:
    """In percent."""
    return 100 * float(cell(process, method, coverage_only=True, **options)["coverage"])


def refined_coverage(process: Any, within: tuple[float, float], reps: int, **options: Any) -> float:
    """A cell that falls outside `within` is extended to six times the replications."""
    first = coverage(process, reps=reps, **options)
    return first if within[0] <= first <= within[1] else coverage(process, reps=6 * reps, **options)


def span(shares: Iterable[float]) -> str:
    listed = list(shares)
    return f"{min(listed):.1f} to {max(listed):.1f}"


def tally(shares: "pd.Series[float]", *ranges: tuple[float, float]) -> str:
    """Such as 'Of 480 cells, 474 cover 94% to 96%. The mean is ...'."""
    counts = [
        f"{shares.between(low, high).sum()} cover "
        + (f"at least {low:g}%" if high == 100 else f"{low:g}% to {high:g}%")
        for low, high in ranges
    ]
    return (
        f"Of {len(shares)} cells, {' and '.join(counts)}. The mean is {shares.mean():.1f}%, the "
        f"lowest {shares.min():.1f}% and the highest {shares.max():.1f}%."
    )
