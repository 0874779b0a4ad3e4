import cadquery as cq
import numpy as np
import pytest
import skfem
from scipy import sparse
from scipy.sparse.linalg import spsolve
from skfem.models.elasticity import linear_elasticity

import partproof as pp
from partproof.fem import coarse, solver, threads
from partproof.fem.analysis import restraints_of
from partproof.fem.assembly import assemble
from partproof.fem.elements import lame
from partproof.fem.equilibrium import Structure
from partproof.fem.holds import Holds
from partproof.fem.loading import apply_loads
from partproof.mesh import jacobian
from partproof.mesh.generate import generate
from partproof.mesh.geometry import prepare
from partproof.mesh.types import TET_EDGES
from tests.shapes import NU, STEEL, E, bar, cantilever, quarter_tube


def structure(study, size):
    geometry = prepare(study)
    mesh = generate(geometry, size=size)
    return Structure(mesh, lame(geometry.materials), restraints_of(study, geometry, mesh))


@pytest.fixture(scope="module")
def tube():
    """Curved elements, a skew support and two links."""
    supports = [pp.Pin(pp.cylinder(20)), pp.Link(">Z", (1, 2, 0)), pp.Fixed("<X", "x")]
    return structure(pp.Study(quarter_tube(10, 20, 15), STEEL, supports, {"a": [pp.Pressure(">Z", 1)]}), 5)


@pytest.fixture(scope="module")
def bedded():
    """Springs beside held directions."""
    supports = [pp.Elastic("<Z", (2e5, 3e5, 4e5)), pp.Sliding("<X")]
    return structure(pp.Study(quarter_tube(10, 20, 15), STEEL, supports, {"a": [pp.Pressure(">Z", 1)]}), 5)


def scikit_fem(stiffness):
    """Its `linear_elasticity`, and our springs."""
    points, tets = stiffness.points, stiffness.tets
    mesh = skfem.MeshTet2(points.T.copy(), tets.T.copy())
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTetP2()), intorder=2)
    theirs = linear_elasticity(*lame([STEEL])[0]).assemble(basis)
    order = np.empty(3 * len(points), int)
    order[(3 * tets[:, :, None] + np.arange(3)).ravel()] = basis.element_dofs.T.ravel()
    return sparse.csr_array(theirs[order][:, order] + (0 if stiffness.springs is None else stiffness.springs))


@pytest.mark.parametrize("which", ["tube", "bedded"])
def test_the_stiffness_is_scikit_fems_linear_elasticity(which, request):
    ours = request.getfixturevalue(which).stiffness
    theirs, nodes = scikit_fem(ours), ours.nodes
    close = {"abs": 1e-10 * abs(theirs).max(), "rel": 0}
    motion = np.random.default_rng(1).standard_normal((nodes, 3))
    assert (ours @ motion).ravel() == pytest.approx(theirs @ motion.ravel(), **close)
    blocks = [theirs[k : k + 3, k : k + 3].toarray() for k in range(0, 3 * nodes, 3)]
    assert ours.diagonal == pytest.approx(np.array(blocks), **close)
    unheld = Holds(nodes, np.empty(0, np.int32), np.empty((0, 3, 3)))
    matrix = assemble(ours, unheld, sparse.eye_array(nodes, format="csr")).to_scipy()
    assert abs(matrix - theirs).max() < close["abs"]


@pytest.mark.parametrize("which", ["tube", "bedded"])
def test_the_coarse_matrix_is_the_galerkin_product_of_scikit_fems(which, request):
    ours = request.getfixturevalue(which)
    spread = coarse._choose(ours.stiffness, ours.holds)[0].spread
    motions = ours.holds.projection() @ sparse.kron(spread, np.eye(3))
    expected = motions.T @ scikit_fem(ours.stiffness) @ motions
    matrix = assemble(ours.stiffness, ours.holds, spread).to_scipy()
    assert abs(matrix - expected).max() < 1e-10 * abs(expected).max()


def superlu(stiffness, holds, load):
    """The same constrained problem, with Lagrange multipliers."""
    rows = [link.ravel() for link in holds.links]
    for node, free in zip(holds.held, holds.free, strict=True):
        shares, directions = np.linalg.eigh(free)
        for direction in directions.T[shares < 0.5]:
            rows.append(np.zeros(load.size))
            rows[-1][3 * node : 3 * node + 3] = direction
    ties = sparse.csr_array(np.array(rows)) * E
    whole = sparse.block_array([[scikit_fem(stiffness), ties.T], [ties, None]], format="csc")
    return spsolve(whole, np.append(load, np.zeros(len(rows))))[: load.size].reshape(-1, 3)


