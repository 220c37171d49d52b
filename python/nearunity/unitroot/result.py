"""The results of unit-root tests."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.errors import InputError
from nearunity._base.records import Recorded, frame_of
from nearunity._base.results import Details
from nearunity._base.tables import ResultTable
from nearunity._base.types import Floats
from nearunity.methods.tails import adjusted
from nearunity.model.adjustment import deviations
from nearunity.model.mean_options import MeanOptions
from nearunity.model.mean_terms import MeanTerms
from nearunity.persistence.api import interval
from nearunity.persistence.provenance import Provenance
from nearunity.persistence.result import Interval
from nearunity.unitroot.statistics import SIZES

if TYPE_CHECKING:
    import pandas as pd

VERDICT_SIZE = 0.05


@dataclass(frozen=True, kw_only=True, repr=False)
class TestResult(Recorded):
    """The result of `unit_root`. The hypothesis is a unit root, and small values reject it.

    Attributes
    ----------
    statistic, pvalue
        Of the test.
    critical_values
        Under "1%", "5%" and "10%". NaN where there are too few draws for one.
    parts
        For the union, the `statistic`, `pvalue` and `critical_values` of "adf" and of "dfgls".
    order
        The p of AR(p), so the lagged differences + 1.
    order_rule
        The rule that chose it; None if it was given.
    test, trend
        What was used.
    breaks, period, outliers
        The first date of each new regime, as given or found; the seasons' period, or None; and
        the dates that were set aside.
    hedge_ratio
        The slope on each leg in `against`, or None.
    draws, seed
        Of the bootstrap; 0 and None if the p-value comes from tables.
    name, length, start, end, unit
        The series' name, the observations used, their first and last label, and their spacing.
    diagnostics, warnings
        Reasons to doubt the result: each a `Diagnostic`, and their messages.
    error
        In a table, why a series has no result. Its numbers are then NaN.

    Examples
    --------
    >>> result = nu.unit_root(nu.datasets.us_macro()["unemp"], "adf", order=4, bootstrap=False)
    >>> print(f"{result.statistic:.3f} {result.critical_values['5%']:.2f}")
    -2.935 -2.86
    """

    _SHEET = "unitroot.test_sheet"
    __test__ = False  # for pytest, which collects classes by their names
    _COLUMNS = (
        "statistic", "pvalue", "order", "critical_values", "test", "trend", "length", "start",
        "end", "warnings", "error", "unit", "breaks", "outliers", "hedge_ratio",
    )  # fmt: skip

    name: Hashable = None
    test: str
    statistic: float = math.nan
    pvalue: float = math.nan
    critical_values: Mapping[str, float] = field(
        default_factory=lambda: Details(dict.fromkeys(SIZES, math.nan)), hash=False
    )
    parts: Mapping[str, Mapping[str, Any]] = field(default_factory=Details, hash=False)
    order: int = 0
    order_rule: str | None = None
    trend: str
    breaks: tuple[Any, ...] = ()
    period: float | None = None
    outliers: tuple[Any, ...] = ()
    hedge_ratio: Floats | None = field(default=None, compare=False)
    draws: int = 0
    seed: int | None = None
    length: int = 0
    start: Any = None
    end: Any = None
    unit: str = "period"
    warnings: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    error: str | None = None
    _source: Provenance | None = field(default=None, compare=False)
    _terms: MeanOptions | None = field(default=None, compare=False)  # as they were given

    @property
    def _mean(self) -> MeanTerms:
        return self._source.settings.mean if self._source else MeanTerms()

    def _require_source(self) -> Provenance:
        if self._source is None:
            raise InputError(f"there is no test of {self.name!r}: {self.error}")
        return self._source

    @cached_property
    def deviations(self) -> Floats:
        """The series less its mean terms, fitted by least squares; 0 at an outlier."""
        rest = deviations(self._require_source().series.values, self._mean)
        rest.flags.writeable = False
        return rest

    def interval(self, **options: Any) -> Interval:
        """How persistent the series is, which a test does not tell.

        Parameters
        ----------
        **options
            Those of `nearunity.interval`. The mean terms and the seed are the test's by default.

        Returns
        -------
        Interval
            For α and the half-life.

        Examples
        --------
        >>> 0.97 in nu.unit_root(nu.datasets.us_macro()["unemp"], seed=1).interval()
        True
        """
        (series, sample, *_), terms = self._require_source(), self._terms
        assert terms is not None
        terms = terms.of(series)
        given: dict[str, Any] = {
            "trend": self.trend,
            "breaks": "search" if terms.base.search else terms.breaks,
            "break_in": terms.base.break_in,
            "seasonal": terms.seasonal,
            "outliers": terms.outliers + ("search",) * bool(terms.base.outlier_search),
            "seed": self.seed,
        }
        if sample.legs:
            legs = sample.x[..., 0]
            given["against"] = dict(zip(sample.x_names, legs.T, strict=True))
            series = replace(series, values=series.values + legs @ sample.ratios[:, 0])
        return interval(series, **given | options)

    def __repr__(self) -> str:
        if self.error:
            return f"TestResult(name={self.name!r}, error={self.error!r})"
        return (
            f"TestResult(test={self.test!r}, statistic={self.statistic:.6g}, "
            f"pvalue={self.pvalue:.4g}, order={self.order}, trend={self.trend!r})"
        )


class TestResults(ResultTable[TestResult]):
    """The result of `unit_roots`: a sequence of `TestResult`, indexed like `Intervals`.

    Attributes
    ----------
    names
        Of the series.
    statistic, pvalue
        Arrays over the series; NaN for one that has an `error`.
    adjusted_pvalue
        By Benjamini and Hochberg (1995), over the series that have a p-value. Among the series for
        which it is at most q, the expected share of unit roots is at most q. A part keeps the
        values of the whole.
    diagnostics, warnings
        Those about the table as a whole. Each row has its own too.

    Examples
    --------
    >>> tests = nu.unit_roots(nu.datasets.us_macro()[["unemp", "m1"]], bootstrap=False)
    >>> print(tests.adjusted_pvalue < 0.1, tests["m1"].test)
    [... False] union
    """

    _SHEET = "unitroot.tests_sheet"
    __test__ = False
    _PER_ROW = "statistic", "pvalue", "adjusted_pvalue"
    diagnostics: tuple[Diagnostic, ...] = ()

    def __init__(
        self,
        names: Sequence[Hashable],
        values: Floats,
        rows: Callable[[int], TestResult] | Sequence[TestResult],
        warnings: tuple[str, ...] = (),
    ) -> None:
        """Not for users. `values` stacks the statistics and the p-values."""
        values.flags.writeable = False
        self.statistic: Floats = values[0]
        self.pvalue: Floats = values[1]
        self.adjusted_pvalue = adjusted(self.pvalue)
        self.warnings = warnings
        self._set_rows(names, rows)

    @property
    def _verdicts(self) -> list[str]:
        words = np.where(self.adjusted_pvalue <= VERDICT_SIZE, "rejected", "not rejected")
        return [str(word) for word in np.where(np.isnan(self.pvalue), "failed", words)]

    def to_pandas(self) -> "pd.DataFrame":
        """The tests as a table.

        Returns
        -------
        pandas.DataFrame
            A row a series: `statistic`, `pvalue`, `adjusted_pvalue`, `order`, the critical values,
            what was used, `warnings`, `error`, the `unit`, and `unit_root`: the verdict at a false
            discovery rate of 5%. Any `breaks` or `hedge_ratio` follow.

        Examples
        --------
        >>> list(nu.unit_roots(nu.datasets.us_macro(), bootstrap=False).to_pandas())[:4]
        ['statistic', 'pvalue', 'adjusted_pvalue', 'order']
        """
        rows = (
            [replace(row, warnings=row.warnings + self.warnings) for row in self]
            if self.warnings
            else self
        )
        frame = frame_of(rows, self._index(), TestResult(test="", trend=""))
        frame.insert(2, "adjusted_pvalue", self.adjusted_pvalue)
        frame.insert(list(frame).index("unit") + 1, "unit_root", self._verdicts)
        return frame
