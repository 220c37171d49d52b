"""A cell, one method in one scenario: its tallies added up, and the statistics that they give."""

import math
from collections import defaultdict

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.types import Floats
from nearunity.methods.protocols import HypothesisTest, Method
from nearunity.study.chunks import Tally, add_reasons
from nearunity.study.design import Entry, Scenario, at_levels
from nearunity.study.quantiles import Distribution


class Cell:
    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.reasons: dict[str, int] = {}
        self._sums: defaultdict[str, float] = defaultdict(float)
        self._distributions: defaultdict[str, Distribution] = defaultdict(Distribution)
        self._kept: defaultdict[str, list[Floats]] = defaultdict(list)

    def add(self, tally: Tally) -> None:
        """Chunks must come in order, since rounding depends on it."""
        for name, value in tally.sums.items():
            self._sums[name] += value
        add_reasons(self.reasons, tally.reasons)
        for path, values in tally.arrays.items():
            kind, name = path.split("/")
            if kind == "kept":
                self._kept[name].append(values)
            else:
                self._distributions[name].add(values, int(tally.sums[f"{name}/count"]))

    def kept(self) -> dict[str, Floats]:
        return {name: np.concatenate(parts) for name, parts in self._kept.items()}

    def _mean(self, name: str) -> tuple[float, float]:
        """With its standard error."""
        count = self._sums[f"{name}/count"] or math.nan
        mean = self._sums[f"{name}/sum"] / count
        variance = max(self._sums[f"{name}/squares"] / count - mean * mean, 0.0)
        return mean, math.sqrt(variance / (count - 1)) if count > 1 else math.nan

    def _sets(self) -> float:
        return sum(self._sums[name] for name in ("covered", "above", "below")) or math.nan

    def statistics(self) -> dict[str, float]:
        """Over the replications that did not fail; NaN for what the method does not give."""
        sets, lengths = self._sets(), self._distributions["length"]
        mse, mse_se = self._mean("squared_error")
        rmse = math.sqrt(mse)

        def with_se(name: str, value: float, se: float) -> dict[str, float]:
            return {name: value, f"{name}_se": se}

        def share(name: str, count: float, total: float) -> dict[str, float]:
            rate = count / total
            return with_se(name, rate, math.sqrt(rate * (1 - rate) / total))

        statistics = {
            **share("coverage", self._sums["covered"], sets),
            "misses_below": self._sums["below"] / sets,
            "misses_above": self._sums["above"] / sets,
            "empty": self._sums["empty"] / (lengths.count or math.nan),
            **with_se("mean_length", *self._mean("length")),
            **with_se("median_length", lengths.median(), lengths.median_se()),
            **with_se("bias", *self._mean("error")),
            "median_bias": self._distributions["error"].median(),
            **with_se("rmse", rmse, mse_se / (2 * rmse) if rmse else 0.0),
            **with_se("prediction_mse", *self._mean("prediction")),
            "failures": sum(self.reasons.values()),
        }
        if isinstance(self.entry.method, HypothesisTest):
            tested = self._sums["tested"] or math.nan
            statistics |= share("rejection_rate", self._sums["rejected"], tested)
        return statistics

    def corrected_level(self, scenario: Scenario) -> float:
        """The lowest level, not under the nominal one, at which coverage reaches the nominal one.

        NaN if the method has no such level.
        """
        method, level = self.entry.method, self.entry.settings.level
        pvalues = self._distributions["pvalue"]
        if self._sums["covered"] / self._sets() >= level:
            return level
        if not isinstance(method, Method) or not pvalues.count:
            return math.nan
        # A set covers if its p-value is above 1 − level, so stay just under the last one needed.
        allowed = math.floor((1 - level) * pvalues.count * (1 + 1e-12))
        corrected = max(1 - pvalues.order_statistic(allowed + 1) * (1 - 1e-6), level)
        if corrected >= 1:
            return math.nan
        try:
            method.check(at_levels(scenario, {self.entry.label: corrected}).entries[0].settings)
        except InputError:
            return math.nan
        return corrected
