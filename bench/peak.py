"""The most arithmetic that this machine does: multiply-adds that never leave the registers."""

import ctypes
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from nearunity._core import SIMD, kernels
from timing import seconds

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
    lanes = kernels.build_info()[0]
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
