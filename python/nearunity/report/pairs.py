"""A screen of pairs as text and HTML."""

from nearunity.persistence.measures import Estimate
from nearunity.persistence.pairs.result import Pairs
from nearunity.report import digits
from nearunity.report.html import sheet_html
from nearunity.report.labels import label
from nearunity.report.sheet import Sheet, grouped
from nearunity.report.text import sheet_text

_RUNNERS_UP = 3
_SELECTION = (
    "A pair is selected partly for having reverted fast in this sample, so a half-life is too "
    "short if its pair barely passed. Check it on later dates."
)


def pairs_sheet(screen: Pairs, most: int | None = None) -> Sheet:
    """The selected pairs; or, if there are none, the few that came closest."""
    table, count = screen.to_pandas(), len(screen.selected)
    shown = table[: min(count, most or count) or min(_RUNNERS_UP, screen.tested)]
    rows, remarks = [], []
    for row in shown.to_dict("records"):
        life = Estimate(row["half_life"], row["half_life_low"], row["half_life_high"])
        cells = [label(row["y"]), label(row["x"]), f"{row['length']:,}"]
        cells += [f"{row['hedge_ratio']:.4g}", f"{row['statistic']:.2f}"]
        cells += [f"{row['adjusted_pvalue']:.2g}"]
        rows.append(
            cells + [digits.size(life.estimate, life), digits.size_range(life)] * bool(count)
        )
        own = [text for text in (row["warnings"], row["error"]) if isinstance(text, str)]
        remarks.append((f"{cells[0]} on {cells[1]}", own))
    header = ["y", "x", "n", "hedge ratio", "t", "adjusted p"]
    facts = [
        ("Tested", f"{screen.tested:,} pairs, each on its common dates"),
        ("Selected", f"{count:,}, at a false discovery rate of {digits.percent(screen.fdr)}"),
    ]
    if count:
        header += ["half-life", f"{digits.percent(screen.level)} interval"]
        facts.append(("Seed", str(screen.seed)))
        paragraphs = [f"Each spread is y - hedge ratio * x. Half-lives are in {screen.unit}s."]
        paragraphs.append(_SELECTION)
    else:
        paragraphs = ["No pair is shown to be cointegrated. These came closest."]
    if len(shown) < count:
        paragraphs.append(f"{count - len(shown):,} more are selected; to_pandas() has them all.")
    return Sheet(
        f"Pairs among {len(screen._prices.names):,} series",
        facts,
        header,
        "llrrrrrl"[: len(header)],
        rows,
        paragraphs,
        [*map(label, screen.warnings), *grouped(remarks)],
        named_columns=2,
    )


def pairs_text(screen: Pairs) -> str:
    return sheet_text(pairs_sheet(screen, 200))


def pairs_html(screen: Pairs) -> str:
    return sheet_html(pairs_sheet(screen, 60))
