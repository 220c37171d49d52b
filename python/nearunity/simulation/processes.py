"""The processes that can be simulated."""

import math
import sys
from dataclasses import dataclass, field

import numpy as np

from nearunity._base.arguments import check_number, check_numbers, set_fields
from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.size_limits import enforce
from nearunity._base.types import Floats
from nearunity.model.dynamics import largest_roots, level_coefficients
from nearunity.simulation.innovations import Gaussian, Innovations
from nearunity.simulation.recipe import Recipe, stationary_factor, unit_root_factor


def _check_initial(initial: object) -> str | float:
    if not isinstance(initial, str):
        return check_number("initial", initial)
    if initial != "stationary":
        raise InputError(f"initial is {initial!r}; give 'stationary' or the first value.")
    return initial


@dataclass(frozen=True)
class AR:
    """y_t = mean + slope·t + x_t, with x_t = alpha x_{t−1} + Σ psi_j Δx_{t−j} + e_t, from t = 0.

    `initial` is y_0, with no momentum before it, or "stationary". From alpha = 1 up there is no
    stationary level, and "stationary" starts at the mean; at 1 the differences are stationary.
    """

    alpha: float
    psi: float | tuple[float, ...] = ()
    innovations: Innovations = field(default_factory=Gaussian)
    initial: str | float = "stationary"
    mean: float = 0.0
    slope: float = 0.0

    def __post_init__(self) -> None:
        psi = check_numbers("psi", self.psi)
        enforce("order", len(psi) + 1, "the order that psi implies")
        check_number("the size of psi", max(map(abs, psi), default=0), below=1e100)
        set_fields(
            self,
            alpha=check_number("alpha", self.alpha),
            psi=psi,
            initial=_check_initial(self.initial),
            mean=check_number("mean", self.mean),
            slope=check_number("slope", self.slope),
        )
        if not isinstance(self.innovations, Innovations):
            raise InputTypeError(
                f"innovations is {self.innovations!r}; give one such as Gaussian() or StudentT(4)."
            )
        if self.initial == "stationary" and self.alpha <= 1:
            part = np.array([*psi, 0.0])[:, None] if self.alpha == 1 else self._levels()
            # Rounding can put a root that is on the unit circle just inside it.
            if (root := largest_roots(part)[0]) >= 1 - 1e-14 * len(psi):
                raise InputError(
                    f"alpha={self.alpha} with psi={psi} has a root of size {root:.4g}, so there is "
                    "no stationary start. Change alpha or psi, or give a number as initial."
                )

    def _levels(self) -> Floats:
        return level_coefficients(np.array([self.alpha]), np.array(self.psi)[:, None])

    def _recipe(self, length: int) -> Recipe:
        root = largest_roots(self._levels())[0]
        if root > 1 and length * math.log10(root) > 300:
            raise InputError(
                f"alpha={self.alpha} explodes past the largest float within n={length} steps; "
                f"use n of at most {int(300 / math.log10(root))}."
            )
        fields = self.innovations._recipe(length)
        # Autoregressive shocks multiply the lag polynomial.
        own, shocks = (np.append(1, -ar) for ar in (self._levels(), fields.get("ar", np.empty(0))))
        ar = fields["ar"] = -np.convolve(own, shocks)[1:]
        if not isinstance(self.initial, str):
            fields["start"] = self.initial - self.mean
        elif self.alpha <= 1:
            factor = unit_root_factor if self.alpha == 1 else stationary_factor
            sd = math.sqrt(self.innovations._variance())
            fields["start_factor"] = sd * factor(ar, fields.get("ma", np.empty(0)))
        anchor = self.alpha == 1 and self.initial == "stationary"
        return Recipe(mean=self.mean, slope=self.slope, anchor=anchor, **fields)


@dataclass(frozen=True)
class OU:
    """dx = kappa (mean − x) dt + sigma dW, observed every `dt` by its exact transition.

    `initial` is x_0 or "stationary". With kappa = 0, a Brownian motion, that starts at the mean.
    """

    kappa: float
    mean: float = 0.0
    sigma: float = 1.0
    dt: float = 1.0
    initial: str | float = "stationary"

    def __post_init__(self) -> None:
        if check_number("kappa", self.kappa) < 0:
            raise InputError(f"kappa is {self.kappa}; it must be at least 0.")
        set_fields(
            self,
            kappa=float(self.kappa),
            mean=check_number("mean", self.mean),
            sigma=check_number("sigma", self.sigma, above=0),
            dt=check_number("dt", self.dt, above=0),
            initial=_check_initial(self.initial),
        )

    @property
    def alpha(self) -> float:
        """The AR(1) coefficient of the observations."""
        return math.exp(-self.kappa * self.dt)

    def _recipe(self, length: int) -> Recipe:
        renewed = -math.expm1(-2 * (self.kappa * self.dt))  # 1 − α²
        scale = self.sigma * math.sqrt(renewed / self.kappa / 2 if renewed else self.dt)
        if not sys.float_info.min <= scale < math.inf:
            raise InputError(
                f"{self} has steps of size {scale:g}, outside the range of floats; "
                "give sigma, kappa and dt in other units."
            )
        ar = np.array([self.alpha])
        if not isinstance(self.initial, str):
            return Recipe(ar, mean=self.mean, scale=scale, start=(self.initial - self.mean) / scale)
        factor = np.array([[renewed**-0.5 if renewed else 0.0]])
        return Recipe(ar, mean=self.mean, scale=scale, start_factor=factor)
