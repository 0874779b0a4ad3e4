"""The stiffness of a mesh, applied element by element.

Its matrix is never formed. That would take five times the memory, and reading it takes longer than working
out the forces of sixteen elements at once.
"""

from copy import copy
from typing import Any

import numpy as np
from scipy import sparse

from partproof.fem.elements import TET, invert_map
from partproof.fem.lanes import WIDTH, fill, load, store
from partproof.fem.threads import inner, kernel, split
from partproof.fem.vectors import minus, plus
from partproof.mesh.types import Floats, Ints

_BATCHES_A_GROUP = 64
_LAME = 36
_ROWS = _LAME + 2
"""Of a batch's table: the inverse map at four points, each times the root of its volume, then λ and μ."""


class Stiffness:
    """`lame` holds each element's λ and μ. `springs` is a matrix to add, with three rows a node.

    Elements that are near in space should be near in `tets`.
    """

    def __init__(self, points: Floats, tets: Ints, lame: Floats, springs: sparse.coo_array | None) -> None:
        self.points, self.tets, self.lame, self.springs = points, tets, lame, springs
        self.nodes = len(points)
        # Each group of elements adds to rows of its own, so no sum depends on which thread ran first.
        self._rows, self._shared = _private_rows(tets, self.nodes)
        self._groups = -(-len(tets) // (WIDTH * _BATCHES_A_GROUP))
        self._reference = TET.gradients
        self._table = np.zeros((-(-len(tets) // WIDTH), _ROWS, WIDTH))
        blocks = np.zeros((self.nodes + len(self._shared), 9))
        inputs = points, tets, self._rows, lame, TET.gradients, TET.weights
        split(_tabulate, self._groups, *inputs, self._table, blocks, least=2)
        self.diagonal = self._merged(blocks).reshape(-1, 3, 3)
        """(nodes, 3, 3) the blocks on the diagonal."""
        if springs is not None:
            self.diagonal += springs.diagonal().reshape(-1, 3, 1) * np.eye(3)

    def single(self) -> "Stiffness":
        """The same for vectors in single precision."""
        other = copy(self)
        other._table, other._reference = self._table.astype(np.float32), self._reference.astype(np.float32)
        return other

    def __matmul__(self, motion: Floats) -> Floats:
        """The (nodes, 3) forces that hold this displacement."""
        motion = np.ascontiguousarray(motion, self._table.dtype)
        forces: Floats = np.zeros((self.nodes + len(self._shared), 3), motion.dtype)
        inputs = self.tets, self._rows, self._table, self._reference, motion
        split(_add_forces, self._groups, *inputs, forces, least=3)
        forces = self._merged(forces)
        if self.springs is not None:
            forces += (self.springs @ motion.ravel()).reshape(-1, 3)
        return forces

    def _merged(self, sums: Floats) -> Floats:
        _merge(self._shared, sums)
        return sums[: self.nodes]


@kernel
def _private_rows(tets: Ints, nodes: int) -> tuple[Ints, Ints]:
    """The row to which each element's nodes add, and the node of each row beyond the first `nodes`."""
    rows, shared, extra = np.empty(tets.shape, np.uint32), np.empty(tets.size, np.uint32), 0
    group, row = np.full(nodes, -1), np.arange(nodes)
    for e in range(len(tets)):
        ours = e // (WIDTH * _BATCHES_A_GROUP)
        for n in range(10):
            node = tets[e, n]
            if 0 <= group[node] < ours:
                row[node], shared[extra] = nodes + extra, node
                extra += 1
            group[node], rows[e, n] = ours, row[node]
    return rows, shared[:extra].copy()


@kernel
def _merge(shared: Ints, sums: Floats) -> None:
    nodes = len(sums) - len(shared)
    for k in range(len(shared)):
        for i in range(sums.shape[1]):
            sums[shared[k], i] += sums[nodes + k, i]


@kernel
def _tabulate(
    start: int,
    stop: int,
    points: Floats,
    tets: Ints,
    rows: Ints,
    lame: Floats,
    reference: Floats,
    weights: Floats,
    table: Floats,
    diagonal: Floats,
) -> None:
    size, squares = WIDTH * _BATCHES_A_GROUP, np.empty((10, 6))
    for e in range(start * size, min(stop * size, len(tets))):
        batch, lane, lam, mu = e // WIDTH, e % WIDTH, lame[e, 0], lame[e, 1]
        table[batch, _LAME, lane], table[batch, _LAME + 1, lane] = lam, mu
        squares[:] = 0.0
        for q in range(4):
            jacobian, m = invert_map(points, tets[e], reference[q])
            root = np.sqrt(weights[q] * abs(jacobian))
            for k in range(9):
                table[batch, 9 * q + k, lane] = root * m[k]
            for n in range(10):
                r, s, t = root * reference[q, n, 0], root * reference[q, n, 1], root * reference[q, n, 2]
                x, y = r * m[0] + s * m[3] + t * m[6], r * m[1] + s * m[4] + t * m[7]
                z = r * m[2] + s * m[5] + t * m[8]
                for k, product in enumerate((x * x, y * y, z * z, x * y, y * z, x * z)):
                    squares[n, k] += product
        for n in range(10):
            trace = mu * (squares[n, 0] + squares[n, 1] + squares[n, 2])
            for k, place in enumerate((0, 3, 5, 3, 1, 4, 5, 4, 2)):
                diagonal[rows[e, n], k] += (lam + mu) * squares[n, place] + (trace if place < 3 else 0.0)


@kernel
def _add_forces(
    start: int, stop: int, tets: Ints, rows: Ints, table: Floats, reference: Floats, u: Floats, out: Floats
) -> None:
    nodal, flux = np.zeros((10, 3, WIDTH), u.dtype), np.empty((36, WIDTH), u.dtype)
    for batch in range(start * _BATCHES_A_GROUP, min(stop * _BATCHES_A_GROUP, len(table))):
        first = np.uint64(batch * WIDTH)
        lanes = np.uint64(min(WIDTH, len(tets) - batch * WIDTH))
        for lane in range(lanes):
            for n in range(10):
                node = np.uint32(tets[first + lane, n])
                nodal[n, 0, lane], nodal[n, 1, lane], nodal[n, 2, lane] = u[node, 0], u[node, 1], u[node, 2]
        _gradients(reference, nodal, flux)
        _stress(table, batch * _ROWS, flux)
        _divergence(reference, flux, nodal)
        for lane in range(lanes):
            for n in range(10):
                row = rows[first + lane, n]
                out[row, 0] += nodal[n, 0, lane]
                out[row, 1] += nodal[n, 1, lane]
                out[row, 2] += nodal[n, 2, lane]


@inner
def _gradients(reference: Floats, nodal: Floats, flux: Floats) -> None:
    """Row 9q + 3k + i of `flux` gets ∂uᵢ/∂ξₖ at point q. Working from the first node's motion keeps the
    digits that a large rigid motion would take."""
    origin, zero = _vector(nodal, 0), fill(nodal.dtype.type(0))
    for n in range(1, 10):
        _put(nodal, 3 * n, minus(_vector(nodal, 3 * n), origin))
    for q in range(4):
        r = s = t = (zero, zero, zero)
        for n in range(1, 10):
            moved = _vector(nodal, 3 * n)
            r = plus(r, fill(reference[q, n, 0]), moved)
            s = plus(s, fill(reference[q, n, 1]), moved)
            t = plus(t, fill(reference[q, n, 2]), moved)
        _put(flux, 9 * q, r)
        _put(flux, 9 * q + 3, s)
        _put(flux, 9 * q + 6, t)


@inner
def _stress(table: Floats, first: int, flux: Floats) -> None:
    """Turn each gradient in `flux` into the force through the reference coordinate's surface."""
    lam, mu, zero = load(table, first + _LAME), load(table, first + _LAME + 1), fill(flux.dtype.type(0))
    for q in range(4):
        x = y = z = (zero, zero, zero)
        for k in range(9 * q, 9 * q + 9, 3):
            (a, b, c), along = _vector(table, first + k), _vector(flux, k)
            x, y, z = plus(x, a, along), plus(y, b, along), plus(z, c, along)
        swell, twice = lam * (x[0] + y[1] + z[2]), mu + mu
        xx, yy, zz = swell + twice * x[0], swell + twice * y[1], swell + twice * z[2]
        xy, yz, xz = mu * (x[1] + y[0]), mu * (y[2] + z[1]), mu * (x[2] + z[0])
        for k in range(9 * q, 9 * q + 9, 3):
            a, b, c = _vector(table, first + k)
            _put(flux, k, (a * xx + b * xy + c * xz, a * xy + b * yy + c * yz, a * xz + b * yz + c * zz))


@inner
def _divergence(reference: Floats, flux: Floats, nodal: Floats) -> None:
    zero = fill(flux.dtype.type(0))
    for n in range(5):  # two nodes at a time keep the multipliers busy
        one = other = (zero, zero, zero)
        for q in range(4):
            for k in range(3):
                force = _vector(flux, 9 * q + 3 * k)
                one = plus(one, fill(reference[q, n, k]), force)
                other = plus(other, fill(reference[q, n + 5, k]), force)
        _put(nodal, 3 * n, one)
        _put(nodal, 3 * n + 15, other)


@inner
def _vector(array: Floats, row: int) -> Any:
    return load(array, row), load(array, row + 1), load(array, row + 2)


@inner
def _put(array: Floats, row: int, vector: Any) -> None:
    store(array, row, vector[0])
    store(array, row + 1, vector[1])
    store(array, row + 2, vector[2])
