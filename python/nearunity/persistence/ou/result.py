"""The fit of one Ornstein-Uhlenbeck process, and of a table of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.display import Drawable, draw
from nearunity._base.records import Recorded, frame_of
from nearunity._base.tables import ResultTable
from nearunity._base.types import Floats
from nearunity.persistence.estimate import Estimate
from nearunity.persistence.result import Interval
from nearunity.persistence.table.batches import unit_root_columns
from nearunity.persistence.table.result import BLANK

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class OUFit(Recorded):
    """dx = kappa (mean − x) dt + sigma dW, seen through white noise.

    Attributes
    ----------
    kappa : Estimate
        The speed, per `unit`. At 0 or less there is no mean reversion.
    half_life : Estimate
        ln 2 / kappa, in `unit`s; infinite without mean reversion.
    mean : float
        The level to which x reverts.
    sigma : float
        The volatility, per root of a `unit`.
    dt : float
        One step, in `unit`s. At uneven times it is the median gap.
    interval : Interval
        The one for α = exp(−kappa dt), with the method, the sample and any error. For a noisy
        spread it is that for the sum of the AR coefficients.
    noise : float
        The noise's standard deviation; 0 if none was allowed for, or none was found.
    unit : str
        Of time, such as "trading day"; "time unit" if only the caller knows it.

    Examples
    --------
    >>> macro = nu.datasets.us_macro().iloc[1:]  # the first realint is a placeholder
    >>> fit = nu.fit_ou(macro["realint"], seed=1)
    >>> fit.unit, fit.noise > 0
    ('quarter', True)
    """

    _SHEET = "ou.fit_sheet"
    _PLOT = "spreads.plot_ou"
    _COLUMNS = (
        "kappa", "half_life", "mean", "sigma", "noise", "dt", "unit", "hedge_ratio", "method",
        "level", "length", "start", "end", "seed", "warnings", "error",
    )  # fmt: skip
    _PROPERTIES = ("diagnostics",)

    kappa: Estimate
    half_life: Estimate
    mean: float
    sigma: float
    dt: float
    interval: Interval = field(metadata={"recorded": False})
    noise: float = 0.0
    unit: str = "time unit"
    _path: tuple[Any, Floats] | None = field(default=None, compare=False, repr=False)

    @property
    def hedge_ratio(self) -> Floats | None:
        """The slope on each leg in `against`, or None. `mean` is that of x less the hedge."""
        return self.interval.hedge_ratio

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings that were issued about this fit."""
        return self.interval.warnings

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The same as data, each a `Diagnostic`."""
        return self.interval.diagnostics

    def _field(self, name: str) -> Any:
        return getattr(self if hasattr(self, name) else self.interval, name)

    def plot(
        self,
        kind: Literal["series", "pvalue"] = "series",
        *,
        ax: "Axes | None" = None,
        color: Any = None,
        label: str | None = None,
    ) -> "Axes":
        """Draw the fit.

        Parameters
        ----------
        kind
            "series", with its mean and the band in which the process spends 95% of its time; or
            "pvalue", against α.
        ax, color, label
            As in `Interval.plot`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> macro = nu.datasets.us_macro().iloc[1:]  # the first realint is a placeholder
        >>> ax = nu.fit_ou(macro["realint"]).plot()
        """
        return draw(self, ax, color, label, kind=kind)


class OUFits(ResultTable[OUFit], Drawable):
    """What `fit_ou` gives for a table: a sequence of `OUFit`, indexed like `Intervals`.

    A column that could not be fitted has NaN values, and its reason in `interval.error`. `plot`
    draws each half-life with its interval.

    Attributes
    ----------
    names : list
        The columns' names.

    Examples
    --------
    >>> macro = nu.datasets.us_macro().iloc[1:]  # the first realint is a placeholder
    >>> fits = nu.fit_ou(macro[["realint", "tbilrate"]], seed=1)
    >>> fits["realint"].unit
    'quarter'
    """

    _SHEET = "ou.fits_sheet"
    _PLOT = "spreads.plot_ou_table"

    def __init__(self, fits: Sequence[OUFit]) -> None:
        self._set_rows([fit.interval.name for fit in fits], fits)

    def to_pandas(self) -> "pd.DataFrame":
        """The fits as a frame.

        Returns
        -------
        pandas.DataFrame
            A row for each column, with its estimates, settings, warnings and error; and, as in
            `Intervals`, the verdict `unit_root` and `unit_root_pvalue`.

        Examples
        --------
        >>> macro = nu.datasets.us_macro().iloc[1:]  # the first realint is a placeholder
        >>> fits = nu.fit_ou(macro[["realint", "tbilrate"]], seed=1)
        >>> list(fits.to_pandas().columns[:4])
        ['kappa', 'kappa_low', 'kappa_high', 'half_life']
        """
        blank = OUFit(BLANK.half_life, BLANK.half_life, 0, 0, 0, BLANK)
        verdicts = unit_root_columns([fit.interval for fit in self])
        return frame_of(self, self._index(), blank).assign(**verdicts)
