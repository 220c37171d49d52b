import pytest

from nearunity._base.spelling import as_flags


@pytest.fixture
def write(tmp_path):
    """Save text or bytes and return the path."""

    def save(content, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    """Save rows as an xlsx file, one keyword a sheet, and return the path."""
    import openpyxl

    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.fixture(autouse=True)
def _messages_name_flags():
    """test_spelling.py has Python's spelling of the same messages."""
    with as_flags():
        yield
