"""One level of multigrid: Chebyshev smoothing before and after a correction from the level below."""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from partproof.fem.holds import Holds, Operator
from partproof.fem.threads import kernel
from partproof.mesh.types import Floats

SMOOTHED_RANGE = 10.0
"""The smoother damps the eigenvalues from the largest down to this many times less."""


class Smoother:
    """For the matrix that `product` applies in single precision, and whose diagonal blocks are given."""

    def __init__(self, product: Operator, diagonal: Floats, holds: Holds) -> None:
        self.product = product
        self.jacobi = _inverses(diagonal, holds)
        """(nodes, 3, 3)"""
        self.largest = 1.05 * self._largest_eigenvalue()
        """Of jacobi · matrix."""

    def around(self, correct: Operator, degree: int) -> Operator:
        """An approximate inverse. `correct` answers a residual from the level below."""
        steps = chebyshev_steps(self.largest / SMOOTHED_RANGE, self.largest, degree)

        def apply(load: Floats) -> Floats:
            motion = np.zeros_like(load)
            _relax(self.jacobi, load, motion, steps[0], motion)
            for step in steps[1:]:
                _relax(self.jacobi, load, self.product(motion), step, motion)
            motion += correct(load - self.product(motion))
            for step in steps[::-1]:
                _relax(self.jacobi, load, self.product(motion), step, motion)
            return motion

        return apply

    def _largest_eigenvalue(self, steps: int = 14) -> float:
        """By Lanczos's method."""
        vector = np.random.default_rng(0).standard_normal((len(self.jacobi), 3), np.float32)
        previous = np.zeros_like(vector)
        diagonal, beside = [], []
        for _ in range(steps):
            scaled = np.zeros_like(vector)
            _relax(self.jacobi, vector, scaled, np.float32(1), scaled)
            length = float(np.sqrt(abs(np.vdot(vector, scaled))))
            if length == 0:
                break
            vector, scaled = vector / length, scaled / length
            product = self.product(scaled)
            diagonal.append(float(np.vdot(scaled, product)))
            beside.append(length)
            vector, previous = product - diagonal[-1] * vector - length * previous, vector
        return float(eigvalsh_tridiagonal(diagonal, beside[1:])[-1]) if diagonal else 1.0


def chebyshev_steps(smallest: float, largest: float, degree: int) -> Floats:
    """The lengths of the steps that together best damp the eigenvalues in this range."""
    roots = np.cos(np.pi * (np.arange(degree) + 0.5) / degree)
    return (2 / (largest + smallest + (largest - smallest) * roots)).astype(np.float32)


def _inverses(diagonal: Floats, holds: Holds) -> Floats:
    """Of each block, within the directions that are free."""
    inverses, free, held = _invert(diagonal), holds.free, diagonal[holds.held]
    inverses[holds.held] = free @ _invert(free @ held @ free + (np.eye(3) - free) * held[:, :1, :1]) @ free
    return inverses


@kernel
def _invert(blocks: Floats) -> Floats:
    inverses = np.empty(blocks.shape, np.float32)
    for n, a in enumerate(blocks):
        x, y, z = a[0, 0], a[1, 1], a[2, 2]
        p, q, r = a[1, 2], a[0, 2], a[0, 1]
        xx, xy, xz = y * z - p * p, p * q - r * z, r * p - y * q
        scale = 1 / (x * xx + r * xy + q * xz)
        yz = q * r - x * p
        for k, cofactor in enumerate((xx, xy, xz, xy, x * z - q * q, yz, xz, yz, x * y - r * r)):
            inverses[n, k // 3, k % 3] = scale * cofactor
    return inverses


@kernel
def _relax(jacobi: Floats, load: Floats, force: Floats, step: np.float32, motion: Floats) -> None:
    """motion += step · jacobi · (load − force). `force` may be `motion` itself."""
    for n in range(len(motion)):
        x, y, z = load[n, 0] - force[n, 0], load[n, 1] - force[n, 1], load[n, 2] - force[n, 2]
        for i in range(3):
            motion[n, i] += step * (jacobi[n, i, 0] * x + jacobi[n, i, 1] * y + jacobi[n, i, 2] * z)
