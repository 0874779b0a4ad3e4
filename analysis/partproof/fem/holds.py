"""The motions that the supports forbid, as the solver sees them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from partproof.fem.blocks import Blocks
from partproof.fem.threads import kernel
from partproof.mesh.types import Floats, Ints

Operator = Callable[[Floats], Floats]
"""From one (nodes, 3) array to another."""

LINK_SPRING = 1e-4
"""The stiffness of the stand-in spring of a link, relative to that of one of its nodes."""


@dataclass(frozen=True, eq=False)
class Holds:
    nodes: int
    held: Ints
    """The nodes that are held along at least one direction."""
    free: Floats
    """(held, 3, 3) projects each of them on the directions that remain free."""
    links: tuple[Floats, ...] = ()
    """Each (nodes, 3), and orthonormal; a displacement must be orthogonal to each."""

    def linked(self, means: Iterable[Floats]) -> "Holds":
        """With these (nodes, 3) weights, each of length up to one, as links. The redundant are dropped."""
        flat = np.array([self.release(mean.copy()).ravel() for mean in means]).reshape(-1, 3 * self.nodes)
        squares, mixes = np.linalg.eigh(flat @ flat.T)
        keep = squares > 1e-12
        links = (mixes[:, keep] / np.sqrt(squares[keep])).T @ flat
        return replace(self, links=tuple(links.reshape(-1, self.nodes, 3)))

    def release(self, vector: Floats) -> Floats:
        """Zero the held components of `vector`, in place."""
        _release(self.held, self.free, vector)
        return vector

    def projection(self) -> sparse.csr_array:
        """`release` as a matrix, with three rows a node."""
        blocks = np.tile(np.eye(3), (self.nodes, 1, 1))
        blocks[self.held] = self.free
        return sparse.bsr_array((blocks, np.arange(self.nodes), np.arange(self.nodes + 1))).tocsr()

    def make_definite(self, matrix: Blocks) -> None:
        """Make a stiffness matrix fit to factorise, in place.

        Held directions are uncoupled. A link would fill the matrix, so weak springs stand in for it; this
        changes only the preconditioner, since `obeying` then imposes the link exactly.
        """
        values, diagonal = matrix.values, matrix.diagonal()
        scale = np.trace(values[diagonal], axis1=1, axis2=2) / 3
        scale[self.held] = scale.mean() or 1.0
        slot = np.full(matrix.nodes, -1)
        slot[self.held] = np.arange(len(self.held))
        row, column = slot[matrix.rows], slot[matrix.columns]
        left, right = np.flatnonzero(row >= 0), np.flatnonzero(column >= 0)
        values[left] = self.free[row[left]] @ values[left]
        values[right] = values[right] @ self.free[column[right]]
        values[diagonal[self.held]] += (np.eye(3) - self.free) * scale[self.held, None, None]
        for link in self.links:
            values[diagonal] += LINK_SPRING * np.einsum("n,ni,nj->nij", scale, link, link)

    def obeying(self, inverse: Operator) -> Operator:
        """An approximate inverse whose answers keep to the links: M − M C (Cᵀ M C)⁻¹ Cᵀ M."""
        if not self.links:
            return inverse
        links = np.reshape(self.links, (len(self.links), -1))
        answers = np.array([inverse(link).ravel() for link in self.links], float)
        coupling = np.linalg.inv(links @ answers.T)

        def apply(load: Floats) -> Floats:
            motion = inverse(load).ravel()
            return (motion - (coupling @ (links @ motion)) @ answers).reshape(-1, 3)

        return apply


@kernel
def _release(held: Ints, free: Floats, vector: Floats) -> None:
    for k in range(len(held)):
        x, y, z = vector[held[k], 0], vector[held[k], 1], vector[held[k], 2]
        for i in range(3):
            vector[held[k], i] = free[k, i, 0] * x + free[k, i, 1] * y + free[k, i, 2] * z


def rigid_motions(points: Floats) -> Floats:
    """(points, 3, 6) three translations, then three rotations about the origin."""
    motions = np.zeros((len(points), 3, 6))
    motions[:, :, :3] = np.eye(3)
    for k, axis in enumerate(np.eye(3)):
        motions[:, :, 3 + k] = np.cross(axis, points)
    return motions
