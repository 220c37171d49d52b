"""The result of `explosive_episodes`."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.display import Drawable, Tabular
from nearunity._base.records import Recorded
from nearunity._base.types import Floats
from nearunity.data.series import Series

if TYPE_CHECKING:
    import pandas as pd


class Episode(NamedTuple):
    """The labels of a run's first date, of its largest BSADF, and of its last date."""

    start: Any
    peak: Any
    end: Any


class Stretch(NamedTuple):
    """An episode by position."""

    first: int
    peak: int
    last: int


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ExplosiveEpisodes(Recorded, Tabular, Drawable):
    """The result of `explosive_episodes`. Whatever needs draws is NaN or empty without them.

    `plot` draws BSADF against its threshold, over the series, and shades the episodes.

    Attributes
    ----------
    gsadf, pvalue
        The largest ADF statistic of any window, and its p-value.
    sadf, sadf_pvalue
        The same for the windows that open with the sample.
    critical_values
        At `level`, under "gsadf" and "sadf".
    bsadf
        For each observation, the largest statistic of the windows that end there. It is NaN before
        the first window, and where every window was skipped.
    threshold
        For each observation, the critical value of `bsadf`.
    episodes
        Each run of at least `min_duration` dates with `bsadf` over `threshold`, as a named tuple of
        the labels `start`, `peak` (of `bsadf`) and `end`, the last date of the run.
    windows, skipped
        How many windows there are, and how many were flat or fitted exactly, and so left out.
    order, min_window, min_duration, level, pointwise, draws, seed
        What was used.
    name, length, start, end, unit
        The series' name, the observations used, their first and last label, and their spacing.
    diagnostics, warnings
        Reasons to doubt the result: each a `Diagnostic`, and their messages.

    Examples
    --------
    >>> result = nu.explosive_episodes(nu.simulate(nu.AR(1.0), 200, seed=1), seed=1)
    >>> result.min_window, result.windows, result.episodes
    (27, 15051, ())
    """

    _SHEET = "unitroot.episodes_sheet"
    _PLOT = "explosive.plot_episodes"

    name: Hashable
    sadf: float
    gsadf: float
    pvalue: float
    sadf_pvalue: float
    critical_values: Mapping[str, float]
    episodes: tuple[Episode, ...]
    order: int
    min_window: int
    min_duration: int
    level: float
    pointwise: bool
    draws: int
    seed: int | None
    windows: int
    skipped: int
    length: int
    start: Any
    end: Any
    unit: str
    warnings: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    bsadf: Floats
    threshold: Floats
    _runs: tuple[Stretch, ...]
    _series: Series

    def to_pandas(self) -> "pd.DataFrame":
        """The scan, date by date.

        Returns
        -------
        pandas.DataFrame
            On the index of the series: its `value`, `bsadf`, `threshold`, and `episode`, which
            counts the episodes from 1 and is 0 outside them.

        Examples
        --------
        >>> list(nu.explosive_episodes(nu.datasets.us_macro()["m1"], draws=0).to_pandas())
        ['value', 'bsadf', 'threshold', 'episode']
        """
        import pandas as pd

        episode = np.zeros(self.length, dtype=np.int64)
        for number, run in enumerate(self._runs, 1):
            episode[run.first : run.last + 1] = number
        columns = {"value": self._series.values, "bsadf": self.bsadf, "threshold": self.threshold}
        return pd.DataFrame({**columns, "episode": episode}, self._series.index)

    def __repr__(self) -> str:
        return (
            f"ExplosiveEpisodes(sadf={self.sadf:.6g}, gsadf={self.gsadf:.6g}, "
            f"pvalue={self.pvalue:.4g}, episodes={len(self.episodes)})"
        )
