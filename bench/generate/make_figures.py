"""Draw the figures of the manual. The picture of a table needs pdflatex and pdftoppm.

python bench/generate/make_figures.py
"""

import contextlib
import io
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageOps

import nearunity as nu
from nearunity.report.plots import stacked
from nearunity.report.plots.canvas import SIZE

FOLDER = Path(__file__).parents[2] / "docs/figures"
SEED = 0
PAIR = 10.0, 4.2


def figures() -> Iterator[tuple[str, Figure]]:
    macro = nu.datasets.us_macro()
    unemp = macro["unemp"]

    yield "unemployment", stacked([nu.interval(unemp, seed=SEED)], kind="overview")

    inflation = (400 * np.log(macro["cpi"]).diff()).rename("inflation")
    broken = nu.interval(inflation, breaks="search", outliers="2008Q4", seed=SEED)
    yield "inflation", stacked([broken], kind="overview")

    change = nu.persistence_change(inflation, "1984Q1", outliers="2008Q4", seed=SEED)
    yield "change", stacked([change])

    yield "forecast", stacked([nu.interval(unemp, seed=SEED).forecast(12, level=0.9)])

    money = (macro["m1"] / macro["cpi"]).rename("real M1")
    yield "explosive", stacked([nu.explosive_episodes(money, seed=SEED)])

    yield "order", stacked([nu.interval(macro["infl"].iloc[1:], seed=SEED)], kind="order")

    figure = Figure(PAIR, layout="constrained")
    left, right = figure.subplots(1, 2)
    nu.interval(unemp, "subsampling").plot("blocks", ax=left)
    nu.interval(unemp, nu.Subsampling("calibration"), seed=SEED).plot("calibration", ax=right)
    yield "blocks", figure

    for name, table in (
        ("methods", nu.compare(unemp, seed=SEED)),
        ("rolling", nu.rolling_interval(macro["infl"].iloc[1:], 80, order=4, seed=SEED)),
    ):
        yield name, stacked([table])

    figure = Figure(SIZE, layout="constrained")
    changes, ax = macro[["unemp", "tbilrate"]].diff(), figure.subplots()
    nu.interval(changes["unemp"], order=2, seed=SEED).plot("response", horizon=8, ax=ax)
    rate = nu.interval(changes["tbilrate"], order=2, seed=SEED)
    rate.plot("response", horizon=8, ax=ax, color="black", label="T-bill rate")
    yield "responses", figure

    figure = Figure((12.0, 4.2), layout="constrained")
    left, middle, right = figure.subplots(1, 3)
    methods = ["chr", "subsampling", "clt"]
    curve = [nu.AR(alpha) for alpha in (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1)]
    study = nu.monte_carlo(curve, methods, n=200, reps=2000, order=1, keep=True, seed=SEED)
    study.plot("coverage", ax=left)
    study.plot("bias", ax=middle)
    study["AR(1.0)"].plot("pvalues", ax=right)
    yield "study", figure


def macro_guide(folder: Path) -> dict[str, Any]:
    """Run the guide's own code in `folder`."""
    page, scope = (FOLDER.parent / "guides/macro-table.md").read_text(encoding="utf-8"), {}
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
        exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.S | re.M)), scope)
    return scope


def typeset(folder: Path) -> Image.Image:
    """The guide's table, cut out of its page."""
    source = (
        r"\documentclass{article}\pagestyle{empty}\begin{document}\input{persistence}\end{document}"
    )
    (folder / "page.tex").write_text(source)
    for command in (
        "pdflatex -halt-on-error page",
        "pdftoppm -r 150 -png -singlefile page.pdf page",
    ):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    page = Image.open(folder / "page.png").convert("RGB")
    return ImageOps.expand(page.crop(ImageOps.invert(page).getbbox()), 12, "white")


def drawn(figure: Figure) -> Image.Image:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=100)
    return Image.open(image).convert("RGB")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    images = {name: drawn(figure) for name, figure in figures()}
    with tempfile.TemporaryDirectory() as folder:
        images["groups"] = drawn(stacked([macro_guide(Path(folder))["table"]]))
        images["macro-table"] = typeset(Path(folder))
    for name, image in images.items():
        # A palette makes the file much smaller, with no visible change.
        small = image.quantize(128, Image.Quantize.MAXCOVERAGE)
        small.save(FOLDER / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
