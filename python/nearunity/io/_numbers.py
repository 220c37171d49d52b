"""Numbers as people write them: decimal and thousands marks, signs, units, missing-value codes."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import repeat
from operator import itemgetter

import numpy as np

from nearunity._base.types import Floats
from nearunity.io._grid import Cells, Mask, Shapes, StoredNumber
from nearunity.io._options import Options
from nearunity.io._spellings import month_number
from nearunity.io._words import listing, quote

_MISSING = re.compile(
    r"[.\-_*?…/]*|:(?: ?[a-z]{1,3})?|\.[a-z]|[(\[]?(?:x|n[./]? ?[adc]\.?)[)\]]?|-?nan|nat|<na>"
    r"|null|none|nil|missing|\\n|#+|#n/a.*|#na|#(?:div/9!|value!|ref!|num!|name\?|null!|nv)"
)
_CURRENCY = r"(?:us|[acr]|nz|hk)?\$|[€£¥₹₩₽]|(?:usd|eur|gbp|jpy|chf|cad|aud|cny)"
_NUMBER = re.compile(
    rf"(?:'|=\")?(?P<open>\()?(?P<sign>[-+])? ?(?P<currency>{_CURRENCY})? ?(?P<open2>\()?"
    r"(?P<sign2>-)?(?P<body>(?:9(?:[9.,' ]*[9.])?|[.,]9+)(?:e[-+]?9+)?)"
    r"(?P<close>\))?(?P<minus>-)?"
    r"(?:(?P<flag> ?\*+| ?[(\[][a-z]{1,4}[)\]]| ?[pr]| [bdeu]| [bde][ep])"
    r"| ?(?P<unit>[%‰€£¥$]|°?[^\W\d_]{1,12}(?:/[a-z]{1,3})?\.?))?(?P<close2>\))?\"?"
)
# Thousands come in threes; Indian usage has twos before the last three.
_WITH_DECIMAL_MARK = {
    mark: re.compile(rf"(?:9*|9{{1,3}}([{group}' ])(?:99\1|999\1)*999)(?:[{mark}]9*)?(?:e.+)?")
    for mark, group in (".,", ",.")
}
_TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_SUSPECT_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 9999, 99999, 999999)


@dataclass(frozen=True)
class Spelling:
    """How all numbers of one shape are written."""

    digits: slice
    negative: bool
    marks: str  # the decimal marks under which the digits make sense
    currency: str
    unit: str
    flagged: bool


@dataclass(frozen=True)
class Numbers:
    """A column's values, and for each cell that cannot be used the reason ("" for the others)."""

    values: Floats
    faults: Cells
    notes: list[str]


@lru_cache(maxsize=4096)
def parse_shape(shape: str) -> Spelling | None:
    match = _NUMBER.fullmatch(shape) if len(shape) <= 100 else None
    if not match or month_number(match["unit"] or ""):
        return None
    opened, closed = match["open"] or match["open2"], match["close"] or match["close2"]
    signs = [sign for sign in (opened, *match.group("sign", "sign2", "minus")) if sign]
    marks = "".join(m for m, form in _WITH_DECIMAL_MARK.items() if form.fullmatch(match["body"]))
    if not marks or len(signs) > 1 or bool(opened) != bool(closed):
        return None
    return Spelling(
        digits=slice(*match.span("body")),
        negative=signs not in ([], ["+"]),
        marks=marks,
        currency=match["currency"] or "",
        unit=match["unit"] or "",
        flagged=bool(match["flag"]),
    )


def classify(cells: Cells, options: Options) -> tuple[Mask, Mask]:
    """Which cells of a column are numbers, and which are words. The rest are missing."""
    shapes = Shapes.of(cells)
    missing = _missing(shapes, options)
    numbers = shapes.spread([bool(parse_shape(shape)) for shape in shapes.distinct]) & ~missing
    return numbers, ~numbers & ~missing


def _missing(shapes: Shapes, options: Options) -> Mask:
    missing = shapes.spread([bool(_MISSING.fullmatch(shape)) for shape in shapes.distinct])
    for code in options.missing_codes:
        missing |= shapes.texts == code
    return missing


def decimal_mark(columns: Iterable[tuple[Shapes, Mask]]) -> str | None:
    """The mark that most of the telling cells use. `1,234` tells nothing; `0,234` and `1,2` do."""
    votes = dict.fromkeys(".,", 0)
    for shapes, stored in columns:
        for shape, rows in shapes.groups():
            if not (spelling := parse_shape(shape)):
                continue
            typed = rows[~stored[rows]]
            if len(spelling.marks) == 1:
                votes[spelling.marks] += len(typed)
            elif mark := _doubtful_mark(shape, spelling):
                votes[mark] += sum(t[spelling.digits.start] == "0" for t in shapes.texts[typed])
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def survey(cells: Cells) -> tuple[Shapes, Mask]:
    """A column's shapes, and which of its cells were stored as numbers."""
    stored = map(isinstance, cells.tolist(), repeat(StoredNumber))
    return Shapes.of(cells), np.fromiter(stored, bool, len(cells))


