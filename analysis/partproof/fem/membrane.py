"""Kernels for the plane stress in a face: each triangle's own, and a quadratic fitted round each corner.

`skin` explains the complex numbers. In arrays, a state is three real ones.
"""

from typing import Any

import numpy as np

from partproof.fem import fitting
from partproof.fem.lanes import WIDTH
from partproof.fem.threads import inner, kernel
from partproof.fem.vectors import dot, minus, plus, row
from partproof.mesh.types import Floats, Ints

RIDGE = 0.01
"""Holds back the quadratic terms of a patch that has too few triangles to fix them."""


@kernel
def fit(
    start: int,
    stop: int,
    cells: Ints,
    points: Floats,
    frames: Floats,
    moduli: Floats,
    moved: Floats,
    corners: Ints,
    starts: Ints,
    triangles: Ints,
    shapes: Floats,
    gradients: Floats,
    fits: Floats,
) -> None:
    """For each of `corners`: six coefficients of each number of the state, then the patch's scale."""
    system, sample = np.empty((6, WIDTH)), np.zeros(WIDTH)
    for slot in range(start, stop):
        node = corners[slot]
        first, last, centre, frame = starts[node], starts[node + 1], row(points, node), row(frames, node)
        square = 0.0
        for k in range(first, last):
            for q in range(3):
                square += _squared(_flat(_place(points, cells, triangles[k], shapes, q), centre, frame))
        scale = np.sqrt(3 * (last - first) / square)
        system[:] = 0.0
        for k in range(first, last):
            for q in range(3):
                mean, shear = _own_stress(cells, points, moduli, moved, triangles[k], gradients, q, frame)
                _monomials(
                    _flat(_place(points, cells, triangles[k], shapes, q), centre, frame) * scale, sample
                )
                sample[6], sample[7], sample[8] = mean, shear.real, shear.imag
                fitting.add_sample(system, sample)
        for a in range(1, 6):
            system[a, a] += RIDGE * 36 / (last - first) ** 2 * (1.0 if a > 2 else 1e-12)
        fitting.solve(system)
        for c in range(3):
            for a in range(6):
                fits[slot, a, c] = system[a, 6 + c]
            fits[slot, 6, c] = scale


@kernel
def vote(
    start: int,
    stop: int,
    cells: Ints,
    points: Floats,
    frames: Floats,
    slots: Ints,
    whole: Ints,
    says: Floats,
    fits: Floats,
    votes: Floats,
) -> None:
    """At each node of each triangle: the weighted sum of its three patches' states, then of their weights."""
    terms = np.empty(6)
    for t in range(start, stop):
        for corner in range(3):
            patch = cells[t, corner]
            centre, frame, slot = row(points, patch), row(frames, patch), slots[patch]
            for n in range(6):
                _monomials(_flat(row(points, cells[t, n]), centre, frame) * fits[slot, 6, 0], terms)
                state = (0.0, 0.0, 0.0)
                for a in range(6):
                    state = plus(state, terms[a], (fits[slot, a, 0], fits[slot, a, 1], fits[slot, a, 2]))
                shear = complex(state[1], state[2]) * _turn(frame, row(frames, cells[t, n]))
                for c, value in enumerate((state[0], shear.real, shear.imag, 1.0)):
                    votes[t, n, c] += says[whole[patch], corner, n] * value


@kernel
def stray(
    start: int,
    stop: int,
    cells: Ints,
    points: Floats,
    frames: Floats,
    moduli: Floats,
    moved: Floats,
    gradients: Floats,
    plane: Floats,
    squares: Floats,
) -> None:
    """The mean square von Mises stress between each triangle's own state and `plane`, over its nodes."""
    for t in range(start, stop):
        for n in range(6):
            node = cells[t, n]
            mean, shear = _own_stress(cells, points, moduli, moved, t, gradients, n, row(frames, node))
            fitted = complex(plane[node, 1], plane[node, 2])
            squares[t] += ((mean - plane[node, 0]) ** 2 + 3 * _squared(shear - fitted)) / 6


@inner
def _own_stress(
    cells: Ints, points: Floats, moduli: Floats, moved: Floats, t: int, gradients: Floats, q: int, frame: Any
) -> tuple[float, complex]:
    """A triangle's state at point q of a rule, turned into `frame`."""
    a = b = along_a = along_b = (0.0, 0.0, 0.0)
    for n in range(6):
        point, motion = row(points, cells[t, n]), row(moved, cells[t, n])
        r, s = gradients[q, n, 0], gradients[q, n, 1]
        a, b = plus(a, r, point), plus(b, s, point)
        along_a, along_b = plus(along_a, r, motion), plus(along_b, s, motion)
    # Gram and Schmidt make the tangents a and b orthonormal, and the motion's derivatives follow.
    squared = dot(a, a)
    skew = -dot(a, b) / squared
    b, along_b = plus(b, skew, a), plus(along_b, skew, along_a)
    k, m = 1 / np.sqrt(squared), 1 / np.sqrt(max(dot(b, b), 1e-18 * squared))
    own = complex(k * a[0], m * b[0]), complex(k * a[1], m * b[1]), complex(k * a[2], m * b[2])
    first, second = k * dot(along_a, own), m * dot(along_b, own)
    shear = 0.5 * moduli[cells[t, 0], 1] * (first + 1j * second)
    return 0.5 * moduli[cells[t, 0], 0] * (first.real + second.imag), shear * _turn(own, frame)


@inner
def _place(points: Floats, cells: Ints, t: int, shapes: Floats, q: int) -> Any:
    place = (0.0, 0.0, 0.0)
    for n in range(6):
        place = plus(place, shapes[q, n], row(points, cells[t, n]))
    return place


@inner
def _flat(point: Any, centre: Any, frame: Any) -> complex:
    return dot(minus(point, centre), frame)


@inner
def _turn(source: Any, target: Any) -> complex:
    """exp(2iφ), where φ is left between two frames once their planes are tilted into one."""
    overlap = dot((source[0].conjugate(), source[1].conjugate(), source[2].conjugate()), target)
    return overlap * overlap * (1 / max(_squared(overlap), 1e-24))


@inner
def _squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inner
def _monomials(z: complex, out: Floats) -> None:
    x, y = z.real, z.imag
    out[0], out[1], out[2], out[3], out[4], out[5] = 1.0, x, y, x * x, np.sqrt(2) * x * y, y * y