@pytest.mark.parametrize("way", ["cholesky", "multigrid", "direct"])
@pytest.mark.parametrize("which", ["tube", "bedded"])
def test_every_way_to_solve_agrees_with_superlu(which, way, request, monkeypatch):
    held = request.getfixturevalue(which)
    if way == "multigrid":
        monkeypatch.setattr(coarse, "LARGEST_FACTOR", 0)
    if way == "direct":
        monkeypatch.setattr(solver, "MOST_ITERATIONS", 3)
    load = np.random.default_rng(1).standard_normal(held.stiffness.points.shape)
    ours, expected = held.solver(), superlu(held.stiffness, held.holds, load)
    assert ours.solve(load) == pytest.approx(expected, abs=1e-6 * np.abs(expected).max())
    assert ours.direct == (way == "direct")


@pytest.mark.parametrize("largest_factor", [coarse.LARGEST_FACTOR, 0], ids=["cholesky", "multigrid"])
def test_the_answer_does_not_depend_on_the_thread_count(largest_factor, monkeypatch):
    monkeypatch.setattr(coarse, "LARGEST_FACTOR", largest_factor)
    study, answers = cantilever(bar(20, 30, 60), pp.Force(">Z", (1, 2, 3))), []
    for count in (1, 3):
        monkeypatch.setattr(threads, "count", lambda count=count: count)
        answers.append(pp.solve(study, mesh_size=2).cases["load"].stress)
    assert np.array_equal(*answers)


def test_slender_and_thin_parts_take_few_more_iterations_than_a_block():
    def iterations(shape, size):
        return pp.solve(cantilever(shape, pp.Force(">Z", (1, 1, 0))), mesh_size=size).history[0].iterations

    most = 3 * iterations(bar(30, 30, 30), 3)
    assert iterations(cq.Solid.makeCylinder(2, 400), 2) <= most
    assert iterations(cq.Workplane().circle(20).circle(19).extrude(100), 6) <= most


def test_a_plate_clamped_all_round_follows_timoshenko():
    """w = 0.00126 q a⁴ / D. Every node of some elements is held."""
    plate = pp.Study(bar(100, 100, 1), STEEL, [pp.Fixed("#Z")], {"load": [pp.Pressure(">Z", 0.01)]})
    expected = 0.00126 * 0.01 * 100**4 / (E / 12 / (1 - NU**2))
    assert pp.solve(plate, mesh_size=4).cases["load"].max_displacement == pytest.approx(expected, rel=0.04)


def test_the_error_in_energy_falls_as_the_fourth_power_of_size():
    """Against Lamé's tube in plane strain: the bore's mean growth is the work of the pressure."""
    a, b = 10, 30
    growth = (1 + NU) * a**2 * ((1 - 2 * NU) * a + b**2 / a) / (E * (b**2 - a**2))
    supports = [pp.Sliding("<X"), pp.Sliding("<Y"), pp.Sliding("|Z")]
    study = pp.Study(quarter_tube(a, b, 12), STEEL, supports, {"load": [pp.Pressure(pp.cylinder(2 * a), 1)]})
    found = []
    for size in (5, 1.7):
        result = pp.solve(study, mesh_size=size)
        forces = apply_loads(result.mesh, [STEEL], study.cases["load"], result.geometry.loads["load"]).forces
        work = np.vdot(forces, result.cases["load"].displacement)
        error = 1 - work / (growth * np.pi / 2 * a * 12)
        assert 0.3 < result.cases["load"].energy_error / error < 5
        found.append((np.log(len(result.mesh.tets)) / 3, np.log(error)))
    (coarser, before), (finer, after) = found
    assert 3.3 < (before - after) / (finer - coarser) < 5


def test_an_element_with_no_volume_is_never_called_sound():
    corners = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 1e-17)])
    points = np.vstack([corners, corners[TET_EDGES].mean(axis=1)])
    assert jacobian.measure(points, np.arange(10)[None])[1][0] < 1e-3
