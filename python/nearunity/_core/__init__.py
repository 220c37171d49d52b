"""Loads the build of the C++ core that suits this CPU, as `kernels`."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from nearunity._core import _baseline

__all__ = ["SIMD", "SUPPORTED", "kernels"]

SUPPORTED = tuple(_baseline.supported_instruction_sets())
SIMD = os.environ.get("NEARUNITY_SIMD", "").strip().lower() or SUPPORTED[-1]
if SIMD not in SUPPORTED:
    raise ImportError(
        f"NEARUNITY_SIMD is {SIMD!r}, but this CPU runs only {', '.join(SUPPORTED)}. "
        "Choose one of those, or unset it."
    )

if TYPE_CHECKING:
    from nearunity._core import _baseline as kernels
else:
    kernels = import_module(f"nearunity._core._{SIMD}")
