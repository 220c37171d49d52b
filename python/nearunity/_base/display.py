"""How every result shows itself. The work is done in `report`, which is loaded on first use."""

import os
from collections.abc import Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from nearunity._base.errors import InputTypeError
from nearunity._base.files import unwritable, write_whole

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Digits: TypeAlias = int | Mapping[str, int] | None


def rendering(module: str) -> ModuleType:
    """A module of `report`. Results reach up to it only here, when asked to show themselves."""
    return import_module(f"nearunity.report.{module}")


class Result:
    """A result, with its text, its HTML and its LaTeX."""

    __slots__ = ()
    # The functions that lay it out and draw it, in `report.sheets` and `report.plots`. They are
    # named, so that showing one kind of result loads no other.
    _SHEET: ClassVar[str]
    _PLOT: ClassVar[str]

    def summary(self) -> str:
        """The result as text: what was used, the numbers, and what they mean.

        Returns
        -------
        str
            What `print` shows. A long table has its middle left out.

        Examples
        --------
        >>> result = nu.interval(nu.simulate(nu.AR(0.8), 500, seed=1), order=1, seed=0)
        >>> "A unit root is ruled out" in result.summary()
        True
        """
        return str(rendering("text").summary(self))

    def to_latex(
        self,
        *,
        columns: Sequence[str] | None = None,
        digits: Digits = None,
        caption: str | None = None,
        label: str | None = None,
        notes: bool | str = True,
    ) -> str:
        """The result as a table for a paper. It needs no package, and fits LaTeX's `article`.

        Parameters
        ----------
        columns
            Those to show after the rows' names, such as ["alpha", "half_life"]. An unknown one
            raises an error that lists them all. Sub-samples stand side by side if the columns fit.
        digits
            The decimals of every column, or of some by name. By default the precision sets them.
        caption, label
            Either makes it a floating `table`. The caption is plain text, in which α or % is safe.
        notes
            Whether to give the method and sample under the table; or your own plain text.

        Returns
        -------
        str
            In ASCII. Warnings come first, as comments.

        Examples
        --------
        >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
        >>> print(table.to_latex(columns=["alpha"], digits=1, caption="Persistence"))
        % Persistence of 2 series
        ...
        unemp & 1.0 ...
        """
        table = rendering("exhibit").exhibit(self, columns, digits, caption, notes)
        return str(rendering("latex.source").exhibit_latex(table, label))

    def to_html(
        self,
        *,
        columns: Sequence[str] | None = None,
        digits: Digits = None,
        caption: str | None = None,
        notes: bool | str = True,
    ) -> str:
        """The table of `to_latex` as HTML, for a web page or a word processor.

        Parameters
        ----------
        columns, digits, caption, notes
            As in `to_latex`.

        Returns
        -------
        str
            With every row, and any warnings under it.

        Examples
        --------
        >>> fit = nu.fit_ar(nu.datasets.us_macro()["unemp"], order=2)
        >>> "0.96</td>" in fit.to_html(digits=2)
        True
        """
        table = rendering("exhibit").exhibit(self, columns, digits, caption, notes)
        return str(rendering("html").exhibit_html(table))

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return str(rendering("html").notebook(self))


class Tabular(Result):
    """A result that is also a frame."""

    def to_pandas(self) -> "pd.DataFrame":
        raise NotImplementedError

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """`to_pandas()` as CSV, in which no name can pass for a formula or steer a terminal.

        Parameters
        ----------
        path
            The file to write, in UTF-8. If writing fails, an older file of that name is kept.

        Returns
        -------
        str or None
            The text, if there is no `path`.

        Examples
        --------
        >>> table = nu.intervals({"=1+1": nu.datasets.us_macro()["unemp"]}, seed=0)
        >>> print(table.to_csv())
        name,estimate,low,high,...
        '=1+1,0.9...
        """
        text = f"{rendering('csv').indexed_csv(self.to_pandas())}\n"
        if path is None:
            return text
        if not isinstance(path, str | os.PathLike):
            raise InputTypeError(f"path is {path!r}; give a file's name, or None for the text.")
        try:
            write_whole(path, text.replace("\n", os.linesep).encode())
        except OSError as error:
            raise unwritable(str(path), error) from None
        return None


class Drawable(Result):
    """A result that has one kind of figure, which its class describes."""

    def plot(
        self, *, ax: "Axes | None" = None, color: Any = None, label: str | None = None
    ) -> "Axes":
        """Draw the result. It needs matplotlib.

        Parameters
        ----------
        ax
            The axes to draw on, beside any result that they hold; by default new ones.
        color
            Any of matplotlib's colours; by default the next that the axes have not used.
        label
            The result's name in the legend.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> data = nu.datasets.us_macro()[["unemp", "tbilrate"]]
        >>> ax = nu.intervals(data[:"1983"], seed=0).plot(label="early")
        >>> ax = nu.intervals(data["1984":], seed=0).plot(ax=ax, color="black", label="late")
        """
        return draw(self, ax, color, label)


def draw(
    result: Result, ax: "Axes | None", color: Any, label: str | None, **options: object
) -> "Axes":
    drawn: Axes = rendering("plots").draw(result, ax, color, label, **options)
    return drawn
