"""The result of a Monte Carlo study."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np

from nearunity._base.diagnostics import Diagnostic, diagnostic
from nearunity._base.display import Tabular, draw, rendering
from nearunity._base.errors import InputError, NearUnityWarning
from nearunity._base.tables import Finder, pick
from nearunity._base.types import Floats
from nearunity.study.outcomes import COLUMNS
from nearunity.study.revisions import REVISION

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

StudyPlot: TypeAlias = Literal["coverage", "rejections", "bias", "pvalues"]


class FinishedCell(NamedTuple):
    names: dict[str, Any]  # process, alpha, n, method, level
    statistics: dict[str, float]
    reasons: dict[str, int]
    kept: dict[str, Floats]


@dataclass(frozen=True, repr=False, eq=False)
class Study(Tabular):
    """The statistics of each cell: one method, on one process, at one sample size.

    `monte_carlo` makes it. The statistics cover the replications that did not fail. A mask, a
    list, or the label of a process or a method gives the study of those cells.

    Attributes
    ----------
    reps : int
        The replications of each cell.
    seed : int
        The seed that repeats the study.
    revision : int
        The revision of the results: this release's, or that of a checkpoint that was resumed.
    diagnostics, warnings : tuple
        Reasons to doubt the results: each a `Diagnostic`, and their messages.

    Examples
    --------
    >>> nu.monte_carlo(nu.AR(0.9), ["chr", "ols"], n=100, reps=200, order=1, seed=1)
    Study(cells=2, reps=200, seed=1)
    """

    _SHEET = "study.study_sheet"
    _PLOT = "study.plot_study"

    reps: int
    seed: int
    revision: int = field(default=REVISION, kw_only=True)
    _cells: tuple[FinishedCell, ...] = field(kw_only=True)
    _target: str = field(default="alpha", kw_only=True)
    _of_checkpoint: tuple[Diagnostic, ...] = field(default=(), kw_only=True)

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Those that the study issued: of an old checkpoint, and of failed replications."""
        if not (failed := [cell.reasons for cell in self._cells if cell.reasons]):
            return self._of_checkpoint
        count = sum(sum(reasons.values()) for reasons in failed)
        cause = (
            f"{count:,} replications failed, in {len(failed)} of {len(self._cells)} cells, and are "
            "left out of the statistics; see Study.failures(). The first reason: "
            + rendering("labels").label(next(iter(failed[0])))
        )
        found = diagnostic("failed-replications", cause, category=NearUnityWarning, count=count)
        return (*self._of_checkpoint, found)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of `diagnostics`."""
        return tuple(each.message for each in self.diagnostics)

    def __getitem__(self, key: object) -> Self:
        names = [(row["process"], row["n"], row["method"]) for row, *_ in self._cells]
        if not (positions := pick(key, Finder(names))[0]):
            raise InputError("that picks none of the study's cells; pick at least one.")
        return replace(self, _cells=tuple(self._cells[i] for i in positions))

    def to_pandas(self) -> "pd.DataFrame":
        """All the statistics, as a table.

        Returns
        -------
        pandas.DataFrame
            A row a cell: `process`, the true `alpha`, `n`, `method`, `level`, `reps`, and the
            statistics. One that a method does not give is NaN. With another target its true
            value, such as `half_life`, is there too.

        Examples
        --------
        >>> study = nu.monte_carlo(nu.AR(1.0), "ols", n=100, reps=2000, order=1, seed=1)
        >>> print(f"{study.to_pandas().loc[0, 'bias']:.2f}")
        -0.05
        """
        import pandas as pd

        return pd.DataFrame(
            [cell.names | {"reps": self.reps} | cell.statistics for cell in self._cells]
        )

    def rejection_rates(self) -> "pd.DataFrame":
        """The size and power table: how often each test rejects, at 1 − `level`.

        Returns
        -------
        pandas.DataFrame
            A row for each `process` and `n`, and a column a test.

        Examples
        --------
        >>> tests = {"coin": nu.CustomTest(lambda y, rng: rng.random())}
        >>> study = nu.monte_carlo(nu.AR(1.0), tests, n=[50, 100], reps=200, seed=1)
        >>> study.rejection_rates().shape
        (2, 1)
        """
        import pandas as pd

        rates: dict[str, dict[tuple[str, int], float]] = {}
        for names, statistics, *_ in self._cells:
            if "rejection_rate" in statistics:
                column = rates.setdefault(names["method"], {})
                column[names["process"], names["n"]] = statistics["rejection_rate"]
        if not rates:
            raise InputError("the study has no tests; add UnitRoot() or CustomTest(function).")
        rows = list(dict.fromkeys(row for by_row in rates.values() for row in by_row))
        columns = {
            test: [by_row.get(row, np.nan) for row in rows] for test, by_row in rates.items()
        }
        return pd.DataFrame(columns, pd.MultiIndex.from_tuples(rows, names=["process", "n"]))

    def failures(self) -> "pd.DataFrame":
        """Why replications failed.

        Returns
        -------
        pandas.DataFrame
            A row for each cell and `reason`, with the `count` of replications.

        Examples
        --------
        >>> nu.monte_carlo(nu.AR(0.9), "chr", n=100, reps=200, order=1, seed=1).failures().empty
        True
        """
        import pandas as pd

        rows = [
            cell.names | {"count": count, "reason": reason}
            for cell in self._cells
            for reason, count in cell.reasons.items()
        ]
        return pd.DataFrame(rows, columns=[*self._cells[0].names, "count", "reason"])

    def replications(self) -> "pd.DataFrame":
        """What each replication gave, in a study that was run with `keep=True`.

        Returns
        -------
        pandas.DataFrame
            A row for each cell and `replication`: `estimate`, `low`, `high`, `length`, `side`,
            `pvalue`, `order` and `failed`. `side` is 0 if the set covers the true α, +1 if it lies
            above, and −1 if below. `pvalue` is that of the true α, or of a test's own hypothesis.

        Examples
        --------
        >>> study = nu.monte_carlo(nu.AR(0.9), "chr", n=100, reps=50, order=1, keep=True, seed=1)
        >>> len(study.replications())
        50
        """
        import pandas as pd

        if not self._cells[0].kept:
            raise InputError("the study kept no replications; run it again with keep=True.")
        names = pd.DataFrame([cell.names for cell in self._cells])
        frame = names.loc[names.index.repeat(self.reps)].reset_index(drop=True)
        frame["replication"] = np.tile(np.arange(self.reps), len(names))
        absent = np.full(self.reps, np.nan)
        for name in (*COLUMNS, "failed"):
            frame[name] = np.concatenate([cell.kept.get(name, absent) for cell in self._cells])
        return frame.astype({"failed": bool})

    def plot(
        self,
        kind: StudyPlot = "coverage",
        *,
        ax: "Axes | None" = None,
        color: Any = None,
        label: str | None = None,
    ) -> "Axes":
        """Draw the study. It needs matplotlib.

        Parameters
        ----------
        kind
            "coverage", the estimates' "bias", or the tests' "rejections" (their power curves),
            against the true α; or the kept "pvalues" against the uniform distribution.
        ax
            The axes to draw on, beside any study that they hold; by default new ones.
        color
            One of matplotlib's colours, or a mapping from methods to colours.
        label
            The study's name in the legend.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> processes = [nu.AR(0.9), nu.AR(1.0)]
        >>> study = nu.monte_carlo(processes, ["chr", "clt"], n=100, reps=200, order=1, seed=1)
        >>> study.plot().get_xlabel()
        'true α'
        """
        return draw(self, ax, color, label, kind=kind)

    def __repr__(self) -> str:
        return f"Study(cells={len(self._cells)}, reps={self.reps}, seed={self.seed})"
