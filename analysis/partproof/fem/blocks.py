"""Sparse matrices of 3×3 blocks, one block row a node."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from partproof.fem.threads import inner, kernel, split
from partproof.mesh.types import Floats, Ints


@dataclass(frozen=True, eq=False)
class Blocks:
    """Compressed rows, with the columns of each row in rising order."""

    starts: Ints
    columns: Ints
    values: Floats
    """(blocks, 3, 3)"""

    @classmethod
    def zeros(cls, pattern: sparse.csr_array) -> "Blocks":
        # The pattern is symmetric, and transposing sorts it in linear time.
        ordered = pattern.tocsc()
        starts, columns = ordered.indptr.astype(np.int32), ordered.indices.astype(np.int32)
        return cls(starts, columns, np.zeros((len(columns), 3, 3)))

    @classmethod
    def of(cls, matrix: sparse.bsr_array) -> "Blocks":
        """From blocks whose sides are multiples of three. Blocks of zeros are kept."""
        high, wide = (side // 3 for side in matrix.blocksize)
        pieces = matrix.data.reshape(-1, high, 3, wide, 3).transpose(0, 1, 3, 2, 4).reshape(-1, 3, 3)
        numbers = np.arange(1, len(pieces) + 1).reshape(-1, high, wide)
        shape = matrix.shape[0] // 3, matrix.shape[1] // 3
        rows = sparse.bsr_array((numbers, matrix.indices, matrix.indptr), shape).tocsr().sorted_indices()
        return cls(rows.indptr.astype(np.int32), rows.indices.astype(np.int32), pieces[rows.data - 1])

    @property
    def nodes(self) -> int:
        return len(self.starts) - 1

    @property
    def rows(self) -> Ints:
        return np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.starts))

    def pattern(self) -> sparse.csr_array:
        ones = np.ones(len(self.columns), np.float32)
        return sparse.csr_array((ones, self.columns, self.starts), shape=(self.nodes, self.nodes))

    def find(self, rows: Ints, columns: Ints) -> Ints:
        """Where these blocks are stored."""
        return _find_all(self.starts, self.columns, rows.astype(np.int32), columns.astype(np.int32))

    def diagonal(self) -> Ints:
        return self.find(np.arange(self.nodes), np.arange(self.nodes))

    def single(self) -> "Blocks":
        return replace(self, values=self.values.astype(np.float32))

    def to_scipy(self) -> sparse.bsr_array:
        return sparse.bsr_array((self.values, self.columns, self.starts), shape=(3 * self.nodes,) * 2)

    def __matmul__(self, vector: Floats) -> Floats:
        """The product with an array of three columns and the same precision."""
        out = np.empty((self.nodes, 3), vector.dtype)
        split(_multiply, self.nodes, self.starts, self.columns, self.values, vector, out)
        return out


@inner
def position(starts: Ints, columns: Ints, row: int, column: int) -> int:
    low, span = starts[row], starts[row + 1] - starts[row]
    while span > 1:
        half = span // 2
        low += half if columns[low + half] <= column else 0
        span -= half
    return low


@kernel
def _find_all(starts: Ints, columns: Ints, rows: Ints, wanted: Ints) -> Ints:
    found = np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        found[i] = position(starts, columns, rows[i], wanted[i])
    return found


@kernel
def _multiply(start: int, stop: int, starts: Ints, columns: Ints, a: Floats, v: Floats, out: Floats) -> None:
    for row in range(start, stop):
        x = y = z = a.dtype.type(0)
        # Unsigned indices spare the test for negative ones.
        k, end = np.uint64(starts[row]), np.uint64(starts[row + 1])
        while k < end:
            column = np.uint32(columns[k])
            p, q, r = v[column, 0], v[column, 1], v[column, 2]
            x += a[k, 0, 0] * p + a[k, 0, 1] * q + a[k, 0, 2] * r
            y += a[k, 1, 0] * p + a[k, 1, 1] * q + a[k, 1, 2] * r
            z += a[k, 2, 0] * p + a[k, 2, 1] * q + a[k, 2, 2] * r
            k += np.uint64(1)
        out[row, 0], out[row, 1], out[row, 2] = x, y, z
