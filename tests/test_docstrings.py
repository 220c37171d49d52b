"""Every public callable explains its arguments and its result, with an example that is right.

Examples see `nu` and `np`, run in an empty folder, and may write `...` for any output.
"""

import dataclasses
import doctest
import inspect
import io
import pkgutil
import re
from importlib import import_module

import numpy as np
import pytest

import nearunity as nu
from doc_examples import empty_session


def public_callables():
    """Each once, under the first name that reaches it. Errors and warnings need only a sentence."""
    found = {getattr(nu, name): name for name in nu.__all__ if callable(getattr(nu, name))}
    found |= {getattr(nu.datasets, name): f"datasets.{name}" for name in nu.datasets.__all__}
    for owner, name in list(found.items()):
        for member, item in inspect.getmembers(owner, inspect.isfunction):
            # An override with no docstring of its own is described where it is declared.
            inherits = not item.__doc__ and inspect.getdoc(item)
            if member[0] != "_" and item.__module__.startswith("nearunity") and not inherits:
                found.setdefault(item, f"{name}.{member}")
    return {name: item for item, name in found.items()}


def sections(item):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(item.__doc__ or ""), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def described(section):
    """The names that head an entry, and have some text under them."""
    heads = re.findall(r"^(\S.*)\n +\S", section, re.M)
    return {name.strip(" *") for head in heads for name in head.split(" : ")[0].split(",")}


def omissions(item):
    if inspect.isclass(item) and issubclass(item, BaseException):
        return [] if item.__doc__ else ["a docstring"]
    found = sections(item)
    named = described(found.get("Parameters", ""))
    missing = [] if ">>> " in found.get("Examples", "") else ["an example"]
    if inspect.isclass(item):
        fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
        properties = inspect.getmembers(item, lambda member: isinstance(member, property))
        needed = {field.name for field in fields}
        needed |= {name for name, member in properties if not inspect.getdoc(member)}
        named |= described(found.get("Attributes", ""))
    else:
        signature = inspect.signature(item)
        needed = set(signature.parameters) - {"self"}
        missing += [f"no mention of {name}" for name in sorted(named - needed)]
        if signature.return_annotation is not None and not found.get("Returns", "").strip():
            missing.append("the result")
    return missing + sorted(name for name in needed - named if name[0] != "_")


def test_every_public_callable_is_fully_described():
    lacking = {
        name: missing for name, item in public_callables().items() if (missing := omissions(item))
    }
    assert not lacking, "\n".join(f"{name} needs {', '.join(v)}" for name, v in lacking.items())


def test_omissions_are_noticed():
    def function(y, level) -> float:
        """A summary.

        Parameters
        ----------
        y, alpha
            Some text.
        level
        """

    assert omissions(function) == ["an example", "no mention of alpha", "the result", "level"]


def examples():
    for module in pkgutil.walk_packages(nu.__path__, "nearunity."):
        compiled = module.name.startswith("nearunity._core._")
        if not compiled and module.name != "nearunity.__main__":
            yield from (
                t for t in doctest.DocTestFinder().find(import_module(module.name)) if t.examples
            )


@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
@pytest.mark.parametrize("example", list(examples()), ids=lambda example: example.name)
def test_an_example_prints_what_it_shows(example, tmp_path):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    with empty_session(tmp_path) as scope, io.StringIO() as report:
        # Not the globals of the docstring's module, which a user does not have.
        example.globs = scope
        scope.update(nu=nu, np=np)
        assert not runner.run(example, out=report.write, clear_globs=False).failed, (
            report.getvalue()
        )
