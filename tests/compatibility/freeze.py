"""Freeze a release: its interface, its numbers and the examples of its docs.

Run it once for each release, with that release installed and its source checked out:

    PYTHONPATH=tests python -m compatibility.freeze SOURCE_FOLDER
"""

import json
import sys
from pathlib import Path

import nearunity as nu
from compatibility.cases import Defaults, numbers, result_cases, series_cases
from compatibility.interface import describe
from doc_examples import blocks, commands

RELEASES = Path(__file__).with_name("releases")


def runnable(page):
    """[kind, code] of each example of a page, without the output shown."""
    found = []
    for block in blocks(page.read_text(encoding="utf-8")):
        if block.kind == "python":
            found.append(["python", block.code])
        elif block.kind == "console":
            found += [["command", line] for line, _ in commands(block.code)]
        elif block.kind == "toml":
            found.append(["spec", block.code])
    return found


def _write(path, sections):
    """JSON with a line for each entry, so that it can be read and searched."""

    def lines(entries):
        pairs = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        return ",\n".join(pairs)

    body = ",\n".join(f' "{name}": {{\n{lines(entries)}\n }}' for name, entries in sections.items())
    path.write_text(f"{{\n{body}\n}}\n", encoding="utf-8")


def freeze(source):
    folder = RELEASES / nu.__version__
    folder.mkdir(parents=True)  # fails if the release is frozen already
    _write(folder / "interface.json", describe())
    cases = {"series": series_cases(), "results": result_cases(Defaults("auto", nu.GridBootstrap))}
    computed = {
        part: {name: numbers(case) for name, case in named.items()} for part, named in cases.items()
    }
    _write(folder / "numbers.json", computed)
    pages = sorted([*source.glob("*.md"), *source.glob("docs/**/*.md")])
    examples = {page.relative_to(source).as_posix(): runnable(page) for page in pages}
    _write(folder / "examples.json", {"pages": {k: v for k, v in examples.items() if v}})


def frozen(name, section):
    """(release, key, value) for each entry of that section, in every frozen release."""
    return [
        (path.parent.name, key, value)
        for path in sorted(RELEASES.glob(f"*/{name}.json"))
        for key, value in json.loads(path.read_text(encoding="utf-8"))[section].items()
    ]


if __name__ == "__main__":
    freeze(Path(sys.argv[1]))
