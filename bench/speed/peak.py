"""The most arithmetic that this machine does: multiply-adds that never leave the registers."""

import ctypes
import os
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from pathlib import Path

import nearunity as nu
from nearunity._core import SIMD
from speed.timing import seconds

# Threefry 48, two uniforms 6, a logarithm 23, a root 9, sine and cosine 28, and 2 products. AVX2
# spends more on rotations, and less on the division and the root.
_NORMAL = (116 if SIMD == "avx512" else 123) / 2
# By order, a draw's operations for each row in floats, and how many of them multiply, which only
# the pipes that set the peak can do. At order 2 they are 6 (2) for the signed shock and the
# recursion, 5 (3) for the sums and 10 (8) for the HC5 score. At order 12 they are 17 (12), 16 (14)
# and 25 (22), as two rows share a quarter of the score's products.
DRAW_ROWS = {2: (21, 13), 12: (58, 48)}
# By a benchmark's name: the vector instructions for each lane and unit, counted in the kernels'
# inner loops, with a fused multiply-add as one and without loads and stores.
OPERATIONS = {
    # 8,560 block rows of 28, 6,696 statistics of 15, and about 12 to select each.
    "volatility scan, n = 240, sizes 10 to 40, batch": 8560 * 28 + 6696 * 27,
    # 1 for the recursion, 4 for the mean and the scale, and 3 to transpose.
    "`simulate`, AR(1), 1,000 paths of 1,000": _NORMAL + 8,
    # 3 for the recursion and its sums, and a normal that 39 values of h share.
    "Andrews-Guggenberger Tables 1 and 2": 3 + _NORMAL / 39,
    # With the burn-in 220 steps, each 17 for GARCH and the recursion. Then 131 observations of 4
    # for the mean, 5 to scale, 8 for the cross-products and 22 for HC5.
    "CHR coverage study, n = 130, GARCH": 220 * (_NORMAL + 17) + 131 * 39,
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


def draw_row_seconds(order: int) -> float:
    """What one more row costs one draw. A test of α = 1 makes all the draws once."""
    draws, lengths, tests = 1999, (240, 1000), []
    for n in lengths:
        y = nu.simulate(nu.AR(0.95, 0.3), n, seed=1)
        result = nu.interval(
            y, nu.GridBootstrap(draws=draws, law="full"), order=order, seed=1, threads=1
        )
        tests.append(partial(result.pvalue, 1.0))
    # The lengths take turns, or a busy spell during one of them would go into the difference.
    rounds = [[seconds(test, 0.05) for test in tests] for _ in range(80)]
    short, long = map(min, zip(*rounds, strict=True))
    return (long - short) / (lengths[1] - lengths[0]) / draws


def _single_core() -> Callable[[], None] | None:
    """Gives each calling thread a core. Linux may keep threads that wake each other on one."""
    if not hasattr(os, "sched_setaffinity"):
        return None
    cores = cycle(sorted(os.sched_getaffinity(0)))
    return lambda: os.sched_setaffinity(0, [next(cores)])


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
    with ThreadPoolExecutor(2, initializer=_single_core()) as pool:
        both = seconds(lambda: list(pool.map(job, [0.5, 0.5])), 3)
    return operations / seconds(partial(job, 0.5), 3), 2 * operations / both
