"""Validity and volume of curved ten-node tetrahedra.

The Jacobian matrix of such an element is linear, J = Σ λ_i J_i, so its determinant is a cubic in the
barycentric coordinates λ. Written in the 20 Bernstein polynomials, which are positive and sum to one, the
determinant lies between its smallest and its largest coefficient everywhere in the element, and its mean is
the mean of the coefficients.
"""

from itertools import combinations_with_replacement, product

import numpy as np
from numba import njit
from numba.extending import register_jitable

from partproof.mesh.types import Floats, Ints

_MIDDLE = np.array([[0, 4, 6, 7], [4, 1, 5, 8], [6, 5, 2, 9], [7, 8, 9, 3]])
_TERMS: list[tuple[int, ...]] = list(combinations_with_replacement(range(4), 3))
_TERM = np.array([_TERMS.index(tuple(sorted(ijk))) for ijk in product(range(4), repeat=3)])
_SHARE = 1.0 / np.bincount(_TERM)[_TERM]


@register_jitable(fastmath=True)
def coefficients(points: Floats, tet: Ints, columns: Floats, out: Floats) -> None:
    """Put the 20 coefficients of det J into `out`. `columns` is (4, 4, 3) of working space."""
    for i in range(4):
        for axis in range(3):
            for j in range(4):
                value = 2 * points[tet[_MIDDLE[i, j]], axis] - 0.5 * (
                    points[tet[i], axis] + points[tet[j], axis]
                )
                columns[i, j, axis] = 2 * value
            for j in range(3, -1, -1):
                columns[i, j, axis] -= columns[i, 0, axis]
    for term in range(20):
        out[term] = 0.0
    for i in range(4):
        for j in range(4):
            x = columns[i, 1, 1] * columns[j, 2, 2] - columns[i, 1, 2] * columns[j, 2, 1]
            y = columns[i, 1, 2] * columns[j, 2, 0] - columns[i, 1, 0] * columns[j, 2, 2]
            z = columns[i, 1, 0] * columns[j, 2, 1] - columns[i, 1, 1] * columns[j, 2, 0]
            for k in range(4):
                term = 16 * i + 4 * j + k
                out[_TERM[term]] += _SHARE[term] * (
                    x * columns[k, 3, 0] + y * columns[k, 3, 1] + z * columns[k, 3, 2]
                )


@njit(cache=True)
def measure(points: Floats, tets: Ints) -> tuple[Floats, Floats]:
    """Each element's volume, and a lower bound of det J over its mean: 1 if straight, above 0 if valid."""
    volume, soundness = np.empty(len(tets)), np.empty(len(tets))
    columns, terms = np.empty((4, 4, 3)), np.empty(20)
    for e in range(len(tets)):
        coefficients(points, tets[e], columns, terms)
        mean, least = 0.0, terms[0]
        for term in range(20):
            mean, least = mean + terms[term] / 20, min(least, terms[term])
        # Four corners in one plane leave only rounding error, whose sign means nothing.
        flat = 1e-300
        for axis in range(3):
            flat += (
                1e-10 * max(abs(columns[0, 1, axis]), abs(columns[0, 2, axis]), abs(columns[0, 3, axis])) ** 3
            )
        volume[e], soundness[e] = mean / 6, least / max(abs(mean), flat)
    return volume, soundness
