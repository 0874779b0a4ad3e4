"""Structural stress: what the stress would be at a singular edge without the edge's own disturbance.

A disturbed node reads the stress on its face where the disturbance ends (A), and one and a half times as far
again (B), and extrapolates linearly. All load cases share the weights, so they can still be superposed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from partproof.fem import locate, tensors
from partproof.fem.singular import Cause, Singular
from partproof.fem.zones import Zones
from partproof.mesh.types import Floats, Ints, Mask, Mesh

FURTHER = 1.5


@dataclass(frozen=True, eq=False)
class Structural:
    """The disturbed nodes, and how each gets its stress from undisturbed places."""

    nodes: Ints
    near: sparse.csr_array
    """(nodes here, nodes of the mesh) reads a field at A."""
    far: sparse.csr_array
    lever: Floats
    """σ = σA + lever · (σA − σB)"""
    doubt: Floats
    """A relative error that the mesh cannot show, because its elements are larger than the disturbance."""
    notch_factor: Floats
    on_line: Mask
    """Whether the node is disturbed by a line support or load."""

    @classmethod
    def none(cls, mesh: Mesh) -> "Structural":
        empty, nothing = sparse.csr_array((0, len(mesh.points))), np.empty(0)
        return cls(np.empty(0, int), empty, empty, nothing, nothing, nothing, np.empty(0, bool))

    def stress(self, stress: Floats) -> Floats:
        near = self.near @ stress
        return near + self.lever[:, None] * (near - self.far @ stress)

    def error(self, stress: Floats, error: Floats) -> Floats:
        read = np.hypot((1 + self.lever) * (self.near @ error), self.lever * (self.far @ error))
        return read + self.doubt * tensors.von_mises(self.stress(stress))

    def readout(self) -> Ints:
        """The nodes nearest to A and B."""
        return np.column_stack([_heaviest(self.near), _heaviest(self.far)])


def _heaviest(weights: sparse.csr_array) -> Ints:
    """`argmax` of each row, none of which is empty. SciPy's own loops in Python."""
    starts = weights.indptr[:-1]
    most = np.repeat(np.maximum.reduceat(weights.data, starts), np.diff(weights.indptr))
    return np.minimum.reduceat(np.where(weights.data == most, weights.indices, weights.shape[1] - 1), starts)


def extrapolation(
    mesh: Mesh, singular: Singular, zones: Zones, sizes: Floats, stresses: Sequence[Floats]
) -> Structural:
    """`stresses` choose, on the safe side, between ways to read a node."""
    pairs, anchors = _anchors(mesh, zones, sizes)
    nodes = zones.node[pairs]
    near, far, lever = _readings(mesh, zones, nodes, anchors)
    lever *= zones.beside[pairs]
    level, severity = (_severity(near, far, each, stresses) for each in (0 * lever, lever))
    # Stress that falls towards the edge has felt some other feature at B, and earns no credit.
    lever, severity = np.where(severity < level, 0, lever), np.maximum(level, severity)
    order = np.lexsort((-severity, nodes))
    best = order[np.unique(nodes[order], return_index=True)[1]]
    # The rest (inside, on a held face, on a stub) copy the nearest surface node that has a value.
    plain = mesh.surface_nodes[~zones.disturbed[mesh.surface_nodes]]
    identity = sparse.eye_array(len(mesh.points), format="csr")[plain]
    near, far = sparse.vstack([near[best], identity], "csr"), sparse.vstack([far[best], identity], "csr")
    sources, disturbed = np.concatenate([nodes[best], plain]), np.flatnonzero(zones.disturbed)
    apart = np.column_stack([mesh.points, mesh.node_body * np.ptp(mesh.points) * 2])
    row = locate.nearest(KDTree(apart[sources], balanced_tree=False), apart[disturbed])[1]
    segment = zones.segment[disturbed]
    chain = singular.creases.chain[segment]
    own = (sources[row] == disturbed) | np.isin(disturbed, singular.creases.nodes)
    # Stress grows as r^−0.46 towards a square inside corner, of which large elements see only the start.
    unseen = np.maximum(sizes[disturbed] / zones.reach[disturbed], 1) ** 0.46 - 1
    turn, cause = singular.creases.turn[segment], singular.cause[chain]
    # The rim of a clamp is as bad as a corner that turns by 90° more, though never harmless.
    strength = np.where(cause == Cause.SUPPORT, np.clip(1 + turn / 90, 0.05, 1), np.clip(turn / 90, 0, 1))
    strength[cause == Cause.LINE] = 1
    return Structural(
        disturbed,
        near[row],
        far[row],
        np.concatenate([lever[best], np.zeros(len(plain))])[row],
        np.where(own, unseen * strength, 0.0),
        np.where(own, singular.notch_factor[segment], 1.0),
        singular.cause[chain] == Cause.LINE,
    )


def _severity(
    near: sparse.csr_array, far: sparse.csr_array, lever: Floats, stresses: Sequence[Floats]
) -> Floats:
    """The extrapolated stress as a share of its case's highest, in the worst case."""
    shares = [
        tensors.von_mises((1 + lever[:, None]) * (near @ stress) - lever[:, None] * (far @ stress))
        / (tensors.von_mises(stress).max() or 1)
        for stress in stresses
    ]
    return np.max(shares, axis=0)


def _anchors(mesh: Mesh, zones: Zones, sizes: Floats) -> tuple[Ints, Ints]:
    """The readable pairs of a face and a disturbed node, each with the face's nearest undisturbed node."""
    apart = np.column_stack([mesh.points[zones.node], zones.face * np.ptp(mesh.points) * 4])
    inside = zones.disturbed[zones.node]
    asking, offering = np.flatnonzero(inside & zones.readable), np.flatnonzero(~inside)
    gap, found = locate.nearest(KDTree(apart[offering], balanced_tree=False), apart[asking])
    nodes, anchors = zones.node[asking], offering[found]
    close = (zones.face[anchors] == zones.face[asking]) & (
        gap < 2.5 * zones.reach[nodes] + 1.5 * sizes[nodes]
    )
    return asking[close], zones.node[anchors[close]]


def _readings(
    mesh: Mesh, zones: Zones, nodes: Ints, anchors: Ints
) -> tuple[sparse.csr_array, sparse.csr_array, Floats]:
    points, start = mesh.points[nodes], zones.distance[nodes]
    reach = zones.reach[anchors]
    # The anchor overshoots the end of the disturbance by up to an element, which would tie A to the mesh.
    share = (reach - start) / np.maximum(zones.distance[anchors] - start, 1e-300)
    share = np.where((share > 0) & (share < 1), share, 1.0)
    near = locate.on_surface(mesh, points + share[:, None] * (mesh.points[anchors] - points))[0]
    first = near @ mesh.points
    step = np.linalg.norm(first - points, axis=1)
    far, off = locate.on_surface(mesh, first + FURTHER * (first - points))
    second = far @ mesh.points
    clear = (off < 0.3 * step) & (zones.measure(second)[0] > 0.9 * reach)
    lever = step / np.maximum(np.linalg.norm(second - first, axis=1), np.maximum(step, 1e-300))
    return near, far, np.where(clear, lever, 0.0)
