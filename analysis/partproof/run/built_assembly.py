"""An assembly that is sized and placed: what remains is to write its CAD files and to judge it."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from partproof.checks.judge import judge_requirement
from partproof.checks.verdict import Verdict
from partproof.errors import InputError, unknown
from partproof.model.assembly import Component, Plot
from partproof.model.select import as_shape
from partproof.output import describe
from partproof.output.bill import mass_kg
from partproof.output.records import AssemblyRecord
from partproof.run import catalog
from partproof.run.fingerprint import fingerprint
from partproof.run.jobs import Job
from partproof.run.worker import Progress


@dataclass(frozen=True)
class BuiltAssembly:
    """`outline` is its record without the checks of interference. The pose "" is the one that is exported."""

    job: Job
    outline: AssemblyRecord
    plots: tuple[Plot, ...]
    poses: Mapping[str, tuple[Component, ...]]

    weight = 0

    @cached_property
    def cad_key(self) -> str | None:
        return fingerprint("assembly", self.outline.name, self.poses[""], self.outline.parts)

    def write_cad(self, folder: Path) -> tuple[str, ...]:
        from partproof.output.assembly import write_assembly

        if not self.poses[""]:
            return ()
        return tuple(write_assembly(folder, self.outline.stem, self.poses[""], exported=self.outline.parts))

    @cached_property
    def verdict_key(self) -> str | None:
        return fingerprint(replace(self.outline, set_by_user=()), self.plots, self.poses)

    def judge(self, folder: Path | None, progress: Progress) -> AssemblyRecord:
        from partproof.checks.interference import check_interference
        from partproof.output.part import write_sizing

        start, checks = time.monotonic(), list(self.outline.checks)
        for pose, components in self.poses.items():
            if components:
                progress(f"looking for interference{pose and f', {pose}'}")
                checks.append(describe.check_record(check_interference(components, pose=pose)))
        record = replace(self.outline, checks=tuple(checks))
        if folder:
            write_sizing(folder, record, self.plots)
        return replace(record, seconds=time.monotonic() - start)

    def reusable(self, judged: AssemblyRecord) -> bool:
        return all(check.verdict != Verdict.INCONCLUSIVE for check in judged.checks)

    def complete(self, judged: AssemblyRecord) -> AssemblyRecord:
        return replace(judged, set_by_user=self.outline.set_by_user)


def outline_of(job: Job) -> AssemblyRecord:
    """The sizing and its checks, which stand even if the components cannot be built."""
    target = job.target
    machine = catalog.machine_of(target, job.project, job.changes)
    checks = map(judge_requirement, machine.sizing.checks)
    record = describe.assembly_record(
        target.name, machine.assembly, machine.sizing, checks, mass_kg=None, parts=machine.parts
    )
    return replace(
        record, file_name="" if target.stem == target.name else target.stem, set_by_user=job.values_set
    )


def build_assembly(job: Job, solving: bool) -> BuiltAssembly:
    """Run the assembly's own code: once for export, and to be judged once more for each further pose."""
    name, outline = job.target.name, outline_of(job)
    machine = catalog.machine_of(job.target, job.project, job.changes)
    with catalog.naming(name):
        poses = {"": _components(machine)}
        for pose, values in machine.assembly.poses().items() if solving else ():
            known = [parameter.name for parameter in outline.parameters]
            if strange := sorted(set(values) - set(known)):
                raise unknown(f"parameter in pose {pose!r}:", strange[0], known)
            posed = catalog.sized(replace(machine.assembly, **values), name, job.changes)
            poses[pose or "other pose"] = _components(posed)
        if poses[""]:
            # Further digits vary from run to run, and so would the key.
            mass = float(f"{mass_kg(poses['']):.9g}")
            checks = [describe.check_record(judge_requirement(r)) for r in machine.assembly.mass_checks(mass)]
            outline = replace(outline, mass_kg=mass, checks=(*outline.checks, *checks))
    return BuiltAssembly(job, outline, tuple(machine.sizing.plots), poses)


def _components(machine: catalog.Machine) -> tuple[Component, ...]:
    components = machine.assembly.components(machine.sizing, machine.parts)
    components = (None,) if components is None else tuple(components)
    if not all(isinstance(component, Component) for component in components):
        raise InputError("`components` must return a list of pp.Component.")
    return tuple(replace(component, shape=as_shape(component.shape)) for component in components)
