"""Refusing supports that leave a body free to move."""

from collections.abc import Sequence

import numpy as np

from partproof.errors import InputError
from partproof.fem import graphs
from partproof.fem.holds import rigid_motions
from partproof.fem.restraints import Restraint
from partproof.mesh.types import Floats, Mask, Mesh
from partproof.values import spell

LOOSE = 1e-4
"""A rigid motion is free if the supports see less than this share of it."""


def require_held(mesh: Mesh, restraints: Sequence[Restraint]) -> None:
    """Raise `InputError`, naming every free motion of every group of bonded bodies."""
    bodies = int(mesh.tet_body.max()) + 1
    owner = np.empty(len(mesh.tie), int)
    owner[mesh.tie] = mesh.node_body
    group = graphs.components(np.column_stack([mesh.node_body, owner[mesh.tie]]), bodies)
    problems = []
    for label in range(group.max() + 1):
        ours = group[mesh.node_body] == label
        if motions := _free_motions(mesh, restraints, ours):
            numbers = " + ".join(str(body + 1) for body in np.flatnonzero(group == label))
            place = spell(mesh.points[ours].mean(axis=0), np.ptp(mesh.points))
            name = f"solid {numbers} (near {place}, apart from the others)" if group.any() else "the part"
            problems.append(f"{name} free to {', '.join(motions)}")
    if problems:
        raise InputError(
            f"The supports leave {'; and '.join(problems)}. "
            "Add a support against each free motion: a Link holds one and adds no stiffness."
        )


def _free_motions(mesh: Mesh, restraints: Sequence[Restraint], ours: Mask) -> list[str]:
    touched = [r for r in restraints if ours[r.nodes].any()]
    if not touched:
        return ["move and rotate in every direction, since no support touches it"]
    points = np.concatenate([mesh.points[r.nodes[ours[r.nodes]]] for r in touched])
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    size = np.linalg.norm(points - centre, axis=1).max()
    seen = np.zeros((6, 6))
    for restraint in touched:
        mine = ours[restraint.nodes]
        motions = rigid_motions((mesh.points[restraint.nodes[mine]] - centre) / size)
        if restraint.held is not None:
            seen += np.einsum("nia,nib->ab", motions, restraint.held[mine] @ motions) / len(motions)
        if restraint.rates is not None:
            sprung = motions[:, restraint.rates > 0]
            seen += np.einsum("nia,nib->ab", sprung, sprung) / len(motions)
        if restraint.mean is not None:
            if not mine.all():
                raise InputError(
                    "A Link or Pin spans solids that are apart. Give each solid its own support."
                )
            row = np.einsum("ni,nia->a", restraint.mean, motions)
            seen += np.outer(row, row)
    squares, modes = np.linalg.eigh(seen)
    return _describe(modes[:, squares < LOOSE**2], centre, size)


def _describe(free: Floats, centre: Floats, size: float) -> list[str]:
    if not free.size:
        return []
    _, turning, mixes = np.linalg.svd(free[3:])
    turns = int((turning > 1e-3).sum())
    slides, spins = (free @ mixes[turns:].T)[:3], free @ mixes[:turns].T
    words = [f"slide along {_direction(axis)}" for axis in _plain_basis(slides)]
    for axis in _plain_basis(spins[3:]):
        motion = spins @ np.linalg.lstsq(spins[3:], axis, rcond=None)[0]
        point = centre + size * np.cross(axis, motion[:3])
        words.append(f"rotate about {_direction(axis)} through {spell(point, size)}")
    return words


def _plain_basis(columns: Floats) -> list[Floats]:
    """Unit vectors that span the columns, along the global axes wherever that is possible."""
    rest = columns @ np.linalg.pinv(columns) if columns.size else np.zeros((3, 3))
    basis = []
    for _ in range(columns.shape[1]):
        best = rest[np.argmax(np.diag(rest).round(6))]
        basis.append(best / np.linalg.norm(best))
        rest = rest - np.outer(basis[-1], basis[-1])
    return basis


def _direction(axis: Floats) -> str:
    return "xyz"[int(np.argmax(axis))] if axis.max() > 0.9999 else spell(axis, 1.0)
