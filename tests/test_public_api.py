"""The export table. What each release promised is in tests/compatibility."""

from pathlib import Path

import nearunity as nu


def test_every_public_name_loads():
    assert [name for name in nu.__all__ if not hasattr(nu, name)] == []


def test_type_checkers_see_every_public_name():
    source = Path(nu.__file__).with_suffix(".pyi").read_text("utf-8")
    assert [name for name in nu.__all__ if f"{name} as {name}" not in source] == []
    assert source.count("\nfrom ") == len(nu.__all__) > 80


def test_version_is_the_one_in_the_metadata():
    root = Path(__file__).parents[1]
    for name in ("pyproject.toml", "CMakeLists.txt", "CITATION.cff"):
        assert nu.__version__ in (root / name).read_text(encoding="utf-8")
