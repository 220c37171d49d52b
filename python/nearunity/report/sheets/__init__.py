"""The sheet of each kind of result."""

from importlib import import_module

from nearunity._base.display import Result
from nearunity.report.sheet import Sheet, View


def sheet_of(result: Result, view: View) -> Sheet:
    module, name = result._SHEET.split(".")
    sheet: Sheet = getattr(import_module(f"{__name__}.{module}"), name)(result, view)
    return sheet
