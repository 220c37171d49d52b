"""Race every hot path against its peers, and write docs/performance.md and its figure.

pip install ".[bench]" && python bench/run.py

Run it on an otherwise idle machine. With --races it only prints the named races, as JSON.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import warnings
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

# One thread on each side; the libraries read these when they are imported.
for variable in ("OPENBLAS", "OMP", "MKL", "NUMBA", "RAYON"):
    os.environ[f"{variable}_NUM_THREADS"] = "1"
os.environ["POLARS_MAX_THREADS"] = "1"


from nearunity._core import SIMD, SUPPORTED  # noqa: E402
from pages import DOCS, markdown_table, publish  # noqa: E402
from peak import peak_rates  # noqa: E402
from races import RACES  # noqa: E402
from timing import duration, run_race, seconds  # noqa: E402

PAGE = "performance.md"
PEERS = ("numpy", "scipy", "numba", "statsmodels", "arch", "tsecon", "polars", "polars-ols")
Row = dict[str, Any]

# Arithmetic instructions for each lane and unit of a race, counted in the kernels' inner loops,
# a fused multiply-add as one.
KERNELS = {
    # 238 rows: 2 for the signs, 9 to simulate and sum, 20 for residuals and leverages.
    "default interval": ("bootstrap draws", 238 * 31),
    # 8,560 block rows of 28, 6,696 statistics of 15, and about 12 to select each.
    "volatility scan": ("block scan", 8560 * 28 + 6696 * 27),
    # 3 for the recursion and its sums, and 56 for a normal that 39 values of h share.
    "Andrews-Guggenberger Tables": ("Ornstein-Uhlenbeck steps", 3 + 56 / 39),
}


def measure(names: list[str], rounds: int) -> list[Row]:
    rows = []
    for race in (race for group in RACES if group.__name__ in names for race in group()):
        ours, peer = run_race(race, rounds)
        fields = {name: getattr(race, name) for name in ("work", "against", "target", "unit")}
        rows.append(fields | {"ours": ours, "peer": peer, "ratio": peer / ours})
        print(f"{race.work}, against {race.against}: {peer / ours:.2f}", file=sys.stderr)
    return rows


def measure_build(simd: str, names: list[str]) -> list[Row]:
    command = [sys.executable, __file__, "--rounds", "1", "--races", *names]
    output = subprocess.check_output(command, env=os.environ | {"NEARUNITY_SIMD": simd})
    return list(json.loads(output))


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    peers = ", ".join(f"{name} {version(name)}" for name in PEERS)
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} CPUs, {SIMD} build. "
        f"Python {platform.python_version()}, {peers}."
    )


def times(ratio: float) -> str:
    return f"{ratio:,.{2 if ratio < 3 else 1 if ratio < 100 else 0}f}×"


def publish_races(rows: list[Row], builds: dict[str, list[Row]]) -> None:
    header = ["work", "against", "per", "ours", "theirs", "ratio", "target", "met", *builds]
    lines = [
        [
            row["work"], row["against"], row["unit"], duration(row["ours"]), duration(row["peer"]),
            f"**{times(row['ratio'])}**", f"{row['target']}×",
            "yes" if row["ratio"] >= row["target"] else "**no**",
            *(times(own[i]["ratio"]) if i < len(own) else "" for own in builds.values()),
        ]
        for i, row in enumerate(rows)
    ]  # fmt: skip
    publish(PAGE, "races", f"{hardware()}\n\n{markdown_table(header, lines)}")


def publish_peak(rows: list[Row]) -> None:
    peak, pair = peak_rates()
    lines = []
    for start, (kernel, operations) in KERNELS.items():
        rate = operations / next(row["ours"] for row in rows if row["work"].startswith(start))
        lines.append([kernel, f"{rate / 1e9:.1f}", f"{rate / peak:.0%}"])
    table = markdown_table(["kernel", "10⁹ operations a second", "share of the peak"], lines)
    summary = (
        f"The peak is {peak / 1e9:.1f}·10⁹ multiply-adds a second on one thread, and "
        f"{times(pair / peak)} that on two."
    )
    publish(PAGE, "peak", f"{summary}\n\n{table}")


def publish_startup() -> None:
    commands = {
        "import numpy": ["-c", "import numpy"],
        "import nearunity": ["-c", "import nearunity"],
        "from nearunity import interval": ["-c", "from nearunity import interval"],
        "nearunity --help": ["-m", "nearunity", "--help"],
    }
    taken = {
        name: seconds(partial(subprocess.check_output, [sys.executable, *arguments]), 2)
        for name, arguments in commands.items()
    }
    lines = [[f"`{k}`", duration(t), times(t / taken["import numpy"])] for k, t in taken.items()]
    publish(PAGE, "startup", markdown_table(["in a new process", "time", "of NumPy's"], lines))


def draw(rows: list[Row]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 0.42 * len(rows) + 1), layout="constrained")
    ax = figure.subplots()
    labels = [f"{row['work']}\nagainst {row['against']}".replace("`", "") for row in rows]
    colours = ["#1f6fb2" if row["ratio"] >= row["target"] else "#d98b2b" for row in rows]
    ax.barh(labels, [row["ratio"] - 1 for row in rows], left=1, color=colours)
    ax.plot([row["target"] for row in rows], labels, "k|", markersize=18, label="target")
    ax.set(xscale="log", xlabel="times as fast (orange: short of the target)", xlim=(1, None))
    ax.tick_params(axis="y", labelsize=8)
    ax.invert_yaxis()
    ax.legend()
    figure.savefig(DOCS / "figures/performance.png", dpi=90)


def main() -> None:
    names = [group.__name__ for group in RACES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--races", nargs="+", choices=names)
    parser.add_argument("--rounds", type=int, default=6)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rows = measure(options.races or names, options.rounds)
    if options.races:
        print(json.dumps(rows))
        return
    publish_peak(rows)
    publish_startup()
    others = [simd for simd in reversed(SUPPORTED) if simd != SIMD]
    publish_races(rows, {simd: measure_build(simd, names[:-1]) for simd in others})
    draw(rows)


if __name__ == "__main__":
    main()
