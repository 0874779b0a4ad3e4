"""The coarse level of the solver: the same problem on the corner nodes."""

from functools import cached_property

import numpy as np
from scipy import sparse

from partproof.fem import assembly, cholesky, elimination, graphs, multigrid
from partproof.fem.holds import Holds, Operator
from partproof.fem.stiffness import Stiffness
from partproof.mesh.types import TET_EDGES, Floats, Ints

FLAT, SLIVER = 0.32, 2.5
"""Elements are flat where their height averages less than this share of their length. One alone must be
`SLIVER` times flatter still."""
LARGEST_FACTOR = 130e6
"""Entries. Above this, multigrid takes over from Cholesky."""
DEAREST_FACTOR = 4.5e4
"""Flops for each unknown of the mesh. Above this, multigrid is the quicker where few elements are flat."""


class Level:
    """The problem on the `kept` nodes, whose motion `spread` (nodes, kept) interpolates."""

    def __init__(self, stiffness: Stiffness, holds: Holds, kept: Ints, spread: sparse.csr_array) -> None:
        self.spread, self.gather = spread, spread.T.tocsr()
        _, held, slots = np.intersect1d(kept, holds.held, assume_unique=True, return_indices=True)
        unlinked = Holds(len(kept), held.astype(np.int32), holds.free[slots])
        self.holds = unlinked.linked(self.gather @ link for link in holds.links)
        self.points = stiffness.points[kept]
        self.matrix = assembly.assemble(stiffness, holds, spread)
        self.holds.make_definite(self.matrix)

    @classmethod
    def whole(cls, stiffness: Stiffness, holds: Holds) -> "Level":
        return cls(stiffness, holds, np.arange(holds.nodes), sparse.eye_array(holds.nodes, format="csr"))

    @cached_property
    def plan(self) -> elimination.Plan:
        return elimination.plan(self.matrix)


def correction(stiffness: Stiffness, holds: Holds) -> Operator:
    """From a residual on all nodes to the coarse level's answer on all nodes, in single precision."""
    level, plain = _choose(stiffness, holds)
    if level.plan.entries > LARGEST_FACTOR or (plain and level.plan.flops > DEAREST_FACTOR * 3 * holds.nodes):
        inverse = multigrid.inverse(level.matrix, level.points, level.holds)
    else:
        inverse = cholesky.factorise(level.matrix, level.plan)
    inverse, release = level.holds.obeying(inverse), level.holds.release
    spread, gather = level.spread.astype(np.float32), level.gather.astype(np.float32)

    def apply(residual: Floats) -> Floats:
        motion = release(inverse(release(gather @ holds.release(residual))))
        return holds.release(spread @ motion.astype(np.float32))

    return apply


def _choose(stiffness: Stiffness, holds: Holds) -> tuple[Level, bool]:
    """The level, and whether it has few nodes but corners.

    Linear elements lock where they are flat, and the smoother is of little use there either: a flat element
    keeps all its nodes. If that makes too much to factorise, only the flattest do.
    """
    points, tets = stiffness.points, stiffness.tets
    heights = _relative_heights(points, tets)
    weights = _interpolation(points, tets, heights)
    corners = np.bincount(tets[:, :4].ravel(), minlength=len(points)) > 0
    around = graphs.mean_at_nodes(tets[:, :4], heights, len(points))[tets[:, :4]].mean(axis=1)
    heights = np.minimum(around, SLIVER * heights)
    for flat in (FLAT, FLAT / 2, FLAT / 8):
        kept = corners.copy()
        kept[tets[heights < flat]] = True
        spread = (sparse.diags_array(1.0 * ~kept) @ weights + sparse.diags_array(1.0 * kept)).tocsr()[:, kept]
        level = Level(stiffness, holds, np.flatnonzero(kept), spread)
        if (plain := kept.sum() < 1.2 * corners.sum()) or level.plan.entries <= LARGEST_FACTOR:
            break
    return level, plain


def _relative_heights(points: Floats, tets: Ints) -> Floats:
    """Each element's least height over its longest edge: 0.82 for a regular one."""
    a, b, c = (points[tets[:, k]] - points[tets[:, 0]] for k in (1, 2, 3))
    faces = np.cross(a, b), np.cross(b, c), np.cross(c, a)
    largest = np.max([np.einsum("ei,ei->e", f, f) for f in (*faces, sum(faces))], axis=0)
    longest = np.max([np.einsum("ei,ei->e", e, e) for e in (a, b, c, a - b, b - c, c - a)], axis=0)
    return np.abs(np.einsum("ei,ei->e", faces[0], c)) / np.sqrt(largest * longest)


def _interpolation(points: Floats, tets: Ints, heights: Floats) -> sparse.csr_array:
    """(nodes, nodes) weights on the corner nodes that reproduce every linear field.

    The middle of a curved edge is off its chord, and the mean of the two ends would turn a rigid rotation
    into strain, which slender parts cannot afford. Such a node takes its barycentric weights in the
    roundest element that uses it.
    """
    count = len(points)
    sides = points[tets[:, 1:4]] - points[tets[:, :1]]
    order = np.argsort(heights)
    owner = np.empty(count, np.int64)
    owner[tets[order].ravel()] = (10 * order[:, None] + np.arange(10)).ravel()
    element, place = np.divmod(owner, 10)
    straight = np.vstack([np.eye(4), np.eye(4)[TET_EDGES].mean(axis=1)])
    weights, corners = straight[place], tets[element, :4]
    offsets = points - np.einsum("nk,nki->ni", weights, points[corners])
    bent = np.flatnonzero(
        np.linalg.norm(offsets, axis=1) > 1e-6 * np.linalg.norm(sides[:, 0], axis=1)[element]
    )
    own = sides[element[bent]]
    cofactors = np.cross(own[:, [1, 2, 0]], own[:, [2, 0, 1]])
    volumes = np.einsum("ni,ni->n", own[:, 0], cofactors[:, 0])
    shift = (
        np.einsum("ni,nji->nj", offsets[bent], cofactors) / np.where(volumes == 0, np.inf, volumes)[:, None]
    )
    shift /= np.maximum(1, np.abs(shift).max(axis=1, keepdims=True))
    weights[bent] += np.column_stack([-shift.sum(axis=1), shift])
    matrix = sparse.csr_array(
        (weights.ravel(), corners.ravel(), np.arange(0, 4 * count + 1, 4)), (count,) * 2
    )
    matrix.eliminate_zeros()
    return matrix
