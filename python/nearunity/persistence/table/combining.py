"""Several results as one table."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.spelling import date_text
from nearunity.persistence.result import Interval
from nearunity.persistence.table.result import Intervals

Part = Interval | Intervals
_Entry = tuple[Hashable, Hashable, Interval]  # the row's name, its group, and the row


def _named_rows(part: object) -> list[tuple[Hashable, Interval]]:
    if isinstance(part, Interval):
        return [(part.name, part)]
    if isinstance(part, Intervals):
        return list(zip(part.names, part, strict=True))
    raise InputTypeError(
        f"results holds a {type(part).__name__}; give what interval, intervals or compare returns."
    )


def _repeated(names: Iterable[Hashable]) -> list[Hashable]:
    return [name for name, count in Counter(names).items() if count > 1]


def _grouped(entries: Sequence[_Entry]) -> Intervals:
    """The rows of one name come together."""
    if repeats := _repeated(entry[:2] for entry in entries):
        raise InputError(
            f"two rows are both {repeats[0]!r}. Give each result a label of its own, as in "
            "combine({'with a trend': first, 'without': second})."
        )
    order = {name: i for i, name in enumerate(dict.fromkeys(name for name, *_ in entries))}
    entries = sorted(entries, key=lambda entry: order[entry[0]])
    names = [entry[:2] for entry in entries]
    return Intervals._from_rows("groups", names, [row for *_, row in entries])


def combine(results: Iterable[Part] | Mapping[Any, Part]) -> Intervals:
    """Put intervals into one table, such as those of several series in several sub-samples.

    They may differ in anything: a setting that varies gets a column.

    Parameters
    ----------
    results
        Each an `Interval` or `Intervals`. A mapping's keys name the groups that its tables form,
        or the rows if it holds single intervals. In a list, rows of one name are grouped by their
        samples.

    Returns
    -------
    Intervals
        With groups, a row's name is a pair, and either part picks all of its rows.

    Examples
    --------
    >>> data = nu.datasets.us_macro()[["unemp", "tbilrate"]]
    >>> parts = {"early": data[:"1983"], "late": data["1984":]}
    >>> table = nu.combine({key: nu.intervals(part, seed=0) for key, part in parts.items()})
    >>> table["unemp"].names
    [('unemp', 'early'), ('unemp', 'late')]
    """
    if not isinstance(results, Iterable):
        raise InputTypeError(f"results is a {type(results).__name__}; give a list or a mapping.")
    if isinstance(results, Mapping):
        singles = [part for part in results.values() if isinstance(part, Interval)]
        if len(singles) == len(results):
            return Intervals._from_rows("series", list(results), singles)
        return _grouped(
            [(name, key, row) for key, part in results.items() for name, row in _named_rows(part)]
        )
    named = [pair for part in results for pair in _named_rows(part)]
    named = [(i if name is None else name, row) for i, (name, row) in enumerate(named)]
    names = [name for name, _ in named]
    if not _repeated(names):
        return Intervals._from_rows("series", names, [row for _, row in named])
    return _grouped(
        [(name, f"{date_text(row.start)} to {date_text(row.end)}", row) for name, row in named]
    )
