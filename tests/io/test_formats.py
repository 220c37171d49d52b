import datetime
import gzip
import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt

from nearunity._base.errors import InputError, InputTypeError, LimitError
from nearunity._base.size_limits import SIZE_LIMITS
from nearunity.io import read_series, read_table

TEXT = "year,région\n2000,1.5\n2001,2.5\n2002,3.5\n"
MONTHS = pd.period_range("2020-01", periods=6, freq="M")
VALUES = [1.234, 2.345, 3.456, 4.567, 5.678, 6.789]
ROWS = [["date", "x"], *([m.start_time.date(), v] for m, v in zip(MONTHS, VALUES, strict=True))]


def assert_is_text(series):
    assert (series.name, series.tolist()) == ("région", [1.5, 2.5, 3.5])


def assert_is_rows(series):
    assert series.to_dict() == dict(zip(MONTHS, VALUES, strict=True))


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ends(write, encoding, newline):
    assert_is_text(read_series(write(TEXT.replace("\n", newline), encoding=encoding)))


def test_a_named_encoding(write):
    path = write(TEXT.replace("région", "цена"), encoding="cp1251")
    assert "--encoding" in read_series(path).attrs["notes"][0]
    assert read_series(path, encoding="cp1251").name == "цена"
    for wrong in ("utf-8", "no such codec"):
        with pytest.raises(InputError, match="--encoding"):
            read_series(path, encoding=wrong)


def test_streams_and_archives(monkeypatch):
    content = TEXT.encode()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content), "ascii"))
    assert_is_text(read_series("-"))
    for packed in (content, gzip.compress(content), zipped(data=content)):
        assert_is_text(read_series(io.BytesIO(packed)))
    with pytest.raises(InputError, match="holds 2 files"):
        read_series(io.BytesIO(zipped(one=content, other=content)))


def test_bad_paths(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path, "a\0b"):
        with pytest.raises(InputError, match="Cannot read"):
            read_series(path)
    with pytest.raises(InputError, match="is a URL"):
        read_series((tmp_path / "data.csv").as_uri())
    with pytest.raises(InputTypeError, match="path must be"):
        read_series(3)


def test_xlsx(workbook):
    assert_is_rows(read_series(workbook(data=ROWS)))
    assert_is_rows(read_series(workbook(data=[[], ["Title"], *([None, *row] for row in ROWS)])))


def test_a_stored_number_is_immune_to_the_decimal_comma_of_text_cells(workbook):
    assert_is_rows(read_series(workbook(data=[*ROWS[:-1], [ROWS[-1][0], "6,7890"]])))


def test_sheets(workbook):
    notes = [["About"], ["Version", 2], ["Released", datetime.date(2024, 1, 5)]]
    assert_is_rows(read_series(workbook(notes=notes, data=ROWS, empty=[])))
    path = workbook(first=[["date", "y"], *ROWS[2:]], second=ROWS)
    with pytest.raises(InputError, match=r"'first', 'second'.*--sheet"):
        read_series(path)
    for options in ({"sheet": "SECOND"}, {"sheet": 2}, {"column": "x"}):
        assert_is_rows(read_series(path, **options))
    with pytest.raises(InputError, match="no sheet 'third'"):
        read_series(path, sheet="third")


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, (date, value) in enumerate(ROWS):
        sheet.write(i, 0, date, xlwt.easyxf(num_format_str="YYYY-MM-DD"))
        sheet.write(i, 1, value)
    book.save(tmp_path / "old.xls")
    assert_is_rows(read_series(tmp_path / "old.xls"))


@pytest.mark.parametrize("version", [114, 118])
def test_stata(tmp_path, version):
    frame = pd.DataFrame({"mdate": MONTHS.to_timestamp(), "x": VALUES})
    frame.to_stata(tmp_path / "a.dta", convert_dates={"mdate": "tm"}, version=version)
    assert_is_rows(read_series(tmp_path / "a.dta"))


@pytest.mark.parametrize("index", [MONTHS, MONTHS.to_timestamp().tz_localize("Asia/Tokyo")])
def test_parquet(tmp_path, index):
    pd.DataFrame({"x": VALUES}, index, dtype="Float64").to_parquet(tmp_path / "a.parquet")
    assert_is_rows(read_series(tmp_path / "a.parquet"))


def test_parquet_without_pyarrow_names_the_extra(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(InputError, match=r"nearunity\[parquet\]"):
        read_series(write(b"PAR1\0\0"))


def test_a_workbook_cut_short(workbook, write):
    with pytest.raises(InputError, match="damaged"):
        read_series(write(workbook(data=ROWS).read_bytes()[:2000]))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(SIZE_LIMITS["file size"] + 1)
    with pytest.raises(LimitError, match=r"file's size.*limit on file size"):
        read_table(tmp_path / "huge.csv")


def test_the_limit_holds_for_streams_and_after_unpacking(workbook, monkeypatch):
    book = workbook(data=[ROWS[1]] * 1000).read_bytes()
    monkeypatch.setitem(SIZE_LIMITS, "file size", len(book) + 1)
    large = b"1\n" * len(book)
    parquet = pd.DataFrame({"x": np.zeros(len(book))}).to_parquet()
    for content in (large, gzip.compress(large), zipped(data=large), book, parquet):
        with pytest.raises(LimitError, match="limit on file size"):
            read_table(io.BytesIO(content))


def test_one_far_off_cell_is_refused_before_the_sheet_is_loaded(workbook):
    with pytest.raises(LimitError, match="cells span"):
        read_table(workbook(data=[*ROWS, *[[]] * 20_000, {"XFD": 1}]))
