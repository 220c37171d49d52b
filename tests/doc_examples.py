"""Running the code blocks of a Markdown page, and matching what they print."""

import contextlib
import io
import re
import shlex
import sys
import types
from pathlib import Path
from typing import NamedTuple

from nearunity.cli import main


class Block(NamedTuple):
    kind: str
    code: str
    after: str = ""  # a `text` block that follows at once


def blocks(page):
    pattern = r"^```(\w*)\n(.*?)^```\n(?=(?:\n?```text\n(.*?)^```)?)"
    return [Block(*found) for found in re.findall(pattern, page, re.S | re.M)]


def commands(console):
    """Each `$ command` of a console block, with the output shown under it."""
    parts = re.split(r"^\$ (.*)\n", console.replace("\\\n", " "), flags=re.M)
    return list(zip(parts[1::2], parts[2::2], strict=True))


def run_command(line):
    """What the command writes to both streams, in order."""
    words = shlex.split(line, comments=True)
    words = words[1 : words.index(">")] if ">" in words else words[1:]
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main(words)
    assert status == 0, f"{line}\n{printed.getvalue()}"
    return printed.getvalue()


def run_python(code, name, scope):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(code, name, "exec"), scope)
    return printed.getvalue()


def run_spec(text):
    Path("spec.toml").write_text(text, encoding="utf-8")
    return run_command("nearunity study spec.toml --reps 50 --threads 1")


@contextlib.contextmanager
def empty_session(folder):
    """The globals of a new script, whose working directory is `folder`."""
    import matplotlib

    matplotlib.use("Agg")
    # Dataclasses and pickle look a class's module up by name.
    module = sys.modules["page"] = types.ModuleType("page")
    try:
        with contextlib.chdir(folder):
            yield vars(module)
    finally:
        del sys.modules["page"]
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close("all")


def matches(shown, printed):
    """Whether the texts are the same but for spacing, with `...` in `shown` for any text."""
    pieces = (re.escape(" ".join(piece.split())) for piece in shown.split("..."))
    return re.fullmatch(".*".join(pieces), " ".join(printed.split())) is not None
