"""What only a process of its own can show."""

import os
import signal
import subprocess
import sys

import nearunity as nu

COMMAND = [sys.executable, "-m", "nearunity"]


def test_help_and_version_import_nothing_heavy():
    script = """
import sys
from nearunity.cli import main
assert [main(line) for line in (["--version"], [], ["interval", "--help"])] == [0, 0, 0]
assert not {"numpy", "pandas", "scipy", "matplotlib"} & set(sys.modules)
"""
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=ascii_only)
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith(f"nearunity {nu.__version__}\n".encode())


def test_an_ascii_terminal_gets_the_answer_and_each_warning_once():
    table = "\n".join(["Größe", *map(str, nu.simulate(nu.AR(0.9), 50, seed=1))])
    done = subprocess.run(
        [*COMMAND, "interval", "-", "-m", "clt"],
        input=table.encode(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 0
    assert rb"Persistence of Gr\xf6\xdfe" in done.stdout
    assert done.stdout.count(b"Warning: the textbook") == 1


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "--version"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_ctrl_c_ends_quietly():
    line = "interval example:us_macro --all --draws 20000 --progress"
    with subprocess.Popen(
        [*COMMAND, *line.split(), "--threads", "1"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"FORCE_COLOR": "1", "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stderr.read(1)  # the bar has appeared, so the work is under way
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, out) == (130, b""), err
    assert b"Traceback" not in err
