"""Whatever a release let a program name still works. Additions need no change here."""

import subprocess
import sys

import pytest

from compatibility.freeze import frozen
from compatibility.interface import describe

POSITIONAL = ("positional_only", "positional_or_keyword")


@pytest.fixture(scope="module")
def today():
    return describe()


def broken_calls(old, new):
    """Why some call that fitted the `old` arguments would now fail, or mean something else."""
    now = {name: (position, kind, default) for position, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
            continue
        new_position, new_kind, new_default = now.pop(name)
        if new_kind not in (kind, "positional_or_keyword"):
            yield f"{name} is now {new_kind}"
        elif kind in POSITIONAL and new_position != position:
            yield f"{name} has moved"
        if default not in (None, new_default):
            yield f"{name} defaults to {new_default}, not {default}"
    for name, (_, kind, default) in now.items():
        if default is None and not kind.startswith("var_"):
            yield f"{name} is new and required"


@pytest.mark.parametrize("section", ["names", "members", "bases", "keys"])
def test_nothing_is_gone(today, section):
    entries = frozen("interface", section)
    gone = {name: set(old) - set(today[section].get(name, ())) for _, name, old in entries}
    assert entries
    assert {name: lost for name, lost in gone.items() if lost} == {}


def test_every_call_means_what_it_did(today):
    faults = [
        f"{name}: {fault}"
        for _, name, old in frozen("interface", "calls")
        for fault in (
            broken_calls(old, today["calls"][name]) if name in today["calls"] else ["gone"]
        )
    ]
    assert faults == []


def test_every_flag_means_what_it_did(today):
    old_flags = set()
    for _, flag, old in frozen("interface", "flags"):
        old_flags.add(flag)
        new = today["flags"][flag]
        assert new["takes"] == old["takes"], flag
        assert new["many"] >= old["many"], flag
        assert new["required"] <= old["required"], flag
        assert old["required"] or new["default"] == old["default"], flag
    old_commands = {flag.split()[0] for flag in old_flags}
    required = {flag for flag, new in today["flags"].items() if new["required"]} - old_flags
    assert {flag for flag in required if flag.split()[0] in old_commands} == set()


Y, LEVEL = ["y", "positional_or_keyword", None], ["level", "keyword_only", "0.95"]
METHOD = ["method", "positional_or_keyword", "'auto'"]


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        ([Y, METHOD, ["breaks", "keyword_only", "None"], LEVEL], None),
        ([Y, METHOD], "level is gone"),
        ([Y, ["x", "positional_or_keyword", "0"], METHOD, LEVEL], "method has moved"),
        ([Y, ["method", "keyword_only", "'auto'"], LEVEL], "method is now keyword_only"),
        ([Y, METHOD, ["level", "keyword_only", "0.9"]], "level defaults to 0.9, not 0.95"),
        ([Y, METHOD, LEVEL, ["seed", "keyword_only", None]], "seed is new and required"),
    ],
)
def test_the_check_tells_an_addition_from_a_break(new, fault):
    assert list(broken_calls([Y, METHOD, LEVEL], new)) == ([fault] if fault else [])


def test_the_datasets_are_a_module():
    script = (
        "import nearunity.datasets; from nearunity.datasets import us_macro; print(len(us_macro()))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "203\n"
