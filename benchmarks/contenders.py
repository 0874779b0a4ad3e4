"""One solver on one stored problem: `python -m benchmarks.contenders partproof|ngsolve`, in its folder.

Each solves a small problem first, so that loading compiled code is not timed.
"""

import json
import pickle
import sys
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.measure import THREADS

Answer = tuple[Any, dict[str, float], int]
"""The displacement, the seconds of each stage, and the iterations."""


def partproof(name: str) -> Answer:
    from partproof.fem.analysis import analyse

    study, geometry, mesh = pickle.loads(Path(f"{name}.pickle").read_bytes())
    solution = analyse(study, geometry, mesh, tolerance=0.02)
    return solution.cases["load"].displacement, solution.history[0].seconds, solution.history[0].iterations


def ngsolve(name: str) -> Answer:
    import ngsolve as ng

    data = dict(np.load(f"{name}.npz"))
    mesh, corners, ends = _netgen_mesh(data)
    lam, mu = data["lame"].tolist()
    ng.SetNumThreads(THREADS)

    def strain(u: Any) -> Any:
        return ng.Sym(ng.Grad(u))

    def stress(u: Any) -> Any:
        return 2 * mu * strain(u) + lam * ng.div(u) * ng.Id(3)

    with ng.TaskManager():
        Path("started").touch()
        marks = [time.perf_counter()]
        # With the edges in its coarse space, BDDC of order 2 would be a direct solve of the whole problem.
        space = ng.VectorH1(mesh, order=2, dirichlet="held", wb_withedges=False)
        u, v = space.TnT()
        form = ng.BilinearForm(ng.InnerProduct(stress(u), strain(v)).Compile() * ng.dx, symmetric=True)
        bddc = ng.Preconditioner(form, "bddc", inverse="sparsecholesky")
        form.Assemble()
        marks.append(time.perf_counter())
        spread = _to_nodes(mesh, corners, ends, len(data["points"]))
        motion, load = ng.GridFunction(space), ng.GridFunction(space)
        load.vec.FV().NumPy()[:] = (spread.T @ data["forces"]).T.ravel()
        skipped = time.perf_counter() - marks[-1]
        solver = ng.krylovspace.CGSolver(form.mat, bddc.mat, tol=1e-6, maxiter=5000)
        motion.vec.data = solver * load.vec
        marks.append(time.perf_counter())
        ng.GridFunction(ng.MatrixValued(ng.H1(mesh, order=2), symmetric=True)).Set(stress(motion))
        marks.append(time.perf_counter())
    seconds = dict(
        zip(("assemble", "solve", "stress"), (np.diff(marks) - [0, skipped, 0]).tolist(), strict=True)
    )
    return spread @ motion.vec.FV().NumPy().reshape(3, -1).T, seconds, solver.iterations


def _netgen_mesh(data: dict[str, Any]) -> tuple[Any, Any, dict[tuple[int, int], int]]:
    """The same curved elements, with the corner nodes first as Netgen wants them."""
    import ngsolve as ng
    from netgen.meshing import Element2D, Element3D, Mesh

    tets = data["tets"]
    corners = np.unique(tets[:, :4])
    order = np.concatenate([corners, np.unique(tets[:, 4:])])
    number = np.argsort(order)
    mesh = Mesh(dim=3)
    mesh.AddPoints(data["points"][order])
    solid, held = mesh.AddRegion("solid", dim=3), mesh.AddRegion("held", dim=2)
    for nodes in (number[tets[:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]]] + 1).tolist():
        mesh.Add(Element3D(solid, nodes))
    for nodes in (number[data["held"][:, [0, 1, 2, 4, 5, 3]]] + 1).tolist():
        mesh.Add(Element2D(held, nodes))
    pairs = np.sort(number[tets[:, [[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]]]], axis=2).reshape(-1, 2)
    return (
        ng.Mesh(mesh),
        corners,
        dict(zip(map(tuple, pairs.tolist()), tets[:, 4:].ravel().tolist(), strict=True)),
    )


def _to_nodes(mesh: Any, corners: Any, middles: dict[tuple[int, int], int], nodes: int) -> Any:
    """From NGSolve's hierarchical coefficients to values at our nodes. An edge's function is −λ₁λ₂/2."""
    from scipy import sparse

    ends = np.sort([[vertex.nr for vertex in edge.vertices] for edge in mesh.edges], axis=1)
    middle = [middles[pair] for pair in map(tuple, ends.tolist())]
    rows = np.concatenate([corners, middle, middle, middle])
    columns = np.concatenate([np.arange(len(corners)), *ends.T, mesh.nv + np.arange(len(ends))])
    weights = np.repeat([1, 0.5, 0.5, -0.125], [len(corners), *[len(ends)] * 3])
    return sparse.csr_array((weights, (rows, columns)), shape=(nodes, mesh.nv + len(ends)))


def read_calculix(path: Path) -> list[Any]:
    """The displacements of each step, from a .dat file."""
    steps = path.read_text().split("displacements (vx,vy,vz)")[1:]
    return [np.array(step.split("\n", 1)[1].split(), float).reshape(-1, 4)[:, 1:] for step in steps]


if __name__ == "__main__":
    solve = {"partproof": partproof, "ngsolve": ngsolve}[sys.argv[1]]
    solve("warm")
    if solve is partproof:
        with patch("partproof.fem.coarse.LARGEST_FACTOR", 0):  # the kernels of large meshes
            solve("warm")
    displacement, seconds, iterations = solve("job")
    np.save("answer.npy", displacement)
    Path("answer.json").write_text(json.dumps({"seconds": seconds, "iterations": iterations}))
