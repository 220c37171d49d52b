"""The papers' tables, run again. The published numbers are in `published/`."""

from nearunity._base.errors import InputError
from nearunity.replication import (
    andrews_guggenberger,
    chambers_kyriacou,
    crump,
    romano_wolf,
)
from nearunity.replication.table import PublishedTable

TABLES = {
    table.name: table
    for paper in (romano_wolf, andrews_guggenberger, chambers_kyriacou, crump)
    for table in paper.TABLES
}


def find_tables(name: str | None) -> list[PublishedTable]:
    """One table, a paper's tables, or for None all of them."""
    wanted = (name or "").lower().replace("_", "-")
    found = [t for t in TABLES.values() if name is None or wanted in (t.name, t.paper)]
    if not found:
        last = {table.paper: table.number for table in TABLES.values()}
        ranges = ", ".join(f"{paper}-1 to -{number}" for paper, number in last.items())
        raise InputError(f"there is no table {name!r}. Give one of {ranges}; or a paper alone.")
    return found
