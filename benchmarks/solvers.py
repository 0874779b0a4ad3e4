"""Our solver beside CalculiX and NGSolve, from a mesh in hand to stresses: `make bench`."""

import argparse
import json
import pickle
import shutil
import sys
import tempfile
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import cadquery as cq
import numpy as np

import partproof as pp
from benchmarks import measure
from benchmarks.contenders import read_calculix
from partproof.errors import OverBudget
from partproof.fem.elements import lame
from partproof.fem.loading import apply_loads
from partproof.mesh.generate import generate
from partproof.mesh.geometry import prepare
from partproof.mesh.types import Geometry, Mesh
from partproof.model.loads import SurfaceLoad
from partproof.output.calculix import write_deck
from parts.brake_arm import BrakeArm
from parts.pinion_shaft import PinionShaft
from parts.rack_housing import RackHousing
from parts.wheel_ring import WheelRing

AGREEMENT = 1e-3
ALONE = 100_000
"""A size at which no peer runs. It is there for the step to a million."""
SIZES = (20_000, ALONE, 200_000, 1_000_000)
REPEATS = 3
STAGES = ("assemble", "precondition", "solve", "stress", "peaks")


def _steel(shape: Any) -> pp.Study:
    return pp.Study(shape, pp.material("S235JR"), [pp.Fixed("<Z")], {"load": [pp.Force(">Z", (100, 100, 0))]})


MODELS = {
    "rack_housing": lambda: RackHousing().study(),
    "pinion_shaft": lambda: PinionShaft().study(),
    "brake_arm": lambda: BrakeArm().study(),
    "wheel_ring": lambda: WheelRing().study(),
    "thin_channel": lambda: _steel(
        cq.Workplane().rect(60, 40).extrude(200).cut(cq.Workplane().center(0, 1.5).rect(57, 40).extrude(200))
    ),
    "block": lambda: _steel(cq.Workplane().box(60, 50, 80)),
}


@dataclass(frozen=True)
class Timing:
    run: measure.Run
    seconds: float
    displacement: Any = None
    stages: dict[str, float] = field(default_factory=dict)
    iterations: int = 0


def comparable(study: pp.Study) -> tuple[pp.Study, Geometry]:
    """The first load case, with every supported face clamped: NGSolve has no pin or link."""
    loads = next(iter(study.cases.values()))
    clamps = [pp.Fixed(support.where) for support in study.supports]
    geometry = prepare(pp.Study(study.shape, study.material, clamps, {"load": loads}))
    # Without their selectors, the solvers' processes need not load the CAD kernel.
    bare = [replace(load, where=None) if isinstance(load, SurfaceLoad) else load for load in loads]
    return pp.Study(None, study.material, [pp.Fixed(None)] * len(clamps), {"load": bare}), geometry


def mesh_near(geometry: Geometry, unknowns: int) -> Mesh:
    """The mesh nearest to this size. Fillets put a floor under it."""
    size = (40 * sum(geometry.volumes) / unknowns) ** (1 / 3)
    tried = []
    for _ in range(4):
        try:
            tried.append(generate(geometry, size=size, max_unknowns=2 * unknowns))
        except OverBudget:
            size *= 1.6
            continue
        if abs(tried[-1].unknowns / unknowns - 1) < 0.1:
            break
        size *= (tried[-1].unknowns / unknowns) ** 0.42
    return min(tried or [generate(geometry, size=size)], key=lambda mesh: abs(mesh.unknowns - unknowns))


def store(stem: Path, study: pp.Study, geometry: Geometry, mesh: Mesh) -> None:
    stem.with_suffix(".pickle").write_bytes(pickle.dumps((study, geometry, mesh)))
    np.savez(
        stem,
        points=mesh.points,
        tets=mesh.tets,
        held=np.vstack([mesh.cells_in(region) for region in geometry.supports]),
        forces=apply_loads(mesh, geometry.materials, study.cases["load"], geometry.loads["load"]).forces,
        lame=lame(geometry.materials)[0],
    )


def time_python(name: str, folder: Path, cap: float) -> Timing:
    run = measure.run([sys.executable, "-m", "benchmarks.contenders", name], folder, cap)
    if run.stopped:
        return Timing(run, time.time() - (folder / "started").stat().st_mtime)
    answer = json.loads((folder / "answer.json").read_text())
    stages = answer["seconds"]
    return Timing(run, sum(stages.values()), np.load(folder / "answer.npy"), stages, answer["iterations"])


