import json
from typing import NamedTuple

import pytest

from nearunity.cli import main


def _refuse_constant(name):
    raise AssertionError(f"{name} is not strict JSON")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=_refuse_constant)

    @property
    def refusal(self):
        """The one message of a run that was turned down."""
        *notes, message = self.err.splitlines()
        assert (self.status, self.out) == (2, "")
        assert message.startswith("Error: ")
        assert all(note.startswith("Note: ") for note in notes)
        return message


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line, split at spaces, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(line, *more):
        return Outcome(main([*line.split(), *more]), *capsys.readouterr())

    return command


@pytest.fixture
def write(tmp_path):
    """Save columns as the annual file data.csv."""
    import pandas as pd

    def save(columns):
        frame = pd.DataFrame(columns)
        frame.set_axis(frame.index + 1800).to_csv(tmp_path / "data.csv", index_label="year")

    return save
