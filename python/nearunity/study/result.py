"""The result of a Monte Carlo study."""

import html
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.results import rendering
from nearunity._base.types import Floats
from nearunity.study.outcomes import COLUMNS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_SHOWN = (
    "process", "n", "method", "coverage", "coverage_se", "mean_length", "median_length",
    "corrected_length", "bias", "rmse", "failures",
)  # fmt: skip


class Row(NamedTuple):
    """A finished cell."""

    cell: dict[str, Any]  # process, alpha, n, method, level
    statistics: dict[str, float]
    reasons: dict[str, int]
    kept: dict[str, Floats]


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """The statistics of each cell: one method, on one process, at one sample size.

    They cover those of the `reps` replications that did not fail. `seed` repeats the study.
    """

    reps: int
    seed: int
    _rows: tuple[Row, ...] = field(kw_only=True)

    def to_pandas(self) -> "pd.DataFrame":
        """A row a cell. A statistic that a method does not give is NaN."""
        import pandas as pd

        return pd.DataFrame([row.cell | {"reps": self.reps} | row.statistics for row in self._rows])

    def failures(self) -> "pd.DataFrame":
        """A row for each cell and `reason` for which replications failed, with their `count`."""
        import pandas as pd

        rows = [
            row.cell | {"count": count, "reason": reason}
            for row in self._rows
            for reason, count in row.reasons.items()
        ]
        return pd.DataFrame(rows, columns=[*self._rows[0].cell, "count", "reason"])

    def replications(self) -> "pd.DataFrame":
        """A row for each cell and replication, of a study that was run with `keep=True`.

        `side` is 0 if the set covers the true α, +1 if it lies above, and −1 if below. `pvalue` is
        that of the true α.
        """
        import pandas as pd

        if not self._rows[0].kept:
            raise InputError("the study kept no replications; run it again with keep=True.")
        cells = pd.DataFrame([row.cell for row in self._rows])
        frame = cells.loc[cells.index.repeat(self.reps)].reset_index(drop=True)
        frame["replication"] = np.tile(np.arange(self.reps), len(cells))
        absent = np.full(self.reps, np.nan)
        for name in (*COLUMNS, "failed"):
            frame[name] = np.concatenate([row.kept.get(name, absent) for row in self._rows])
        return frame.astype({"failed": bool})

    def _headline(self) -> str:
        level = self._rows[0].cell["level"]
        return f"Monte Carlo study: {self.reps:,} replications, level {level:g}, seed {self.seed}"

    def _shown(self) -> "pd.DataFrame":
        frame = self.to_pandas()
        return frame[[name for name in _SHOWN if name in frame]].dropna(axis=1, how="all")

    def _notes(self) -> list[str]:
        return [
            f"{count:,} failed for {row.cell['method']} on {row.cell['process']}, "
            f"n={row.cell['n']}: {reason}"
            for row in self._rows
            for reason, count in row.reasons.items()
        ]

    def summary(self) -> str:
        """The main statistics as text, and why any replications failed."""
        table = self._shown().to_string(index=False, na_rep="", float_format="{:.4f}".format)
        return "\n".join([self._headline(), table, *self._notes()])

    def plot(self, kind: str = "coverage", *, ax: "Axes | None" = None) -> "Axes":
        """Draw "coverage" against α, or the kept "pvalues" against the uniform law."""
        drawn: Axes = rendering("plots").plot_study(self, kind, ax)
        return drawn

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"Study(cells={len(self._rows)}, reps={self.reps}, seed={self.seed})"

    def _repr_html_(self) -> str:
        table = self._shown().to_html(index=False, na_rep="", float_format="{:.4f}".format)
        headline, *notes = (f"<p>{html.escape(t)}</p>" for t in [self._headline(), *self._notes()])
        return "\n".join([headline, table, *notes])
