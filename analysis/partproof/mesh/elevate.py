"""Turn four-node tetrahedra into ten-node ones, and split their inner edges."""

from dataclasses import dataclass, replace

import numpy as np

from partproof.mesh.job import RawMesh, Surface, edge_keys
from partproof.mesh.types import TET_EDGES, Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Curved:
    """Ten-node tetrahedra. `points` begins with the surface's points, and is the copy that repairs move."""

    points: Floats
    tets: Ints
    body: Ints
    surface: Surface
    on_surface: Mask


def elevate(raw: RawMesh) -> Curved:
    """Mid-side nodes on a face are the surface's own; the others lie halfway along their edges."""
    surface, points = raw.surface, raw.surface.points
    keys, which = np.unique(
        edge_keys(raw.tets[:, TET_EDGES[:, 0]], raw.tets[:, TET_EDGES[:, 1]]), return_inverse=True
    )
    corners = surface.triangles[:, :3]
    rim = edge_keys(corners, np.roll(corners, -1, axis=1))
    at = np.minimum(np.searchsorted(keys, rim), len(keys) - 1)
    found = keys[at] == rim
    middle = np.full(len(keys), -1, np.int32)
    middle[at[found]] = surface.triangles[:, 3:][found]
    inner = keys[middle < 0]
    middle[middle < 0] = len(points) + np.arange(len(inner))
    points = np.vstack([points, (points[inner >> 32] + points[inner & 0xFFFFFFFF]) / 2])
    on_surface = np.zeros(len(points), bool)
    on_surface[surface.triangles] = True
    return Curved(points, np.hstack([raw.tets, middle[which.reshape(-1, 6)]]), raw.body, surface, on_surface)


def split_inner_edges(curved: Curved, elements: Ints) -> RawMesh:
    """Halve the longest inner edge of each element, and so all round it.

    An element with its corners on the surface has nothing to move, and with two sides on one smooth face it
    is flat where they meet. The new corner lies inside, and can be moved.
    """
    tets, points = curved.tets, curved.points
    ends = points[tets[elements][:, TET_EDGES]]
    length = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2) * ~curved.on_surface[tets[elements, 4:]]
    has_inner = length.max(axis=1) > 0
    chosen, slot = elements[has_inner], length.argmax(axis=1)[has_inner]
    keys, first = np.unique(edge_keys(*tets[chosen[:, None], TET_EDGES[slot]].T), return_index=True)
    corners, body, points = _with_centres(curved, elements[~has_inner])
    corners, body = _bisect(corners, body, keys, tets[chosen, 4 + slot][first])
    return RawMesh(replace(curved.surface, points=points), corners, body)


def _with_centres(curved: Curved, elements: Ints) -> tuple[Ints, Ints, Floats]:
    """Each of these elements, whose edges all lie on the surface, as four round a new corner."""
    corners, nodes = curved.tets[:, :4], curved.points[curved.tets[elements]]
    quarters = np.repeat(corners[elements, None], 4, axis=1)
    quarters[:, range(4), range(4)] = len(curved.points) + np.arange(len(elements))[:, None]
    return (
        np.vstack([np.delete(corners, elements, axis=0), quarters.reshape(-1, 4)]),
        np.concatenate([np.delete(curved.body, elements), np.repeat(curved.body[elements], 4)]),
        np.vstack([curved.points, nodes[:, 4:].sum(axis=1) / 4 - nodes[:, :4].sum(axis=1) / 8]),
    )


def _bisect(tets: Ints, body: Ints, keys: Ints, nodes: Ints) -> tuple[Ints, Ints]:
    """Cut the edges with these sorted keys at these nodes. Every element takes its edges in the keys' order,
    so that neighbours agree."""
    while len(keys):
        near = np.flatnonzero(np.isin(tets, keys >> 32).any(axis=1))
        own = edge_keys(tets[near][:, TET_EDGES[:, 0]], tets[near][:, TET_EDGES[:, 1]])
        rank = np.where(np.isin(own, keys), np.searchsorted(keys, own), len(keys))
        cut = rank.min(axis=1, initial=len(keys)) < len(keys)
        if not cut.any():
            break
        row, edge, node = near[cut], rank.argmin(axis=1)[cut], nodes[rank.min(axis=1)[cut]]
        halves = tets[row]
        halves[np.arange(len(row)), TET_EDGES[edge, 1]] = node
        tets, body = np.vstack([tets, halves]), np.concatenate([body, body[row]])
        tets[row, TET_EDGES[edge, 0]] = node
    return tets, body
