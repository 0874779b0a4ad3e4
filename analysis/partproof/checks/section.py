"""How large a body is, in measures that depend on neither its place nor its attitude."""

from collections.abc import Callable

import numpy as np

from partproof.mesh.types import Floats, Mesh
from partproof.model.material import Material

_SAMPLES = 300
_SLACK = 1.01
"""A measured thickness this little over a size limit is taken to be the limit itself."""


def thickness(mesh: Mesh, body: int) -> float:
    """The diameter of the largest ball inside the body: a bar's diameter, or a plate's thickness.

    A ball that touches the surface at a sample point is shrunk until it holds no other. Faces that are
    bonded to another body do not stop it, so it is also kept within the body's least width.
    """
    from scipy.spatial import KDTree

    from partproof.fem import locate

    own = mesh.node_body[mesh.triangles[:, 0]] == body
    points = mesh.points[mesh.node_body == body]
    least = float(np.ptp(points @ moments(mesh, body)[2][:, 0]))
    if not own.any():
        return least
    triangles, normals = mesh.triangles[own], mesh.normals[own]
    a, b, c = np.moveaxis(mesh.points[triangles[:, :3]], 1, 0)
    area = np.cumsum(np.linalg.norm(np.cross(b - a, c - a), axis=1))
    picks = np.searchsorted(area, (np.arange(_SAMPLES) + 0.5) / _SAMPLES * area[-1])
    side = 3 + np.arange(_SAMPLES) % 3
    start, normal = mesh.points[triangles[picks, side]], normals[picks, side]
    tree = KDTree(mesh.points[np.unique(triangles)], leafsize=64)
    radius = np.full(_SAMPLES, least)
    _shrink(radius, start, normal, lambda centres: tree.data[tree.query(centres)[1]])
    # A ball still bulges between the nodes of a coarse mesh.
    _shrink(radius, start, normal, lambda centres: locate.on_surface(mesh, centres)[0] @ mesh.points)
    return min(2 * float(radius.max()), least)


def _shrink(radius: Floats, start: Floats, normal: Floats, nearest: Callable[[Floats], Floats]) -> None:
    """Shrink each ball that touches at `start` until the point `nearest` to its centre is no longer inside
    it."""
    moving = np.arange(len(radius))
    for _ in range(20):
        centres = start[moving] - radius[moving, None] * normal[moving]
        touched = nearest(centres)
        holds = np.linalg.norm(touched - centres, axis=1) < 0.995 * radius[moving]
        moving, chord = moving[holds], (start[moving] - touched)[holds]
        if not len(moving):
            return
        radius[moving] = (chord**2).sum(axis=1) / (2 * (chord * normal[moving]).sum(axis=1))


def volumes(corners: Floats) -> Floats:
    """Of straight tetrahedra with these (elements, 4, 3) corners."""
    edges = corners[:, 1:] - corners[:, :1]
    return np.abs((np.cross(edges[:, 0], edges[:, 1]) * edges[:, 2]).sum(axis=1)) / 6


def moments(mesh: Mesh, body: int) -> tuple[Floats, Floats, Floats]:
    """The body's centroid, its principal variances of position (least first) and their axes (columns)."""
    corners = mesh.points[mesh.tets[mesh.tet_body == body, :4]]
    origin = corners[0, 0].copy()
    corners = corners - origin
    weights = volumes(corners)
    weights /= weights.sum()
    sums = corners.sum(axis=1)
    centroid = weights @ sums / 4
    flat = corners.reshape(-1, 3)
    second = ((flat.T * np.repeat(weights, 4)) @ flat + (sums.T * weights) @ sums) / 20
    variances, axes = np.linalg.eigh(second - np.outer(centroid, centroid))
    return centroid + origin, variances, axes


def girth(mesh: Mesh, body: int) -> float:
    """The diameter of the round bar whose section spreads as widely as the body does across its length.

    It is 1.15 √(b h) for a rectangular bar, and more than the outer diameter for a tube.
    """
    variances = moments(mesh, body)[1]
    return 4 * float(max(variances[0] * variances[1], 0.0)) ** 0.25


def is_thicker(material: Material, size: float) -> bool:
    """Whether stock of this size is thicker than the material's strengths are stated for."""
    return bool(material.sections) and size > _SLACK * material.sections[0][0]


def is_off_table(material: Material, size: float) -> bool:
    return bool(material.sections) and size > _SLACK * material.sections[-1][0]


def weakening(material: Material, size: float) -> float:
    """The stated strength over that of stock of this size, or of the thickest listed. At least 1."""
    stated = material.sections[0]
    row = next((row for row in material.sections if size <= _SLACK * row[0]), material.sections[-1])
    return max(1.0, stated[1] / row[1], stated[2] / row[2])
