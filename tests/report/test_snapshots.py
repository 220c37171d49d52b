"""Whole renderings. After a deliberate change, rewrite them with UPDATE_SNAPSHOTS=1."""

import os
from pathlib import Path

import pytest

import nearunity as nu


def single(macro):
    return nu.interval(macro["unemp"], nu.Subsampling(20), order=3)


def several(macro):
    frame = macro[["unemp", "realint", "cpi"]].assign(flat=1.0)
    return nu.intervals(frame, nu.Subsampling(20), order=1)


def noisy(macro):
    with pytest.warns(nu.DataWarning, match="carry noise|residuals are autocorrelated"):
        return nu.fit_ou(macro["realint"], dt=0.25, method="clt")


RENDERINGS = {
    "interval.txt": lambda macro: str(single(macro)),
    "interval.html": lambda macro: single(macro)._repr_html_(),
    "series.txt": lambda macro: str(several(macro)),
    "series.html": lambda macro: several(macro)._repr_html_(),
    "series.tex": lambda macro: several(macro).to_latex(),
    "methods.txt": lambda macro: str(nu.compare(macro["unemp"], ["subsampling", "clt"], order=3)),
    "windows.txt": lambda macro: str(
        nu.rolling_interval(macro["realint"], 100, "clt", step=50, order=1, tails="upper")
    ),
    "ou.txt": lambda macro: str(noisy(macro)),
}


@pytest.mark.parametrize("name", RENDERINGS)
def test_rendering_matches_its_snapshot(name, macro):
    path, text = Path(__file__).with_name("snapshots") / name, RENDERINGS[name](macro) + "\n"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert text == path.read_text(encoding="utf-8")
    assert text.isascii() or not name.endswith((".txt", ".tex"))
