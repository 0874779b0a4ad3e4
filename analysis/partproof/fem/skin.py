"""Stress on the surface, from the strain in the surface and the known traction.

At a notch, stress changes far faster with depth than along the surface, so this is several times more
accurate than extrapolating from the volume. Each CAD face is fitted by itself, since stress has a kink where
faces meet. A plane stress state is held as a complex pair: its mean normal stress, and
(σ₁₁ − σ₂₂)/2 + i σ₁₂, which a turn of the frame by φ multiplies by exp(2iφ).
"""

import numpy as np

from partproof.fem import graphs, membrane, tensors
from partproof.fem.elements import TRIANGLE, TRIANGLE_NODES
from partproof.fem.surface import face_nodes
from partproof.fem.threads import kernel, split
from partproof.fem.vectors import cross, dot, row
from partproof.mesh.types import Floats, Ints, Mask, Mesh

_NEAR = np.array([[1, 0, 0, 1, 0, 1], [0, 1, 0, 1, 1, 0], [0, 0, 1, 0, 1, 1]], bool)
"""For each corner: itself, and the middle nodes beside it."""
FAR, ONE_SIDED = 0.02, 0.02
"""The say of a patch in the nodes on its rim, and of a patch cut off by the face's boundary. Such a patch
cannot see how the stress curves, so boundary nodes listen to the whole patches next to them."""
_SAYS = np.array([_NEAR * ONE_SIDED, np.where(_NEAR, 1, FAR)])


class Skin:
    """The `known` triangles, whose traction is given. `lame` holds λ and μ for each body.

    Here a node is a pair of a face and a node of the mesh, and `cells` are the triangles in those numbers.
    """

    def __init__(self, mesh: Mesh, lame: Floats, known: Mask) -> None:
        self.known = known
        cells, _, node = face_nodes(mesh)
        used, self.cells = graphs.renumber(cells[known])
        self.node = node[used]
        self.points = mesh.points[self.node]
        lam, mu = lame[mesh.node_body[self.node]].T
        self.poisson = lam / (2 * (lam + mu))
        self.moduli = np.column_stack([2 * mu * (1 + self.poisson) / (1 - self.poisson), 2 * mu])
        self.uses = np.bincount(self.cells.ravel())
        self.normals = graphs.sum_at(self.cells, mesh.normals[known], len(used))
        self.frames = np.empty((len(used), 3), complex)
        _set_frames(self.normals, self.frames)
        self.patches = graphs.incidence(self.cells[:, :3], len(used))
        self.corners = np.flatnonzero(np.diff(self.patches.indptr))
        self.whole = np.ones(len(used), np.int8)
        for side in range(3):
            self.whole[self.cells[self.uses[self.cells[:, 3 + side]] == 1][:, [side, (side + 1) % 3]]] = 0

    def recover(self, displacement: Floats, tractions: Floats) -> tuple[Ints, Floats, Floats]:
        """The nodes, their stress, and the mean square by which each triangle's own stress strays from it."""
        count, moved = len(self.cells), displacement[self.node]
        state = self.cells, self.points, self.frames, self.moduli, moved
        fits = np.empty((len(self.corners), 7, 3))
        patches = self.corners, self.patches.indptr, self.patches.indices
        split(membrane.fit, len(fits), *state, *patches, TRIANGLE.values, TRIANGLE.gradients, fits, least=500)
        votes, slots = np.zeros((count, 6, 4)), np.cumsum(np.diff(self.patches.indptr) > 0) - 1
        split(membrane.vote, count, *state[:3], slots, self.whole, _SAYS, fits, votes, least=1000)
        tally = graphs.sum_at(self.cells, votes, len(self.node))
        plane, squares = tally[:, :3] / tally[:, 3:], np.zeros(count)
        split(membrane.stray, count, *state, TRIANGLE_NODES.gradients, plane, squares, least=1000)

        traction = graphs.sum_at(self.cells, tractions[self.known], len(self.node)) / self.uses[:, None]
        by_face = np.empty((len(self.node), 6))
        _set_tensors(plane, traction, self.normals, self.frames, self.poisson, by_face)
        nodes, slot = graphs.renumber(self.node)
        share = self.uses / np.bincount(slot, self.uses)[slot]
        stress = graphs.sum_at(slot, share[:, None] * by_face, len(nodes))
        spread = np.bincount(slot, share * tensors.von_mises(by_face - stress[slot]) ** 2)
        return nodes, stress, squares + spread[slot][self.cells].mean(axis=1)


@kernel
def _set_frames(normals: Floats, frames: Floats) -> None:
    """Make the normals unit vectors, and give each e₁ + i e₂: tangents that make a right-handed frame."""
    for n in range(len(normals)):
        x, y, z = row(normals, n)
        length = np.sqrt(x * x + y * y + z * z)
        normal = x, y, z = (x / length, y / length, z / length) if length > 1e-9 else (0.0, 0.0, 1.0)
        first = (0.0, z, -y) if abs(x) < 0.7 else (-z, 0.0, x)
        second, length = cross(normal, first), np.sqrt(dot(first, first))
        for i in range(3):
            normals[n, i], frames[n, i] = normal[i], complex(first[i] / length, second[i] / length)


@kernel
def _set_tensors(
    plane: Floats, traction: Floats, normals: Floats, frames: Floats, poisson: Floats, out: Floats
) -> None:
    for node in range(len(out)):
        n, t, e = row(normals, node), row(traction, node), row(frames, node)
        pull, shear = dot(n, t), complex(plane[node, 1], -plane[node, 2])
        mean = plane[node, 0] + poisson[node] / (1 - poisson[node]) * pull
        for c in range(6):
            i, j = (0, 1, 2, 0, 1, 0)[c], (0, 1, 2, 1, 2, 2)[c]
            across = n[i] * t[j] + n[j] * t[i] - (mean + pull) * n[i] * n[j]
            out[node, c] = (shear * e[i] * e[j]).real + across + (mean if c < 3 else 0.0)
