"""Does the installed package give the numbers of another commit, and as fast?

python bench/same_numbers.py COMMIT

It fails if any number differs by more than rounding.
"""

import argparse
import sys
import warnings

import numpy as np

from pages import markdown_table
from speed.builds import build_release, other_build, warm_up
from speed.public_calls import JOBS
from speed.timing import timed

ROUNDING = 1e-10


def largest_gap(ours: np.ndarray, theirs: np.ndarray) -> float:
    """Relative to numbers over 1. A NaN or an infinity must be matched by the same."""
    if ours.shape != theirs.shape:
        return np.inf
    differ = (ours != theirs) & ~(np.isnan(ours) & np.isnan(theirs))
    gaps = np.abs(ours[differ] - theirs[differ]) / np.maximum(np.abs(theirs[differ]), 1)
    return float(np.nan_to_num(gaps, nan=np.inf).max(initial=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each job on each side")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    warm_up()
    rows, worst = [], 0.0
    with other_build(build_release(options.commit)) as timed_there:
        for job in JOBS:
            runs = [(timed(job), timed_there(job)) for _ in range(options.rounds)]
            ours, theirs = (min(side, key=lambda run: run[0]) for side in zip(*runs, strict=True))
            worst = max(worst, gap := largest_gap(ours[1], theirs[1]))
            rows.append([job.__name__, len(ours[1]), f"{gap:.1g}", f"{ours[0] / theirs[0]:.2f}"])
    print(markdown_table(["job", "numbers", "largest gap", "time, as a multiple"], rows))
    sys.exit(int(worst > ROUNDING))


if __name__ == "__main__":
    main()
