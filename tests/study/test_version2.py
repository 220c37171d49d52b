"""What 0.2.0 stored opens whole, and goes on as 0.2.0 would have."""

import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest

import nearunity as nu

STORED = Path(__file__).parent / "version2"
STUDIES = runpy.run_path(str(STORED / "studies.py"))["STUDIES"]

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


@pytest.fixture
def root(tmp_path):
    shutil.unpack_archive(STORED / "checkpoints.zip", tmp_path)
    return tmp_path


def resume(root, name, longer=False, **change):
    reps = STUDIES[name]["reps"] * (3 if longer else 2) // 2
    options = STUDIES[name] | {"reps": reps, "threads": 1} | change
    return nu.monte_carlo(**options, checkpoint=root / name)


def assert_as_released(study, path, rtol):
    pd.testing.assert_frame_equal(study.to_pandas(), pd.read_csv(path), rtol=rtol, atol=rtol / 100)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("name", STUDIES)
def test_it_opens_whole(root, name, computed):
    before = contents(root / name)
    study = resume(root, name, seed=None)
    assert not computed
    assert contents(root / name) == before
    assert study.revision == 2
    assert_as_released(study, root / f"{name}.csv", 1e-12)


@pytest.mark.parametrize("name", ["every-method", "mean-terms", "hedged", "no-truth", "spec"])
@pytest.mark.parametrize("renamed", [False, True])
def test_it_resumes_under_the_adaptive_order(root, name, renamed):
    change = {"order": "adaptive"} if renamed and name != "no-truth" else {}
    study = resume(root, name, longer=True, **change)
    # Another instruction set rounds the draws, which are in single precision, differently.
    assert_as_released(study, root / f"{name}-longer.csv", 1e-4)
    told = any("'auto' is today's 'adaptive'" in warning for warning in study.warnings)
    assert told == (name != "no-truth" and not renamed)
    assert not any("ARMA" in warning for warning in study.warnings)


def test_a_function_that_takes_the_default_order_is_read_but_not_extended(root):
    with pytest.warns(nu.NearUnityWarning, match="The results are the stored ones"):
        resume(root, "calls-interval")
    with pytest.raises(nu.InputError, match="nothing can be added"):
        resume(root, "calls-interval", longer=True)


def test_stored_half_lives_come_with_a_warning(root):
    with pytest.warns(nu.NearUnityWarning, match="cover too little.*the stored ones"):
        resume(root, "half-life")


def test_a_half_life_study_goes_on_beside_its_old_chunks(root, computed):
    before, options = contents(root / "half-life"), STUDIES["half-life"] | {"reps": 18}
    with pytest.warns(nu.NearUnityWarning, match="every replication is computed again"):
        study = resume(root, "half-life", longer=True)
    fresh = nu.monte_carlo(**options, order="adaptive").replications()
    pd.testing.assert_frame_equal(study.replications(), fresh, check_exact=True)
    assert contents(root / "half-life") == before
    assert study.revision == 3
    computed.clear()
    pd.testing.assert_frame_equal(resume(root, "half-life", longer=True).replications(), fresh)
    assert_as_released(resume(root, "half-life"), root / "half-life.csv", 1e-12)
    assert not computed
