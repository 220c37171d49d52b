"""Confidence intervals for persistence that stay valid near a unit root.

Only the names exported here are public. Each is imported on first use, so that importing the
package, and the command line's help, cost next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from nearunity import _core as _core

__version__ = "0.1.0"

_EXPORTS = {
    "_config": ["show_config"],
    "_errors": [
        "CoverageWarning",
        "DataWarning",
        "ExplosiveWarning",
        "InputError",
        "InputTypeError",
        "LimitError",
        "NearUnityError",
        "NearUnityWarning",
    ],
    "io": ["read_series", "read_table"],
    "limits.laws": ["simulate_limit"],
    "limits.tables": ["critical_value"],
    "methods.andrews": ["Andrews"],
    "methods.api": ["interval", "intervals", "rolling_interval"],
    "methods.chr": ["CHR"],
    "methods.clt": ["CLT"],
    "methods.comparison": ["compare"],
    "methods.conditional": ["Conditional", "conditional_cdf"],
    "methods.elliott_stock": ["ElliottStock"],
    "methods.grid_bootstrap": ["GridBootstrap"],
    "methods.hybrid": ["Hybrid"],
    "methods.jackknife_api": ["JackknifeEstimate", "jackknife"],
    "methods.jackknife_bias": ["jackknife_weights"],
    "methods.measures": ["Estimate"],
    "methods.ou": ["OUFit", "fit_ou"],
    "methods.result": ["Interval"],
    "methods.stock": ["Stock"],
    "methods.subsample_autoregression": ["subsample_ar"],
    "methods.subsample_general": ["moving_blocks", "subsample"],
    "methods.subsample_result": ["SubsampleInterval"],
    "methods.subsampling": ["Subsampling"],
    "methods.table": ["Intervals"],
    "regression.fit": ["ARFit", "fit_ar"],
    "regression.rolling": ["RollingAR", "RollingOLS", "rolling_ar", "rolling_ols"],
    "simulation.innovations": [
        "Arma",
        "Garch",
        "Gaussian",
        "GaussianProduct",
        "StudentT",
        "VarianceBreak",
    ],
    "simulation.paths": ["simulate"],
    "simulation.processes": ["AR", "OU"],
    "study.api": ["monte_carlo"],
    "study.estimators": ["Jackknife"],
    "study.result": ["Study"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

if TYPE_CHECKING:
    from nearunity import datasets as datasets
    from nearunity._config import show_config as show_config
    from nearunity._errors import CoverageWarning as CoverageWarning
    from nearunity._errors import DataWarning as DataWarning
    from nearunity._errors import ExplosiveWarning as ExplosiveWarning
    from nearunity._errors import InputError as InputError
    from nearunity._errors import InputTypeError as InputTypeError
    from nearunity._errors import LimitError as LimitError
    from nearunity._errors import NearUnityError as NearUnityError
    from nearunity._errors import NearUnityWarning as NearUnityWarning
    from nearunity.io import read_series as read_series
    from nearunity.io import read_table as read_table
    from nearunity.limits.laws import simulate_limit as simulate_limit
    from nearunity.limits.tables import critical_value as critical_value
    from nearunity.methods.andrews import Andrews as Andrews
    from nearunity.methods.api import interval as interval
    from nearunity.methods.api import intervals as intervals
    from nearunity.methods.api import rolling_interval as rolling_interval
    from nearunity.methods.chr import CHR as CHR
    from nearunity.methods.clt import CLT as CLT
    from nearunity.methods.comparison import compare as compare
    from nearunity.methods.conditional import Conditional as Conditional
    from nearunity.methods.conditional import conditional_cdf as conditional_cdf
    from nearunity.methods.elliott_stock import ElliottStock as ElliottStock
    from nearunity.methods.grid_bootstrap import GridBootstrap as GridBootstrap
    from nearunity.methods.hybrid import Hybrid as Hybrid
    from nearunity.methods.jackknife_api import JackknifeEstimate as JackknifeEstimate
    from nearunity.methods.jackknife_api import jackknife as jackknife
    from nearunity.methods.jackknife_bias import jackknife_weights as jackknife_weights
    from nearunity.methods.measures import Estimate as Estimate
    from nearunity.methods.ou import OUFit as OUFit
    from nearunity.methods.ou import fit_ou as fit_ou
    from nearunity.methods.result import Interval as Interval
    from nearunity.methods.stock import Stock as Stock
    from nearunity.methods.subsample_autoregression import subsample_ar as subsample_ar
    from nearunity.methods.subsample_general import moving_blocks as moving_blocks
    from nearunity.methods.subsample_general import subsample as subsample
    from nearunity.methods.subsample_result import SubsampleInterval as SubsampleInterval
    from nearunity.methods.subsampling import Subsampling as Subsampling
    from nearunity.methods.table import Intervals as Intervals
    from nearunity.regression.fit import ARFit as ARFit
    from nearunity.regression.fit import fit_ar as fit_ar
    from nearunity.regression.rolling import RollingAR as RollingAR
    from nearunity.regression.rolling import RollingOLS as RollingOLS
    from nearunity.regression.rolling import rolling_ar as rolling_ar
    from nearunity.regression.rolling import rolling_ols as rolling_ols
    from nearunity.simulation.innovations import Arma as Arma
    from nearunity.simulation.innovations import Garch as Garch
    from nearunity.simulation.innovations import Gaussian as Gaussian
    from nearunity.simulation.innovations import GaussianProduct as GaussianProduct
    from nearunity.simulation.innovations import StudentT as StudentT
    from nearunity.simulation.innovations import VarianceBreak as VarianceBreak
    from nearunity.simulation.paths import simulate as simulate
    from nearunity.simulation.processes import AR as AR
    from nearunity.simulation.processes import OU as OU
    from nearunity.study.api import monte_carlo as monte_carlo
    from nearunity.study.estimators import Jackknife as Jackknife
    from nearunity.study.result import Study as Study
else:
    __all__ = sorted([*_HOMES, "datasets"])

    def __getattr__(name: str) -> object:
        if name == "datasets":
            return import_module("nearunity.datasets")
        if name not in _HOMES:
            raise AttributeError(f"module 'nearunity' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"nearunity.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__
