"""Measure how the default interval does, and write the figures into the docs.

python bench/default_coverage.py [PART ...]

The parts are the functions listed below; by default all run, in about two hours of one core.
"""

import sys
import warnings

import nearunity as nu
from evidence import (
    agreement,
    changes,
    levels,
    mean_terms,
    measures,
    model_checks,
    order_rule,
    outliers,
    panels,
    random_designs,
    short_orders,
    special_cases,
)

PARTS = (
    short_orders.grid, short_orders.lengths, short_orders.weights, short_orders.weighted_lengths,
    short_orders.ideal_weights,
    order_rule.hard, order_rule.harder, order_rule.varied,
    order_rule.short, order_rule.price, order_rule.verdicts,
    special_cases.long_series, special_cases.long_options, special_cases.any_start,
    special_cases.slow_half_life,
    measures.measures, measures.untuned_measures, measures.measure_options,
    measures.measure_levels, levels.levels,
    mean_terms.breaks, mean_terms.break_lengths,
    outliers.outlier_search, outliers.other_outliers, outliers.outlier_diagnostic,
    outliers.calendar_seasons,
    model_checks.false_alarms, model_checks.clear_cases, agreement.agreement,
    random_designs.random_designs,
    changes.known_date, changes.searched_date, changes.change_power, changes.untuned_changes,
    panels.pooled, panels.untuned_panels, panels.unequal_panels,
)  # fmt: skip

if __name__ == "__main__":
    warnings.simplefilter("ignore", nu.NearUnityWarning)
    parts = {part.__name__: part for part in PARTS}
    for name in sys.argv[1:] or parts:
        parts[name]()
