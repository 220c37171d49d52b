"""Delimited or aligned text as a grid."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from nearunity._base.errors import InputError
from nearunity.io._grid import Grid, Shapes, build_grid
from nearunity.io._numbers import parse_shape
from nearunity.io._options import Options
from nearunity.io._spellings import match_date
from nearunity.io._words import quote

Rows = Iterator[tuple[int, list[str]]]

_WORD = r'"[^"]*"|[^ \t]+'
_SPACED_DATE = (
    r"\d{4} (?:[QM]\d\d?|[A-Za-z]{3,9})|(?:\d\d? )?[A-Za-z]{3,9} (?:\d\d?,? )?\d{4}|Q\d \d{4}"
    r"|[\d/.-]{8,10} \d\d?:\d\d[^ \t]*"
)
# Ways to cut a line into fields, in order of preference: a delimiter, or what a field looks like.
_SPACE_STYLES = (
    re.compile(rf"(?:{_SPACED_DATE})(?![^ \t])|{_WORD}"),
    re.compile(_WORD),
    re.compile(r"[^ \t]+(?: [^ \t]+)*"),
)
_ONE_COLUMN = "\x1f"
_Style = str | re.Pattern[str]
_STYLES: tuple[_Style, ...] = ("\t", ";", ",", "|", *_SPACE_STYLES, _ONE_COLUMN)


def text_grid(text: str, options: Options) -> Grid:
    """Split `text` by the given or declared separator, or by the one that explains it best."""
    lines = text.split("\n")
    separator = options.separator
    if declared := re.fullmatch(r'"?sep=([^"])"?[,;\t]*', lines[0], re.IGNORECASE):
        separator, lines[0] = separator or declared[1], ""
    styles = _SPACE_STYLES if separator == " " else (separator,) if separator else _STYLES
    sample = _sample(lines)
    style = max(styles, key=lambda style: _fit(sample, style, options.decimal))
    if not options.decimal and not separator and _years_before_commas(lines):
        style = ","
    if isinstance(style, str):
        return build_grid(_delimited(lines, style), None if style == _ONE_COLUMN else style)
    return build_grid(_aligned(lines, style), " ")


def _years_before_commas(lines: list[str]) -> bool:
    """Whether lines such as 2001,5 are years with values, not numbers with a decimal comma."""
    years = [int(line[:4]) for line in lines[:60] if re.fullmatch(r"[12][0-9]{3},[0-9]+", line)]
    return len(years) > 2 and {b - a for a, b in pairwise(years)} in ({1}, {-1})


def _spread(lines: list[str]) -> list[str]:
    """Lines from the top and from throughout."""
    return lines[:60] + lines[60 :: max(1, len(lines) // 100)]


def _sample(lines: list[str]) -> list[str]:
    """The beginnings of some lines, within a budget of characters."""
    sample, size = [], 0
    for line in _spread(lines):
        sample.append(line[:2000])
        size += len(sample[-1])
        if size > 100_000:
            break
    return sample


def _fit(sample: list[str], style: _Style, decimal: str | None) -> tuple[int, bool, bool]:
    """Digits that land in numbers and dates, whether a header agrees, and whether lines split."""
    if isinstance(style, str):
        rows = [next(csv.reader([line], delimiter=style, skipinitialspace=True)) for line in sample]
    else:
        rows = [[field.strip('"') for field in style.findall(line)] for line in sample]
    rows = [row for row in rows if row]
    shapes = Shapes.of(np.array([cell.strip() for row in rows for cell in row], dtype=object))
    found = (shapes.distinct[code] for code in shapes.codes.tolist())
    scores = [
        sum(
            shape.count("9")
            for shape in islice(found, len(row))
            if parse_shape(shape) or (row[1:] and match_date(shape))
        )
        for row in rows
    ]
    by_width: Counter[int] = Counter()
    for row, score in zip(rows, scores, strict=True):
        by_width[len(row)] += score
    if not by_width:
        return 0, False, False
    width, best = by_width.most_common(1)[0]
    first = next(i for i, row in enumerate(rows) if len(row) == width and (scores[i] or not best))
    if width > 1 and style in ("\t", ";", ",", "|"):
        best = sum(by_width.values()) - by_width[1]  # Writers often leave off trailing blanks.
    return best, first > 0 and len(rows[first - 1]) == width, width > 1 and style != decimal


def _delimited(lines: list[str], separator: str) -> Rows:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:
                swallowed = lines[done + 1 : reader.line_num]
                if any(re.match(r'"?-?\d[^ ]*(?:[,;\t|]|$)', line) for line in swallowed):
                    raise csv.Error("a quote that opens here runs on into the rows below")
                row = [cell.replace("\n", " ") for cell in row]
            yield done + 1, list(map(str.strip, row))
            done = reader.line_num
    except csv.Error as error:
        raise InputError(
            f"Cannot split line {done + 1}, {quote(lines[done])}: {error}. "
            "Close or remove the quote, or name the separator with --separator."
        ) from error


def _aligned(lines: list[str], field: re.Pattern[str]) -> Rows:
    """Fields between spaces. A short row is spread out if its fields line up with full rows."""
    lines = [" " + line[1:] if line.startswith("#") else line for line in lines]
    spans = [[m.span() for m in field.finditer(line)] for line in _spread(lines) if _is_data(line)]
    width = max(map(len, spans), default=0)
    spans = [row for row in spans if len(row) == width]
    starts, ends = (
        {
            column[0][side]: position
            for position, column in enumerate(zip(*spans, strict=True))
            if len({span[side] for span in column}) == 1
        }
        for side in (0, 1)
    )
    padded = any("  " in line for line in lines)
    for number, line in enumerate(lines, 1):
        row = [cell.strip('"').strip() for cell in field.findall(line)]
        if padded and 0 < len(row) < width:
            places = [ends.get(m.end(), starts.get(m.start(), -1)) for m in field.finditer(line)]
            if min(places) >= 0 and len(set(places)) == len(row):
                placed = dict(zip(places, row, strict=True))
                row = [placed.get(position, "") for position in range(width)]
        yield number, row


def _is_data(line: str) -> bool:
    """Whether a line ends in a number and is not mostly words."""
    return line.rstrip()[-1:].isdigit() and len(re.findall(r"[A-Za-z]{2,}", line)) < 3
