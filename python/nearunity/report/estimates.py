"""Jackknife estimates and subsampled statistics as plain text."""

import numpy as np

from nearunity.estimators.jackknife import JackknifeEstimate
from nearunity.subsampling.result import SubsampleInterval

_SHOWN_COLUMNS = 20


def jackknife_summary(result: JackknifeEstimate) -> str:
    detrended = f", GLS-detrended ({result.detrend})" if result.detrend else ""
    lines = [f"Jackknife estimate of α: {result.variant}, m = {result.m}{detrended}"]
    columns = map(np.atleast_1d, (result.estimate, result.ols, result.order, result.nobs))
    shown = zip(result.names[:_SHOWN_COLUMNS], *columns, strict=False)
    for name, estimate, ols, order, nobs in shown:
        text = f"{estimate:.4f} (OLS {ols:.4f}, order {order}, {nobs} rows)"
        label = f"{name}: " if np.ndim(result.estimate) or name else ""
        lines.append(f"  {label}{result.errors.get(name, text)}")
    if len(result.names) > _SHOWN_COLUMNS:
        lines.append(f"  and {len(result.names) - _SHOWN_COLUMNS} more")
    return "\n".join([*lines, *result.notes])


def subsample_summary(result: SubsampleInterval) -> str:
    lines = [
        f"{result.statistic}: {100 * result.level:g}% confidence, {result.tails} tails, "
        f"blocks of {result.block_size} in {result.length} observations"
    ]
    entries = zip(*map(np.atleast_1d, (result.estimate, result.low, result.high)), strict=True)
    lines += [f"  {value:.6g}  [{low:.6g}, {high:.6g}]" for value, low, high in entries]
    if result.radius is not None:
        units = "" if np.all(result.scale == 1) else ", in units of scale"
        lines.append(f"Jointly within {result.radius:.6g} in the {result.norm:g}-norm{units}.")
    return "\n".join(lines)
