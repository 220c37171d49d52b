import io
import math

import numpy as np
import pandas as pd
import pytest

from nearunity.cli import main
from nearunity.replication import TABLES
from nearunity.replication.table import Rerun, gap_in_errors

CELLS = {
    "romano-wolf": [116, 85, 100, 100],
    "andrews-guggenberger": [78, 78, 100],
    "chambers-kyriacou": [36, 24, 40, 24, 24, 195, 382, 195, 380],
    "crump": [24] * 4,
}


def compare(name, reps):
    return TABLES[name].compare(Rerun(reps, 0, 1, False))


def numbers(name):
    _, rows = TABLES[name].published()
    return {row: {c: float(text) for c, text in cells.items()} for row, cells in rows.items()}


def test_every_table_has_its_citation_and_all_its_cells():
    for table in TABLES.values():
        assert table.citation.endswith(f"Table {table.number}.")
        assert sum(map(len, numbers(table.name).values())) == CELLS[table.paper][table.number - 1]
    assert len(TABLES) == 20


def test_the_published_quantiles_rise_with_h_and_with_the_probability():
    outer, inner = (pd.DataFrame(numbers(f"andrews-guggenberger-{k}")).T for k in (1, 2))
    quantiles = outer.join(inner).sort_index(axis=1).to_numpy()
    assert (np.diff(quantiles, axis=0) > 0).all()
    assert (np.diff(quantiles, axis=1) > 0).all()


def test_the_gap_leaves_out_the_papers_rounding():
    assert gap_in_errors(0.954, "0.95", 0.001) == 0
    assert gap_in_errors(0.935, "0.95", 0.005) == pytest.approx(-2)
    assert gap_in_errors(21.0, "19", 0.5) == pytest.approx(3)
    assert gap_in_errors(2.0002, "2.0000", 0) == math.inf


def test_the_error_is_that_of_both_simulations():
    cell = compare("chambers-kyriacou-4", 4000).iloc[0]
    deviation = math.sqrt(0.2524**2 - 0.1985**2)  # from the paper's RMSE and bias
    assert cell["se"] == pytest.approx(deviation * math.sqrt(1 / 4000 + 1 / 100_000), rel=0.06)


def test_the_exact_tables():
    integrals = compare("chambers-kyriacou-1", 0)
    np.testing.assert_allclose(integrals["ours"], integrals["published"].astype(float), atol=5e-6)
    assert (compare("chambers-kyriacou-2", 0)["gap"] == 0).all()


@pytest.mark.parametrize(
    ("name", "reps", "columns"),
    [
        ("romano-wolf-1", 12, "mv-symmetric|clt"),
        ("andrews-guggenberger-1", 6000, ""),
        ("andrews-guggenberger-2", 6000, ""),
        ("andrews-guggenberger-3", 200, "chr coverage"),
        ("chambers-kyriacou-3", 4000, ""),
        ("chambers-kyriacou-5", 4000, ""),
        ("chambers-kyriacou-6", 1000, ""),
        ("chambers-kyriacou-7", 100, ""),
        ("chambers-kyriacou-8", 1000, ""),
        ("chambers-kyriacou-9", 100, ""),
    ],
)
def test_a_short_run_agrees_with_the_paper(name, reps, columns):
    frame = compare(name, reps)
    assert frame["ours"].notna().any()
    assert (frame["gap"][frame["column"].str.contains(columns)].abs() < 4.5).all()


# With a known variance, Crump's estimator has no answer for a few series far from a unit root.
@pytest.mark.filterwarnings("ignore:.*replications failed.*'conditional'")
@pytest.mark.parametrize(("name", "variance"), [("crump-1", 2), ("crump-3", 8)])
def test_crumps_mean_squared_errors(name, variance):
    # A short run estimates the error of a mean of squares badly. Away from the unit root it is
    # known: the square of a normal has a relative variance of 2, and that of a product of two, 8.
    frame = compare(name, 100).query("alpha in ('0.75', '0.5') and column in ('ols', 'grid')")
    ratios = np.log(frame["ours"] / frame["published"].astype(float))
    assert len(ratios) == 4
    assert (ratios.abs() < 3.5 * math.sqrt(variance * (1 / 100 + 1 / 1000))).all()


def test_the_command(capsys):
    assert main(["replicate", "chambers-kyriacou-4", "--quick"]) == 0
    text = capsys.readouterr().out
    assert "5,000 replications; the paper's 100,000" in text
    assert "-0.1985" in text
    assert "24 of 24 cells agree" in text
    assert main(["replicate", "chambers-kyriacou-2", "--csv"]) == 0
    frame = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(frame) == ["table", "m", "column", "published", "ours", "se", "gap"]
    assert main(["replicate", "crump-5"]) == 2
    assert "crump-1 to -4" in capsys.readouterr().err
