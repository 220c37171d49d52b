"""The results of rolling regressions."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from nearunity._base.display import Tabular
from nearunity._base.types import (
    Floats,
)

if TYPE_CHECKING:
    import pandas as pd

Window = int | Literal["expanding"]


@dataclass(frozen=True, eq=False)
class RollingOLS(Tabular):
    """The result of `rolling_ols`.

    Attributes
    ----------
    params, se
        The coefficients and their standard errors, of shape (n, k). Row t is the window that ends
        at t.
    window
        The rows in a window, or "expanding".
    names, index
        The labels of the regressors, and of the rows if the data had any.

    Examples
    --------
    >>> macro = nu.datasets.us_macro()
    >>> fits = nu.rolling_ols(macro["tbilrate"], macro[["unemp"]].assign(one=1), 40)
    >>> fits.names, fits.params.shape
    (('unemp', 'one'), (203, 2))
    """

    _SHEET = "regressions.rolling_ols_sheet"

    params: Floats
    se: Floats
    window: Window
    names: tuple[Hashable, ...]
    index: Any = field(repr=False)

    def to_pandas(self) -> "pd.DataFrame":
        """The fits as a table.

        Returns
        -------
        DataFrame
            A row for each row of the data, with a column for each regressor under "params" and
            "se".

        Examples
        --------
        >>> macro = nu.datasets.us_macro()
        >>> fits = nu.rolling_ols(macro["tbilrate"], macro[["unemp"]].assign(one=1), 40)
        >>> print(fits.to_pandas().loc["2009Q3", ("params", "unemp")].round(3))
        -1.188
        """
        import pandas as pd

        columns = pd.MultiIndex.from_product([["params", "se"], list(self.names)])
        return pd.DataFrame(np.hstack([self.params, self.se]), self.index, columns)

    def __repr__(self) -> str:
        return f"<RollingOLS of shape {self.params.shape}, window={self.window!r}>"


@dataclass(frozen=True, eq=False)
class RollingAR(Tabular):
    """The result of `rolling_ar`.

    Attributes
    ----------
    alpha, se
        α̂ and its standard error, of shape (n,). Entry t is the window that ends at t.
    window
        The observations in a window, or "expanding".
    name, index
        The series' name, and its labels if it had any.

    Examples
    --------
    >>> fits = nu.rolling_ar(nu.datasets.us_macro()["unemp"], 80, order=4)
    >>> print(np.isnan(fits.alpha).sum())  # before the first window
    79
    """

    _SHEET = "regressions.rolling_ar_sheet"

    alpha: Floats
    se: Floats
    window: Window
    name: Hashable
    index: Any = field(repr=False)

    def to_pandas(self) -> "pd.DataFrame":
        """The fits as a table.

        Returns
        -------
        DataFrame
            "alpha" and "se", on the index of the series.

        Examples
        --------
        >>> fits = nu.rolling_ar(nu.datasets.us_macro()["unemp"], 80, order=4)
        >>> print(fits.to_pandas().loc["1980Q1", "alpha"].round(3))
        0.955
        """
        import pandas as pd

        return pd.DataFrame({"alpha": self.alpha, "se": self.se}, self.index)

    def __repr__(self) -> str:
        return f"<RollingAR of shape {self.alpha.shape}, window={self.window!r}>"
