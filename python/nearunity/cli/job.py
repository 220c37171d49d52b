"""One run of a command: check the flags, read, compute, then print and draw."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

from nearunity._base.errors import InputError, NearUnityError, NearUnityWarning
from nearunity._base.progress import Progress
from nearunity.cli import figure, printing, terminal
from nearunity.cli.companions import load_with
from nearunity.cli.loading import Loaded
from nearunity.cli.options import MeanFlags, Model, Output, Reading, Selection, Tuning
from nearunity.cli.tuning import number_or_word, tuned
from nearunity.data.series import Series
from nearunity.methods.protocols import IntervalMethod
from nearunity.persistence.api import intervals, rolling_interval
from nearunity.persistence.comparison import compare
from nearunity.persistence.names import METHODS, check_method
from nearunity.persistence.request import Request
from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals

Result = TypeVar("Result")


def none_usable(reasons: Mapping[str, object]) -> InputError:
    column, first = next(iter(reasons.items()))
    lead = f"none of the {len(reasons)} series can be used. {column}: " if len(reasons) > 1 else ""
    return InputError(f"{lead}{first}")


def each_series(
    loaded: Loaded, call: Callable[..., Result], show: bool | None
) -> dict[str, Result | NearUnityError]:
    """`call(series, progress=...)` on each. One that fails keeps its error, unless all do."""
    several = len(loaded) > 1
    results: dict[str, Result | NearUnityError] = {}
    with Progress("series", len(loaded), several and show) as bar, warnings.catch_warnings():
        warnings.simplefilter("ignore", NearUnityWarning)  # each result carries its own
        for column, series in loaded.items():
            try:
                if isinstance(series, NearUnityError):
                    raise series
                results[column] = call(series, progress=False if several else show)
            except NearUnityError as error:
                results[column] = error
            bar.update(len(results))
    if all(isinstance(result, NearUnityError) for result in results.values()):
        raise none_usable(results)
    return results


@dataclass(frozen=True)
class Job:
    selection: Selection
    reading: Reading
    model: Model
    tuning: Tuning
    output: Output
    mean: MeanFlags | None = None
    against: Sequence[str] | None = None

    def __post_init__(self) -> None:
        figure.check_output(self.output, self.selection.file)

    def interval(self, name: str, plot_kind: str | None) -> None:
        request = self._requests([name])[0]
        figure.check_kind(plot_kind, self.output.plot, request.method)
        loaded, hedge = self._load()
        single = len(loaded) == 1 and not self.selection.every
        if plot_kind is not None and not single:
            raise InputError("--plot-kind is for one series; several get a forest plot.")
        found = self._intervals(loaded, request.method, **hedge)
        rows = [
            request.failed(column, row) if isinstance(row, str) else row
            for column, row in found.items()
        ]
        names = [row.name for row in rows]
        table = Intervals._from_rows("series", names, rows)
        report = printing.Report(table, list(loaded), single)
        if single:
            self._finish([report], lambda: figure.of_interval(rows[0], plot_kind))
        else:
            self._finish([report], lambda: figure.of_tables([table]))

    def compare(self, names: Sequence[str] | None) -> None:
        listed = [part.strip() for name in names or () for part in name.split(",")]
        requests = self._requests(listed or [name for name in METHODS if self._serves(name)])
        self._tables(compare, [request.method for request in requests])

    def rolling(self, name: str, window: int, step: int) -> None:
        self._tables(rolling_interval, window, self._requests([name])[0].method, step=step)

    @property
    def _options(self) -> dict[str, Any]:
        terms = self.mean.arguments() if self.mean else {}
        return asdict(self.model) | {"order": number_or_word(self.model.order)} | terms

    def _load(self) -> tuple[Loaded, dict[str, Any]]:
        """The series, and the options that their legs call for."""
        loaded, legs = load_with(self.selection, self.reading, "--against", self.against or ())
        hedge = {"against": {leg.name: leg for leg in legs}, "missing": self.reading.missing}
        return loaded, hedge if legs else {}

    def _serves(self, name: str) -> bool:
        """Whether a method takes these options. The default always counts, and reports a fault."""
        try:
            request = Request.checked(name, **self._options)
        except InputError:
            return name == check_method("auto").name
        return "against" in request.method.mean_terms or not self.against

    def _requests(self, names: Sequence[str]) -> list[Request]:
        methods = tuned([check_method(name) for name in names], self.tuning)
        return [Request.checked(method, **self._options) for method in methods]

    def _intervals(
        self, loaded: Loaded, method: IntervalMethod, **hedge: Any
    ) -> dict[str, Interval | str]:
        """Each series' interval or the reason why it has none, from one batch."""
        usable = {column: own for column, own in loaded.items() if isinstance(own, Series)}
        found: dict[str, Interval | str] = {
            c: "" if c in usable else str(loaded[c]) for c in loaded
        }
        if usable:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", NearUnityWarning)  # each result carries its own
                named = {own.name: own for own in usable.values()}
                table = intervals(
                    named, method, **self._options, **hedge, progress=self.output.progress
                )
            found |= {column: row.error or row for column, row in zip(usable, table, strict=True)}
        if all(isinstance(row, str) for row in found.values()):
            raise none_usable(found)
        return found

    def _tables(
        self, call: Callable[..., Intervals], *arguments: object, **options: object
    ) -> None:
        """A table for each series."""

        def usable(series: Series, progress: bool | None) -> Intervals:
            table = call(series, *arguments, **options, **self._options, progress=progress)
            if all(row.error for row in table):
                raise InputError(table[0].error)
            return table

        loaded, hedge = self._load()
        options |= hedge
        if self.output.plot is not None:
            figure.check_panels(len(loaded))
        reports = []
        for column, table in each_series(loaded, usable, self.output.progress).items():
            if isinstance(table, NearUnityError):
                terminal.tell(terminal.with_flags(f"Warning: left out {column}: {table}"))
            else:
                reports.append(printing.Report(table, [column] * len(table)))
        self._finish(reports, lambda: figure.of_tables([report.table for report in reports]))

    def _finish(self, reports: Sequence[printing.Report], draw: Callable[[], Any]) -> None:
        """Neither a figure that fails nor a closed pipe costs the user the other output."""
        try:
            if self.output.plot is not None:
                figure.save(draw, self.output.plot)
        finally:
            printing.show(reports, self.output)
