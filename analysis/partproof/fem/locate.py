"""Finding points in a curved mesh. scikit-fem's own search does not converge on these elements."""

from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from partproof.errors import InputError
from partproof.fem import graphs, threads
from partproof.fem.elements import TRIANGLE
from partproof.fem.threads import inner, kernel, split
from partproof.fem.vectors import cross, dot, minus, row
from partproof.mesh.types import TET_EDGES, Floats, Ints, Mesh
from partproof.values import Vector, spell

SLACK = 0.05
"""How far outside the mesh a point of the true surface may lie, relative to the element's size."""


def nearest(tree: KDTree, points: Floats, k: Any = 1, **options: float) -> tuple[Floats, Ints]:
    """`tree.query` on several threads, in many small shares, since far points take longer."""
    shares = np.array_split(points, 1 + len(points) // 1500)
    found = threads.together([partial(tree.query, share, k, **options) for share in shares])
    distances, indices = zip(*found, strict=True)
    return np.concatenate(distances), np.concatenate(indices)


@graphs.per_mesh
def _surface_tree(mesh: Mesh) -> KDTree:
    return KDTree((TRIANGLE.values @ mesh.points[mesh.triangles]).reshape(-1, 3), balanced_tree=False)


def value_at(mesh: Mesh, field: Floats, point: Vector) -> Floats:
    """A nodal field at one point. A point clearly outside the part is an `InputError`."""
    target = np.array([point])
    reach = np.linalg.norm(mesh.points - target, axis=1)[mesh.tets]
    sizes = graphs.cell_sizes(mesh.points, mesh.tets)
    near = np.flatnonzero(reach.min(axis=1) <= np.maximum(sizes, reach.min()))
    read, distance = _closest(mesh.points, mesh.tets, near[None], target)
    if distance[0] > 1e-9 * sizes[near].min():
        read, distance = min((read, distance), on_surface(mesh, target), key=lambda found: found[1][0])
    if distance[0] > SLACK * np.ptp(mesh.points[read.indices], axis=0).max():
        raise InputError(
            f"The point {spell(point)} lies about {distance[0]:.3g} mm outside the part. "
            "Give a point in the material or on its surface."
        )
    return (read @ field)[0]


def on_surface(mesh: Mesh, points: Floats) -> tuple[sparse.csr_array, Floats]:
    """The (points, nodes) matrix that reads a nodal field at the surface's nearest places, and how far
    each point lies from the surface."""
    points = np.ascontiguousarray(points, float).reshape(-1, 3)

    def search(targets: Floats, count: int) -> tuple[sparse.csr_array, Floats]:
        candidates = nearest(_surface_tree(mesh), targets, min(count, 3 * len(mesh.triangles)))[1] // 3
        return _closest(mesh.points, mesh.triangles, candidates, targets)

    read, distance = search(points, 4)
    nodes = read.indices.reshape(-1, 6)
    size = np.linalg.norm(mesh.points[nodes[:, 0]] - mesh.points[nodes[:, 4]], axis=1)
    unsure = np.flatnonzero(distance > 0.005 * size)
    if len(unsure):
        again, distance[unsure] = search(points[unsure], 24)
        nodes[unsure] = again.indices.reshape(-1, 6)
        read.data.reshape(-1, 6)[unsure] = again.data.reshape(-1, 6)
    return read, distance


def _closest(
    points: Floats, cells: Ints, candidates: Ints, targets: Floats
) -> tuple[sparse.csr_array, Floats]:
    width = cells.shape[1]
    nodes, weights = np.empty((len(targets), width), np.int32), np.empty((len(targets), width))
    distances = np.empty(len(targets))
    inputs = points, cells, np.ascontiguousarray(candidates, np.int64), targets
    split(_search, len(targets), *inputs, nodes, weights, distances, least=500)
    starts = np.arange(0, nodes.size + 1, width, dtype=np.int32)
    return sparse.csr_array((weights.ravel(), nodes.ravel(), starts), (len(targets), len(points))), distances


@kernel
def _search(
    start: int,
    stop: int,
    points: Floats,
    cells: Ints,
    candidates: Ints,
    targets: Floats,
    nodes: Ints,
    weights: Floats,
    distances: Floats,
) -> None:
    """Newton's method in each candidate cell, kept inside the cell."""
    width = cells.shape[1]
    corners = 4 if width == 10 else 3
    share, shapes, work = np.empty(4), np.empty(width), np.empty((5, 3))
    for t in range(start, stop):
        distances[t] = np.inf
        for c in range(candidates.shape[1]):
            cell = cells[candidates[t, c]]
            share[:] = 1 / corners
            for _ in range(12):
                distance = _evaluate(points, cell, share, targets[t], shapes, work)
                if _step(share, corners, work) < 1e-10:
                    break
            if c == 0 or distance < distances[t]:
                distances[t] = distance
                for n in range(width):
                    nodes[t, n], weights[t, n] = cell[n], shapes[n]


@inner
def _evaluate(
    points: Floats, cell: Ints, share: Floats, target: Floats, shapes: Floats, work: Floats
) -> float:
    """Fill `work` with the position's derivative by each barycentric `share`, then the gap to `target`."""
    corners = 4 if len(cell) == 10 else 3
    for i in range(3):
        work[4, i] = target[i]
        for a in range(corners):
            shapes[a] = share[a] * (2 * share[a] - 1)
            work[a, i] = (4 * share[a] - 1) * points[cell[a], i]
            work[4, i] -= shapes[a] * points[cell[a], i]
        for n in range(corners, len(cell)):
            a, b, x = TET_EDGES[n - corners, 0], TET_EDGES[n - corners, 1], points[cell[n], i]
            shapes[n] = 4 * share[a] * share[b]
            work[a, i] += 4 * share[b] * x
            work[b, i] += 4 * share[a] * x
            work[4, i] -= shapes[n] * x
    return np.sqrt(work[4, 0] ** 2 + work[4, 1] ** 2 + work[4, 2] ** 2)


@inner
def _step(share: Floats, corners: int, work: Floats) -> float:
    """Move `share` towards the target, and return how far it moved."""
    a, b, gap = minus(row(work, 1), row(work, 0)), minus(row(work, 2), row(work, 0)), row(work, 4)
    c = minus(row(work, 3), row(work, 0)) if corners == 4 else cross(a, b)
    volume = dot(a, cross(b, c))
    r, s = dot(gap, cross(b, c)) / volume, dot(a, cross(gap, c)) / volume
    t = dot(a, cross(b, gap)) / volume if corners == 4 else 0.0
    change = (-r - s - t, r, s, t)
    total = moved = 0.0
    for k in range(corners):
        total += max(share[k] + change[k], 0.0)
    for k in range(corners):
        new = max(share[k] + change[k], 0.0) / total
        moved, share[k] = moved + abs(new - share[k]), new
    return moved
