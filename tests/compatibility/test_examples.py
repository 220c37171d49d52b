"""The examples of each release's docs run unchanged."""

from pathlib import Path

import pytest

from compatibility.freeze import frozen, runnable
from doc_examples import empty_session, run_command, run_python, run_spec

ROOT = Path(__file__).parents[2]
TODAY = [runnable(page) for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))]
# A page whose examples are still those of today's docs is run by test_docs.py.
PAGES = [entry for entry in frozen("examples", "pages") if entry[2] not in TODAY]


@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
@pytest.mark.parametrize(
    ("page", "examples"),
    [pytest.param(page, e, id=f"{release} {page}") for release, page, e in PAGES],
)
def test_a_released_page_runs(page, examples, tmp_path):
    with empty_session(tmp_path) as scope:
        for kind, code in examples:
            if kind == "python":
                run_python(code, page, scope)
            elif kind == "command":
                run_command(code)
            else:
                run_spec(code)
