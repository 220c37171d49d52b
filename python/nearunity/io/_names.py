"""Finding a column by the name that the user typed."""

import difflib
from collections.abc import Sequence

from nearunity._base.errors import InputError
from nearunity.io._spellings import plain
from nearunity.io._words import listing, quote

Labels = Sequence[Sequence[str]]  # for each column its name, then other names that it answers to


def matches(wanted: str, labels: Labels) -> list[int]:
    """The columns that fit best: by exact name, by name in any case, then by another label."""
    loose = plain(wanted)
    return (
        [i for i, names in enumerate(labels) if names[0] == wanted]
        or [i for i, names in enumerate(labels) if plain(names[0]) == loose]
        or [i for i, names in enumerate(labels) if loose in map(plain, names[1:])]
    )


def find(wanted: str, labels: Labels, flag: str) -> int:
    """The position of the one column called `wanted`."""
    found = matches(wanted, labels)
    if len(found) == 1:
        return found[0]
    if found:
        names = listing(labels[i][0] for i in found)
        raise InputError(f"{quote(wanted)} fits several columns. Give {flag} one of {names}.")
    loose = plain(wanted)
    known = {plain(label): names[0] for names in labels for label in names}
    near = difflib.get_close_matches(loose, known, n=5) + [k for k in known if loose in k]
    if near:
        nearest = listing(dict.fromkeys(known[label] for label in near), 5)
        raise InputError(f"There is no column {quote(wanted)} for {flag}. Nearest: {nearest}.")
    raise InputError(
        f"There is no column {quote(wanted)}. Give {flag} one of {listing(n[0] for n in labels)}."
    )
