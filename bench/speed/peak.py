"""The most arithmetic that this machine does: multiply-adds that never leave the registers."""

import ctypes
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from nearunity._core import SIMD
from speed.timing import seconds

# Threefry 48, two uniforms 6, a logarithm 23, a root 9, sine and cosine 28, and 2 products.
_NORMAL = 116 / 2
# By the start of a race's name: the vector instructions for each lane and unit, counted in the
# kernels' inner loops, with a fused multiply-add as one and without loads and stores.
OPERATIONS = {
    # 8,560 block rows of 28, 6,696 statistics of 15, and about 12 to select each.
    "volatility scan": 8560 * 28 + 6696 * 27,
    # 1 for the recursion, 4 for the mean and the scale, and 3 to transpose.
    "`simulate`": _NORMAL + 8,
    # 3 for the recursion and its sums, and a normal that 39 values of h share.
    "Andrews-Guggenberger Tables": 3 + _NORMAL / 39,
    # With the burn-in 220 steps, each 17 for GARCH and the recursion. Then 131 observations of 7 to
    # store, 8 to read and scale, 8 for the cross-products and 22 for HC5.
    "CHR coverage study": 220 * (_NORMAL + 17) + 131 * 45,
}

_FLAGS = {"baseline": [], "avx2": ["-mavx2", "-mfma"], "avx512": ["-mavx512f", "-mfma"]}
_CHAINS = 12  # independent, and enough to hide the latency
_STEPS = 5_000_000
_SOURCE = """
typedef double Vec __attribute__((vector_size(8 * LANES)));
extern "C" double spin(long steps, double factor) {
  Vec chains[CHAINS], total{};
  for (int i = 0; i < CHAINS; ++i) chains[i] = Vec{} + (i + factor);
  for (long step = 0; step < steps; ++step) {
#pragma GCC unroll 16
    for (int i = 0; i < CHAINS; ++i) chains[i] = chains[i] * factor + 1.0;
  }
  for (int i = 0; i < CHAINS; ++i) total += chains[i];
  double sum = 0;
  for (int lane = 0; lane < LANES; ++lane) sum += total[lane];
  return sum;
}
"""


def peak_rates() -> tuple[float, float]:
    """Multiply-adds a second, on one thread and on two."""
    lanes = {"baseline": 2, "avx2": 4, "avx512": 8}[SIMD]
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "spin.so"
        command = [os.environ.get("CXX", "c++"), "-O3", "-ffp-contract=fast", "-shared", "-fPIC"]
        command += [*_FLAGS[SIMD], f"-DLANES={lanes}", f"-DCHAINS={_CHAINS}", "-xc++", "-"]
        subprocess.run([*command, "-o", library], input=_SOURCE.encode(), check=True)
        spin = ctypes.CDLL(str(library)).spin
    spin.argtypes, spin.restype = [ctypes.c_long, ctypes.c_double], ctypes.c_double
    job = partial(spin, _STEPS)
    assert job(0.5) == 2 * _CHAINS * lanes  # every chain settles at 1 / (1 − 0.5)
    operations = _STEPS * _CHAINS * lanes
    with ThreadPoolExecutor(2) as pool:
        both = seconds(lambda: list(pool.map(job, [0.5, 0.5])), 3)
    return operations / seconds(partial(job, 0.5), 3), 2 * operations / both
