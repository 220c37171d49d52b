"""How one number is written: its marks, sign and unit; and the floats that such cells spell."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nearunity._base.types import Bools, Floats, Ints
from nearunity.data.dates.texts import Shapes, Texts
from nearunity.data.dates.vocabulary import month_number
from nearunity.io.cells import Cells

MISSING = re.compile(
    r"[.\-_*?…/]*|:(?: ?[a-z]{1,3})?|\.[a-z]|[(\[]?(?:x|n[./]? ?[adc]\.?)[)\]]?|-?nan|nat|<na>"
    r"|null|none|nil|missing|\\n|#+|#n/a.*|#na|#(?:div/9!|value!|ref!|num!|name\?|null!|nv)"
)
_CURRENCY = r"(?:us|[acr]|nz|hk)?\$|[€£¥₹₩₽]|(?:usd|eur|gbp|jpy|chf|cad|aud|cny)"
_NUMBER = re.compile(
    rf"(?:'|=\")?(?P<open>\()?(?P<sign>[-+])? ?(?P<currency>{_CURRENCY})? ?(?P<open2>\()?"
    r"(?P<sign2>-)?(?P<body>(?:9(?:[9.,' ]*[9.])?|[.,]9+)(?:e[-+]?9{1,9})?)"
    r"(?P<close>\))?(?P<minus>-)?"
    r"(?:(?P<flag> ?[*†‡]+| ?[(\[](?:[a-z]{1,4}|9)[)\]]| ?[preᵖʳᵉ]| [bdu]| [bde][ep])"
    r"| ?(?P<unit>[%‰€£¥$]|°?[^\W\d_]{1,12}(?:/[a-z]{1,3})?\.?))?(?P<close2>\))?\"?"
)
# Thousands come in threes; Indian usage has twos before the last three.
_WITH_DECIMAL_MARK = {
    mark: re.compile(rf"(?:9*|9{{1,3}}([{group}' ])(?:99\1|999\1)*999)(?:[{mark}]9*)?(?:e.+)?")
    for mark, group in (".,", ",.")
}
_RUN = 15  # digits that a float holds exactly
# 10**27 is the last power that the 64 bits of an extended float hold exactly.
_LAST_POWER = 27 if np.finfo(np.longdouble).nmant >= 63 else -1
_POWERS = np.cumprod(np.r_[1, [10] * 27].astype(np.longdouble))


@dataclass(frozen=True)
class Spelling:
    """How all numbers of one shape are written."""

    body: str  # the digits with their marks and exponent
    start: int
    negative: bool
    marks: str  # the decimal marks under which the digits make sense
    currency: str
    unit: str
    flagged: bool

    @property
    def doubtful_mark(self) -> str:
        """The mark in a shape such as 9,999 that may part either decimals or thousands."""
        return next((m for m in ".," if m in self.body), "") if len(self.marks) == 2 else ""


@lru_cache(maxsize=4096)
def parse_shape(shape: str) -> Spelling | None:
    match = _NUMBER.fullmatch(shape) if len(shape) <= 100 else None
    if not match or (match["unit"] and month_number(match["unit"])):
        return None
    opened, closed = match["open"] or match["open2"], match["close"] or match["close2"]
    signs = [sign for sign in (opened, *match.group("sign", "sign2", "minus")) if sign]
    marks = "".join(m for m, form in _WITH_DECIMAL_MARK.items() if form.fullmatch(match["body"]))
    if not marks or len(signs) > 1 or bool(opened) != bool(closed):
        return None
    return Spelling(
        body=match["body"],
        start=match.start("body"),
        negative=signs not in ([], ["+"]),
        marks=marks,
        currency=match["currency"] or "",
        unit=match["unit"] or "",
        flagged=bool(match["flag"]),
    )


def written_as(cells: Cells, shapes: Shapes, codes: frozenset[str]) -> Bools:
    """Which cells hold one of the user's `codes`, which are in lower case."""
    found = np.zeros(len(cells), dtype=bool)
    for code in codes:
        (shape,) = Shapes(Texts.of([code])).distinct
        rows = np.flatnonzero(np.array([own == shape for own in shapes.distinct])[shapes.codes])
        if "9" in shape and rows.size:
            places, names = cells.take(rows).labels()
            rows = rows[np.array([name.lower() == code for name in names])[places]]
        found[rows] = bool(shape)
    return found


def convert(shapes: Shapes, code: int, rows: Ints, spelling: Spelling, mark: str) -> Floats:
    """The values of `rows`, which all have one shape, rounded as `float` rounds them."""
    mantissa, _, exponent = spelling.body.partition("e")
    digits = shapes.digits_in(code, spelling.start, spelling.start + len(mantissa))
    runs = [digits[max(0, end - _RUN) : end] for end in range(len(digits), 0, -_RUN)]
    tail = range(digits.stop, digits.stop + exponent.count("9"))
    *parts, power = shapes.integers(code, rows, [*runs, tail])
    power = (-power if "-" in exponent else power) - mantissa.partition(mark)[2].count("9")
    values = _scaled(parts, power)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        whole = "".join(f"{part[row]:0{_RUN}}" for part in reversed(parts))
        values[row] = float(f"{whole}e{power[row]}")
    return -values if spelling.negative else values


def _scaled(parts: list[Ints], power: Ints) -> Floats:
    """Whole numbers, in runs of digits from the lowest, times 10**power; NaN where unsure.

    One operation on two exact operands rounds correctly (Clinger, 1990). Done in extended
    precision it rounds twice, which errs only if the first result is half way between two floats.
    """
    size = np.abs(power)
    if len(parts) == 1 and size.max() <= 22:
        scale = _POWERS.astype(np.float64)[size]
        return np.where(power < 0, parts[0] / scale, parts[0] * scale)
    whole, sure = parts[0].astype(np.longdouble), size <= _LAST_POWER
    if parts[1:]:
        whole += parts[1].astype(np.longdouble) * 10**_RUN
        sure &= (parts[1] < 2**64 // 10**_RUN) & (sum(parts[2:]) == 0)
    scale = _POWERS.take(size, mode="clip")
    exact = whole / scale if power.max() <= 0 else np.where(power < 0, whole / scale, whole * scale)
    values = exact.astype(np.float64)
    # Half way, twice the error leads exactly to the neighbouring float.
    twice = 2 * (exact - values).astype(np.float64)
    sure &= (twice == 0) | ((values + twice) - values != twice)
    return np.where(sure, values, np.nan)
