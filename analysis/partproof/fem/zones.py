"""How far the disturbance of each singular edge reaches.

The reach is 0.6 of the wall's thickness, much as in the IIW's rule for structural stress at welds. It is cut
wherever it would otherwise hide something real: a narrow face, a small support, a fillet or a hole nearby.
It depends on the geometry, not on the mesh, so that the structural stress converges.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from partproof.fem import graphs
from partproof.fem.locate import nearest
from partproof.fem.restraints import Grip
from partproof.fem.singular import Cause, Singular
from partproof.fem.surface import concave_radii, face_nodes
from partproof.fem.threads import kernel, split
from partproof.mesh.types import Floats, Ints, Mask, Mesh

WALL_REACH = 0.6
REACH = 0.4
"""Of a face's width or a fillet's radius."""
PIECES = 8
"""Straight pieces to a segment, for measuring distance."""


class EdgeDistance:
    """The distance from any point to the nearest singular segment."""

    def __init__(self, mesh: Mesh, segments: Ints) -> None:
        t = np.linspace(0, 1, PIECES + 1)
        shapes = np.column_stack([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)])
        knots = shapes @ mesh.points[segments]
        self.starts, self.spans = knots[:, :-1].reshape(-1, 3), np.diff(knots, axis=1).reshape(-1, 3)
        self.tree = KDTree(self.starts + self.spans / 2, balanced_tree=False)

    def __call__(self, points: Floats, within: float = np.inf) -> tuple[Floats, Ints]:
        """The distances, and the segments. Points well beyond `within` may get an infinite distance."""
        slack = np.linalg.norm(self.spans, axis=1).max()
        rough, piece = nearest(self.tree, points, distance_upper_bound=within + slack)
        piece[np.isinf(rough)] = 0
        offsets, spans = points - self.starts[piece], self.spans[piece]
        along = np.einsum("ni,ni->n", offsets, spans) / np.maximum(
            np.einsum("ni,ni->n", spans, spans), 1e-300
        )
        distances = np.linalg.norm(offsets - np.clip(along, 0, 1)[:, None] * spans, axis=1)
        return np.where(np.isinf(rough), np.inf, distances), piece // PIECES


@dataclass(frozen=True, eq=False)
class Zones:
    measure: EdgeDistance
    distance: Floats
    """(nodes,) to the nearest singular segment."""
    segment: Ints
    reach: Floats
    """(nodes,) a node nearer than this is disturbed."""
    face: Ints
    """The surface as pairs of a face and a node."""
    node: Ints
    readable: Mask
    """Whether the node may take its structural stress from that face."""
    beside: Mask
    """Whether that face borders the singular edge, so that it leads away from it."""

    @property
    def disturbed(self) -> Mask:
        return self.distance < self.reach


def find_zones(mesh: Mesh, singular: Singular, grip: Ints, loaded: Mask) -> Zones:
    """`grip` and `loaded` tell of each surface triangle."""
    creases, measure = singular.creases, EdgeDistance(mesh, singular.creases.nodes)
    distance, segment = np.empty(len(mesh.points)), np.empty(len(mesh.points), int)
    outer = mesh.surface_nodes
    distance[outer], segment[outer] = measure(mesh.points[outer])
    cells, face, node = face_nodes(mesh)
    chain = creases.chain[segment[node]]
    beside = creases.triangles[np.unique(creases.chain, return_index=True)[1]]
    faces = mesh.triangle_face[beside]
    on_side = faces[chain] == face[:, None]
    depth = np.zeros(faces.shape)
    np.maximum.at(depth, chain, on_side * distance[node, None])
    depth = np.maximum(
        depth,
        _region_depths(mesh, 2 * grip + loaded, distance)[beside]
        * _anchoring(singular, grip[beside], loaded[beside]),
    )
    hollow = REACH * concave_radii(mesh)
    sides, overall, readable = _reaches(mesh, singular, depth, hollow[faces], grip[beside], loaded[beside])
    own = np.where(on_side.any(axis=1), np.where(on_side, sides[chain], np.inf).min(axis=1), overall[chain])
    inner = np.setdiff1d(np.arange(len(distance)), outer, assume_unique=True)
    distance[inner], segment[inner] = measure(mesh.points[inner], overall.max())
    reach = overall[creases.chain[segment]]
    np.minimum.at(reach, node, np.minimum(own, hollow[face]))
    usable = ~(on_side & ~readable[chain]).any(axis=1)
    usable[cells[grip > Grip.NORMAL]] = False
    return Zones(measure, distance, segment, reach, face, node, usable, on_side.any(axis=1))


def _anchoring(singular: Singular, grip: Ints, loaded: Mask) -> Mask:
    """For each chain, which of its two faces is the held or loaded one whose rim it is."""
    return (grip > grip.min(axis=1, keepdims=True)) | (loaded & (singular.cause == Cause.LOAD)[:, None])


def _region_depths(mesh: Mesh, kind: Ints, distance: Floats) -> Floats:
    """For each triangle, the depth of the connected region of its `kind`, which may span many faces."""
    keys = kind[:, None].astype(np.int64) * len(mesh.points) + mesh.triangles[:, 3:]
    sides = np.unique(keys, return_inverse=True)[1].reshape(-1, 3)
    region = graphs.components(np.vstack([sides[:, :2], sides[:, 1:]]), sides.max() + 1)[sides[:, 0]]
    depths = np.zeros(region.max() + 1)
    np.maximum.at(depths, region, distance[mesh.triangles].max(axis=1))
    return depths[region]


def _reaches(
    mesh: Mesh, singular: Singular, depth: Floats, hollow: Floats, grip: Ints, loaded: Mask
) -> tuple[Floats, Floats, Mask]:
    """For each chain: the reach on its two faces, the reach elsewhere, and which of the two can be read.

    `depth` is how far each of the faces extends before another singular edge is nearer.
    """
    creases = singular.creases
    lengths = np.linalg.norm(np.subtract(*mesh.points[creases.nodes[:, :2].T]), axis=1)
    # A chain that is short beside its neighbours is nearest to no node, but its own triangles are there.
    beside = graphs.cell_sizes(mesh.points, mesh.triangles[creases.triangles.ravel()]).reshape(-1, 2)
    least = graphs.sum_at(creases.chain, beside, len(depth)) / np.bincount(creases.chain)[:, None]
    depth = np.where(depth > 1e-6 * least, depth, 0.25 * least)
    thickness = _thickness(mesh, singular, lengths)
    sides = np.minimum(np.minimum(WALL_REACH * thickness[:, None], REACH * depth), hollow)
    faces = mesh.triangle_face[creases.triangles[np.unique(creases.chain, return_index=True)[1]]]
    enclosed = _enclosed(mesh, singular, lengths)[faces]
    held = (grip > grip.min(axis=1, keepdims=True)) | (grip > Grip.NORMAL)
    # A low step or a chamfer ends at an outside edge, so its stress has nothing to build on.
    stub = ~enclosed & ~loaded & (grip.max(axis=1, keepdims=True) == 0) & (depth < 0.75 * sides[:, ::-1])
    # A patch on a larger face has its own peak beneath it. An end face is just the section.
    flush = np.bincount(creases.chain, creases.turn + 45)[:, None] < 0
    width = np.minimum(np.where(flush, WALL_REACH, REACH) * depth * np.where(enclosed, 2, 1), hollow)
    small = np.where(held | _anchoring(singular, grip, loaded), width, np.inf)
    sides = np.minimum(sides, small.min(axis=1, keepdims=True))
    readable = ~held & ~(stub & ~stub[:, ::-1])
    overall = np.where(readable, sides, 0).max(axis=1)
    # A line support across a held face has no free side to limit it.
    buried = ~readable.any(axis=1)
    overall[buried] = WALL_REACH * np.where(np.isfinite(thickness), thickness, depth.max(axis=1))[buried]
    return np.where(readable, sides, overall[:, None]), overall, readable


def _enclosed(mesh: Mesh, singular: Singular, lengths: Floats) -> Mask:
    """Whether most of each face's boundary is singular, like the floor of a groove."""
    cells, face, _ = face_nodes(mesh)
    outline = np.bincount(cells.ravel())[cells[:, 3:]] == 1
    corners = mesh.points[mesh.triangles[:, :3]]
    sides = np.linalg.norm(corners - np.roll(corners, -1, axis=1), axis=2)
    boundary = np.bincount(face[cells[:, 0]], (sides * outline).sum(axis=1))
    sharp = np.bincount(
        mesh.triangle_face[singular.creases.triangles].ravel(), lengths.repeat(2), len(boundary)
    )
    return sharp > 0.66 * boundary


