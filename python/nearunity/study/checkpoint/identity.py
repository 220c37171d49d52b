"""A study's arguments in the types of JSON, and their comparison with stored ones.

A description can show that two functions differ, but never that they are the same: see recheck.py.
"""

import ast
import hashlib
import inspect
import json
from dataclasses import fields, is_dataclass
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from nearunity._base.arguments import default_of
from nearunity.study.design import Scenario
from nearunity.study.targets import AlphaTarget, HalfLifeTarget

_DEEPEST = 20
# What an argument was before checkpoints recorded it.
_UNRECORDED = {"target": "alpha"}


def digest(content: str | bytes) -> str:
    data = content.encode() if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


def _lambda_source(function: Any) -> str:
    """Without the rest of its line, which may hold `reps`."""
    text, line = "".join(inspect.findsource(function)[0]), function.__code__.co_firstlineno
    nodes = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Lambda)]
    return "\n".join(ast.get_source_segment(text, n) or "" for n in nodes if n.lineno == line)


def _function(function: Any, stored: dict[str, Any], version: int) -> dict[str, Any]:
    named = function if hasattr(function, "__qualname__") else type(function)
    anonymous = version > 1 and inspect.isfunction(named) and named.__code__.co_name == "<lambda>"
    try:
        text = _lambda_source(named) if anonymous else inspect.getsource(named)
    except (OSError, TypeError, SyntaxError):
        text = ""
    source = digest(text) if text else None
    # A source that only one side could read is no sign of a difference.
    if "source" in stored and None in (source, stored["source"]):
        source = stored["source"]
    return {"function": named.__qualname__, "source": source}


def describe(value: Any, version: int, stored: Any = None, depth: int = 0) -> Any:
    """`value` as that format describes it. A field that `stored` lacks was added since, and is
    left out if it is at its default."""
    known = stored if isinstance(stored, dict) else {}

    def inner(item: Any, like: Any = None) -> Any:
        return describe(item, version, like, depth + 1) if depth < _DEEPEST else None

    if is_dataclass(value) and not isinstance(value, type):
        described = {"type": type(value).__name__}
        for field in fields(value):
            given = inner(getattr(value, field.name, None), known.get(field.name))
            if not known or field.name in known or given != inner(default_of(field)):
                described[field.name] = given
        return described
    if isinstance(value, partial):
        keywords = known.get("keywords", {})
        return inner(value.func, stored) | {
            "arguments": inner(value.args, known.get("arguments")),
            "keywords": {k: inner(item, keywords.get(k)) for k, item in value.keywords.items()},
        }
    if callable(value):
        return _function(value, known, version)
    if isinstance(value, tuple | list):
        likes = dict(enumerate(stored)) if isinstance(stored, list) else {}
        return [inner(item, likes.get(i)) for i, item in enumerate(value)]
    if value is None or isinstance(value, str | int | float):
        return value if value == value else repr(value)
    if version == 1:
        return repr(value)
    # A repr may be cut short, or hold an address. An array's bits may differ between machines.
    if isinstance(value, np.generic) and value.dtype.kind in "biu":
        return value.item()
    if isinstance(value, dict):
        return {k: inner(item, known.get(k)) for k, item in value.items() if isinstance(k, str)}
    return {"type": type(value).__name__}


def study_identity(
    scenarios: list[Scenario], seed: int, version: int, stored: dict[str, Any]
) -> dict[str, Any]:
    """All that a chunk's numbers depend on, under the names of `monte_carlo`'s arguments."""
    entries, settings = scenarios[0].entries, scenarios[0].entries[0].settings
    arguments = {
        "seed": seed,
        "processes": list({scenario.label: scenario.process for scenario in scenarios}.items()),
        "n": list(dict.fromkeys(scenario.n for scenario in scenarios)),
        "methods": [(entry.label, entry.method) for entry in entries],
        **{name: getattr(settings, name) for name in ("order", "max_order", "trend", "level")},
        "tails": [entry.settings.tails for entry in entries],
        **scenarios[0].outputs._asdict(),
        "chunk_size": list({scenario.n: scenario.chunk_size for scenario in scenarios}.values()),
    }
    if isinstance(target := arguments["target"], AlphaTarget | HalfLifeTarget):
        arguments["target"] = target.name
    if not settings.mean.is_polynomial or "mean terms" in stored:
        arguments["mean terms"] = settings.mean
    found = {name: describe(value, version, stored.get(name)) for name, value in arguments.items()}
    if "mean terms" in found:
        found["mean terms"]["hedge"] = None  # format 2 has this key
    return found


def first_difference(stored: dict[str, Any], identity: dict[str, Any]) -> str | None:
    for name, here in identity.items():
        if (there := stored.get(name, _UNRECORDED.get(name))) != here:
            if name in ("processes", "methods") and isinstance(there, list):
                there, here = next(pair for pair in zip_longest(there, here) if pair[0] != pair[1])
            return (
                f"{name} is {json.dumps(there)} there, and {json.dumps(here)} here. Use a new "
                f"folder, or the same {name}."
            )
    return None
