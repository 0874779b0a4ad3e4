"""Where line segments first meet a set of triangles."""

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from partproof.mesh.boxes import LEAF, Floats, arrange

_MARGIN = 1e-7  # of a segment's length: meeting at its very ends does not count


def first_hits(corners: Floats, starts: Floats, steps: Floats) -> tuple[Floats, NDArray[np.integer]]:
    """For each segment start + t · step, the least t in (0, 1) on a triangle, and which; or 1 and −1."""
    order, low, high = arrange(corners.min(axis=1), corners.max(axis=1))
    starts, steps = np.ascontiguousarray(starts), np.ascontiguousarray(steps)
    inverse = 1 / np.where(steps == 0, 1e-100, steps)
    t, hit = _trace(low, high, np.ascontiguousarray(corners[order]), starts, steps, inverse)
    return t, np.where(hit < 0, -1, order[hit])


@njit(cache=True)
def _trace(
    low: Floats, high: Floats, corners: Floats, starts: Floats, steps: Floats, inverse: Floats
) -> tuple[Floats, NDArray[np.integer]]:
    leaves = len(low) // 2
    nearest, hit = np.empty(len(starts)), np.empty(len(starts), np.int64)
    for ray in range(len(starts)):
        nearest[ray], hit[ray], node = 1 - _MARGIN, -1, 1
        while node > 0:
            enter, leave = 0.0, nearest[ray]
            for axis in range(3):
                a = (low[node, axis] - starts[ray, axis]) * inverse[ray, axis]
                b = (high[node, axis] - starts[ray, axis]) * inverse[ray, axis]
                enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
            if enter <= leave + _MARGIN:
                if node < leaves:
                    node *= 2
                    continue
                for triangle in range(LEAF * (node - leaves), LEAF * (node - leaves + 1)):
                    t = _meet(corners, triangle, starts, steps, ray)
                    if _MARGIN < t < nearest[ray]:
                        nearest[ray], hit[ray] = t, triangle
            while node & 1:
                node >>= 1
            node += node > 0
    return nearest, hit


@register_jitable
def _meet(corners: Floats, i: int, starts: Floats, steps: Floats, ray: int) -> float:
    """Solve start + t · step = a + u (b − a) + v (c − a) by Cramer's rule; −1 if there is no crossing."""
    x, y, z = corners[i, 0, 0], corners[i, 0, 1], corners[i, 0, 2]
    bx, by, bz = corners[i, 1, 0] - x, corners[i, 1, 1] - y, corners[i, 1, 2] - z
    cx, cy, cz = corners[i, 2, 0] - x, corners[i, 2, 1] - y, corners[i, 2, 2] - z
    sx, sy, sz = starts[ray, 0] - x, starts[ray, 1] - y, starts[ray, 2] - z
    dx, dy, dz = steps[ray, 0], steps[ray, 1], steps[ray, 2]
    nx, ny, nz = by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx
    det = -(dx * nx + dy * ny + dz * nz)
    if det * det <= 1e-12 * (nx * nx + ny * ny + nz * nz) * (dx * dx + dy * dy + dz * dz):
        return -1.0
    px, py, pz = sy * dz - sz * dy, sz * dx - sx * dz, sx * dy - sy * dx
    u, v = (cx * px + cy * py + cz * pz) / det, -(bx * px + by * py + bz * pz) / det
    if min(u, v, 1 - u - v) < -1e-9:
        return -1.0
    return (sx * nx + sy * ny + sz * nz) / det