def time_calculix(folder: Path, cap: float) -> Timing:
    run = measure.run(["ccx", "job"], folder, cap)
    return Timing(run, run.seconds, None if run.stopped else read_calculix(folder / "job.dat")[0])


def beside(ours: Timing, peer: Timing) -> str:
    if peer.run.stopped:
        return f"stopped: {peer.run.stopped} (**over {peer.seconds / ours.seconds:.1f}×**)"
    gap = np.abs(peer.displacement - ours.displacement).max() / np.abs(ours.displacement).max()
    if gap > AGREEMENT:
        return f"differs by {gap:.2%}: not compared"
    iterations = f", {peer.iterations} it." if peer.iterations else ""
    ratio = peer.seconds / ours.seconds
    return f"{peer.seconds:.1f} s, {peer.run.peak_gb:.2f} GB{iterations} (**{ratio:.1f}×**)"


@dataclass(frozen=True)
class Heat:
    """One model at one size. `peers` says how CalculiX and NGSolve did."""

    model: str
    unknowns: int
    ours: Timing
    peers: tuple[str, str]

    def row(self) -> list[object]:
        ours = self.ours
        stages = " / ".join(f"{ours.stages[stage]:.2f}" for stage in STAGES)
        own = f"**{ours.seconds:.2f} s**, {ours.run.peak_gb:.2f} GB, {ours.iterations} it."
        return [self.model, f"{self.unknowns:,}", own, stages, *self.peers]


def race(name: str, size: int, folder: Path, cap: float) -> Heat:
    study, geometry = comparable(MODELS[name]())
    mesh = mesh_near(geometry, size)
    store(folder / "job", study, geometry, mesh)
    runs = [time_python("partproof", folder, 3600) for _ in range(REPEATS)]
    ours = sorted(runs, key=lambda run: run.seconds)[REPEATS // 2]
    peers = ("", "")
    if name != "block" and size != ALONE:
        write_deck(folder / "job.inp", study, geometry, mesh)
        peers = beside(ours, time_calculix(folder, cap)), beside(ours, time_python("ngsolve", folder, cap))
    heat = Heat(name, mesh.unknowns, ours, peers)
    print(*heat.row(), sep=" | ", flush=True)
    return heat


def tenfold(small: Heat, large: Heat) -> str:
    """The growth of time and memory, brought to exactly ten times the unknowns by a power law."""
    power = 1 / np.log10(large.unknowns / small.unknowns)
    seconds, memory = large.ours.seconds / small.ours.seconds, large.ours.run.peak_gb / small.ours.run.peak_gb
    return f"{seconds**power:.1f}× time, {memory**power:.1f}× memory"


def scaling(heats: dict[str, dict[int, Heat]]) -> str:
    steps = [(size, 10 * size) for size in SIZES if 10 * size in SIZES]
    rows = []
    for name, own in heats.items():
        most = max(own[size].ours.iterations / heats["block"][size].ours.iterations for size in SIZES)
        rows.append([name, *(tenfold(own[small], own[large]) for small, large in steps), f"{most:.1f}×"])
    titles = [f"From {small:,} to {large:,}" for small, large in steps]
    return measure.table(["Part", *titles, "Iterations over the block's, at worst"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=list(MODELS), default=list(MODELS))
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    parser.add_argument("--cap", type=float, default=120, help="seconds that a peer may take")
    options = parser.parse_args()
    if not shutil.which("ccx"):
        raise SystemExit("CalculiX is not on the PATH. On Debian: apt-get install calculix-ccx")
    with tempfile.TemporaryDirectory() as scratch:
        study, geometry = comparable(_steel(cq.Workplane().box(10, 10, 20)))
        study = replace(study, cases={"load": [*study.cases["load"], pp.Acceleration((0, 0, 1))]})
        geometry = replace(geometry, loads={"load": (*geometry.loads["load"], None)})
        store(Path(scratch) / "warm", study, geometry, generate(geometry, size=5))
        heats = {
            name: {size: race(name, size, Path(scratch), options.cap) for size in options.sizes}
            for name in options.models
        }
    if sys.argv[1:]:
        return
    header = ["Part", "Unknowns", "partproof", f"Its stages, s: {' / '.join(STAGES)}", "CalculiX", "NGSolve"]
    rows = [heat.row() for own in heats.values() for size, heat in own.items() if size != ALONE]
    measure.publish("performance.md", "scaling", scaling(heats))
    measure.publish("performance.md", "solvers", f"{measure.machine()}.\n\n{measure.table(header, rows)}")


if __name__ == "__main__":
    main()
