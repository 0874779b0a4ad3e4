"""Reference elements. Their shape functions and quadrature are scikit-fem's."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from skfem import ElementLineP2, ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature

from partproof.fem.threads import inner
from partproof.mesh.types import Floats


@dataclass(frozen=True, eq=False)
class Rule:
    """An element's shape functions at some points of its reference cell."""

    element: Any
    points: Floats
    """(dimension, points)"""
    weights: Floats

    @cached_property
    def values(self) -> Floats:
        """(points, nodes)"""
        return np.ascontiguousarray(np.transpose([value for value, _ in self._basis]))

    @cached_property
    def gradients(self) -> Floats:
        """(points, nodes, dimension)"""
        return np.ascontiguousarray(np.transpose([gradient for _, gradient in self._basis], (2, 0, 1)))

    @property
    def _basis(self) -> list[tuple[Floats, Floats]]:
        return [self.element.lbasis(self.points, i) for i in range(len(self.element.doflocs))]


def _gauss(element: Any, order: int) -> Rule:
    return Rule(element, *get_quadrature(element, order))


def _at(element: Any, points: Floats) -> Rule:
    return Rule(element, points.T, np.ones(len(points)))


TET = _gauss(ElementTetP2(), 2)
"""Four points: exact for the stiffness of a straight element, and the rule of CalculiX's C3D10."""
TET_FINE = _gauss(ElementTetP2(), 4)
TET_NODES = _at(ElementTetP2(), ElementTetP2.doflocs)
TRIANGLE = _gauss(ElementTriP2(), 2)
TRIANGLE_FINE = _gauss(ElementTriP2(), 5)
TRIANGLE_NODES = _at(ElementTriP2(), ElementTriP2.doflocs)
TRIANGLE_LATTICE = _at(ElementTriP2(), np.array([(i, j) for i in range(6) for j in range(6 - i)]) / 5)
LINE = _gauss(ElementLineP2(), 5)


@inner
def invert_map(points: Floats, nodes: Any, reference: Floats) -> tuple[float, tuple[float, ...]]:
    """The Jacobian, and by rows the gradients in space of the three reference coordinates."""
    a = b = c = d = e = f = g = h = i = 0.0
    for n in range(10):
        node = np.uint32(nodes[n])
        x, y, z = points[node, 0], points[node, 1], points[node, 2]
        r, s, t = reference[n, 0], reference[n, 1], reference[n, 2]
        a, b, c = a + x * r, b + x * s, c + x * t
        d, e, f = d + y * r, e + y * s, f + y * t
        g, h, i = g + z * r, h + z * s, i + z * t
    jacobian = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
    k = 1 / jacobian
    first = k * (e * i - f * h), k * (c * h - b * i), k * (b * f - c * e)
    second = k * (f * g - d * i), k * (a * i - c * g), k * (c * d - a * f)
    third = k * (d * h - e * g), k * (b * g - a * h), k * (a * e - b * d)
    return jacobian, first + second + third


@inner
def map_gradients(points: Floats, nodes: Any, reference: Floats, out: Floats) -> float:
    """Fill `out` (10, 3) with the shape functions' gradients in space, and return the Jacobian."""
    jacobian, m = invert_map(points, nodes, reference)
    for n in range(10):
        r, s, t = reference[n, 0], reference[n, 1], reference[n, 2]
        out[n, 0] = r * m[0] + s * m[3] + t * m[6]
        out[n, 1] = r * m[1] + s * m[4] + t * m[7]
        out[n, 2] = r * m[2] + s * m[5] + t * m[8]
    return jacobian


def lame(materials: Any) -> Floats:
    """(bodies, 2) Lamé's λ and μ."""
    young, poisson = np.transpose([(m.youngs_modulus, m.poisson) for m in materials])
    shear = young / (2 * (1 + poisson))
    return np.column_stack([2 * shear * poisson / (1 - 2 * poisson), shear])
