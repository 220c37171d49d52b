# Every build of the core has this interface. cpp/include/nearunity documents the functions.
# An enum crosses as its word, and any other value raises ValueError.

from typing import Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from nearunity._base.types import (
    Covariance,
    Floats,
    Initial,
    Ints,
    Key,
    LimitStatistic,
    Trend,
)

_Reals = TypeVar("_Reals", float, Floats)
_Offsets: TypeAlias = NDArray[np.int32]
_Fits: TypeAlias = tuple[
    Ints, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats,
    Floats, Floats,
]  # fmt: skip

LONG_SERIES: int

class _MeanTerms(Protocol):
    @property
    def trend(self) -> Trend: ...

def supported_instruction_sets() -> list[str]: ...
def build_info() -> tuple[int, str, str]: ...
def count_marks(content: bytes | bytearray, *, separator: str) -> tuple[int, int]: ...
def find_marks(
    content: bytes | bytearray,
    *,
    separator: str,
    quoted: bool,
    marks: _Offsets,
    line_ends: _Offsets,
) -> bool: ...
def classify_texts(
    content: bytes | bytearray, *, befores: _Offsets, ends: _Offsets, by_shape: bool
) -> tuple[_Offsets, _Offsets]: ...
def read_integers(
    content: bytes | bytearray, *, befores: _Offsets, ends: _Offsets, classes: _Offsets, spans: Ints
) -> Ints: ...
def read_decimals(
    content: bytes | bytearray, *, befores: _Offsets, ends: _Offsets, classes: _Offsets, forms: Ints
) -> Floats: ...
def find_outliers(
    series: Floats, *, mean: _MeanTerms, least_share: float, threads: int
) -> tuple[Ints, Ints, Floats]: ...
def fit_ar(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    cov: Covariance,
    keep_covariance: bool,
    keep_residuals: bool,
    weights: Floats,
    threads: int,
) -> _Fits: ...
def remove_mean(
    series: Floats, *, mean: _MeanTerms, threads: int
) -> tuple[Floats, Ints, Floats]: ...
def best_orders(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    penalty: float,
    modified: bool,
    threads: int,
    least: int = 1,
) -> tuple[Ints, Ints]: ...
def raise_orders(
    series: Floats, *, mean: _MeanTerms, least: Ints, most: Ints, threads: int
) -> tuple[Ints, Ints]: ...
def fit_any_start(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    columns: Ints,
    roots: Floats,
    cov: Covariance,
    threads: int,
) -> Floats: ...
def check_models(
    series: Floats, *, mean: _MeanTerms, orders: Ints, periods: Ints, threads: int
) -> tuple[
    Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Ints
]: ...
def garch_weights(resid: Floats, *, threads: int) -> Floats: ...
def rolling_ols(
    y: Floats,
    x: Floats,
    *,
    window: int,
    cov: Covariance,
    coefficients: Floats,
    se: Floats,
    threads: int,
    fewest: int,
) -> None: ...
def rolling_ar(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    window: int,
    cov: Covariance,
    weights: Floats,
    full: bool,
    threads: int,
    fewest: int = 0,
) -> tuple[Floats, Floats, Floats]: ...
def half_lives(ar: Floats, *, threads: int) -> Floats: ...
def root_moduli(ar: Floats) -> tuple[Floats, Floats]: ...
def impulse_responses(ar: Floats, *, horizon: int, cumulative: bool = False) -> Floats: ...
def response_band(ar: Floats, *, horizon: int, cumulative: bool, trimmed: int) -> Floats: ...
def band_half_life(ar: Floats, *, horizon: int, trimmed: int) -> float: ...
def response_depths(ar: Floats, *, horizon: int, cumulative: bool) -> Ints: ...
def coefficient_draws(
    alpha: Floats, *, psi: Floats, loadings: Floats, factor: Floats, normals: Floats
) -> Floats: ...
def coefficient_normals(lags: int, draws: int, key: Key, stream: int) -> Floats: ...
def panel_draws(
    inputs: object, *, dates: Ints, loadings: Floats, alpha: float, threads: int
) -> tuple[Floats, Floats]: ...
def change_profile(
    series: Floats, *, order: int, trend: Trend, shortest: int, kept: Floats
) -> Floats: ...
def change_draws(
    alpha: float,
    *,
    psi: Floats,
    resid: Floats,
    trend: Trend,
    shortest: int,
    kept: Floats,
    draws: int,
    key: Key,
    threads: int,
) -> Floats: ...
def ivx(y: Floats, x: Floats, *, horizon: int) -> Floats: ...
def ivx_draws(
    resid: Floats,
    *,
    shocks: Floats,
    ar: Floats,
    start: Floats,
    horizon: int,
    draws: int,
    key: Key,
    threads: int,
) -> Floats: ...
def block_quantiles(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    sizes: Ints,
    absolute: bool,
    alpha: Floats,
    probabilities: Floats,
    threads: int,
) -> tuple[Floats, Ints]: ...
def block_counts(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    sizes: Ints,
    absolute: bool,
    alpha: Floats,
    thresholds: Floats,
    threads: int,
) -> tuple[Ints, Ints]: ...
def pseudo_series(
    series: Floats,
    *,
    order: int,
    mean: _MeanTerms,
    columns: Ints,
    streams: Ints,
    draws: Ints,
    mean_block: float,
    key: Key,
    threads: int,
) -> Floats: ...
def bootstrap_ranks(
    inputs: object,
    *,
    absolute: bool,
    columns: Ints,
    alpha: Floats,
    psi: Floats,
    roots: Floats,
    observed: Floats,
    normals: Floats,
    threads: int,
) -> Floats: ...
def bootstrap_normals(inputs: object, *, threads: int) -> Floats: ...
def normal_cdf(z: _Reals, /) -> _Reals: ...
def normal_quantile(probability: _Reals, /) -> _Reals: ...
def interpolated_ranks(
    inputs: object, *, absolute: bool, columns: Ints, alpha: Floats, threads: int
) -> Floats: ...
def interpolated_sides(
    inputs: object, *, absolute: bool, alpha: float, least: float, most: float, threads: int
) -> Floats: ...
def interpolated_sets(
    inputs: object, *, absolute: bool, least: float, most: float, threads: int
) -> tuple[list[list[float]], Floats, Ints, Floats]: ...
def simulate(
    recipe: object, *, key: Key, first_stream: int, paths: Floats, threads: int
) -> None: ...
def fit_simulated(
    recipe: object,
    *,
    key: Key,
    first_stream: int,
    length: int,
    count: int,
    order: int,
    mean: _MeanTerms,
    cov: Covariance,
    threads: int,
) -> _Fits: ...
def simulate_limit(
    *,
    statistic: LimitStatistic,
    trend: Trend,
    initial: Initial,
    h: Floats,
    steps: int,
    key: Key,
    draws: Floats,
    threads: int,
) -> None: ...
def table_scores(
    *,
    nodes: Floats,
    scores: Floats,
    quantiles: Floats,
    parameters: Floats,
    values: Floats,
    threads: int,
) -> Floats: ...
def fit_ou(
    series: Floats, *, gaps: Floats, noise: bool, critical: float, threads: int
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, list[list[float]]]: ...
def ou_profile(
    series: Floats, *, gaps: Floats, noise: bool, speeds: Floats, threads: int
) -> Floats: ...
def ou_deviance(series: Floats, *, gaps: Floats, speed: float, ratio: float) -> float: ...
def test_pairs(
    prices: Floats, *, first: Ints, second: Ints, order: int, least_length: int, threads: int
) -> tuple[Ints, Ints, Ints, Ints, Floats, Floats, Floats]: ...
def conditional_statistics(
    series: Floats,
    *,
    gamma: Floats,
    subtract_first: bool,
    scale: Floats,
    variance: Floats,
    threads: int,
) -> Floats: ...
def conditional_cdf(*, u: Floats, tau2: Floats, c: Floats, threads: int) -> Floats: ...
def conditional_bounds(
    *, u: Floats, tau2: Floats, probabilities: Floats, threads: int
) -> Floats: ...
def remove_mean_by_gls(
    series: Floats, *, mean: _MeanTerms, dates: Ints, root: float, threads: int
) -> tuple[Floats, Floats]: ...
def unit_root_draws(
    *,
    first_values: Floats,
    psi: Floats,
    resid: Floats,
    streams: Ints,
    legs: Floats,
    dates: Ints,
    shifts: Floats,
    mean: _MeanTerms,
    gls_root: float,
    largest: int,
    penalty: float,
    modified: bool,
    with_terms: bool,
    extra: int,
    draws: int,
    key: Key,
    threads: int,
) -> tuple[Floats, Floats]: ...
def explosive_sups(
    series: Floats, *, order: int, min_rows: int, threads: int
) -> tuple[Floats, Floats, int]: ...
def explosive_draws(
    series: Floats, *, order: int, min_rows: int, first: int, count: int, key: Key, threads: int
) -> tuple[Floats, Floats]: ...
def interval(
    y: Floats,
    *,
    order: int | None,
    max_order: int | None,
    trend: Trend,
    level: float,
    draws: int,
    key: Key,
    threads: int,
) -> tuple[float, float, list[tuple[float, float]], float, float, int]: ...
