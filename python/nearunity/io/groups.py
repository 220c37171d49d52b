"""The groups of a long panel: which of them are asked for, and which columns would make them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.spelling import option
from nearunity._base.types import Bools, Ints
from nearunity.data.dates.record import last_written
from nearunity.data.dates.texts import Rows
from nearunity.data.panel import KEY_JOINER, combined_codes, group_rows
from nearunity.data.words import offer
from nearunity.io.detect.table import Table
from nearunity.io.names import Names, matches, only, part_matches

_MOST_KEYS = 40  # columns that are tried as keys


class Groups:
    """Combinations of the values of some keys. `titles` names the keys."""

    def __init__(self, titles: Sequence[str], members: Sequence[tuple[str, ...]]) -> None:
        self.members = members
        self.names = [KEY_JOINER.join(member) for member in members]
        values = (dict.fromkeys(key_values) for key_values in zip(*members, strict=True))
        self._pairs = [
            (k, value) for k, key_values in enumerate(values) for value in key_values if value
        ]
        spelled = [f"{titles[k]}={value}" for k, value in self._pairs]
        plain = [value for _, value in self._pairs]
        shared = {value for value, count in Counter(plain).items() if count > 1}
        self.choices: list[list[str]] = [
            [full, value] if value in shared else [value, full]
            for value, full in zip(plain, spelled, strict=True)
        ]
        self.choices += [[name] for name in self.names] if titles[1:] else []

    def picked(self, asked: Sequence[str], also_offered: Names = ()) -> list[int]:
        """Values of one key add up; values of different keys narrow down."""
        values: dict[int, list[str]] = {}
        whole = []
        for name in asked:
            found = matches(name, self.choices) or part_matches(
                name, self.choices[: len(self._pairs)]
            )
            choice = only(name, found, [*self.choices, *also_offered], option("column"))
            if choice >= len(self._pairs):
                whole.append(choice - len(self._pairs))
            else:
                values.setdefault(self._pairs[choice][0], []).append(self._pairs[choice][1])
        fitting = [
            i
            for i, member in enumerate(self.members)
            if (values or not whole) and all(member[k] in choices for k, choices in values.items())
        ]
        fitting.sort(
            key=lambda i: [choices.index(self.members[i][k]) for k, choices in values.items()]
        )
        if not whole + fitting:
            raise InputError(f"No series is all of {offer(asked)}. There are {offer(self.names)}.")
        return list(dict.fromkeys(whole + fitting))


class Panel:
    """A table's rows by the values of its `keys` columns."""

    def __init__(self, table: Table, keys: Sequence[int]) -> None:
        self._table, self._keys = table, keys
        labels = [table.body.column(j).labels() for j in keys]
        self._codes = (
            combined_codes(label.codes for label in labels) if keys[1:] else labels[0].codes
        )
        samples = np.zeros(self._codes.max() + 1, dtype=np.int64)
        samples[self._codes] = np.arange(len(self._codes), dtype=np.int32)
        values = ([label.names[code] for code in label.codes[samples].tolist()] for label in labels)
        self.groups = Groups([table.names[j][0] for j in keys], list(zip(*values, strict=True)))

    def rows(self, picked: Sequence[int]) -> dict[str, Ints]:
        self._refuse_blanks(picked)
        if len(picked) < 8:
            return {self.groups.names[i]: np.flatnonzero(self._codes == i) for i in picked}
        rows = group_rows(self._codes)
        return {self.groups.names[i]: rows[i] for i in picked}

    def _refuse_blanks(self, picked: Sequence[int]) -> None:
        """A row without its key matters if it is asked for, or follows a row that is."""
        members = self.groups.members
        if all(map(all, members)):
            return
        blank: Bools = np.array([not all(member) for member in members])[self._codes]
        wanted = np.isin(self._codes, picked)
        for row in np.flatnonzero(blank & (wanted | wanted[last_written(~blank)]))[:1].tolist():
            key = self._table.names[self._keys[members[self._codes[row]].index("")]][0]
            raise InputError(
                f"Column {key!r} of {option('by')} is blank on {self._table.body.place(row)}. "
                "Give every row its group."
            )


def panel_keys(table: Table, rows: Rows = slice(None)) -> list[str]:
    """The few columns within whose groups no date of `rows` repeats: what to give `by`."""
    if table.dates is None or table.across:
        return []
    body, dates = table.body.take(rows), table.dates.take(rows)
    codes = np.unique(dates.instants + dates.spans, return_inverse=True)[1]
    # Words come before numbers, which may be values that happen to repeat.
    others = sorted(
        set(range(body.width)) - set(table.time_columns), key=set(table.series).__contains__
    )
    keys = {}
    for j in others[:_MOST_KEYS]:
        sample = body.take(slice(None, None, 1 + len(body) // 100_000)).column(j).labels()
        repeats = 1 < len(sample.names) <= 0.9 * len(sample.codes) and all(sample.names)
        if repeats and (j not in table.series or all(name.isdigit() for name in sample.names)):
            labels = body.column(j).labels()
            if 2 * len(labels.names) <= len(body):
                keys[j] = labels.codes
    chosen = []
    while keys and codes.max() + 1 < len(body):
        finer = {j: combined_codes([codes, key]) for j, key in keys.items()}
        words = [j for j in finer if j not in table.series and finer[j].max() > codes.max()]
        best = max(words or finer, key=lambda j: (finer[j].max(), -keys[j].max()))
        if finer[best].max() == codes.max():
            return []
        codes = finer[best]
        chosen.append(best)
        del keys[best]
    return [table.names[j][0] for j in sorted(chosen)] if codes.max() + 1 == len(body) else []
