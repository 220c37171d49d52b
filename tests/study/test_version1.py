"""What 0.1.0 stored opens whole, and goes on as 0.1.0 would have."""

import shutil
import warnings

import pandas as pd
import pytest

import nearunity as nu
from nearunity.cli import main
from nearunity.study import revisions
from nearunity.study.spec import read_spec
from study.released import Released, assert_as_released, contents

RELEASED = Released("version1")
STORED, STUDIES, resume = RELEASED.folder, RELEASED.studies, RELEASED.resume

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


@pytest.fixture
def root(tmp_path):
    return RELEASED.unpack(tmp_path)


@pytest.mark.parametrize("name", STUDIES)
def test_it_opens_whole(root, name, computed):
    before = contents(root / name)
    study = resume(root, name, seed=None)
    assert not computed
    assert contents(root / name) == before
    assert study.revision == 1
    assert_as_released(study, root / f"{name}.csv", 1e-12)


@pytest.mark.parametrize("name", ["every-method", "order-1", "tuned", "coverage-only"])
def test_it_resumes_under_its_own_definitions(root, name, computed):
    for _ in range(2):
        computed.clear()
        study = resume(root, name, longer=True)
        # Another instruction set may round differently.
        assert_as_released(study, root / f"{name}-longer.csv", 1e-6, single=["andrews(draws=39)"])
    assert not computed


def test_it_says_so_before_the_work_and_in_every_output(root, computed):
    words = "revision 1 of the results.*ARMA shocks is scored against its alpha"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(nu.NearUnityWarning, match=words):
            resume(root, "tuned", longer=True)
    assert not computed
    with pytest.warns(nu.NearUnityWarning, match=words):
        study = resume(root, "tuned")
    for text in (study.warnings[0], " ".join(study.summary().split()), study._repr_html_()):
        assert "ARMA shocks is scored against its alpha" in text
    fresh = nu.monte_carlo(**STUDIES["tuned"] | {"methods": "ols"})
    assert (study.to_pandas()["alpha"][0], fresh.to_pandas()["alpha"][0]) == (0.5, 0.75)
    assert fresh.revision == revisions.REVISION


def test_an_order_and_a_field_are_translated_and_labels_are_not(root, monkeypatch):
    then = revisions.Definitions({"auto": "aic"}, {nu.CHR: {"cov": "hc0"}}, lambda p: p.true_alpha)
    monkeypatch.setitem(revisions.EARLIER, 1, then)
    for path in (root / "every-method").glob("*.npz"):
        path.unlink()
    meant = nu.monte_carlo(**STUDIES["every-method"] | {"order": "aic", "methods": nu.CHR("hc0")})
    for order in ("auto", "aic"):
        study = resume(root, "every-method", order=order)
        table = study.to_pandas().query("method == 'chr'")
        assert table["bias"].tolist() == pytest.approx(meant.to_pandas()["bias"], rel=1e-9)
        assert "CHR has cov='hc0'" in study.warnings[0]


@pytest.mark.parametrize("change", [{"seed": 9}, {"chunk_size": 4}, {"order": "maic"}])
def test_another_study_is_still_refused(root, change):
    with pytest.raises(nu.InputError, match=f"different study: {next(iter(change))} is"):
        resume(root, "tuned", **change)


def test_a_field_that_it_lacks_must_be_at_its_default(root):
    label = "AR(0.5, innovations=Arma(ar=(0.5,)))"
    other = nu.AR(0.5, innovations=nu.Arma(ar=0.5, shocks=nu.StudentT(5)))
    with pytest.raises(nu.InputError, match=r"different study: processes.*StudentT"):
        resume(root, "coverage-only", processes={label: other})


def test_a_function_whose_calls_of_nearunity_changed_is_read_but_not_extended(root, monkeypatch):
    interval, before = nu.interval, contents(root / "calls-interval")
    monkeypatch.setattr(nu, "interval", lambda y, method: interval(y, method, order=7))
    with pytest.warns(nu.NearUnityWarning, match="The results are the stored ones"):
        assert_as_released(resume(root, "calls-interval"), root / "calls-interval.csv", 1e-12)
    with pytest.raises(nu.InputError, match=r"'automatic_interval' does not.*nothing can be added"):
        resume(root, "calls-interval", longer=True)
    assert contents(root / "calls-interval") == before


def test_a_random_function_is_extended_on_trust(root, computed):
    with pytest.raises(nu.InputError, match=r"trust=\['noisy'\]"):
        resume(root, "random-function", longer=True)
    resume(root, "random-function", longer=True, trust="noisy")
    assert computed == [8, 16]


def test_a_spec_and_its_checkpoint(tmp_path, computed, capsys):
    arguments, folder = read_spec(STORED / "spec.toml"), tmp_path / "checkpoint"
    shutil.copytree(STORED / "checkpoint", folder)
    stored = nu.monte_carlo(**arguments, checkpoint=folder)
    assert main(["study", str(STORED / "spec.toml"), "--checkpoint", str(folder)]) == 0
    assert "results of revision 1" in capsys.readouterr().out
    assert not computed
    assert not stored.warnings  # no definition that it uses has changed
    table = stored.to_pandas()
    assert table["process"].tolist() == ["garch"] * 2 + ["OU(0.5, dt=0.25)"] * 2
    pd.testing.assert_frame_equal(table, nu.monte_carlo(**arguments).to_pandas(), rtol=1e-8)