def _thickness(mesh: Mesh, singular: Singular, lengths: Floats, rays: int = 7) -> Floats:
    """The thinnest wall at each chain.

    Rays go inward from both its faces, and between them for the heel of an angle, where both run along a
    leg. Of each kind the third shortest counts, so that the chain's ends do not decide.
    """
    chain = singular.creases.chain
    order = np.argsort(chain, kind="stable")
    weights = lengths + 1e-9 * lengths.max(initial=1)
    run = np.cumsum(weights[order] / np.bincount(chain, weights)[chain[order]])
    marks = np.arange(chain.max() + 1)[:, None] + (np.arange(rays) + 0.5) / rays
    chosen = order[np.searchsorted(run, marks)].ravel()
    triangles, corners = singular.creases.triangles[chosen], mesh.points[mesh.triangles[:, :3]]
    ways = -mesh.normals[triangles, 3:].mean(axis=2)
    ways = np.concatenate([ways, ways.mean(axis=1, keepdims=True)], axis=1)
    # The mean of two unit normals is as long as the cosine between it and either of them.
    slants = np.linalg.norm(ways, axis=2, keepdims=True)
    ways = ways / np.maximum(slants, 1e-12)
    on_edge = mesh.points[singular.creases.nodes[chosen, 2]] + 0.02 * lengths[chosen, None] * ways[:, 2]
    origins = np.concatenate([corners[triangles].mean(axis=2), on_edge[:, None]], axis=1).reshape(-1, 3)
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normals = np.cross(a, b)
    squares = np.einsum("ti,ti->t", normals, normals)[:, None]
    planes = np.stack(
        [corners[:, 0], normals, np.cross(b, normals) / squares, np.cross(normals, a) / squares], 1
    )
    found = np.full(len(origins), np.inf)
    split(_cast, len(found), origins, ways.reshape(-1, 3), planes, found, least=50)
    found *= np.maximum(slants.ravel(), 0.5)
    return np.sort(found.reshape(-1, rays, 3), axis=1)[:, 2].min(axis=1)


@kernel
def _cast(start: int, stop: int, origins: Floats, ways: Floats, planes: Floats, found: Floats) -> None:
    """How far each ray runs until it leaves the material."""
    for t in range(len(planes)):
        p = planes[t]
        for r in range(start, stop):
            facing = ways[r, 0] * p[1, 0] + ways[r, 1] * p[1, 1] + ways[r, 2] * p[1, 2]
            x, y, z = origins[r, 0] - p[0, 0], origins[r, 1] - p[0, 1], origins[r, 2] - p[0, 2]
            height = -(x * p[1, 0] + y * p[1, 1] + z * p[1, 2])
            if (facing > 0) & (height > 0) & (height < found[r] * facing):
                run = height / facing
                x, y, z = x + run * ways[r, 0], y + run * ways[r, 1], z + run * ways[r, 2]
                u, v = x * p[2, 0] + y * p[2, 1] + z * p[2, 2], x * p[3, 0] + y * p[3, 1] + z * p[3, 2]
                if min(u, v, 1 - u - v) > -1e-9:
                    found[r] = run
