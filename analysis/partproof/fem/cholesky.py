"""Sparse Cholesky factorisation and solves, front by front, with branches of the tree on separate threads.

A front's arithmetic is the same whichever thread takes it. The dense work is LAPACK's.
"""

from functools import partial
from typing import Any

import numpy as np

from partproof.errors import AnalysisError
from partproof.fem import elimination, lapack, threads
from partproof.fem.blocks import Blocks
from partproof.fem.elimination import Fronts, Plan
from partproof.fem.holds import Operator
from partproof.fem.threads import inner, kernel, summing_kernel
from partproof.mesh.types import Floats, Ints

_WORTH_THREADS = 1e6
"""Entries of the factor."""


def factorise(matrix: Blocks, planned: Plan, precision: Any = np.float32) -> Operator:
    """The inverse of a positive definite matrix, whose pattern must be symmetric.

    The factor is worked out in double precision, and stored in `precision`. Single halves the time of a
    solve, and errs by its rounding times only the root of the matrix's condition number.
    """
    tree = elimination.fronts(matrix, planned)
    pivots, rest = 3 * np.diff(tree.first), 3 * np.diff(tree.starts)
    sizes, entries = pivots + rest, pivots * (pivots + 1) // 2 + pivots * rest
    offsets, count = (
        np.append(0, np.cumsum(entries)),
        threads.count() if entries.sum() > _WORTH_THREADS else 1,
    )
    factor = np.empty(offsets[-1], precision)

    # Moving an entry of a front takes about as long as 30 flops.
    branches, trunk = elimination.share_out(tree, (sizes**3.0 - rest**3.0) / 3 + 30.0 * sizes**2, count)
    heights, top = np.empty(len(sizes), np.int64), 0
    for share in (*branches, trunk):
        top = _pile_up(share, tree, top, heights)
    stack = np.empty(top)

    def eliminate(share: Ints) -> None:
        front = np.empty(sizes[share].max(initial=0) ** 2)
        source = matrix.starts, matrix.columns, matrix.values, planned.order, planned.rank
        if not _eliminate(share, tree, *source, front, stack, heights, factor, offsets):
            raise AnalysisError(
                "The stiffness matrix is singular to rounding error. Look for a piece that hangs by a hair, "
                "or a support that is many orders of magnitude softer than the part."
            )

    threads.together([partial(eliminate, branch) for branch in branches])
    eliminate(trunk)
    return partial(_solve, planned, tree, *elimination.share_out(tree, entries, count), factor, offsets)


def _solve(
    planned: Plan,
    tree: Fronts,
    branches: list[Ints],
    trunk: Ints,
    factor: Floats,
    offsets: Ints,
    load: Floats,
) -> Floats:
    vector = load.take(planned.order, axis=0).astype(float).ravel()
    shared = tree, factor, offsets, vector, np.empty(3 * len(tree.rows))
    threads.together([partial(_forward, branch, *shared) for branch in branches])
    _forward(trunk, *shared)
    _backward(trunk, *shared[:-1])
    threads.together([partial(_backward, branch, *shared[:-1]) for branch in branches])
    return vector.reshape(-1, 3).take(planned.rank, axis=0)


@kernel
def _pile_up(share: Ints, tree: Fronts, floor: int, heights: Ints) -> int:
    """Find each front's update a place on the stack above `floor`, over those of its children, and return the
    most that the stack then holds."""
    top = most = floor
    for f in share:
        child = f - 1
        while child >= tree.eldest[f]:
            top = heights[child] if floor <= heights[child] < top else top
            child = tree.eldest[child] - 1
        rows = tree.starts[f + 1] - tree.starts[f]
        heights[f], top = top, top + 9 * rows * (rows + 1) // 2
        most = max(most, top)
    return most


@kernel
def _eliminate(
    share: Ints,
    tree: Fronts,
    starts: Ints,
    columns: Ints,
    values: Floats,
    order: Ints,
    rank: Ints,
    front: Floats,
    stack: Floats,
    heights: Ints,
    factor: Floats,
    offsets: Ints,
) -> bool:
    """An update is stacked as columns, each from the top of its diagonal block down."""
    place, numbers = np.empty(len(order), np.int64), np.empty(4, np.intc)
    for f in share:
        first, width = tree.first[f], tree.first[f + 1] - tree.first[f]
        rows = tree.rows[tree.starts[f] : tree.starts[f + 1]]
        size = 3 * (width + len(rows))
        for k in range(width + len(rows)):
            place[first + k if k < width else rows[k - width]] = k
        for j in range(size):
            front[j * size + j - j % 3 : (j + 1) * size] = 0.0
        for column in range(width):
            for k in range(starts[order[first + column]], starts[order[first + column] + 1]):
                row = rank[columns[k]]
                if row >= first + column:
                    for j in range(3):
                        for i in range(3):
                            front[(3 * column + j) * size + 3 * place[row] + i] = values[k, j, i]
        child = f - 1
        while child >= tree.eldest[f]:
            _add_update(
                stack[heights[child] :], tree.places[tree.starts[child] : tree.starts[child + 1]], front, size
            )
            child = tree.eldest[child] - 1
        if not lapack.eliminate(front, size, 3 * width, numbers):
            return False
        kept, left = offsets[f], heights[f]
        for j in range(3 * width):
            kept = _copy(front, j * size + j, size - j, factor, kept)
        for j in range(3 * width, size):
            left = _copy(front, j * size + j - j % 3, size - j + j % 3, stack, left)
    return True