def _doubtful_mark(shape: str, spelling: Spelling) -> str:
    """The mark in a shape such as 9,999 that may part either decimals or thousands."""
    marks = [mark for mark in ".," if mark in shape[spelling.digits]]
    return marks[0] if marks and len(spelling.marks) == 2 else ""


def read_numbers(
    cells: Cells, options: Options, separator: str | None, file_mark: Callable[[], str | None]
) -> Numbers:
    """Read one column. `file_mark` gives the decimal mark that the other columns show."""
    shapes, stored = survey(cells)
    known = options.decimal or decimal_mark([(shapes, stored)]) or file_mark()
    mark = known or ("," if separator == ";" else ".")
    values = np.full(len(cells), np.nan)
    doubtful = np.full(len(cells), "", dtype=object)
    units = np.full(len(cells), "", dtype=object)
    missing = _missing(shapes, options)
    spellings = []
    for shape, rows in shapes.groups():
        if not (spelling := parse_shape(shape)):
            continue
        spellings.append(spelling)
        units[rows] = spelling.unit
        doubtful[rows[~stored[rows]]] = _doubtful_mark(shape, spelling)
        for part, part_mark in ((rows[stored[rows]], "."), (rows[~stored[rows]], mark)):
            if part.size and part_mark in spelling.marks:
                values[part] = _convert(shapes.texts[part], spelling, part_mark)
    missing |= np.isin(values, _numeric_codes(options))
    values[missing] = np.nan

    faults = np.full(len(cells), "", dtype=object)
    faults[~missing & ~np.isfinite(values)] = (
        f"is not a finite number{' with a decimal comma' if mark == ',' else ''}. "
        "Correct it, or name it with --na-values if it marks a missing value."
    )
    notes = ["Read numbers with a decimal comma."] if known == "," else []
    if not known:
        notes += _settle_doubt(cells, values, doubtful, separator, faults)
    notes += _check_units(spellings, units, np.isfinite(values), faults)
    if options.na_values is None:
        _flag_suspect_codes(values, faults)
    if codes := sorted(set(cells[missing]) - {""}):
        notes.append(f"Read {listing(codes, 5)} as missing.")
    return Numbers(values, faults, notes)


def _convert(texts: Cells, spelling: Spelling, mark: str) -> Floats:
    digits = "\n".join(map(itemgetter(spelling.digits), texts.tolist())).translate(_TO_PLAIN[mark])
    values = np.fromiter(map(float, digits.split("\n")), np.float64, len(texts))
    return -values if spelling.negative else values


def _numeric_codes(options: Options) -> list[float]:
    codes = (code.replace(",", ".") for code in options.missing_codes)
    return [float(code) for code in codes if re.fullmatch(r"[-+]?[0-9]+\.?[0-9]*", code)]


def _settle_doubt(
    cells: Cells, values: Floats, doubtful: Cells, separator: str | None, faults: Cells
) -> list[str]:
    """With nothing but numbers like 1.234 or 1,234, follow the separator's custom or refuse."""
    rows = (doubtful != "") & np.isfinite(values)
    if not rows.any():
        return []
    marks, others = set(doubtful[rows]), np.abs(values[~rows & np.isfinite(values)])
    customary = {",": ({"."}, {","}), ";": ({","},)}.get(separator or "", ({"."},))
    # 987 beside 1.023 suggests thousands whatever the custom.
    jumps = others.size > 0 and others.min() > 10 * np.abs(values[rows]).max()
    if marks not in customary or jumps:
        faults[rows] = (
            "could have a decimal mark or a thousands mark. "
            "Say which mark is the decimal one: --decimal . or --decimal ,"
        )
        return []
    if marks == {"."}:
        return []
    role = "decimal" if separator == ";" else "thousands"
    return [f"Read the comma in {quote(cells[rows][0])} as a {role} mark; --decimal changes that."]


def _check_units(
    spellings: list[Spelling], units: Cells, present: Mask, faults: Cells
) -> list[str]:
    """A unit may be dropped only if it is the same throughout: 900k and 1.2m are not."""
    notes = []
    if any(spelling.flagged for spelling in spellings):
        notes.append("Ignored the footnote marks beside some numbers.")
    currencies = {spelling.currency for spelling in spellings} - {""}
    found = set(units[present])
    if len(found) > 1 or len(currencies) > 1:
        faults[present & ((units != "") | (len(currencies) > 1))] = (
            "has a unit that other cells of the column lack. Write them all in one unit."
        )
    elif dropped := sorted((found | currencies) - {""}):
        notes.append(f"Dropped {listing(dropped)} from the numbers, without rescaling them.")
    return notes


def _flag_suspect_codes(values: Floats, faults: Cells) -> None:
    """Refuse -999 and its kin where they lie farther from the rest than the rest is wide."""
    suspect = np.isin(values, _SUSPECT_CODES)
    rest = values[~suspect & np.isfinite(values)]
    if suspect.any() and rest.size > 1:
        low, high = float(rest.min()), float(rest.max())
        faults[suspect & ((values < 2 * low - high) | (values > 2 * high - low))] = (
            "looks like a code for a missing value. If it is, name it with --na-values; "
            "if it is a real value, pass --na-values none."
        )
