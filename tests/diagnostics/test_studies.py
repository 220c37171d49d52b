"""A study's diagnostics go once their advice is followed."""

import pytest

import nearunity as nu
from diagnostics.cases import (
    codes,
)
from nearunity.cli import main
from study.released import Released

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


def test_a_study_counts_its_failures_until_the_function_is_mended():
    def study(function):
        return nu.monte_carlo(nu.AR(0.5), function, n=50, reps=3, seed=1)

    (found,) = study(lambda y: 1 / 0).diagnostics
    assert (found.code, found.facts["count"]) == ("failed-replications", 3)
    assert not study(lambda y: y.mean()).diagnostics


@pytest.mark.parametrize(
    ("code", "name", "longer"),
    [
        ("earlier-definitions", "mean-terms", False),
        ("changed-method", "calls-interval", False),
        ("outdated-results", "half-life", False),
        ("recomputed", "half-life", True),
    ],
)
def test_an_old_checkpoints_diagnostic_goes_with_a_new_folder(tmp_path, code, name, longer):
    released = Released("version2")
    assert code in codes(released.resume(released.unpack(tmp_path / "old"), name, longer))
    assert code not in codes(released.resume(tmp_path / "new", name, longer))


def test_the_command_tells_of_an_old_checkpoint_too(tmp_path, capsys):
    released = Released("version2")
    for root in (released.unpack(tmp_path / "old"), tmp_path / "new"):
        spec = str(released.folder / "spec.toml")
        assert main(["study", spec, "--checkpoint", str(root / "spec")]) == 0
        assert ("keeps its definitions" in capsys.readouterr().err) == (root.name == "old")
