"""From the rows of a header to each column's name, and the other names that it answers to."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from nearunity._base.types import Bools
from nearunity.data.dates.record import last_written
from nearunity.data.words import plain_words
from nearunity.io.detect.header import Header, Words

_DEEPEST_JOIN = 8  # rows


def column_names(header: Header, values: Bools) -> list[list[str]]:
    """For each column a unique name, followed by its other names."""
    cells, row = header.cells, header.row
    if row is None:
        return [[name] for name in unique_names([""] * len(values))]
    # A group's name is often written only over its first column.
    spread = np.array([_spread(row, values) for row in cells[:-1]] + [cells[-1]], dtype=object)
    under = (cells[row + 1 :] != "").any(axis=0)
    given = np.where(under, spread[row], cells[row]).tolist()
    names = _join_twins(given, spread, row)
    if len(cells) > 1:
        names = _join_shared_words(names, cells, row, values)
    others = [
        _other_names(given[j], cells[:, j], spread[:, j]) if len(cells) > 1 else [given[j]]
        for j in range(len(values))
    ]
    return [
        [name, *filter(None, others[j]), *header.legend.get(j, ())]
        for j, name in enumerate(unique_names(names))
    ]


def row_names(head: Words, row: int | None, subheadings: Sequence[str]) -> list[list[str]]:
    """As `column_names` for a turned table, whose `head` has a row for each column of labels."""
    if row is None:
        return [[name] for name in unique_names([""] * len(subheadings))]
    cells = np.array([subheadings, *head], dtype=object)
    groups = np.array([row[last_written(row != "")] for row in cells], dtype=object)
    groups[0] = cells[0]
    names = _join_twins(head[row].tolist(), groups, row + 1)
    return [[name, *filter(None, head[:, j])] for j, name in enumerate(unique_names(names))]


def unique_names(names: Sequence[str]) -> list[str]:
    names = [name or f"column {j}" for j, name in enumerate(names, 1)]
    while len(set(names)) < len(names):
        counts = Counter(names)
        names = [f"{n} (column {j})" if counts[n] > 1 else n for j, n in enumerate(names, 1)]
    return names


def _spread(row: Words, values: Bools) -> Words:
    """A row with each cell repeated to its right. The corner does not reach over the values."""
    source = last_written(row != "")
    reaches = values[source] | (source > 0)
    return np.where(reaches, row[source], row)


def _join_twins(given: list[str], groups: Words, row: int) -> list[str]:
    """A name that several columns have takes on the nearest words that tell them apart."""
    names = list(given)
    for other in sorted(set(range(len(groups))) - {row}, key=lambda other: abs(other - row)):
        places = defaultdict(list)
        for j, name in enumerate(names):
            places[name].append(j)
        words = groups[other]
        for name, twins in places.items():
            if name and len(twins) > 1 and len(set(words[twins])) > 1:
                for j in twins:
                    pair = (words[j], name) if other < row else (name, words[j])
                    names[j] = " ".join(pair).strip()
    return names


def _join_shared_words(names: list[str], cells: Words, row: int, values: Bools) -> list[str]:
    """A name that also stands over another column is only part of one: it takes on the rest."""
    elsewhere = defaultdict(set)
    for other_row in np.delete(cells, row, axis=0):
        for j in np.flatnonzero(values & (other_row != "")).tolist():
            elsewhere[plain_words(other_row[j])].add(j)
    joined = list(names)
    for j in np.flatnonzero(values).tolist():
        if not names[j] or elsewhere.get(plain_words(names[j]), set()) - {j}:
            words = cells[max(0, row - 2) : row + 3, j]
            joined[j] = " ".join(dict.fromkeys(filter(None, words)))
    return joined


def _other_names(given: str, written: Words, spread: Words) -> list[str]:
    """Each word over a column, and each run of them."""
    names = [given, *spread]
    for stack in dict.fromkeys((tuple(written), tuple(spread))):
        words = list(filter(None, stack))[-_DEEPEST_JOIN:]
        names += [" ".join(words[a:b]) for b in range(len(words) + 1) for a in range(b - 1)]
    return list(dict.fromkeys(names))
