"""Vectors as tuples of three numbers, which kernels keep in registers."""

from typing import Any

from partproof.fem.threads import inner


@inner
def row(array: Any, index: int) -> Any:
    return array[index, 0], array[index, 1], array[index, 2]


@inner
def minus(a: Any, b: Any) -> Any:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inner
def plus(a: Any, factor: Any, b: Any) -> Any:
    """a + factor · b, of numbers or of lanes."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inner
def dot(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def cross(a: Any, b: Any) -> Any:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
