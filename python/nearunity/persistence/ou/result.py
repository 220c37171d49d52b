"""The fit of one Ornstein-Uhlenbeck process, and of a table of them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Self

from nearunity._base.display import Drawable, Result, draw
from nearunity._base.results import plain
from nearunity._base.tables import ResultTable
from nearunity._base.types import Floats
from nearunity.persistence.estimate import Estimate
from nearunity.persistence.result import Interval
from nearunity.persistence.table.batches import unit_root_columns
from nearunity.persistence.table.result import BLANK, ratio_columns

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_OWN_FIELDS = ("kappa", "half_life", "mean", "sigma", "noise", "dt", "unit", "hedge_ratio")
_SHARED_FIELDS = ("method", "level", "length", "start", "end", "seed", "warnings", "error")


@dataclass(frozen=True)
class OUFit(Result):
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

    kappa: Estimate
    half_life: Estimate
    mean: float
    sigma: float
    dt: float
    interval: Interval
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

    def to_dict(self) -> dict[str, Any]:
        """Every field, in the types of strict JSON.

        Returns
        -------
        dict
            A value that is not finite is None.

        Examples
        --------
        >>> fit = nu.fit_ou(nu.simulate(nu.OU(0.2), 500, seed=1), seed=1)
        >>> list(fit.to_dict()["half_life"])
        ['estimate', 'low', 'high']
        """
        record = {"name": self.interval.name} | {name: getattr(self, name) for name in _OWN_FIELDS}
        record |= {name: getattr(self.interval, name) for name in _SHARED_FIELDS}
        return dict(plain(record))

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
        ax
            The axes to draw on, beside any result that they hold; by default new ones.
        color, label
            Any of matplotlib's colours, and the result's name in the legend.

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

    def __init__(self, fits: Sequence[OUFit]) -> None:
        self._fits = list(fits)
        self.names: list[Hashable] = [fit.interval.name for fit in fits]

    @property
    def _names(self) -> Sequence[Hashable]:
        return self.names

    def _row(self, position: int) -> OUFit:
        return self._fits[position]

    def _take(self, positions: list[int]) -> Self:
        return type(self)([self._fits[i] for i in positions])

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
        import pandas as pd

        def record(fit: OUFit) -> dict[str, Any]:
            row: dict[str, Any] = {}
            for name in _OWN_FIELDS:
                row[name] = own = getattr(fit, name)
                if isinstance(own, Estimate):
                    row |= {name: own.estimate, f"{name}_low": own.low, f"{name}_high": own.high}
            row |= ratio_columns(row.pop("hedge_ratio"))
            row |= {name: getattr(fit.interval, name) for name in _SHARED_FIELDS}
            return row | {"warnings": " ".join(fit.warnings) or None}

        index = pd.Index(self.names, name="name", tupleize_cols=False)
        verdicts = unit_root_columns([fit.interval for fit in self])
        blank = OUFit(BLANK.half_life, BLANK.half_life, 0, 0, 0, BLANK)
        records = [record(fit) for fit in self] or dict.fromkeys(record(blank), ())
        return pd.DataFrame(records, index).assign(**verdicts)

    def __repr__(self) -> str:
        return f"<OUFits for {len(self)} series>"
