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


@pytest.mark.parametrize("name", ["decimal", "date_order", "header_row", "rows", "separator"])
def test_a_wrong_setting_is_named_as_the_caller_knows_it(name):
    for flags, spelled in ((True, "--" + name.replace("_", "-")), (False, name)):
        spelling._AS_FLAGS.set(flags)
        with pytest.raises(nu.InputError, match=f"^{spelled} is 'wrong'"):
            nu.read_series(io.StringIO("a\n1\n"), **{name: "wrong"})
