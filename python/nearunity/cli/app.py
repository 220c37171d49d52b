"""The table of commands, and how each way of failing ends."""

import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from nearunity import __version__
from nearunity._base.errors import NearUnityError
from nearunity.cli import commands, spreads, studies, terminal, unitroot
from nearunity.cli.options import with_option_groups

_COMMANDS = (
    commands.interval,
    commands.compare,
    commands.rolling,
    spreads.ou,
    spreads.pairs,
    commands.inspect,
    unitroot.test,
    unitroot.explosive,
    studies.study,
    studies.replicate,
)
_BAD_INPUT = 2
# typer does not export this base class, and some of its versions carry their own copy of click.
_UsageError: Any = typer.BadParameter.__base__

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})
for command in _COMMANDS:
    app.command()(with_option_groups(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.answer(f"nearunity {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """How persistent is a time series? Confidence intervals that stay valid near a unit root.

    Try: nearunity interval example:us_macro --column unemp
    """


_program = typer.main.get_command(app)


def run(arguments: Sequence[str] | None) -> int:
    terminal.tolerate_any_encoding()
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        status = _program.main(words, "nearunity", standalone_mode=False)
    except _UsageError as error:
        path = error.ctx.command_path if error.ctx else "nearunity"
        message = f"{error.format_message()} See '{path} --help'."
    except NearUnityError as error:
        for note in getattr(error, "__notes__", ()):
            terminal.tell(f"Note: {note}")
        message = terminal.with_flags(str(error))
    except MemoryError:
        message = "out of memory. Use fewer series, windows or draws."
    else:
        return status if isinstance(status, int) else 0
    terminal.tell(f"Error: {message}")
    return _BAD_INPUT
