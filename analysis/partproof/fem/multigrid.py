"""A third level, for corner nodes that are too many to factorise quickly: smoothed aggregation.

Each aggregate of neighbours moves rigidly (Vaněk, Mandel and Brezina, Computing 56, 1996). There is no fourth
level, which would double the iterations.
"""

import numpy as np
from scipy import sparse

from partproof.fem import cholesky, elimination
from partproof.fem.blocks import Blocks
from partproof.fem.holds import Holds, Operator, rigid_motions
from partproof.fem.smoother import Smoother, chebyshev_steps
from partproof.mesh.types import Floats

DEGREE = 2
CYCLES, WORST = 2, 0.2
"""The cycles of one solve, and the least share of an error that they expect one cycle to remove."""


def inverse(matrix: Blocks, points: Floats, holds: Holds) -> Operator:
    """Approximate, in single precision. `matrix` has been through `holds.make_definite`."""
    product = matrix.single().__matmul__
    smoother = Smoother(product, matrix.values[matrix.diagonal()], holds)
    spread = _rigid_aggregates(matrix, points, holds)
    jacobi = sparse.bsr_array((smoother.jacobi, np.arange(matrix.nodes), np.arange(matrix.nodes + 1)))
    spread -= 1.5 / smoother.largest * (jacobi @ (matrix.to_scipy() @ spread))
    gather = spread.T
    below = _definite(gather @ (matrix.to_scipy() @ spread))
    exact = cholesky.factorise(below, elimination.plan(below))
    up, down = (Blocks.of(each).single() for each in (spread, gather))
    cycle = smoother.around(lambda residual: up @ exact(down @ residual).astype(np.float32), DEGREE)
    steps = chebyshev_steps(WORST, 1.0, CYCLES)

    def apply(load: Floats) -> Floats:
        load = load.astype(np.float32)
        motion = steps[0] * cycle(load)
        for step in steps[1:]:
            motion += step * cycle(load - product(motion))
        return motion

    return apply


def _rigid_aggregates(matrix: Blocks, points: Floats, holds: Holds) -> sparse.bsr_array:
    """In 3×6 blocks, the motion of each node when its aggregate shifts, or turns about its middle."""
    from pyamg.aggregation import standard_aggregation

    members = standard_aggregation(matrix.pattern())[0].astype(float)
    counts = members.sum(axis=0)[:, None]
    offsets = points - members @ (members.T @ points / counts)
    reach = np.sqrt(members.T @ np.square(offsets).sum(axis=1, keepdims=True) / counts)
    motions = rigid_motions(offsets / np.maximum(members @ reach, 1e-300))
    motions[holds.held] = holds.free @ motions[holds.held]
    blocks = motions[np.diff(members.indptr) > 0], members.indices, members.indptr
    return sparse.bsr_array(blocks, shape=(3 * matrix.nodes, 6 * len(counts)))


def _definite(matrix: sparse.bsr_array) -> Blocks:
    """An aggregate that is held, or too small to turn, leaves empty rows."""
    blocks, entries = Blocks.of(matrix), matrix.diagonal()
    shift = np.where(entries > 1e-12 * entries.max(), 1e-12 * entries, entries.max())
    blocks.values[blocks.diagonal()] += shift.reshape(-1, 3, 1) * np.eye(3)
    return blocks
