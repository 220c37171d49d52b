import numpy as np
import pytest

import nearunity as nu

GOOD = {"processes": nu.AR(0.9), "methods": "clt", "n": 30, "reps": 5}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"reps": 0}, "reps is 0"),
        ({"reps": 1e4}, "reps is 10000.0"),
        ({"reps": 10**9 + 1}, "limit on replications"),
        ({"reps": 10**8, "keep": True}, "keep=True stores.*limit on values"),
        ({"n": 10**8}, "limit on length"),
        ({"n": []}, "n is empty"),
        ({"n": [30, 30]}, "each sample size once"),
        ({"n": [30, 3], "order": 2}, r"n=3\) has 3 observations"),
        ({"n": range(10, 10**12)}, "limit on cells"),
        ({"processes": 0.9}, "process is 0.9"),
        ({"processes": {}}, "processes is empty"),
        ({"processes": nu.AR(2.0), "n": 2000}, "explodes"),
        ({"methods": "bootstrap"}, "'grid-bootstrap'.*'jackknife'"),
        ({"methods": nu.CHR}, r"an object such as CHR\(\)"),
        ({"methods": [lambda y: 0, lambda y: 1]}, "both called '<lambda>'"),
        ({"methods": lambda y: None}, "returned None"),
        ({"methods": lambda y: y}, "must return an estimate"),
        ({"methods": "conditional", "trend": "ct"}, "no theory"),
        ({"level": 95}, "level is 95"),
        ({"coverage_only": True, "corrected_length": True}, "needs the intervals"),
        ({"length_within": (1, -1)}, "length_within is"),
        ({"chunk_size": 0}, "chunk_size is 0"),
        ({"executor": "threads"}, "executor is 'threads'"),
        ({"checkpoint": True}, "checkpoint is True"),
        ({"trust": True}, "trust is True; give a method's label"),
        ({"trust": "mine"}, "trust names 'mine', but the labels are 'clt'"),
    ],
)
def test_bad_arguments_are_named(change, words):
    with pytest.raises(nu.NearUnityError, match=words):
        nu.monte_carlo(**GOOD | change)


@pytest.mark.parametrize("options", [{"variant": "best"}, {"m": 1}, {"detrend": "n"}])
def test_a_bad_jackknife_is_refused(options):
    with pytest.raises(nu.InputError, match=f"{next(iter(options))} is"):
        nu.Jackknife(**options)


def test_cells_are_labelled_by_what_differs_from_the_defaults():
    processes = (nu.AR(a, innovations=nu.StudentT(4)) for a in [0.5])
    study = nu.monte_carlo(processes, [nu.CLT(cov="hc3"), np.mean], n=np.array([20]), reps=2)
    assert study.to_pandas()[["process", "alpha", "n", "method"]].to_numpy().tolist() == [
        ["AR(0.5, innovations=StudentT(4.0))", 0.5, 20, "clt(cov=hc3)"],
        ["AR(0.5, innovations=StudentT(4.0))", 0.5, 20, "mean"],
    ]


def test_replications_need_keep():
    with pytest.raises(nu.InputError, match="keep=True"):
        nu.monte_carlo(**GOOD).replications()


def test_labels_are_escaped_in_html():
    assert "<b>" not in nu.monte_carlo(**GOOD | {"methods": {"<b>": "clt"}})._repr_html_()


def test_progress_goes_to_standard_error(capsys):
    nu.monte_carlo(**GOOD, progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "100%" in err
