"""The preconditioner: smoothing on the quadratic mesh round a coarse solve on its corners."""

import numpy as np

from partproof.fem import coarse
from partproof.fem.holds import Holds, Operator
from partproof.fem.smoother import Smoother
from partproof.fem.stiffness import Stiffness
from partproof.mesh.types import Floats

DEGREE = 2


def preconditioner(stiffness: Stiffness, holds: Holds) -> Operator:
    """An approximate inverse of the stiffness. It works in single precision, which halves the time."""
    correct = coarse.correction(stiffness, holds)
    cycle = Smoother(stiffness.single().__matmul__, stiffness.diagonal, holds).around(correct, DEGREE)

    def apply(load: Floats) -> Floats:
        scale = np.linalg.norm(load) or 1.0
        target = np.divide(load, scale, out=np.empty(load.shape, np.float32))
        return holds.release(np.multiply(cycle(target), scale, dtype=float))

    return apply
