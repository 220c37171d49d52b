"""The checkpoints that a release stored, and the studies that made them."""

import runpy
import shutil
from pathlib import Path

import pandas as pd

import nearunity as nu


class Released:
    def __init__(self, folder):
        self.folder = Path(__file__).parent / folder
        self.studies = runpy.run_path(str(self.folder / "studies.py"))["STUDIES"]

    def unpack(self, root):
        shutil.unpack_archive(self.folder / "checkpoints.zip", root)
        return root

    def resume(self, root, name, longer=False, **change):
        reps = self.studies[name]["reps"] * (3 if longer else 2) // 2
        options = self.studies[name] | {"reps": reps, "threads": 1} | change
        return nu.monte_carlo(**options, checkpoint=root / name)


def assert_as_released(study, path, rtol, atol=1e-14, single=()):
    """The methods in `single` now draw in single precision, which the release did not."""
    found, expected = study.to_pandas(), pd.read_csv(path)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-4, atol=1e-6)
    strict = ~found["method"].isin(single)
    pd.testing.assert_frame_equal(found[strict], expected[strict], rtol=rtol, atol=atol)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def codes(study):
    return [found.code for found in study.diagnostics]
