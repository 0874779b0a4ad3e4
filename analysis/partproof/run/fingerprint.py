"""Keys for the cache: a hash of everything that a result depends on."""

import hashlib
import io
import os
import platform
import re
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from importlib import metadata
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np

from partproof.run.faults import PACKAGE

_NUMBER = re.compile(rb"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)")
_GRAIN = 2.0**-32
"""What a shape's numbers are rounded to: 400 times finer than the CAD kernel's own tolerance."""


class _Opaque(Exception):
    """An object whose content does not tell what it will do, such as a user's own kind of check."""


def fingerprint(*things: Any) -> str | None:
    """A key that changes with the content of `things`, and with our code. None if there is no safe one."""
    digest = hashlib.sha256(code_version().encode())

    def put(data: str | bytes) -> None:
        raw = data.encode(errors="backslashreplace") if isinstance(data, str) else data
        digest.update(b"%d:" % len(raw) + raw)

    try:
        _feed(things, put)
    except (_Opaque, OSError):
        return None
    return digest.hexdigest()


@cache
def source_version() -> str:
    """A hash of partproof's source and tables."""
    digest = hashlib.sha256()
    for file in sorted(PACKAGE.rglob("*")):
        place = file.relative_to(PACKAGE)
        if file.is_file() and "__pycache__" not in place.parts and place.parts[0] != "template":
            digest.update(place.as_posix().encode() + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


@cache
def code_version() -> str:
    """A hash of that, and of the versions of Python and of the libraries that we depend on."""
    digest = hashlib.sha256(f"{source_version()} {platform.python_version()}".encode())
    for requirement in metadata.requires("partproof") or ():
        if ";" not in requirement:
            name = re.split(r"[^\w.-]", requirement)[0]
            digest.update(str([found.version for found in metadata.distributions(name=name)][:1]).encode())
    return digest.hexdigest()


def _feed(thing: Any, put: Callable[[str | bytes], None]) -> None:
    put(type(thing).__qualname__)
    if isinstance(thing, bytes):
        put(thing)
    elif thing is None or isinstance(thing, str | Number | Enum | np.generic | range):
        put(repr(thing))
    elif isinstance(thing, os.PathLike):
        put(Path(thing).name)
        put(Path(thing).read_bytes() if Path(thing).is_file() else b"")
    elif isinstance(thing, np.ndarray) and not thing.dtype.hasobject:
        put(f"{thing.dtype.str}{thing.shape}")
        put(thing.tobytes())
    else:
        members = _members(thing)
        put(str(len(members)))
        for member in members:
            _feed(member, put)


def _members(thing: Any) -> list[Any]:
    home = type(thing).__module__.partition(".")[0]
    if isinstance(thing, Mapping):
        return list(thing.items())
    if isinstance(thing, list | tuple):
        return list(thing)
    if is_dataclass(thing) and home == "partproof":
        return [(spec.name, _field(thing, spec.name)) for spec in fields(thing)]
    if home == "cadquery":
        return _cad(thing)
    raise _Opaque


def _field(owner: Any, name: str) -> Any:
    value = getattr(owner, name)
    if name == "where":  # what it selects is in the geometry's regions; only its wording can reach a report
        return value if isinstance(value, str) else fingerprint(value) or type(value).__name__
    return _steady(value) if name == "brep" else value


def _steady(brep: bytes) -> list[Any]:
    """A shape's text without its last digits, which the CAD kernel's booleans vary from run to run."""
    pieces = _NUMBER.split(brep)
    numbers = np.fromiter(map(float, pieces[1::2]), float)
    return [b"#".join(pieces[::2]), np.rint(numbers / _GRAIN) + 0.0]  # adding zero turns -0 into 0


def _cad(thing: Any) -> list[Any]:
    import cadquery as cq
    from OCP.BRepTools import BRepTools
    from OCP.TopTools import TopTools_FormatVersion

    if isinstance(thing, cq.Shape):
        stream = io.BytesIO()
        version = TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1
        BRepTools.Write_s(thing.wrapped, stream, False, False, version)
        return _steady(stream.getvalue())
    if isinstance(thing, cq.Workplane):
        return list(thing.vals())
    if isinstance(thing, cq.Location):
        matrix = thing.wrapped.Transformation()
        return [matrix.Value(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]
    if isinstance(thing, cq.Vector):
        return list(thing.toTuple())
    raise _Opaque
