"""Write the table of month names that the date reader ships, from Babel's copy of the CLDR.

python bench/generate/make_months.py
"""

from collections import defaultdict
from pathlib import Path

from babel.dates import get_month_names

from nearunity.data.words import plain_words

TABLE = Path(__file__).parents[2] / "python/nearunity/data/dates/months.txt"
# Croatian is left out: it has the month names of Polish and Czech, for other months.
LOCALES = (
    "ar ar_SY bg bn ca cs da de el en es et fa fi fr he hi hu id it lt lv mr ms nb nl pl pt ro ru "
    "sk sl sr sr_Latn sv sw ta te th tr uk ur"
)


def main() -> None:
    meanings = defaultdict(set)
    for locale in LOCALES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for month, name in get_month_names(width, context, locale).items():
                    word = plain_words(name).rstrip(".")
                    short = len(word) < (3 if word.isascii() else 2)
                    if not short and not any(c.isdigit() or c in " .'’" for c in word):
                        meanings[word].add(month)
    lines = [" ".join(sorted(w for w in meanings if meanings[w] == {m})) for m in range(1, 13)]
    head = "# Unicode CLDR month names, one month a line. Made by bench/generate/make_months.py."
    TABLE.write_text("\n".join([head, *lines, ""]), encoding="utf-8")
    print("Left out as ambiguous:", *(word for word in meanings if len(meanings[word]) > 1))


if __name__ == "__main__":
    main()
