"""How many cores this process may use: its affinity, within its control groups' CPU quota."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_SELF = Path("/proc/self")


def _lines(name: str) -> list[str]:
    try:
        return (_SELF / name).read_text(errors="replace").splitlines()
    except OSError:
        return []


def _groups() -> Iterator[Path]:
    """The folder of each control group that can limit this process's CPU time, parents included."""
    places = {}
    for line in _lines("cgroup"):
        controllers, _, place = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            places["cgroup" if controllers else "cgroup2"] = PurePosixPath(place)
    for line in _lines("mountinfo"):
        mount, _, system = (part.split() for part in line.partition(" - "))
        if len(mount) < 5 or not system or system[0] not in places:
            continue
        if system[0] == "cgroup2" or "cpu" in system[-1].split(","):
            # A container's mount may show only its own part of the tree.
            group, root = places[system[0]], mount[3]
            inner = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
            yield from (Path(mount[4], folder) for folder in (inner, *inner.parents))


def _quota(group: Path) -> float:
    """In cores. No limit is "max" in version 2, and −1 in version 1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            time, period = (int(x) for name in names for x in (group / name).read_text().split())
            if time > 0 and period > 0:
                return time / period
    return math.inf


@cache
def _smallest_quota() -> float:
    return min(map(_quota, _groups()), default=math.inf)


def usable_cores() -> int:
    """A part of a core counts as one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, _smallest_quota()))
