"""Runs the examples of the docs, page by page in an empty folder, and follows their links."""

import re
import shlex
import sys
import types
from pathlib import Path

import matplotlib
import pytest

from nearunity.cli import main

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def run_commands(block, monkeypatch):
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("$ nearunity"):
            words = shlex.split(line[2:], comments=True)
            monkeypatch.setattr(sys, "argv", words[: words.index(">")] if ">" in words else words)
            try:
                status = main()
            except SystemExit as stop:
                status = stop.code
            assert not status, line


@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    module = types.ModuleType("page")
    monkeypatch.setitem(sys.modules, "page", module)
    text = page.read_text(encoding="utf-8")
    for kind, block in re.findall(r"^```(python|console)\n(.*?)^```", text, re.S | re.M):
        if kind == "python":
            exec(compile(block, page.name, "exec"), vars(module))
        else:
            run_commands(block, monkeypatch)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
