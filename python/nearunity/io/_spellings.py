"""The ways to spell a date, as patterns over a cell's shape (lower case, every digit a 9)."""

import re
import unicodedata
from functools import lru_cache

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

_YEAR = r"(?P<year>9999)"
_ANY_YEAR = r"'?(?P<year>9999|99)"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>99?)(?:st|nd|rd|th|er)?"
_GAP = r"[-/.:_, ]{0,2}"
_QUARTER = r"(?:q|qtr|quarter|t|k)\.? ?9?(?P<quarter>9)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_CLOCK = (
    r"(?P<hour>99?):(?P<minute>99)(?::(?P<second>99)(?:[.,](?P<fraction>9{1,6})9*)?)?"
    r" ?(?P<noon>[ap]m)? ?(?:z|utc|gmt)?(?:(?P<side>[-+])(?P<zone_hour>99):?(?P<zone_minute>99)?)?"
)
_FOOTNOTE = r"(?: ?(?:\*+|\([a-z.]+\)|\[[^\]]*\]|[pref])| 9[/)])?"
_DAYS = (
    rf"{_YEAR}[-/._ ] ?(?P<month>99?)[-/._ ] ?{_DAY}\.?",
    rf"{_YEAR}(?P<month>99)(?P<day>99)(?=[t ])",
    rf"{_YEAR}m(?P<month>99)d(?P<day>99)",
    rf"{_YEAR}[年년] ?(?P<month>99?)[月월] ?(?P<day>99?)[日일]",
    r"(?P<first>99?)[-/.] ?(?P<middle>99?)[-/.] ?(?P<last>9999|99)",
    rf"{_DAY}{_GAP}(?:de |of )?{_NAME}{_GAP}(?:de )?{_ANY_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}(?:, ?|[-/ ]){_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}",
)
_PERIODS = (
    rf"(?:x|y|yr|fy|cy)? ?{_YEAR}(?:年|-?a9?)?",
    rf"{_ANY_YEAR}{_GAP}{_QUARTER}",
    rf"{_QUARTER}{_GAP}{_ANY_YEAR}",
    rf"(?P<quarter>9)(?:st|nd|rd|th|\.)? ?(?:q|t|qtr|quarter|quartal){_GAP}{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}(?P<quarter>9) ?q",
    rf"{_YEAR}{_GAP}(?P<roman>i{{1,3}}|iv)",
    rf"{_YEAR}{_GAP}[hs](?P<half>9)",
    rf"{_YEAR}{_GAP}w(?P<week>99?)",
    rf"{_YEAR}{_GAP}m{{1,2}}(?P<month>99?)",
    rf"{_YEAR}[年년] ?(?P<month>99?)[月월]",
    rf"{_YEAR}{_GAP}{_NAME}",
    rf"{_NAME}{_GAP}{_ANY_YEAR}",
    rf"{_YEAR}[-/:_ ](?P<part>99?)",
    rf"{_YEAR}[-/](?P<next_year>9999)",
    rf"(?P<part>99?)[-/]{_YEAR}",
)
_PATTERNS = [
    *(re.compile(rf"'?{_WEEKDAY}{day}(?:(?:t|,? +|:){_CLOCK})?{_FOOTNOTE}") for day in _DAYS),
    *(re.compile(rf"'?{period}{_FOOTNOTE}") for period in _PERIODS),
]

_TIME_WORD = (
    r"dates?|datum|fecha|time|zeit|zeitraum|period[eo]?|timestamp|datetime|dt"
    r"|year|yr|jahr|annee|ano|anno|jaar|quarter|qtr|quartal|trimestre|month|mon|monat|mois|mes"
    r"|mese|week|day|tag|jour|dia|yyyy(?:mm(?:dd)?|qq?)?|ym|yq"
)
_TIME_NAME = re.compile(
    rf"(?:(?:obs|observation|ref|reference|trade|trading|cal|calendar|fiscal|sas|time|year|date)"
    rf" ?)?(?:{_TIME_WORD})(?: (?:end|ending|ended|utc|gmt))?(?: ?\(.*\))?"
)


def plain(word: str) -> str:
    """Lower case, without accents, and with one space wherever words are parted."""
    letters = unicodedata.normalize("NFKD", word.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(bare.replace("_", " ").split())


@lru_cache(maxsize=1024)
def month_number(word: str) -> int:
    """The month that a name or its abbreviation stands for, or 0."""
    stem = plain(word).rstrip(".")
    months = [
        month
        for month, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(stem) for name in names.split())
    ]
    return months[0] if len(stem) >= 3 and len(months) == 1 else 0


@lru_cache(maxsize=4096)
def match_date(shape: str) -> re.Match[str] | None:
    if len(shape) <= 60 and "99" in shape:
        for pattern in _PATTERNS:
            match = pattern.fullmatch(shape)
            if match and ("name" not in pattern.groupindex or month_number(match["name"])):
                return match
    return None


def resembles_date(cell: str) -> bool:
    """Whether a cell has a year, or a number beside a month's name, among other characters."""
    has_month = re.search(r"\d", cell) and any(map(month_number, re.findall(r"[^\W\d_]+", cell)))
    return bool(has_month or re.search(r"(?<!\d)(?:19|20)\d\d(?!\d)", cell))


def names_time(header: str) -> bool:
    """Whether a header cell says that its column tells the time."""
    return len(header) < 40 and bool(_TIME_NAME.fullmatch(plain(header.lstrip("#<").rstrip(">"))))
