"""The versions of the software that a result depends on."""

import platform
from contextlib import suppress
from functools import cache
from importlib import metadata

import partproof

_PACKAGES = ("cadquery", "cadquery-ocp", "gmsh", "scikit-fem", "numpy", "scipy", "numba", "pyamg", "pymetis")


@cache
def versions() -> dict[str, str]:
    """Read from the installed packages' records, without importing them."""
    found = {"partproof": partproof.__version__, "python": platform.python_version()}
    for name in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found
