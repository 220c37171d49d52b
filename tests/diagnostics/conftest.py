import pytest

from diagnostics.cases import (
    messages,
)
from nearunity.cli import main


@pytest.fixture
def on_file(tmp_path, capsys):
    def run(frame, line):
        frame.to_csv(tmp_path / "table.csv")
        name, *words = line.split()
        status = main([name, str(tmp_path / "table.csv"), "--json", *words])
        out, err = capsys.readouterr()
        assert status == 0, err
        return messages(out)

    return run
