"""Displacements and reactions: the supports and the stiffness put together and solved."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from partproof.fem import graphs
from partproof.fem.holds import Holds
from partproof.fem.restraints import Restraint, held_directions, span
from partproof.fem.solution import Reaction, Resultant
from partproof.fem.solver import Solver
from partproof.fem.stiffness import Stiffness
from partproof.mesh.types import Floats, Ints, Mesh


class Structure:
    """A supported mesh, ready for any load. `lame` holds λ and μ for each body."""

    def __init__(
        self, mesh: Mesh, lame: Floats, restraints: Mapping[str, Restraint], deadline: float = math.inf
    ) -> None:
        self.mesh, self.restraints = mesh, restraints
        self.number = _local_numbers(mesh)
        points = np.empty((mesh.unknowns // 3, 3))
        points[self.number] = mesh.points - mesh.points.mean(axis=0)
        tets = self.number[mesh.tets]
        order = np.argsort(tets[:, 0], kind="stable")
        tets = tets[order]
        self.stiffness = Stiffness(points, tets, lame[mesh.tet_body[order]], self._springs(len(points)))
        held, self._directions = held_directions(list(restraints.values()), self.number)
        self._means = {
            name: graphs.sum_at(self.number[r.nodes], r.mean / np.linalg.norm(r.mean), len(points))
            for name, r in restraints.items()
            if r.mean is not None
        }
        unlinked = Holds(len(points), held.astype(np.int32), np.eye(3) - span(self._directions))
        self.holds, self.deadline = unlinked.linked(self._means.values()), deadline

    def _springs(self, nodes: int) -> sparse.coo_array | None:
        beds = []
        for restraint in self.restraints.values():
            if restraint.bed is not None and restraint.rates is not None:
                place = graphs.incidence(self.number[restraint.nodes, None], nodes)
                beds.append(sparse.kron(place @ restraint.bed @ place.T, np.diag(restraint.rates), "csr"))
        return sum(beds[1:], beds[0]).tocoo() if beds else None

    def solver(self) -> Solver:
        return Solver(self.stiffness, self.holds, self.deadline)

    def respond(self, solver: Solver, forces: Floats) -> tuple[Floats, Reaction]:
        """The displacement of every node of the mesh under these nodal forces, and the reactions."""
        load = graphs.sum_at(self.number, forces, self.holds.nodes)
        motion = solver.solve(load)
        supports = self._reactions(self.stiffness @ motion - load, motion)
        force = np.sum([each.force for each in supports.values()], axis=0)
        moment = np.sum([each.moment for each in supports.values()], axis=0)
        return motion[self.number], Reaction(force, moment, supports)

    def _reactions(self, residual: Floats, motion: Floats) -> dict[str, Resultant]:
        """Share the unbalanced nodal forces between the supports that exert them."""
        pulls = {}
        if self._means:
            seen = np.array([self.holds.release(mean.copy()).ravel() for mean in self._means.values()])
            squares = seen @ seen.T + 1e-12 * np.eye(len(seen))
            pulls = dict(zip(self._means, np.linalg.solve(squares, seen @ residual.ravel()), strict=True))
            residual = residual - sum(pull * self._means[name] for name, pull in pulls.items())
        held = np.eye(3) - self.holds.free
        inverse = np.linalg.pinv(held @ self._directions @ held, rcond=1e-9, hermitian=True)
        shares = np.einsum("nij,nj->ni", inverse, residual[self.holds.held])
        reactions = {}
        for name, restraint in self.restraints.items():
            nodes = self.number[restraint.nodes]
            forces = np.zeros((len(nodes), 3))
            if restraint.held is not None:
                slots = np.searchsorted(self.holds.held, nodes)
                forces += np.einsum("nij,nj->ni", held[slots] @ restraint.held, shares[slots])
            if restraint.mean is not None:
                forces += pulls[name] * restraint.mean / np.linalg.norm(restraint.mean)
            if restraint.bed is not None:
                forces -= restraint.bed @ motion[nodes] * restraint.rates
            reactions[name] = resultant(self.mesh.points[restraint.nodes], forces)
        return reactions


def resultant(points: Floats, forces: Floats) -> Resultant:
    return Resultant(forces.sum(axis=0), np.cross(points, forces).sum(axis=0))


def _local_numbers(mesh: Mesh) -> Ints:
    """A number for each node's displacement, such that neighbours in space are near in memory."""
    points = np.empty((mesh.unknowns // 3, 3))
    points[mesh.tie] = mesh.points
    rank = np.empty(len(points), np.int32)
    rank[KDTree(points, balanced_tree=False, compact_nodes=False).indices] = np.arange(len(points))
    return rank[mesh.tie]
