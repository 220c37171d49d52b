import contextlib
import io
import json
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nearunity as nu
from nearunity.cli import main
from nearunity.study.spec import parse_spec, read_spec

STORED = Path(__file__).parent / "version1" / "spec.toml"
GOOD = {"version": "1", "n": "30", "reps": "9", "methods": '"clt"', "processes": "{alpha = 0.9}"}
FUZZ = settings(max_examples=300, derandomize=True, database=None, deadline=None)


def spec(**change):
    return "\n".join(f"{key} = {value}" for key, value in (GOOD | change).items() if value)


def test_a_spec_gives_the_arguments_of_monte_carlo():
    arguments = parse_spec(
        spec(
            methods='["chr", {name = "subsampling", block_size = 9, label = "nine"}]',
            processes='[{alpha = [0.5, 1], innovations = {name="student_t", df=5}, label="t"}]',
        )
    )
    assert arguments["methods"] == {"chr": nu.CHR(), "nine": nu.Subsampling(9)}
    assert arguments["processes"] == {
        f"t, alpha={alpha}": nu.AR(alpha, innovations=nu.StudentT(5)) for alpha in (0.5, 1)
    }
    assert arguments["seed"] == 0


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"rep": "5"}, "no key 'rep'. Did you mean 'reps'"),
        ({"reps": ""}, "'reps' is missing"),
        ({"version": ""}, "'version' is missing"),
        ({"version": "2", "novelty": "1"}, "version is 2"),
        ({"reps": "2000000000"}, "limit on replications"),
        ({"seed": "-1"}, "seed is -1"),
        ({"processes": "[{alpha = 0.5}, {alhpa = 0.9}]"}, "entry 2 of processes.*mean 'alpha'"),
        ({"processes": '"ou"'}, "'kappa' is missing"),
        ({"processes": "{alpha = [1, 1.0]}"}, "comes twice"),
        ({"processes": "{alpha = 0.9, psi = 1.5}"}, "entry 1 of processes.*psi=.*no stationary"),
        ({"processes": "{alpha = 0.9, psi = 1}"}, "a root of size 1,"),
        ({"processes": '{alpha = 1, innovations = {name = "arma", ma = 1e300}}'}, "size of ma"),
        ({"processes": "{alpha = 3}", "n": "1000"}, "alpha=3.0 explodes"),
        (
            {"processes": '{alpha = 1, innovations = {name = "garch", arch = 0.5, garch = 0.6}}'},
            "processes: innovations: arch is",
        ),
        ({"methods": '{name = "chr", draws = 5}'}, "entry 1 of methods.*no key 'draws'"),
        ({"methods": "{draws = 5}"}, "'name' is missing"),
        ({"methods": "[1]"}, "neither a name nor a table"),
        ({"trend": '"linear"'}, "trend is 'linear'"),
        ({"n": "[" * 5000}, "not valid TOML"),
        ({"n": "9" * 5000}, "not valid TOML"),
    ],
)
def test_a_bad_spec_is_refused_with_its_key(change, words):
    with pytest.raises(nu.NearUnityError, match=words):
        parse_spec(spec(**change))


def test_a_file_that_is_no_spec(tmp_path):
    path = tmp_path / "spec.toml"
    with pytest.raises(nu.InputError, match=r"spec\.toml.*cannot be read"):
        read_spec(path)
    for content, words in ((spec().encode("utf-16"), "not UTF-8"), (b"#" * 2**21, "spec size")):
        path.write_bytes(content)
        with pytest.raises(nu.InputError, match=words):
            read_spec(path)


