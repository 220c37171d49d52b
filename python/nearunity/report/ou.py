"""Ornstein-Uhlenbeck fits as text and HTML."""

import math

from nearunity.persistence.measures import Estimate
from nearunity.persistence.ou.clock import ANY_UNIT
from nearunity.persistence.ou.likelihood import RestrictedLikelihood
from nearunity.persistence.ou.result import OUFit, OUFits
from nearunity.report import digits, labels, meaning
from nearunity.report.html import sheet_html
from nearunity.report.sheet import Sheet, alpha_row, single_sheet, size_row, table_warnings
from nearunity.report.text import sheet_text

_PER_DAY = {"day": 1, "hour": 24, "minute": 1440, "second": 86_400}
_NOTABLE_INFLATION = 1.5


def readable_life(fit: OUFit) -> tuple[Estimate, str]:
    """The half-life, and its unit: a small part of a day goes in hours, minutes or seconds."""
    life = fit.half_life
    if fit.unit != "day" or fit.dt >= 1:
        return life, fit.unit
    size = life.estimate if math.isfinite(life.estimate) else life.low
    unit = next((word for word, count in _PER_DAY.items() if size * count >= 2), "second")
    return Estimate(*(_PER_DAY[unit] * x for x in (life.estimate, life.low, life.high))), unit


def _how_fitted(fit: OUFit) -> list[str]:
    method = fit.interval._require_source().method
    sentences = []
    if isinstance(method, RestrictedLikelihood) and method.gaps.size:
        sentences.append(f"The times are uneven, and dt = {fit.dt:.4g} is the median gap.")
    elif fit.unit == ANY_UNIT or fit.dt != 1:
        sentences.append(f"Time is in units in which one step is dt = {fit.dt:.4g}.")
    if fit.noise:
        sentences.append(
            "The values show noise, which is allowed for: the half-life is that of the process "
            "under it."
        )
    elif isinstance(method, RestrictedLikelihood) and method.noise:
        sentences.append("Noise is allowed for, and none is found.")
    if fit.interval.details.get("inflation", 1) > _NOTABLE_INFLATION:
        sentences.append("The interval is widened for the changing variance.")
    return [" ".join(sentences)] if sentences else []


def fit_sheet(fit: OUFit) -> Sheet:
    result = fit.interval
    if result.error:
        title = labels.titled("Mean reversion", result.name)
        return Sheet(title, [], paragraphs=[f"No fit: {labels.label(result.error)}"])
    named = fit.unit != ANY_UNIT
    rows = [
        size_row(f"speed (kappa{f', a {fit.unit}' * named})", fit.kappa),
        size_row(f"half-life{f' ({fit.unit}s)' * named}", fit.half_life),
        alpha_row("α = exp(-kappa dt)" if result.order == 1 else "α of the noisy spread", result),
        ["mean", f"{fit.mean:.4g}", ""],
        ["sigma", f"{fit.sigma:.4g}", ""],
        *([["noise (s.d.)", f"{fit.noise:.4g}", ""]] if fit.noise else []),
    ]
    paragraphs = [*_how_fitted(fit), meaning.interpretation(result)[0]]
    if result.pieces:
        paragraphs.append(meaning.life_sentence(*readable_life(fit)))
    return single_sheet(result, "Mean reversion", rows, paragraphs)


def fits_sheet(fits: OUFits, most: int | None = None) -> Sheet:
    shown = fits[:most]
    good = [fit for fit in shown if not fit.interval.error]
    units = {fit.unit for fit in good}

    def cells(fit: OUFit) -> list[str]:
        if fit.interval.error:
            return ["-"] * 5
        unit = f" {fit.unit}s" if len(units) > 1 else ""
        return [
            f"{fit.interval.length:,}",
            digits.size(fit.kappa.estimate, fit.kappa),
            digits.size(fit.half_life.estimate, fit.half_life) + unit,
            digits.size_range(fit.half_life),
            f"{fit.noise:.3g}",
        ]

    names = [labels.label(name) for name in shown.names]
    level = f"{digits.percent(good[0].interval.level)} interval" if good else "interval"
    remarks = [f"Time is in {unit}s." for unit in units if len(units) == 1]
    if any(fit.noise for fit in good):
        remarks.append("Noise is a standard deviation, and is allowed for where it is not 0.")
    if len(shown) < len(fits):
        remarks.append(f"{len(fits) - len(shown):,} rows are not shown; to_pandas() has them all.")
    seeds = [fit.interval.seed for fit in good if fit.interval.seed is not None]
    return Sheet(
        f"Mean reversion of {len(fits):,} series",
        [("Seed", str(seed)) for seed in seeds[:1]],
        ["series", "n", "kappa", "half-life", level, "noise", "unit root"],
        "lrrrlrl",
        [
            [name, *cells(fit), meaning.unit_root(fit.interval)]
            for name, fit in zip(names, shown, strict=True)
        ],
        [" ".join(remarks)] if remarks else [],
        table_warnings(names, [fit.interval for fit in shown]),
    )


def fit_text(fit: OUFit) -> str:
    return sheet_text(fit_sheet(fit))


def fit_html(fit: OUFit) -> str:
    return sheet_html(fit_sheet(fit))


def table_text(fits: OUFits) -> str:
    return sheet_text(fits_sheet(fits, 200))


def table_html(fits: OUFits) -> str:
    return sheet_html(fits_sheet(fits, 60))
