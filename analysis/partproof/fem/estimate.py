"""How far the stress and the displacement may be from the truth.

Three things can be wrong at a node, and the estimate takes each from its own evidence:

- the elements round it are too coarse: their own stresses stray from the recovered field;
- they are too coarse in a way that they cannot show: the stress has changed since the last mesh;
- elements elsewhere are too stiff and share the load wrongly: the error in strain energy.

The weights are set so that the estimate covers the true errors listed in docs/verification.md.
"""

import numpy as np
from scipy import sparse

from partproof.fem import graphs, locate, tensors
from partproof.fem.recovery import Recovered
from partproof.fem.restraints import Grip
from partproof.fem.singular import Cause, Singular
from partproof.fem.solution import Case
from partproof.fem.surface import concave_radii
from partproof.mesh.types import Floats, Ints, Mask, Mesh

STRAY, SHIFT, GAP = 0.85, 0.5, 0.65
"""The weights of the three signs of coarse elements on the surface."""
MIRRORED = 1.6
"""How much larger the error is beside a plane of symmetry, where the stress is seen from one side only."""
AT_RIM, AT_CORNER = 0.04, 0.12
"""The relative error of a node that has only elements on a singular edge to go by."""
POLLUTION = 0.5
"""The relative error of stress, relative to that of the strain energy."""
UNCONFIRMED = 2.0
"""What the error is multiplied by when there is no earlier mesh to compare with."""
FLOOR = 5e-4
"""No stress is claimed closer than this, for the sake of the curved surface's own error."""


class Estimator:
    """The error of the mesh's own stress at each node, in MPa.

    Cells that touch a singular edge are left out of the evidence: they look equally bad on every mesh.
    """

    def __init__(
        self, mesh: Mesh, grip: Ints, singular: Singular, sizes: Floats, earlier: Mesh | None
    ) -> None:
        self.mesh, count = mesh, len(sizes)
        creases, on_edge = singular.creases, np.zeros(count)
        sharp = singular.cause[creases.chain] == Cause.CORNER
        doubt = AT_RIM + (AT_CORNER - AT_RIM) * sharp * np.clip(creases.turn / 90, 0, 1)
        np.maximum.at(on_edge, mesh.tie[creases.nodes], doubt[:, None])
        tainted, buried = (on_edge[mesh.tie][cells].max(axis=1) for cells in (mesh.triangles, mesh.tets))
        self.over_free = _averaging(mesh.triangles, (tainted == 0) & (grip == Grip.FREE), count)
        self.over_tets = _averaging(mesh.tets, buried == 0, count)
        self.free = np.bincount(mesh.triangles[grip == Grip.FREE].ravel(), minlength=count) > 0
        self.mirrored = self.free & np.isin(np.arange(count), mesh.triangles[grip == Grip.NORMAL])
        blind = np.where(self.free, self.over_free.sum(axis=1), self.over_tets.sum(axis=1)) == 0
        self.relative = _unresolved(mesh, sizes)
        self.relative += blind * graphs.mean_at_nodes(mesh.tets, buried, count)
        self.earlier = _comparison(mesh, sizes, earlier) if earlier else None

    def __call__(self, field: Recovered, jump: Floats, before: Floats | None) -> Floats:
        """`jump` is that of a load beside each node, and `before` the earlier mesh's own stress."""
        below = self.over_tets @ field.gap
        squares = self.over_free @ (STRAY**2 * field.stray + SHIFT**2 * field.shift) + GAP**2 * below
        error = np.where(self.free, self._around(squares), GAP * np.sqrt(below))
        error[self.mirrored] *= MIRRORED
        von_mises = tensors.von_mises(field.stress)
        if self.earlier and before is not None:
            (read, weight), nodes, change = self.earlier, self.mesh.surface_nodes, np.zeros(len(error))
            change[nodes] = weight * (von_mises[nodes] - tensors.von_mises(read @ before))
            error = np.maximum(error, self._around(change**2))
        # Where a load ends, the true stress jumps too. No mesh smooths that away, and it is no error.
        error = np.sqrt(np.maximum(error**2 - (0.5 * jump) ** 2, (0.3 * error) ** 2))
        return (error + self.relative * von_mises) * (1 if self.earlier else UNCONFIRMED)

    def _around(self, squares: Floats) -> Floats:
        """The root of the mean over the triangles round each node. One node's value can vanish by chance."""
        return np.sqrt(self.over_free @ squares[self.mesh.triangles].mean(axis=1))


def _averaging(cells: Ints, counted: Mask, nodes: int) -> sparse.csr_array:
    """The matrix that gives each node the mean over its `counted` cells."""
    uses = graphs.incidence(cells, nodes) @ sparse.diags_array(1.0 * counted)
    return sparse.diags_array(1 / np.maximum(uses.sum(axis=1), 1)) @ uses


def _unresolved(mesh: Mesh, sizes: Floats) -> Floats:
    """The relative error at a fillet whose elements are larger than its radius, and hide its peak."""
    coarseness = np.ones(len(sizes))
    radii = concave_radii(mesh)[mesh.triangle_face, None]
    np.maximum.at(coarseness, mesh.triangles, sizes[mesh.triangles] / radii)
    return np.sqrt(coarseness) - 1


def _comparison(mesh: Mesh, sizes: Floats, earlier: Mesh) -> tuple[sparse.csr_array, Floats]:
    """How to read the earlier mesh at our surface nodes, and the share of a change that is still to come."""
    nodes = mesh.surface_nodes
    read = locate.on_surface(earlier, mesh.points[nodes])[0]
    ratio = np.maximum(read @ graphs.node_sizes(earlier) / sizes[nodes], 1)
    # Richardson's rule for an error in h². Between meshes of one size the change is the two errors' sum
    # in quadrature.
    weight = 1 / np.maximum(ratio**2 - 1, np.sqrt(2))
    return read, weight * (earlier.node_body[read.indices[::6]] == mesh.node_body[nodes])


def with_pollution(error: Floats, von_mises: Floats, energy_error: float) -> Floats:
    return error + (POLLUTION * energy_error + FLOOR) * von_mises


def displacement_error(largest: float, energy_error: float, earlier: Case | None) -> float:
    """Relative. The work of the loads is wrong by just the error in energy, and displacement follows it."""
    error = 1.5 * energy_error + FLOOR / 5
    if earlier is None or largest == 0:
        return UNCONFIRMED * error
    remaining = energy_error / max(earlier.energy_error - energy_error, energy_error, 1e-300)
    return max(error, 1.5 * remaining * abs(1 - earlier.max_displacement / largest))
