"""Facts about a mesh's faces that several steps need."""

import numpy as np

from partproof.fem.graphs import per_mesh
from partproof.mesh.types import Floats, Ints, Mesh


@per_mesh
def face_nodes(mesh: Mesh) -> tuple[Ints, Ints, Ints]:
    """Number the pairs of a face and one of its nodes: the triangles in these numbers, each pair's face,
    and its node."""
    keys = mesh.triangle_face[:, None].astype(np.int64) * len(mesh.points) + mesh.triangles
    pairs, cells = np.unique(keys, return_inverse=True)
    return cells.reshape(-1, 6), *np.divmod(pairs, len(mesh.points))


@per_mesh
def concave_radii(mesh: Mesh) -> Floats:
    """Each face's typical radius where it is hollow; infinite for a flat or convex face."""
    ends, normals = mesh.points[mesh.triangles[:, :3]], mesh.normals[:, :3]
    chords, swings = ends[:, [1, 2, 0]] - ends, normals[:, [1, 2, 0]] - normals
    bends = -np.einsum("tsi,tsi->ts", chords, swings) / np.einsum("tsi,tsi->ts", chords, chords)
    sharpest = np.maximum(bends.max(axis=1), 1e-30)
    order = np.lexsort((sharpest, mesh.triangle_face))
    counts = np.bincount(mesh.triangle_face)
    return 1 / sharpest[order[np.minimum(np.cumsum(counts) - counts + 3 * counts // 4, len(order) - 1)]]