VALUES = st.recursive(
    st.sampled_from(
        [
            "0", "1", "-1", "2", "7", "0.5", "-0.5", "1e-320", "1e300", "-1e300", "inf", "nan",
            "9" * 30, "9" * 400, "true", '""', '"c"', '"any"', '"aic"', '"calibration"',
            '"symmetric"', "1979-05-27", "{}", "{a = 1}",
        ]
    ),
    lambda inner: st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]"),
    max_leaves=3,
)  # fmt: skip
PLACES = [
    *({key: "@"} for key in [*GOOD, "seed", "order", "max_order", "trend", "level", "tails"]),
    *({key: "@"} for key in ("keep", "length_within", "chunk_size", "corrected_length")),
    *(
        {"processes": f"{{alpha = 0.9, {key} = @}}"}
        for key in ("name", "label", "psi", "innovations", "initial", "mean", "slope")
    ),
    {"processes": "{alpha = @, initial = 0, psi = 1e300}"},
    {"processes": "{alpha = @}"},
    {"processes": '{name = "ou", kappa = @}'},
    *({"processes": f'{{name = "ou", kappa = 1, {key} = @}}'} for key in ("dt", "sigma")),
    *(
        {"processes": f'{{alpha = 1, innovations = {{name = "{name}", {keys} = @}}}}'}
        for name, keys in [
            ("student-t", "df"), ("garch", "arch"), ("garch", "arch = 0.1, omega"), ("arma", "ar"),
            ("arma", "ma"), ("variance-break", "ratio = 2, at"),
            ("variance-break", "at = 0.5, ratio"),
        ]
    ),
    *(
        {"methods": f'{{name = "{name}", {key} = @}}'}
        for name, key in [
            ("subsampling", "block_size"), ("subsampling", "block_sizes"), ("auto", "draws"),
            ("subsampling", "smoothing"), ("chr", "initial"), ("jackknife", "m"),
            ("jackknife", "detrend"), ("conditional", "variance"), ("hybrid", "block_size"),
        ]
    ),
]  # fmt: skip


@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
@FUZZ
@given(st.sampled_from(PLACES), VALUES)
def test_any_value_of_any_key_is_refused_clearly_or_runs(place, value):
    try:
        arguments = parse_spec(spec(**place).replace("@", value))
    except nu.NearUnityError:
        return
    assert len(nu.monte_carlo(**arguments, threads=1).to_pandas())


@FUZZ
@given(st.data())
def test_a_mangled_file_is_read_or_refused_clearly(data):
    text = STORED.read_text()
    start = data.draw(st.integers(0, len(text)))
    patch = data.draw(st.text("[]{}=,.\"'\n#-_e019 a\0é", max_size=4))
    with contextlib.suppress(nu.NearUnityError):
        arguments = parse_spec(text[:start] + patch + text[start + data.draw(st.integers(0, 12)) :])
        assert arguments["reps"] >= 1


def test_the_command_prints_the_study_as_text_csv_or_json(capsys):
    study = nu.monte_carlo(**read_spec(STORED) | {"reps": 25})
    outputs = []
    for flags in ([], ["--csv"], ["--json"]):
        assert main(["study", str(STORED), "--reps", "25", *flags]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == study.summary() + "\n"
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(outputs[1])), study.to_pandas())
    assert json.loads(outputs[2])[0]["coverage"] is None
    assert json.loads(outputs[2])[1]["coverage"] == study.to_pandas()["coverage"][1]


def test_the_command_refuses_a_bad_spec_before_any_work(tmp_path, capsys):
    (tmp_path / "spec.toml").write_text(spec(levl="0.9"))
    assert main(["study", str(tmp_path / "spec.toml"), "--checkpoint", str(tmp_path / "c")]) == 2
    assert "'levl'" in capsys.readouterr().err
    assert not (tmp_path / "c").exists()


def test_the_command_tells_of_failures(tmp_path, capsys):
    (tmp_path / "spec.toml").write_text(spec(methods='{name = "subsampling", block_size = 99}'))
    assert main(["study", str(tmp_path / "spec.toml"), "--csv"]) == 0
    assert "9 replications failed" in capsys.readouterr().err


def test_a_scheduler_that_cannot_be_used(monkeypatch, capsys):
    class Silent:
        @staticmethod
        def Client(address, **options):
            raise OSError("timed out")

    for module, words in ((None, "nearunity[dask]"), (Silent, "no Dask scheduler answers")):
        monkeypatch.setitem(sys.modules, "distributed", module)
        assert main(["study", str(STORED), "--scheduler", "unused"]) == 2
        assert words in capsys.readouterr().err
