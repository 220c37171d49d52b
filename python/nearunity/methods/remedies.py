"""Remedies and diagnostics that several methods share."""

from nearunity._base.diagnostics import Remedy, diagnostic
from nearunity._base.errors import CoverageWarning

DEFAULT_METHOD = (
    Remedy("Use {}, the default grid bootstrap.", {"method": "auto"}),
    Remedy("The grid bootstrap does not have this fault."),
)
STEADY_GROWTH = (
    Remedy("If it grows at a steady rate, take logs and use {}.", {"trend": "ct"}, complete=False),
    Remedy("If it grows at a steady rate, take logs and allow for the trend."),
)
SHORT_SAMPLE = diagnostic(
    "short-sample",
    "the series has fewer than 20 observations; the interval's level is only rough.",
    category=CoverageWarning,
)
