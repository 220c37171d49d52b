"""A call on each of a file's series, of which some may fail."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from nearunity._base.errors import InputError, NearUnityError, NearUnityWarning
from nearunity._base.progress import Progress
from nearunity.cli import terminal
from nearunity.cli.work.loading import Loaded

Found = TypeVar("Found")


def quietly(call: Callable[..., Found], *arguments: Any, **options: Any) -> Found:
    """A result carries its own warnings, which are printed with it."""
    with warnings.catch_warnings(action="ignore", category=NearUnityWarning):
        return call(*arguments, **options)


def none_usable(reasons: Mapping[str, object]) -> InputError:
    column, first = next(iter(reasons.items()))
    lead = f"none of the {len(reasons)} series can be used. {column}: " if len(reasons) > 1 else ""
    return InputError(f"{lead}{first}")


def each_series(loaded: Loaded, call: Callable[..., Found], show: bool | None) -> dict[str, Found]:
    """`call(series, progress=...)` on each. One that fails is left out, with a warning."""
    several = len(loaded) > 1
    results, errors = {}, {}
    with Progress("series", len(loaded), several and show) as bar:
        for done, (column, series) in enumerate(loaded.items(), 1):
            try:
                if isinstance(series, NearUnityError):
                    raise series
                results[column] = quietly(call, series, progress=False if several else show)
            except NearUnityError as error:
                errors[column] = error
            bar.update(done)
    if not results:
        raise none_usable(errors)
    for column, reason in errors.items():
        terminal.tell(f"Warning: left out {column}: {reason}")
    return results
