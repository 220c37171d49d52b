"""One public call's method and options, and the step from the engine's arrays to results."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from nearunity._base.arguments import check_flag, check_seed, seed_key
from nearunity._base.diagnostics import Remedy
from nearunity._base.errors import InputError
from nearunity._base.spelling import changed_fields
from nearunity._base.types import Key, Seed
from nearunity.data.series import Series
from nearunity.methods import engine
from nearunity.methods.batch import Settings
from nearunity.methods.engine import SetRecord
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.groups import Group, Groups
from nearunity.model.mean_options import MeanOptions
from nearunity.persistence.checks import check_models
from nearunity.persistence.names import check_method
from nearunity.persistence.outliers import interval_answer, with_outliers_named
from nearunity.persistence.provenance import Provenance, interval_fields, sample_fields
from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals

MEAN_OPTIONS = "breaks", "break_in", "seasonal", "outliers"
_UNASKED = {"method": "auto", "max_order": None, "trend": "c", "tails": None}
_OPTIONS = *_UNASKED, *MEAN_OPTIONS, "order", "level", "checks", "seed", "threads"
_TUNING = "initial", "block_size", "calibrate_at"  # that a remedy may name


@dataclass(frozen=True)
class Request:
    method: IntervalMethod
    settings: Settings
    mean_options: MeanOptions
    checks: bool
    seed: int | None  # as recorded: None if the user gave none and the method needs none
    options: Mapping[str, Any]  # as given
    offered: frozenset[str]  # the options, and the method's tuning, that the caller can change

    @classmethod
    def checked(
        cls,
        method: object,
        seed: Seed,
        checks: object = True,
        hedged: bool = False,
        key: Key | None = None,
        **options: Any,
    ) -> Self:
        chosen, number, rest = check_method(method), check_seed(seed), dict(options)
        terms = {name: rest.pop(name) for name in MEAN_OPTIONS if name in rest}
        mean = MeanOptions.checked(rest["trend"], **terms)
        if mean.terms or hedged:
            engine.require_supported(chosen, mean, hedged)
        recorded = chosen.is_random or seed is not None
        key = key or (seed_key(number) if recorded else (number, 0))
        return cls(
            chosen,
            engine.check_settings(chosen, key=key, **rest),
            mean,
            check_flag("checks", checks),
            number if recorded else None,
            options,
            frozenset([*options, "method", *_TUNING]),
        )

    @classmethod
    def of(cls, arguments: Mapping[str, Any], **fixed: Any) -> Self:
        """From a public call's arguments by name, and the options that it sets itself."""
        given = {**_UNASKED, **arguments, **fixed}
        options = {name: given[name] for name in _OPTIONS if name in given}
        return cls.checked(hedged=given.get("against") is not None, **options)

    def offering(self, *names: str) -> Self:
        """For a call that sets the other options itself."""
        return replace(self, offered=frozenset(names))

    def accepted(self, remedy: Remedy, group: Group) -> Remedy | None:
        """The remedy as this call takes it, with the default method if need be; or else None."""
        if remedy.options == {"method": "auto"} and self.settings.level <= 0.999:
            # The default takes every other option, and has enough draws for such a level.
            differs = "method" in self.offered and self.method != check_method("auto")
            return remedy if differs else None
        remedy = self.mean_options.of(group.first).keeping_outliers(remedy)
        for wanted in (remedy.options, {"method": "auto", **remedy.options}):
            if not self.offered.issuperset(wanted):
                return None
            arguments = {name: x for name, x in wanted.items() if name not in _TUNING}
            tuning = {name: x for name, x in wanted.items() if name in _TUNING}
            try:
                method: Any = check_method(wanted.get("method", self.method))
                if tuning:
                    arguments["method"] = method = type(method)(**changed_fields(method) | tuning)
                # An option without a value is tried with the series' first date.
                first = [group.first.label(0)]
                options = {
                    k: first if x is ... else x for k, x in arguments.items() if k in self.options
                }
                other = Request.checked(
                    method,
                    0,
                    True,
                    bool(group.sample.legs),
                    self.settings.key,
                    **{**self.options, **options},
                )
                other.mean_options.dated(group.first)
            except (InputError, TypeError):
                continue
            if arguments.keys() - self.options.keys() - {"method"} or other._differs_from(self):
                return remedy._replace(options=wanted, arguments=arguments)
            return None
        return None

    def _differs_from(self, other: "Request") -> bool:
        ours, theirs = ((x.method, x.mean_options, x.settings) for x in (self, other))
        return ours != theirs

    def settings_for(self, group: Group) -> Settings:
        settings = self.settings
        return settings if group.mean is settings.mean else replace(settings, mean=group.mean)

    def solve(self, group: Group, report: engine.Progressed = engine.silent) -> SetRecord:
        """The group's confidence sets, with the model checks and remedies that suit the call."""
        settings = self.settings_for(group)
        solved = engine.solve(group.sample, self.method, settings, None, report)
        if self.checks:
            check_models(group.sample, solved, self.method, settings)
        solved.choose_remedies(lambda remedy: self.accepted(remedy, group))
        return solved

    def _shared_fields(self) -> dict[str, Any]:
        return {
            "level": self.settings.level,
            "tails": self.settings.tails,
            "trend": self.settings.trend,
            "method": self.method.name,
            "seed": self.seed,
        }

    def failed(self, name: Hashable, error: str) -> Interval:
        return Interval(name=name, error=error, **self._shared_fields())

    def result(self, series: Series, group: Group, solved: SetRecord, place: int = 0) -> Interval:
        fields = self._shared_fields() | sample_fields(series)
        if place in solved.failures:
            return Interval(error=solved.failures[place], **fields)
        sample = group.sample.take(slice(place, place + 1))
        source = Provenance(series, sample, self.method, self.settings_for(group))
        result = Interval(**fields, **interval_fields(source, solved, place))
        return with_outliers_named(result, interval_answer)

    def interval(self, group: Group, report: engine.Progressed = engine.silent) -> Interval:
        """That of a group of one."""
        return self.result(group.first, group, self.solve(group, report))

    def intervals(self, table: Groups, progress: bool | None, warn: bool = True) -> Intervals:
        runs, names = table.run(self.solve, "intervals", progress), table.frame.names
        if warn:
            table.issue(solved.counts() for solved in runs)
        values = np.full((3, len(names)), np.nan)
        for group, solved in zip(table.groups, runs, strict=True):
            values[:, group.columns] = solved.low, solved.high, solved.estimate
        return Intervals("series", names, values, table.rows(runs, self.result, self.failed))
