"""The whole `check` of the four parts, cold and repeated, beside CalculiX on their final meshes alone."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import partproof as pp
from benchmarks import measure
from benchmarks.contenders import read_calculix
from benchmarks.solvers import MODELS

PARTS = ("rack_housing", "pinion_shaft", "brake_arm", "wheel_ring")
REPEATS = 3
CAP = 120
"""Seconds that CalculiX may take for one part."""


def check(folder: Path, *options: str) -> tuple[float, list[float]]:
    """The seconds that it takes, and every peak stress."""
    command = [sys.executable, str(measure.ROOT / "pipeline.py"), "check", *PARTS, "--out", "out", *options]
    run = measure.run(command, folder, own_kernels=True)
    parts = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))["parts"]
    return run.seconds, [
        case["peak"]["von_mises"] for name in PARTS for case in parts[name]["cases"].values()
    ]


def calculix(result: pp.Result, folder: Path) -> tuple[measure.Run, str]:
    """Its run, and the largest difference in displacement."""
    result.write(folder / "job.inp")
    run = measure.run(["ccx", "job"], folder, CAP)
    if run.stopped:
        return run, ""
    steps = zip(result.cases.values(), read_calculix(folder / "job.dat"), strict=True)
    gap = max(
        np.linalg.norm(theirs[result.mesh.tie] - case.displacement, axis=1).max() / case.max_displacement
        for case, theirs in steps
    )
    return run, f"{100 * gap:.5f} %"


def cross_check(name: str, folder: Path) -> tuple[float, list[object]]:
    result = pp.solve(study := MODELS[name]())
    run, gap = calculix(result, folder)
    if run.stopped:
        coarse = pp.solve(study, max_seconds=1e-3)
        gap = f"{calculix(coarse, folder)[1] or 'not measured'}, on the first mesh"
    meshes = ", ".join(f"{each.unknowns:,}" for each in result.history)
    return run.seconds, [name, meshes, len(result.cases), run.stopped or f"{run.seconds:.0f} s", gap]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        first, _ = check(folder, "--jobs", "2", "--no-cache")
        serial, alone = check(folder, "--jobs", "1", "--no-cache")
        colds, agains = [], []
        for _ in range(REPEATS):
            shutil.rmtree(folder / "cache", ignore_errors=True)
            cold, side_by_side = check(folder, "--jobs", "2")
            colds.append(cold)
            agains.append(check(folder, "--jobs", "2")[0])
        seconds, rows = zip(*(cross_check(name, folder) for name in PARTS), strict=True)
    shares = 100 * np.divide(agains, colds)
    share = f"{np.median(shares):.0f} % of the first ({shares.min():.0f} to {shares.max():.0f} %)"
    spread = np.abs(np.divide(alone, side_by_side) - 1).max()
    runs = [
        ["Empty cache, `--jobs 2`", f"**{np.median(colds):.1f} s** ({min(colds):.1f} to {max(colds):.1f} s)"],
        ["The same again", f"{np.median(agains):.1f} s, {share}"],
        ["The first run after installing, which compiles the kernels", f"{first:.1f} s"],
        ["No cache, `--jobs 1`", f"{serial:.1f} s; the peaks differ by {100 * spread:.5f} % at most"],
        ["CalculiX, the final meshes alone", f"{'over ' * (max(seconds) >= CAP)}{sum(seconds):.0f} s"],
    ]
    header = ["Part", "Unknowns of each mesh", "Cases", "CalculiX", "Largest difference in displacement"]
    tables = [measure.table(["Run", "Time"], runs), measure.table(header, rows)]
    measure.publish("performance.md", "whole check", "\n\n".join([f"{measure.machine()}.", *tables]))


if __name__ == "__main__":
    main()
