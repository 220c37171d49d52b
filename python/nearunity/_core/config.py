"""What this installation is and runs on."""

import platform
from importlib.metadata import PackageNotFoundError, version

from nearunity import __version__
from nearunity._base.arguments import check_threads
from nearunity._core import SIMD, SUPPORTED, kernels


def _installed(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"


def show_config() -> None:
    """Print the version, the instruction set in use, the threads and the dependencies.

    Examples
    --------
    >>> nu.show_config()
    nearunity ...
    SIMD ...
    """
    lanes, compiler, eigen = kernels.build_info()
    lines = {
        "nearunity": __version__,
        "SIMD": f"{SIMD} ({lanes} lanes); this CPU runs {', '.join(SUPPORTED)}",
        "threads": check_threads(None),
        "compiler": compiler,
        "Eigen": eigen,
        "Python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
        **{name: _installed(name) for name in ("numpy", "scipy", "pandas", "matplotlib", "dask")},
    }
    print("\n".join(f"{name:<12}{value}" for name, value in lines.items()))