@inner
def _copy(source: Floats, start: int, count: int, target: Floats, to: int) -> int:
    for i in range(count):
        target[np.uint64(to + i)] = source[np.uint64(start + i)]
    return to + count


@inner
def _add_update(update: Floats, places: Ints, front: Floats, size: int) -> None:
    read = 0
    for b in range(len(places)):
        for j in range(3):
            column = (3 * places[b] + j) * size
            for a in range(b, len(places)):
                to = column + 3 * places[np.uint64(a)]
                for i in range(3):
                    front[np.uint64(to + i)] += update[np.uint64(read + i)]
                read += 3


@kernel
def _forward(
    share: Ints, tree: Fronts, factor: Floats, offsets: Ints, vector: Floats, passed: Floats
) -> None:
    """Solve L y = `vector` in place. Each front hands what it takes from later rows to its parent."""
    v = np.empty(len(vector))
    for f in share:
        first, pivots = 3 * tree.first[f], 3 * (tree.first[f + 1] - tree.first[f])
        size, p = pivots + 3 * (tree.starts[f + 1] - tree.starts[f]), offsets[f]
        _copy(vector, first, pivots, v, 0)
        v[pivots:size] = 0.0
        child = f - 1
        while child >= tree.eldest[f]:
            for k in range(tree.starts[child], tree.starts[child + 1]):
                for i in range(3):
                    v[np.uint64(3 * tree.places[k] + i)] += passed[np.uint64(3 * k + i)]
            child = tree.eldest[child] - 1
        for j in range(0, pivots, 3):
            q, r = p + size - j, p + 2 * (size - j) - 1
            x = v[j] / factor[p]
            y = (v[j + 1] - factor[p + 1] * x) / factor[q]
            z = (v[j + 2] - factor[p + 2] * x - factor[q + 1] * y) / factor[r]
            vector[first + j], vector[first + j + 1], vector[first + j + 2] = x, y, z
            for i in range(size - j - 3):
                a, b, c = (
                    factor[np.uint64(p + 3 + i)],
                    factor[np.uint64(q + 2 + i)],
                    factor[np.uint64(r + 1 + i)],
                )
                v[np.uint64(j + 3 + i)] -= a * x + b * y + c * z
            p = r + size - j - 2
        _copy(v, pivots, size - pivots, passed, 3 * tree.starts[f])


@summing_kernel
def _backward(share: Ints, tree: Fronts, factor: Floats, offsets: Ints, vector: Floats) -> None:
    """Solve Lᵀ x = `vector` in place."""
    v = np.empty(len(vector))
    for f in share[::-1]:
        first, pivots = 3 * tree.first[f], 3 * (tree.first[f + 1] - tree.first[f])
        size, p = pivots + 3 * (tree.starts[f + 1] - tree.starts[f]), offsets[f + 1]
        for k in range(tree.starts[f + 1] - tree.starts[f]):
            for i in range(3):
                v[np.uint64(pivots + 3 * k + i)] = vector[np.uint64(3 * tree.rows[tree.starts[f] + k] + i)]
        for j in range(pivots - 3, -1, -3):
            p -= 3 * (size - j - 1)
            q, r = p + size - j, p + 2 * (size - j) - 1
            x = y = z = 0.0
            for i in range(size - j - 3):
                known = v[np.uint64(j + 3 + i)]
                x += factor[np.uint64(p + 3 + i)] * known
                y += factor[np.uint64(q + 2 + i)] * known
                z += factor[np.uint64(r + 1 + i)] * known
            z = v[j + 2] = (vector[first + j + 2] - z) / factor[r]
            y = v[j + 1] = (vector[first + j + 1] - y - factor[q + 1] * z) / factor[q]
            v[j] = (vector[first + j] - x - factor[p + 1] * y - factor[p + 2] * z) / factor[p]
        _copy(v, 0, pivots, vector, first)
