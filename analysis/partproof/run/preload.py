"""The slow imports, in two steps: a run that the cache answers takes only the first."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType

from partproof._garbage import kept_for_good


def builders() -> None:
    """What it takes to build a design and look it up in the cache."""
    with kept_for_good():
        with _without_all_of_vtk():
            import_module("cadquery")
        import_module("partproof.run.stages")
        import_module("partproof.run.fingerprint").code_version()


@cache
def solvers() -> None:
    """What it takes to mesh, solve and draw."""
    with kept_for_good():
        for name in ("run.solve", "output.part", "output.assembly", "checks.interference"):
            import_module(f"partproof.{name}")


@contextmanager
def _without_all_of_vtk() -> Iterator[None]:
    """OCP imports every module of VTK and uses none. CadQuery imports those that it needs by name."""
    empty = ModuleType("vtk")
    sys.modules.setdefault("vtk", empty)
    try:
        yield
    finally:
        if sys.modules["vtk"] is empty:
            del sys.modules["vtk"]
