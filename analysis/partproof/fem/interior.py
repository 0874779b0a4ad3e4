"""Stress in the volume: at the integration points, recovered at the nodes, and the gap between the two."""

from typing import Any

import numpy as np

from partproof.fem import fitting, graphs
from partproof.fem.elements import TET, TET_FINE, TET_NODES, map_gradients
from partproof.fem.lanes import WIDTH, fill, load, store
from partproof.fem.threads import inner, kernel, split
from partproof.fem.vectors import dot, minus, row
from partproof.mesh.types import TET_EDGES, Floats, Ints, Mesh

RIDGE = 0.02
"""Holds back the quadratic terms of a patch that has too few elements to fix them."""


def _linear(points: Floats) -> Floats:
    return np.vstack([np.ones(points.shape[1]), points]).T


_TO_NODES = _linear(TET_NODES.points) @ np.linalg.inv(_linear(TET.points))
_MASS = 6 * TET_FINE.values.T @ (TET_FINE.weights[:, None] * TET_FINE.values)


class Interior:
    """Patch recovery (Zienkiewicz and Zhu, 1992) on one mesh. `lame` holds λ and μ for each body."""

    def __init__(self, mesh: Mesh, lame: Floats) -> None:
        self.mesh, self.lame = mesh, lame[mesh.tet_body]
        self.tets = mesh.tets.astype(np.int32)
        self.places = (TET.values @ mesh.points.take(mesh.tets, axis=0)).reshape(-1, 3)
        self.patches = graphs.incidence(mesh.tets[:, :4], len(mesh.points))
        self.corners = np.flatnonzero(np.diff(self.patches.indptr))

    def raw(self, displacement: Floats) -> tuple[Floats, Floats]:
        """(elements, 4, 6) the stress at the integration points, and each element's volume."""
        stress, volumes = np.empty((len(self.tets), 4, 6)), np.zeros(len(self.tets))
        inputs = self.mesh.points, self.tets, self.lame, displacement, TET.gradients, TET.weights
        split(_stresses, len(self.tets), *inputs, stress, volumes)
        return stress, volumes

    def recover(self, raw: Floats) -> Floats:
        """(nodes, 6) from a quadratic fitted round each corner node. A middle node takes the mean of two."""
        out = np.zeros((len(self.mesh.points), 2, 6))
        inputs = self.mesh.points, self.tets, self.patches.indptr, self.patches.indices, self.places, raw
        split(_fit_patches, len(self.corners), self.corners, *inputs, out, least=500)
        return (out[:, 0] + out[:, 1]) / 2

    def gaps(self, raw: Floats, recovered: Floats) -> tuple[Floats, Floats]:
        """For each element, the mean square von Mises stress of raw less recovered, and the density of
        that difference's strain energy, doubled."""
        squares = np.empty((len(raw), 2))
        split(_gap_squares, len(raw), self.tets, raw, recovered, _TO_NODES, _MASS, squares)
        deviatoric, pressure = np.maximum(squares, 0).T
        lam, mu = self.lame.T
        return deviatoric, deviatoric / (3 * mu) + pressure / (lam + 2 * mu / 3)


@kernel
def _stresses(
    start: int,
    stop: int,
    points: Floats,
    tets: Ints,
    lame: Floats,
    u: Floats,
    reference: Floats,
    weights: Floats,
    out: Floats,
    volumes: Floats,
) -> None:
    g = np.empty((10, 3))
    for e in range(start, stop):
        for q in range(4):
            volumes[e] += weights[q] * map_gradients(points, tets[e], reference[q], g)
            xx = yy = zz = xy = yz = xz = 0.0
            for n in range(10):
                x, y, z = u[tets[e, n], 0], u[tets[e, n], 1], u[tets[e, n], 2]
                r, s, t = g[n, 0], g[n, 1], g[n, 2]
                xx, yy, zz = xx + x * r, yy + y * s, zz + z * t
                xy, yz, xz = xy + x * s + y * r, yz + y * t + z * s, xz + x * t + z * r
            swell, mu, stress = lame[e, 0] * (xx + yy + zz), lame[e, 1], out[e, q]
            stress[0], stress[1], stress[2] = swell + 2 * mu * xx, swell + 2 * mu * yy, swell + 2 * mu * zz
            stress[3], stress[4], stress[5] = mu * xy, mu * yz, mu * xz


@inner
def _monomials(offset: Any, scale: float, out: Floats) -> None:
    x, y, z = offset[0] * scale, offset[1] * scale, offset[2] * scale
    out[0], out[1], out[2], out[3] = 1.0, x, y, z
    out[4], out[5], out[6], out[7], out[8], out[9] = x * x, y * y, z * z, x * y, y * z, x * z


@kernel
def _fit_patches(
    start: int,
    stop: int,
    corners: Ints,
    points: Floats,
    tets: Ints,
    starts: Ints,
    elements: Ints,
    places: Floats,
    raw: Floats,
    out: Floats,
) -> None:
    system, sample, done = np.empty((10, WIDTH)), np.empty(WIDTH), np.full(len(points), -1)
    for node in corners[start:stop]:
        first, last, centre = starts[node], starts[node + 1], row(points, node)
        square = 0.0
        for k in range(first, last):
            for q in range(4):
                offset = minus(row(places, 4 * elements[k] + q), centre)
                square += dot(offset, offset)
        scale = np.sqrt(4 * (last - first) / square)
        system[:] = 0.0
        for k in range(first, last):
            for q in range(4):
                _monomials(minus(row(places, 4 * elements[k] + q), centre), scale, sample)
                for c in range(6):
                    sample[10 + c] = raw[elements[k], q, c]
                fitting.add_sample(system, sample)
        for a in range(4, 10):
            system[a, a] += RIDGE * 100 / (last - first)
        fitting.solve(system)
        for c in range(6):
            out[node, 0, c] = out[node, 1, c] = system[0, 10 + c]
        for k in range(first, last):
            for edge in range(6):
                e = elements[k]
                one, other, middle = (
                    tets[e, TET_EDGES[edge, 0]],
                    tets[e, TET_EDGES[edge, 1]],
                    tets[e, 4 + edge],
                )
                if (one == node or other == node) and done[middle] != node:
                    done[middle] = node
                    _monomials(minus(row(points, middle), centre), scale, sample)
                    fitting.evaluate(system, sample)
                    for c in range(6):
                        out[middle, 0 if node == min(one, other) else 1, c] = sample[10 + c]


@kernel
def _gap_squares(
    start: int,
    stop: int,
    tets: Ints,
    raw: Floats,
    recovered: Floats,
    to_nodes: Floats,
    mass: Floats,
    out: Floats,
) -> None:
    gap, size = np.zeros((10, WIDTH)), np.empty(WIDTH)
    for e in range(start, stop):
        for n in range(10):
            for c in range(6):
                value = -recovered[tets[e, n], c]
                for q in range(4):
                    value += to_nodes[n, q] * raw[e, q, c]
                gap[n, c] = value
            gap[n, 6] = (gap[n, 0] + gap[n, 1] + gap[n, 2]) / 3
        total = fill(0.0)
        for a in range(10):
            weighted = fill(0.0)
            for b in range(10):
                weighted = weighted + fill(mass[a, b]) * load(gap, b)
            total = total + weighted * load(gap, a)
        store(size, 0, total)
        normal, shear, pressure = size[0] + size[1] + size[2], size[3] + size[4] + size[5], size[6]
        out[e, 0], out[e, 1] = 1.5 * (normal - 3 * pressure) + 3 * shear, pressure
