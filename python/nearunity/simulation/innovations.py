"""The shocks e_t that drive an `AR` process."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from nearunity._base.arguments import check_number, check_numbers, set_fields
from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity.model.dynamics import largest_roots

# Steps that turn a Gaussian start with the right variance into one with the right shape.
_BURN_IN = 50


def _largest_root(coefficients: Any) -> float:
    return float(largest_roots(np.array(coefficients)[:, None])[0]) if len(coefficients) else 0.0


class Innovations:
    """Base of the innovation types."""

    def _recipe(self, length: int) -> dict[str, Any]:
        """The fields of the core's recipe that differ from Gaussian shocks."""
        return {}

    def _variance(self) -> float:
        """Of the serially uncorrelated shock, at the start of the sample."""
        return 1.0


@dataclass(frozen=True)
class Gaussian(Innovations):
    """Independent standard normals."""


@dataclass(frozen=True)
class StudentT(Innovations):
    """Independent Student t with `df` > 2 degrees of freedom, scaled to unit variance."""

    df: float

    def __post_init__(self) -> None:
        set_fields(self, df=check_number("df", self.df, above=2, below=1e6))

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"shock": "student", "df": self.df, "burn_in": _BURN_IN}


@dataclass(frozen=True)
class GaussianProduct(Innovations):
    """Z_t Z_{t−1}: uncorrelated, but dependent (Romano and Wolf, 1999)."""

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"shock": "product", "burn_in": _BURN_IN}


@dataclass(frozen=True)
class Garch(Innovations):
    """σ_t Z_t, with σ_t² = omega + Σ arch_j e²_{t−j} + Σ garch_j σ²_{t−j}.

    `arch` and `garch` are numbers or tuples; ARCH(4) is `Garch((.3, .2, .2, .2), (), .2)`.
    """

    arch: float | tuple[float, ...]
    garch: float | tuple[float, ...] = ()
    omega: float = 1.0

    def __post_init__(self) -> None:
        arch, garch = check_numbers("arch", self.arch), check_numbers("garch", self.garch)
        enforce("order", max(len(arch), len(garch)), "the number of arch or garch terms")
        if not arch or not all(0 <= a < 1 for a in arch + garch) or math.fsum(arch + garch) >= 1:
            raise InputError(
                f"arch is {arch} and garch is {garch}. For a finite variance there must be an arch "
                "term, none may be negative, and together they must sum to less than 1."
            )
        set_fields(self, arch=arch, garch=garch, omega=check_number("omega", self.omega, above=0))

    def _recipe(self, length: int) -> dict[str, Any]:
        arch, garch = np.array(self.arch), np.array(self.garch)
        memory = np.zeros(max(len(arch), len(garch)))
        memory[: len(arch)] += arch
        memory[: len(garch)] += garch
        # Until under 1% of the starting variance is left.
        steps = math.log(0.01) / math.log(min(max(_largest_root(memory), 0.5), 0.9999))
        burn_in = max(_BURN_IN, math.ceil(steps))
        return {
            "shock": "garch",
            "arch": arch,
            "garch": garch,
            "omega": self.omega,
            "burn_in": burn_in,
        }

    def _variance(self) -> float:
        return self.omega / float(1 - np.sum(self.arch) - np.sum(self.garch))


@dataclass(frozen=True)
class VarianceBreak(Innovations):
    """Normals whose variance jumps from 1 to `ratio`, a share `at` of the way into the sample."""

    at: float
    ratio: float

    def __post_init__(self) -> None:
        at = check_number("at (a share of the sample)", self.at, above=0, below=1)
        set_fields(self, at=at, ratio=check_number("ratio", self.ratio, above=0))

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"break_at": round(self.at * length), "break_scale": math.sqrt(self.ratio)}


@dataclass(frozen=True)
class Arma(Innovations):
    """e_t = Σ ar_j e_{t−j} + Z_t + Σ ma_j Z_{t−j}."""

    ar: float | tuple[float, ...] = ()
    ma: float | tuple[float, ...] = ()

    def __post_init__(self) -> None:
        ar, ma = check_numbers("ar", self.ar), check_numbers("ma", self.ma)
        enforce("order", max(len(ar), len(ma)), "the number of ar or ma terms")
        if _largest_root(ar) >= 1 - 1e-12:
            raise InputError(f"ar is {ar}, which is not stationary; put persistence in alpha.")
        check_number("the size of ma", max(map(abs, ma), default=0), below=1e100)
        set_fields(self, ar=ar, ma=ma)

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"ar": np.array(self.ar), "ma": np.array(self.ma)}
