"""The shocks e_t that drive an `AR` process."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nearunity._base.arguments import check_number, check_numbers, set_fields
from nearunity._base.errors import InputError, InputTypeError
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
    """Independent standard normals.

    Examples
    --------
    >>> nu.AR(0.9, innovations=nu.Gaussian()) == nu.AR(0.9)
    True
    """


@dataclass(frozen=True)
class StudentT(Innovations):
    """Independent Student t, scaled to unit variance and drawn as in Bailey (1994).

    Parameters
    ----------
    df
        The degrees of freedom, above 2.

    Examples
    --------
    >>> e = nu.simulate(nu.AR(0, innovations=nu.StudentT(8)), 100_000, seed=1)
    >>> print(f"{e.var():.1f}")
    1.0
    """

    df: float

    def __post_init__(self) -> None:
        set_fields(self, df=check_number("df", self.df, above=2, below=1e6))

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"shock": "student", "df": self.df, "burn_in": _BURN_IN}


@dataclass(frozen=True)
class GaussianProduct(Innovations):
    """Z_t Z_{t−1}: uncorrelated, but dependent (Romano and Wolf, 1999).

    Examples
    --------
    >>> e = nu.simulate(nu.AR(0, innovations=nu.GaussianProduct()), 100_000, seed=1)
    >>> print(f"{np.corrcoef(e[1:] ** 2, e[:-1] ** 2)[0, 1] > 0.2}")
    True
    """

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"shock": "product", "burn_in": _BURN_IN}


@dataclass(frozen=True)
class Garch(Innovations):
    """σ_t Z_t, with σ_t² = omega + Σ arch_j e²_{t−j} + Σ garch_j σ²_{t−j}.

    Parameters
    ----------
    arch, garch
        A number or a tuple each. None is negative, and together they sum to less than 1.
    omega
        The constant, above 0. The variance is omega / (1 − Σ arch − Σ garch).

    Examples
    --------
    >>> e = nu.simulate(nu.AR(0, innovations=nu.Garch(0.1, 0.8, omega=0.2)), 100_000, seed=1)
    >>> print(f"{e.var():.1f}")
    2.0
    >>> arch4 = nu.Garch((0.3, 0.2, 0.2, 0.2), omega=0.2)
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
    """Normals whose variance jumps once.

    Parameters
    ----------
    at
        The share of the sample before the jump, between 0 and 1.
    ratio
        The variance after it; before, it is 1.

    Examples
    --------
    >>> e = nu.simulate(nu.AR(0, innovations=nu.VarianceBreak(0.5, 9)), 100_000, seed=1)
    >>> print(f"{e[:50_000].std():.1f} {e[50_000:].std():.1f}")
    1.0 3.0
    """

    at: float
    ratio: float

    def __post_init__(self) -> None:
        at = check_number("at (a share of the sample)", self.at, above=0, below=1)
        set_fields(self, at=at, ratio=check_number("ratio", self.ratio, above=0))

    def _recipe(self, length: int) -> dict[str, Any]:
        return {"break_at": round(self.at * length), "break_scale": math.sqrt(self.ratio)}


@dataclass(frozen=True)
class Arma(Innovations):
    """e_t = Σ ar_j e_{t−j} + u_t + Σ ma_j u_{t−j}.

    Such shocks add to a process's persistence, or take from it: see `AR.true_alpha`.

    Parameters
    ----------
    ar
        A number or a tuple, of a stationary autoregression.
    ma
        A number or a tuple. It need not be invertible.
    shocks
        The u_t: any innovations but `Arma`.

    Examples
    --------
    >>> noisy = nu.Arma(ma=-0.5, shocks=nu.Garch(0.15, 0.8))
    >>> print(f"{nu.AR(0.95, innovations=noisy).true_alpha:.2f}")
    0.90
    """

    ar: float | tuple[float, ...] = ()
    ma: float | tuple[float, ...] = ()
    shocks: Innovations = field(default_factory=Gaussian)

    def __post_init__(self) -> None:
        ar, ma = check_numbers("ar", self.ar), check_numbers("ma", self.ma)
        enforce("order", max(len(ar), len(ma)), "the number of ar or ma terms")
        if _largest_root(ar) >= 1 - 1e-12:
            raise InputError(f"ar is {ar}, which is not stationary; put persistence in alpha.")
        check_number("the size of ma", max(map(abs, ma), default=0), below=1e100)
        if not isinstance(self.shocks, Innovations) or isinstance(self.shocks, Arma):
            raise InputTypeError(
                f"shocks is {self.shocks!r}; give serially uncorrelated ones, such as Gaussian() "
                "or Garch(0.1, 0.8)."
            )
        set_fields(self, ar=ar, ma=ma)

    def _recipe(self, length: int) -> dict[str, Any]:
        return self.shocks._recipe(length) | {"ar": np.array(self.ar), "ma": np.array(self.ma)}

    def _variance(self) -> float:
        return self.shocks._variance()
