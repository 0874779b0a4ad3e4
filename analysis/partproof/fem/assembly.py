"""The stiffness matrix of linear elasticity, built as 3×3 blocks from the scalar basis's gradients."""

import numpy as np
from scipy import sparse

from partproof.fem import graphs
from partproof.fem.blocks import Blocks, position
from partproof.fem.elements import TET, map_gradients
from partproof.fem.holds import Holds
from partproof.fem.stiffness import Stiffness
from partproof.fem.threads import inner, kernel, split
from partproof.mesh.types import Floats, Ints

_MOST_FUNCTIONS = 40
"""Each of an element's ten nodes follows at most four others."""
_UNHELD, _CLAMPED = -1, -2


def assemble(stiffness: Stiffness, holds: Holds, spread: sparse.csr_array) -> Blocks:
    """The matrix of the motions that `spread` (nodes, fewer nodes) interpolates and that `holds` allows.

    K_ab = ∫ λ ∇a ⊗ ∇b + μ ∇b ⊗ ∇a + μ (∇a · ∇b) I, for any two of the interpolated shape functions.
    """
    reach = sparse.csr_array((np.ones(spread.nnz, np.float32), spread.indices, spread.indptr), spread.shape)
    touched = graphs.incidence_by_cell(stiffness.tets, stiffness.nodes) @ reach
    matrix = Blocks.zeros(touched.T.tocsr() @ touched)
    slot = np.full(stiffness.nodes, _UNHELD, np.int32)
    slot[holds.held] = np.where(holds.free.any(axis=(1, 2)), np.arange(len(holds.held)), _CLAMPED)
    elements = stiffness.points, stiffness.tets, stiffness.lame, TET.gradients, TET.weights
    weights = spread.indptr.astype(np.int32), spread.indices.astype(np.int32), spread.data
    target = matrix.starts, matrix.columns, matrix.values
    split(_add_elements, matrix.nodes, *elements, weights, slot, holds.free, *target, least=500)
    if stiffness.springs is not None:
        motions = holds.projection() @ sparse.kron(spread, np.eye(3), "csr")
        springs = (motions.T @ stiffness.springs @ motions).tocoo()
        springs.eliminate_zeros()
        (row, i), (column, j) = np.divmod(springs.row, 3), np.divmod(springs.col, 3)
        matrix.values[matrix.find(row, column), i, j] += springs.data
    return matrix


@kernel
def _add_elements(
    start: int,
    stop: int,
    points: Floats,
    tets: Ints,
    lame: Floats,
    reference: Floats,
    weights: Floats,
    spread: tuple[Ints, Ints, Floats],
    slot: Ints,
    free: Floats,
    starts: Ints,
    columns: Ints,
    values: Floats,
) -> None:
    g, volume, block, half = np.empty((4, 10, 3)), np.empty(4), np.empty((3, 3)), np.empty((3, 3))
    names, f = np.empty((_MOST_FUNCTIONS, 2), np.int32), np.empty((_MOST_FUNCTIONS, 4, 3))
    for e in range(len(tets)):
        ours = False
        for n in range(10):
            for k in range(spread[0][tets[e, n]], spread[0][tets[e, n] + 1]):
                ours |= start <= spread[1][k] < stop
        if not ours:
            continue
        for q in range(4):
            volume[q] = weights[q] * abs(map_gradients(points, tets[e], reference[q], g[q]))
        count, lam, mu = _interpolate(tets[e], g, spread, slot, names, f), lame[e, 0], lame[e, 1]
        for a in range(count):
            if not start <= names[a, 0] < stop:
                continue
            for b in range(count):
                xx = xy = xz = yx = yy = yz = zx = zy = zz = 0.0
                for q in range(4):
                    x, y, z = volume[q] * f[a, q, 0], volume[q] * f[a, q, 1], volume[q] * f[a, q, 2]
                    r, s, t = f[b, q, 0], f[b, q, 1], f[b, q, 2]
                    xx, xy, xz = xx + x * r, xy + x * s, xz + x * t
                    yx, yy, yz = yx + y * r, yy + y * s, yz + y * t
                    zx, zy, zz = zx + z * r, zy + z * s, zz + z * t
                trace, both = mu * (xx + yy + zz), lam + mu
                block[0, 0], block[0, 1], block[0, 2] = (
                    both * xx + trace,
                    lam * xy + mu * yx,
                    lam * xz + mu * zx,
                )
                block[1, 0], block[1, 1], block[1, 2] = (
                    lam * yx + mu * xy,
                    both * yy + trace,
                    lam * yz + mu * zy,
                )
                block[2, 0], block[2, 1], block[2, 2] = (
                    lam * zx + mu * xz,
                    lam * zy + mu * yz,
                    both * zz + trace,
                )
                if names[a, 1] != _UNHELD or names[b, 1] != _UNHELD:
                    _project(block, free, names[a, 1], half)
                    _project(half, free, names[b, 1], block)
                place = np.uint32(position(starts, columns, names[a, 0], names[b, 0]))
                for i in range(3):
                    for j in range(3):
                        values[place, i, j] += block[i, j]


@inner
def _interpolate(
    nodes: Ints, g: Floats, spread: tuple[Ints, Ints, Floats], slot: Ints, names: Ints, f: Floats
) -> int:
    """Sum an element's gradients `g` into those of the interpolated functions `f`, and count these.

    `names` gets each one's row and the slot of its projector: a held node's share is a function of its own.
    """
    count = 0
    for n in range(10):
        held = slot[nodes[n]]
        if held == _CLAMPED:
            continue
        for k in range(spread[0][nodes[n]], spread[0][nodes[n] + 1]):
            a = 0
            while a < count and (names[a, 0] != spread[1][k] or names[a, 1] != held):
                a += 1
            fresh = a == count
            names[a, 0], names[a, 1], count = spread[1][k], held, count + fresh
            for q in range(4):
                for i in range(3):
                    f[a, q, i] = (0.0 if fresh else f[a, q, i]) + spread[2][k] * g[q, n, i]
    return count


@inner
def _project(block: Floats, free: Floats, slot: int, out: Floats) -> None:
    """out = (free[slot] · block)ᵀ, so that two calls project both sides."""
    for a in range(3):
        for b in range(3):
            value = block[a, b]
            if slot != _UNHELD:
                value = 0.0
                for c in range(3):
                    value += free[slot, a, c] * block[c, b]
            out[b, a] = value
