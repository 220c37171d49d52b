"""Pins the public names and signatures. Run this file to rewrite the snapshot."""

import dataclasses
import inspect
from pathlib import Path

import nearunity as nu

SNAPSHOT = Path(__file__).with_name("public_api.txt")


def signature(function):
    """Without annotations, whose spelling changes with the versions of Python and NumPy."""
    full = inspect.signature(function)
    kept = [p.replace(annotation=p.empty) for p in full.parameters.values() if p.name[0] != "_"]
    return str(inspect.Signature(kept))


def describe(name, value):
    if inspect.ismodule(value):
        return [f"{name}.{item}{signature(getattr(value, item))}" for item in value.__all__]
    if not inspect.isclass(value):
        return [f"{name}{signature(value)}"]
    if issubclass(value, BaseException):
        return [f"{name} < {', '.join(base.__name__ for base in value.__bases__)}"]
    lines = [f"{name}{signature(value) if dataclasses.is_dataclass(value) else ''}"]
    fields = getattr(value, "__dataclass_fields__", ())
    for member, item in inspect.getmembers(value):
        if member[0] != "_" and member not in fields:
            lines.append(f"{name}.{member}{signature(item) if inspect.isfunction(item) else ''}")
    return lines


def public_api():
    return [line for name in nu.__all__ for line in describe(name, getattr(nu, name))]


def test_public_api_is_the_pinned_one():
    assert public_api() == SNAPSHOT.read_text(encoding="utf-8").splitlines()


def test_type_checkers_see_every_public_name():
    source = inspect.getsource(nu)
    assert [name for name in nu.__all__ if f"{name} as {name}" not in source] == []


def test_version_is_the_one_in_the_metadata():
    root = Path(__file__).parents[1]
    for name in ("pyproject.toml", "CMakeLists.txt", "CITATION.cff"):
        assert nu.__version__ in (root / name).read_text(encoding="utf-8")


if __name__ == "__main__":
    SNAPSHOT.write_text("\n".join(public_api()) + "\n", encoding="utf-8")
