"""Which cells meet at which nodes, and sums over them."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from partproof.fem.threads import kernel
from partproof.fem.vectors import dot, minus, row
from partproof.mesh.types import TET_EDGES, Floats, Ints, Mesh

_Fact = TypeVar("_Fact")


def per_mesh(function: Callable[[Mesh], _Fact]) -> Callable[[Mesh], _Fact]:
    """Work a fact out once, and keep it as long as its mesh lives. Callers must not change it."""
    known: WeakKeyDictionary[Mesh, _Fact] = WeakKeyDictionary()

    @wraps(function)
    def remembered(mesh: Mesh) -> _Fact:
        if mesh not in known:
            known[mesh] = function(mesh)
        return known[mesh]

    return remembered


def incidence_by_cell(cells: Ints, nodes: int) -> sparse.csr_array:
    """The (cells, nodes) matrix with a one wherever a cell uses a node."""
    starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
    rows = np.ones(cells.size, np.float32), cells.ravel().astype(np.int32), starts
    return sparse.csr_array(rows, shape=(len(cells), nodes))


def incidence(cells: Ints, nodes: int) -> sparse.csr_array:
    """The same as (nodes, cells)."""
    return incidence_by_cell(cells, nodes).T.tocsr()


def sum_at(index: Ints, values: Floats, length: int) -> Floats:
    """Add each of `values` to the row that `index` names. `values` may have further axes."""
    tail = values.shape[index.ndim :]
    flat = values.reshape(index.size, int(np.prod(tail)))
    return (incidence_by_cell(index.reshape(-1, 1), length).T @ flat).reshape(length, *tail)


def mean_at_nodes(cells: Ints, values: Floats, nodes: int) -> Floats:
    """At each node, the mean of the `values` (cells, ...) of the cells that use it; zero if none does."""
    sums = incidence_by_cell(cells, nodes).T @ values
    return (sums.T / np.maximum(np.bincount(cells.ravel(), minlength=nodes), 1)).T


def renumber(nodes: Ints) -> tuple[Ints, Ints]:
    """The nodes that occur, in order, and the same array as places among them."""
    used = np.bincount(nodes.ravel()) > 0
    return np.flatnonzero(used), (np.cumsum(used) - 1)[nodes]


def components(pairs: Ints, nodes: int) -> Ints:
    """A label for each node, shared by all that the (n, 2) `pairs` connect."""
    graph = sparse.coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(nodes, nodes))
    return connected_components(graph, directed=False)[1]


def cell_sizes(points: Floats, cells: Ints) -> Floats:
    """The mean edge length of each triangle or tetrahedron."""
    sizes = np.zeros(len(cells))
    _add_sides(points, np.ascontiguousarray(cells, np.int32), sizes)
    return sizes


@kernel
def _add_sides(points: Floats, cells: Ints, sizes: Floats) -> None:
    count = 6 if cells.shape[1] == 10 else 3
    for c in range(len(cells)):
        for k in range(count):
            side = minus(row(points, cells[c, TET_EDGES[k, 0]]), row(points, cells[c, TET_EDGES[k, 1]]))
            sizes[c] += np.sqrt(dot(side, side)) / count


@per_mesh
def node_sizes(mesh: Mesh) -> Floats:
    """The element size round each node: on the surface, that of the triangles."""
    count = len(mesh.points)
    outer = mean_at_nodes(mesh.triangles, cell_sizes(mesh.points, mesh.triangles), count)
    return np.where(outer > 0, outer, mean_at_nodes(mesh.tets, cell_sizes(mesh.points, mesh.tets), count))
