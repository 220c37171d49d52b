"""Confidence intervals for persistence that stay valid near a unit root.

Only the names exported here are public. Each is imported on first use, so that importing the
package, and the command line's help, cost next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from nearunity import _core as _core

__version__ = "0.2.0"

_EXPORTS = {
    "_core.config": ["show_config"],
    "_base.errors": [
        "CoverageWarning",
        "DataWarning",
        "ExplosiveWarning",
        "InputError",
        "InputTypeError",
        "LimitError",
        "NearUnityError",
        "NearUnityWarning",
        "WorkerError",
    ],
    "io": ["read_series", "read_table"],
    "asymptotics.simulation": ["simulate_limit"],
    "asymptotics.tables": ["critical_value"],
    "methods.bootstrap.andrews": ["Andrews"],
    "persistence.api": ["interval", "intervals", "rolling_interval"],
    "methods.batch": ["Batch", "ConfidenceSets"],
    "methods.inversion": ["InvertedTest", "ScoreFunction"],
    "methods.protocols": ["HypothesisTest", "IntervalMethod", "PointEstimator"],
    "methods.chr": ["CHR"],
    "_base.diagnostics": ["Diagnostic"],
    "study.targets": ["ResponseTarget", "Target"],
    "methods.clt": ["CLT"],
    "persistence.comparison": ["compare"],
    "methods.conditional": ["Conditional", "conditional_cdf"],
    "methods.elliott_stock": ["ElliottStock"],
    "methods.bootstrap.grid": ["GridBootstrap"],
    "subsampling.hybrid": ["Hybrid"],
    "estimators.jackknife": ["JackknifeEstimate", "jackknife"],
    "estimators.jackknife_bias": ["jackknife_weights"],
    "persistence.estimate": ["Estimate"],
    "persistence.ou.api": ["fit_ou"],
    "persistence.ou.result": ["OUFit", "OUFits"],
    "persistence.pairs.api": ["pairs"],
    "persistence.pairs.result": ["Pairs"],
    "persistence.result": ["Interval"],
    "methods.stock": ["Stock"],
    "subsampling.autoregression": ["subsample_ar"],
    "subsampling.general": ["subsample"],
    "subsampling.moving_blocks": ["moving_blocks"],
    "subsampling.result": ["SubsampleInterval"],
    "subsampling.romano_wolf": ["Subsampling"],
    "persistence.table": ["Intervals"],
    "persistence.table.combining": ["combine"],
    "model.fit": ["ARFit", "fit_ar"],
    "model.rolling": ["rolling_ar", "rolling_ols"],
    "model.rolling_fits": ["RollingAR", "RollingOLS"],
    "simulation.innovations": [
        "Arma",
        "Garch",
        "Gaussian",
        "GaussianProduct",
        "StudentT",
        "VarianceBreak",
    ],
    "simulation.markets": ["Cointegrated", "NoisyQuotes"],
    "simulation.paths": ["simulate"],
    "simulation.processes": ["AR", "OU"],
    "study.api": ["monte_carlo"],
    "estimators.builtin": ["Jackknife"],
    "study.result": ["Study"],
    "simulation.custom": ["CustomProcess"],
    "study.functions": ["CustomTest"],
    "unitroot.api": ["unit_root", "unit_roots"],
    "unitroot.method": ["UnitRoot"],
    "unitroot.result": ["TestResult", "TestResults"],
    "unitroot.explosive": ["explosive_episodes"],
    "unitroot.episodes": ["ExplosiveEpisodes"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

if TYPE_CHECKING:
    from nearunity import datasets as datasets
    from nearunity._base.diagnostics import Diagnostic as Diagnostic
    from nearunity._base.errors import CoverageWarning as CoverageWarning
    from nearunity._base.errors import DataWarning as DataWarning
    from nearunity._base.errors import ExplosiveWarning as ExplosiveWarning
    from nearunity._base.errors import InputError as InputError
    from nearunity._base.errors import InputTypeError as InputTypeError
    from nearunity._base.errors import LimitError as LimitError
    from nearunity._base.errors import NearUnityError as NearUnityError
    from nearunity._base.errors import NearUnityWarning as NearUnityWarning
    from nearunity._base.errors import WorkerError as WorkerError
    from nearunity._core.config import show_config as show_config
    from nearunity.asymptotics.simulation import simulate_limit as simulate_limit
    from nearunity.asymptotics.tables import critical_value as critical_value
    from nearunity.estimators.builtin import Jackknife as Jackknife
    from nearunity.estimators.jackknife import JackknifeEstimate as JackknifeEstimate
    from nearunity.estimators.jackknife import jackknife as jackknife
    from nearunity.estimators.jackknife_bias import jackknife_weights as jackknife_weights
    from nearunity.io import read_series as read_series
    from nearunity.io import read_table as read_table
    from nearunity.methods.batch import Batch as Batch
    from nearunity.methods.batch import ConfidenceSets as ConfidenceSets
    from nearunity.methods.bootstrap.andrews import Andrews as Andrews
    from nearunity.methods.bootstrap.grid import GridBootstrap as GridBootstrap
    from nearunity.methods.chr import CHR as CHR
    from nearunity.methods.clt import CLT as CLT
    from nearunity.methods.conditional import Conditional as Conditional
    from nearunity.methods.conditional import conditional_cdf as conditional_cdf
    from nearunity.methods.elliott_stock import ElliottStock as ElliottStock
    from nearunity.methods.inversion import InvertedTest as InvertedTest
    from nearunity.methods.inversion import ScoreFunction as ScoreFunction
    from nearunity.methods.protocols import HypothesisTest as HypothesisTest
    from nearunity.methods.protocols import IntervalMethod as IntervalMethod
    from nearunity.methods.protocols import PointEstimator as PointEstimator
    from nearunity.methods.stock import Stock as Stock
    from nearunity.model.fit import ARFit as ARFit
    from nearunity.model.fit import fit_ar as fit_ar
    from nearunity.model.rolling import rolling_ar as rolling_ar
    from nearunity.model.rolling import rolling_ols as rolling_ols
    from nearunity.model.rolling_fits import RollingAR as RollingAR
    from nearunity.model.rolling_fits import RollingOLS as RollingOLS
    from nearunity.persistence.api import interval as interval
    from nearunity.persistence.api import intervals as intervals
    from nearunity.persistence.api import rolling_interval as rolling_interval
    from nearunity.persistence.comparison import compare as compare
    from nearunity.persistence.estimate import Estimate as Estimate
    from nearunity.persistence.ou.api import fit_ou as fit_ou
    from nearunity.persistence.ou.result import OUFit as OUFit
    from nearunity.persistence.ou.result import OUFits as OUFits
    from nearunity.persistence.pairs.api import pairs as pairs
    from nearunity.persistence.pairs.result import Pairs as Pairs
    from nearunity.persistence.result import Interval as Interval
    from nearunity.persistence.table import Intervals as Intervals
    from nearunity.persistence.table.combining import combine as combine
    from nearunity.simulation.custom import CustomProcess as CustomProcess
    from nearunity.simulation.innovations import Arma as Arma
    from nearunity.simulation.innovations import Garch as Garch
    from nearunity.simulation.innovations import Gaussian as Gaussian
    from nearunity.simulation.innovations import GaussianProduct as GaussianProduct
    from nearunity.simulation.innovations import StudentT as StudentT
    from nearunity.simulation.innovations import VarianceBreak as VarianceBreak
    from nearunity.simulation.markets import Cointegrated as Cointegrated
    from nearunity.simulation.markets import NoisyQuotes as NoisyQuotes
    from nearunity.simulation.paths import simulate as simulate
    from nearunity.simulation.processes import AR as AR
    from nearunity.simulation.processes import OU as OU
    from nearunity.study.api import monte_carlo as monte_carlo
    from nearunity.study.functions import CustomTest as CustomTest
    from nearunity.study.result import Study as Study
    from nearunity.study.targets import ResponseTarget as ResponseTarget
    from nearunity.study.targets import Target as Target
    from nearunity.subsampling.autoregression import subsample_ar as subsample_ar
    from nearunity.subsampling.general import subsample as subsample
    from nearunity.subsampling.hybrid import Hybrid as Hybrid
    from nearunity.subsampling.moving_blocks import moving_blocks as moving_blocks
    from nearunity.subsampling.result import SubsampleInterval as SubsampleInterval
    from nearunity.subsampling.romano_wolf import Subsampling as Subsampling
    from nearunity.unitroot.api import unit_root as unit_root
    from nearunity.unitroot.api import unit_roots as unit_roots
    from nearunity.unitroot.episodes import ExplosiveEpisodes as ExplosiveEpisodes
    from nearunity.unitroot.explosive import explosive_episodes as explosive_episodes
    from nearunity.unitroot.method import UnitRoot as UnitRoot
    from nearunity.unitroot.result import TestResult as TestResult
    from nearunity.unitroot.result import TestResults as TestResults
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
