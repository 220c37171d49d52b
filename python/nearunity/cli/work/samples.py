"""The sub-samples of --sample."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from nearunity._base.errors import InputError, NearUnityError
from nearunity.data.positions import positions_between
from nearunity.data.series import Series
from nearunity.report.labels import label


class Sample(NamedTuple):
    """None leaves an end open."""

    start: str | None
    end: str | None

    @classmethod
    def read(cls, text: str) -> Self:
        ends = text.split(".." if ".." in text else ":")
        if len(ends) != 2:
            raise InputError(
                f"--sample is {text!r}; give FIRST:LAST, such as 1959:1983 or 1984Q1: for the "
                "rest. Where a date holds a colon, write FIRST..LAST."
            )
        return cls(*(end.strip() or None for end in ends))

    def of(self, series: Series | NearUnityError) -> Series | NearUnityError:
        """That part of the series, or the reason why it has none."""
        if isinstance(series, NearUnityError):
            return series
        if rows := positions_between(series, self.start, self.end, "--sample"):
            return series.window(rows[0], len(rows))
        whole = f"{label(series.label(0))} to {label(series.label(len(series.values) - 1))}"
        return InputError(
            f"no observation is in the sample {self.words([])}; it runs from {whole}."
        )

    def words(self, parts: Iterable[Series | NearUnityError]) -> str:
        """The dates of its `parts`, if they agree; or else those that were typed."""
        spans = {
            f"{label(part.index[0])} to {label(part.index[-1])}"
            for part in parts
            if isinstance(part, Series)
        }
        return (
            spans.pop() if len(spans) == 1 else f"{self.start or 'first'} to {self.end or 'last'}"
        )
