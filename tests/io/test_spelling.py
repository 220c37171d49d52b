import io

import pytest

import nearunity as nu
from nearunity._base import spelling


@pytest.mark.parametrize(
    ("text", "advice", "remedy"),
    [
        ("year,a,b\n2000,1,2\n2001,2,3\n2002,4,1\n", "column=", {"column": "a"}),
        ("year,a\n2000,1\n2001,\n2002,4\n2003,1\n", "missing='drop'", {"missing": "drop"}),
        ("year,a\n2000,1\n2001,2\n2001,4\n2002,3\n", "duplicates='last'", {"duplicates": "last"}),
    ],
)
@pytest.mark.filterwarnings("ignore::nearunity.DataWarning")
def test_python_is_shown_keywords(text, advice, remedy):
    spelling._AS_FLAGS.set(False)
    with pytest.raises(nu.InputError, match=advice) as caught:
        nu.read_series(io.StringIO(text))
    assert "--" not in str(caught.value)
    assert len(nu.read_series(io.StringIO(text), **remedy)) == 3
