"""A folder of finished chunks. docs/studies.md describes its format."""

import hashlib
import inspect
import io
import json
import os
import uuid
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from nearunity._base.errors import InputError, InputTypeError
from nearunity.study.chunks import Chunk, Tally
from nearunity.study.design import Scenario

FORMAT_VERSION = 1
_FORMAT = "nearunity-checkpoint"
_MANIFEST = "study.json"
_UNFINISHED = ".partial"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _describe(value: Any) -> Any:
    """`value` in the types of JSON. A function is known by its name and its source text."""
    if is_dataclass(value) and not isinstance(value, type):
        own = {field.name: _describe(getattr(value, field.name)) for field in fields(value)}
        return {"type": type(value).__name__, **own}
    if isinstance(value, partial):
        keywords = {name: _describe(item) for name, item in value.keywords.items()}
        return {**_describe(value.func), "arguments": _describe(value.args), "keywords": keywords}
    if callable(value):
        named = value if hasattr(value, "__qualname__") else type(value)
        try:
            source = _digest(inspect.getsource(named))
        except (OSError, TypeError):
            source = None
        return {"function": named.__qualname__, "source": source}
    if isinstance(value, tuple | list):
        return [_describe(item) for item in value]
    plain = value is None or isinstance(value, str | int | float)
    return value if plain and value == value else repr(value)


def _identity(scenarios: list[Scenario], seed: int) -> dict[str, Any]:
    """All that a chunk's numbers depend on, under the names of `monte_carlo`'s arguments."""
    entries, settings = scenarios[0].entries, scenarios[0].entries[0].settings
    return {
        "seed": seed,
        "processes": list({s.label: [s.label, _describe(s.process)] for s in scenarios}.values()),
        "n": list(dict.fromkeys(scenario.n for scenario in scenarios)),
        "methods": [[entry.label, _describe(entry.method)] for entry in entries],
        **{name: getattr(settings, name) for name in ("order", "max_order", "trend", "level")},
        "tails": [entry.settings.tails for entry in entries],
        **{name: _describe(value) for name, value in scenarios[0].outputs._asdict().items()},
        "chunk_size": list({s.n: s.chunk_size for s in scenarios}.values()),
    }


class Checkpoint:
    def __init__(self, folder: object) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise InputTypeError(f"checkpoint is {folder!r}; give the path of a folder.")
        self._folder = Path(folder).expanduser()
        self._stored = self._read_manifest()
        self._study = ""

    @property
    def seed(self) -> int | None:
        """The seed of the study that is stored here, if one is."""
        return None if self._stored is None else self._stored["seed"]

    def _refusal(self, fault: str) -> InputError:
        return InputError(f"checkpoint {str(self._folder)!r} {fault}")

    def _read_manifest(self) -> dict[str, Any] | None:
        try:
            if not self._folder.exists():
                return None
            if not (self._folder / _MANIFEST).exists():
                if any(path.suffix != _UNFINISHED for path in self._folder.iterdir()):
                    raise self._refusal("holds other files and no study. Give an empty folder.")
                return None
            text = (self._folder / _MANIFEST).read_bytes()
        except OSError as error:
            raise self._refusal(f"cannot be read ({error.strerror}). Give a folder.") from error
        try:
            manifest = json.loads(text)
            version = manifest["version"] if manifest["format"] == _FORMAT else None
            readable = version != FORMAT_VERSION or isinstance(manifest["study"]["seed"], int)
        except (ValueError, KeyError, TypeError, RecursionError):
            version, readable = None, False
        if version is None or not readable:
            raise self._refusal(f"has a {_MANIFEST} that is damaged or foreign. Use a new folder.")
        if version != FORMAT_VERSION:
            raise self._refusal(
                f"has format version {version!r}, and this nearunity reads {FORMAT_VERSION}. "
                "Upgrade nearunity, or use a new folder."
            )
        return dict(manifest["study"])

    def open(self, scenarios: list[Scenario], seed: int) -> None:
        """Start a new checkpoint, or make sure that the stored one is of this study."""
        identity = _identity(scenarios, seed)
        self._study = _digest(json.dumps(identity, sort_keys=True))
        if self._stored is None:
            manifest = {"format": _FORMAT, "version": FORMAT_VERSION, "study": identity}
            self._write(self._folder / _MANIFEST, (json.dumps(manifest, indent=1) + "\n").encode())
            return
        for name, own in identity.items():
            if (stored := self._stored.get(name)) != own:
                if name in ("processes", "methods") and isinstance(stored, list):
                    pairs = zip([*stored, None], [*own, None], strict=False)
                    stored, own = next(pair for pair in pairs if pair[0] != pair[1])
                raise self._refusal(
                    f"belongs to a different study: {name} is {json.dumps(stored)} there, and "
                    f"{json.dumps(own)} here. Use a new folder, or the same {name}."
                )

    def _path(self, chunk: Chunk) -> Path:
        scenario = chunk.scenario
        return self._folder / f"{scenario.stage}-{scenario.number}-{chunk.first}-{chunk.size}.npz"

    def _stamp(self, chunk: Chunk) -> dict[str, Any]:
        """What a file must say of itself to be taken for this chunk."""
        levels = {entry.label: entry.settings.level for entry in chunk.scenario.entries}
        name = self._path(chunk).stem
        return {"version": FORMAT_VERSION, "study": self._study, "chunk": name, "levels": levels}

    def load(self, chunk: Chunk) -> list[Tally] | None:
        """None if the chunk is missing, damaged or another's, so that it is computed again."""
        try:
            with self._path(chunk).open("rb") as file, np.load(file, allow_pickle=False) as stored:
                header = json.loads(stored["header"].tobytes())
                if header["stamp"] != self._stamp(chunk):
                    return None
                return [
                    Tally(
                        own["sums"], own["reasons"], {a: stored[f"{i}/{a}"] for a in own["arrays"]}
                    )
                    for i, own in enumerate(header["methods"])
                ]
        except (
            Exception
        ):  # a damaged zip file can raise nearly anything; its CRCs make sure it does
            return None

    def save(self, chunk: Chunk, tallies: list[Tally]) -> None:
        methods = [tally._asdict() | {"arrays": list(tally.arrays)} for tally in tallies]
        header = json.dumps({"stamp": self._stamp(chunk), "methods": methods}).encode()
        arrays: dict[str, Any] = {"header": np.frombuffer(header, dtype=np.uint8)}
        for number, tally in enumerate(tallies):
            arrays |= {f"{number}/{name}": values for name, values in tally.arrays.items()}
        content = io.BytesIO()
        np.savez(content, **arrays)
        self._write(self._path(chunk), content.getvalue())

    def _write(self, path: Path, content: bytes) -> None:
        """The file appears whole or not at all."""
        unfinished = path.with_name(f".{uuid.uuid4().hex}{_UNFINISHED}")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with unfinished.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(path)
        except OSError as error:
            raise self._refusal(
                f"cannot be written ({error.strerror}). The chunks already there are whole: make "
                "room, or copy the folder to a place that can be written, and run the study again."
            ) from error
        finally:
            with suppress(OSError):
                unfinished.unlink()
