"""Planning a sparse Cholesky factorisation: the order of the nodes, and the tree of dense fronts.

The method is multifrontal (Liu, SIAM Review 34, 1992). Everything here counts nodes, of three unknowns each.
"""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pymetis

from partproof.fem.blocks import Blocks
from partproof.fem.threads import kernel
from partproof.mesh.types import Floats, Ints


@dataclass(frozen=True, eq=False)
class Plan:
    """An order of elimination in which every branch of the tree is a run of nodes."""

    order: Ints
    rank: Ints
    """The inverse of `order`. The other arrays are by rank."""
    parent: Ints
    counts: Ints
    """The blocks in each column of the factor."""

    @property
    def entries(self) -> float:
        return 9.0 * float(self.counts.sum())

    @property
    def flops(self) -> float:
        return 27 * float(np.square(self.counts, dtype=float).sum())


class Fronts(NamedTuple):
    """Front f eliminates the ranks `first[f] : first[f + 1]`, which changes the later ones in its `rows`."""

    first: Ints
    starts: Ints
    """Where each front's share of `rows` and `places` begins."""
    rows: Ints
    places: Ints
    """Of each of those rows in the parent's front, which has its own ranks first and then its rows."""
    parent: Ints
    eldest: Ints
    """The first front of each one's branch. Its children are f − 1, `eldest[f − 1]` − 1, and so on."""


def plan(matrix: Blocks) -> Plan:
    """By METIS's nested dissection."""
    graph = matrix.pattern()
    graph = (graph + graph.T).tocsr()  # METIS crashes on a pattern that rounding has left lopsided
    graph.setdiag(0)
    graph.eliminate_zeros()
    quick = pymetis.Options(niter=1)  # the default's ten passes save under 2 % of the factor
    found = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices), options=quick)
    order, rank = (np.array(each, np.int64) for each in found)
    parent, counts = _tree(graph.indptr.astype(np.int32), graph.indices.astype(np.int32), order, rank)
    new = _postorder(parent, np.argsort(counts, kind="stable"))
    old = np.argsort(new)
    return Plan(order[old], new[rank], np.append(new, -1)[parent[old]], counts[old])


def fronts(matrix: Blocks, planned: Plan) -> Fronts:
    first = _runs(planned.parent, planned.counts)
    last = first[1:] - 1
    front_of = np.repeat(np.arange(len(last)), np.diff(first))
    starts = np.append(0, np.cumsum(planned.counts[last] - 1))
    parent = np.append(front_of, -1)[planned.parent[last]]
    rows, places = np.zeros((2, starts[-1]), np.int64)
    tree = Fronts(first, starts, rows, places, parent, np.arange(len(last)))
    _fill_in(matrix.starts, matrix.columns, planned.order, planned.rank, front_of, tree)
    return tree


def share_out(tree: Fronts, work: Floats, threads: int) -> tuple[list[Ints], Ints]:
    """Whole branches for each thread, and the trunk that waits for them, such that `work` ends soonest."""
    running = np.append(0, np.cumsum(work))
    branch = running[1:] - running[tree.eldest]
    roots, trunk = np.flatnonzero(tree.parent < 0).tolist(), list[int]()
    tries: list[tuple[float, list[list[int]], list[int]]] = []
    while roots and len(tries) < 16 * (threads - 1) + 1:
        roots.sort(key=lambda root: -branch[root])
        shares: list[tuple[float, list[int]]] = [(0.0, []) for _ in range(threads)]
        for root in roots:
            heapq.heapreplace(shares, (shares[0][0] + branch[root], [*shares[0][1], root]))
        tries.append((max(shares)[0] + work[trunk].sum(), [each for _, each in shares if each], [*trunk]))
        trunk.append(roots.pop(0))
        roots.extend(np.flatnonzero(tree.parent == trunk[-1]).tolist())
    _, chosen, trunk = min(tries)
    branches = [np.concatenate([np.arange(tree.eldest[r], r + 1) for r in sorted(each)]) for each in chosen]
    return branches, np.array(sorted(trunk), np.int64)


@kernel
def _tree(starts: Ints, columns: Ints, order: Ints, rank: Ints) -> tuple[Ints, Ints]:
    """Each column's parent and its blocks, by climbing the tree from each row's entries."""
    size = len(order)
    parent, seen, counts = np.full(size, -1), np.full(size, -1), np.full(size, 1)
    for row in range(size):
        seen[row] = row
        for k in range(starts[order[row]], starts[order[row] + 1]):
            column = rank[columns[k]]
            while column < row and seen[column] != row:
                seen[column] = row
                counts[column] += 1
                if parent[column] < 0:
                    parent[column] = row
                column = parent[column]
    return parent, counts


@kernel
def _postorder(parent: Ints, rising: Ints) -> Ints:
    """New numbers that put each column straight after its branch, with its children in the order `rising`."""
    count = len(parent)  # the extra last entries, at −1, stand for the parent of the roots
    size, used, start = np.full(count + 1, 1), np.full(count + 1, 0), np.full(count + 1, 0)
    for column in range(count):
        size[parent[column]] += size[column]
    for column in rising:
        start[column] = used[parent[column]]
        used[parent[column]] += size[column]
    for column in range(count - 1, -1, -1):
        start[column] += start[parent[column]]
    for column in range(count):
        start[column] += size[column] - 1
    return start[:count]


@kernel
def _runs(parent: Ints, counts: Ints) -> Ints:
    """Where each front begins. A column joins the one before it if few zeros have to be stored for that."""
    first, found, zeros = np.full(len(parent) + 1, 0), 0, 0
    for column in range(1, len(parent)):
        width = column - first[found]
        zeros += width * (counts[column] - counts[column - 1] + 1)
        allowed = (0.3 if width < 3 else 0.06) * (width + 1) * (counts[column] + width / 2)
        if parent[column - 1] != column or zeros > allowed:
            found, zeros = found + 1, 0
            first[found] = column
    first[found + 1] = len(parent)
    return first[: found + 2]


@kernel
def _fill_in(starts: Ints, columns: Ints, order: Ints, rank: Ints, front_of: Ints, tree: Fronts) -> None:
    """Complete `rows`, `places` and `eldest`."""
    count, eldest = len(tree.parent), tree.eldest
    seen, used = np.full(count, -1), np.full(count, 0)
    for row in range(len(order)):
        home = front_of[row]
        for k in range(starts[order[row]], starts[order[row] + 1]):
            front = front_of[rank[columns[k]]]
            while front < home and seen[front] != row:
                above, here = tree.parent[front], tree.starts[front] + used[front]
                place = tree.first[above + 1] - tree.first[above] + used[above] - (seen[above] == row)
                if above == home:
                    place = row - tree.first[home]
                tree.rows[here], tree.places[here] = row, place
                seen[front], used[front] = row, used[front] + 1
                front = above
    for front in range(count):
        if tree.parent[front] >= 0:
            eldest[tree.parent[front]] = min(eldest[tree.parent[front]], eldest[front])
