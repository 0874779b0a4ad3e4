import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from partproof.errors import AnalysisError
from partproof.fem import cholesky, elimination, threads
from partproof.fem.blocks import Blocks


def trusses(nodes, pieces):
    """Separate clouds of points, each tied to its neighbours by bars and to the ground by a weak spring."""
    points = np.random.default_rng(nodes).random((nodes, 3))
    points[:, 0] += 10 * (np.arange(nodes) % pieces)
    ends = KDTree(points).query_pairs(1.6 * (pieces / nodes) ** (1 / 3), output_type="ndarray")
    along = points[ends[:, 1]] - points[ends[:, 0]]
    entries = np.stack([along, -along], axis=1).ravel(), (3 * ends[:, :, None] + np.arange(3)).ravel()
    stretch = sparse.csr_array((*entries, 6 * np.arange(len(ends) + 1)), (len(ends), 3 * nodes))
    return (stretch.T @ stretch + 1e-4 * sparse.eye_array(3 * nodes)).tobsr((3, 3))


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize(("nodes", "pieces"), [(1, 1), (2, 1), (7, 7), (300, 1), (900, 3)])
def test_the_factor_agrees_with_superlu(nodes, pieces, count, monkeypatch):
    monkeypatch.setattr(threads, "count", lambda: count)
    monkeypatch.setattr(cholesky, "_WORTH_THREADS", 0)
    matrix, load = trusses(nodes, pieces), np.random.default_rng(0).standard_normal((nodes, 3))
    blocks, expected = Blocks.of(matrix), spsolve(matrix.tocsc(), load.ravel())
    for precision, error in ((float, 1e-10), (np.float32, 1e-4)):
        found = cholesky.factorise(blocks, elimination.plan(blocks), precision)(load).ravel()
        assert found == pytest.approx(expected, abs=error * np.abs(expected).max())


def test_a_matrix_that_is_not_definite_is_refused():
    blocks = Blocks.of(trusses(300, 1))
    blocks.values[blocks.diagonal()[17], 1, 1] = -1
    with pytest.raises(AnalysisError, match="singular"):
        cholesky.factorise(blocks, elimination.plan(blocks))


def test_wide_blocks_are_cut_up_without_changing_the_product():
    random = np.random.default_rng(0)
    dense = random.standard_normal((12, 18)) * np.kron(random.random((4, 3)) < 0.6, np.ones((3, 6)))
    vector = random.standard_normal((6, 3))
    product = Blocks.of(sparse.bsr_array(dense, blocksize=(3, 6))) @ vector
    assert product.ravel() == pytest.approx(dense @ vector.ravel())
