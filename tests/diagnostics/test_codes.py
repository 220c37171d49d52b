"""Every code has a test and a row in the manual."""

import re
from pathlib import Path

import nearunity as nu


def every_code():
    sources = "".join(p.read_text("utf-8") for p in Path(nu.__file__).parent.rglob("*.py"))
    return set(re.findall(r'(?:diagnostic|_notice)\(\s*"([a-z-]+)"', sources))


def test_every_code_has_a_case_in_this_folder():
    tests = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("*.py"))
    assert every_code() <= set(re.findall(r'"([a-z-]+)"', tests))


def test_the_manual_lists_every_code():
    page = (Path(__file__).parents[2] / "docs/reference/diagnostics.md").read_text("utf-8")
    rows = [line.split("|")[1] for line in page.splitlines() if line.startswith("| `")]
    assert set(re.findall(r"`([a-z-]+)`", " ".join(rows))) == every_code()
