"""A part whose shape and study are built: what remains is to write its CAD files and to judge it."""

import math
import time
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from partproof.errors import InputError
from partproof.fem.solution import Solution
from partproof.mesh import process
from partproof.mesh.geometry import prepare
from partproof.mesh.types import Geometry
from partproof.model.part import Part
from partproof.model.select import as_shape
from partproof.model.study import Study
from partproof.output import describe
from partproof.output.records import Override, PartRecord
from partproof.run import catalog, preload
from partproof.run.fingerprint import fingerprint
from partproof.run.jobs import Job
from partproof.run.worker import Progress


@dataclass(frozen=True)
class BuiltPart:
    """`outline` is its record without results. Built only for export, it has no `geometry`."""

    job: Job
    outline: PartRecord
    shape: Any
    study: Study | None
    geometry: Geometry | None

    @property
    def weight(self) -> int:
        """A rough guide to the cost of solving it."""
        return len(self.geometry.brep) if self.geometry else 0

    @cached_property
    def cad_key(self) -> str | None:
        return fingerprint("cad", self.outline.name, self.shape, self._material(), self.outline.parameters)

    def write_cad(self, folder: Path) -> tuple[str, ...]:
        from partproof.output.cad import write_cad

        name, parameters = self.outline.stem, self.outline.parameters
        return write_cad(folder, name, self.shape, material=self._material(), parameters=parameters)

    @cached_property
    def field_key(self) -> str | None:
        """Of all that the stress depends on. Checks are left out, and so is the time allowed."""
        assert self.study and self.geometry
        accuracy = self.job.target.accuracy
        geometry = replace(self.geometry, checks=(), volumes=())  # they repeat the shape, noise and all
        problem = (geometry, self.study.supports, self.study.cases)
        return fingerprint("field", problem, accuracy.tolerance, accuracy.mesh_size, accuracy.max_unknowns)

    @cached_property
    def verdict_key(self) -> str | None:
        assert self.study and self.geometry
        questions = (self.geometry.checks, self.study.checks, self.study.estimates)
        field = self.field_key
        settle = self.job.target.accuracy.settle
        return field and fingerprint(self.outline.name, field, questions, settle, self.files_key)

    @cached_property
    def files_key(self) -> str | None:
        return self._files_now()

    def reusable(self, judged: PartRecord) -> bool:
        """Not if more time might finish it, nor if a file that a check reads was edited meanwhile."""
        return not judged.unfinished and self._files_now() == self.files_key

    def _files_now(self) -> str | None:
        checks = self.study.checks if self.study else ()
        settings = (value for check in checks for value in getattr(check, "__dict__", {}).values())
        return fingerprint([value for value in settings if isinstance(value, Path)])

    def judge(self, folder: Path | None, progress: Progress) -> PartRecord:
        """Solve, as far as the cache does not hold the field. With no `folder`, only the record is made."""
        assert self.study and self.geometry
        start, key = time.monotonic(), self.field_key
        known = stored if isinstance(stored := self.job.cache.get(key), Solution) else None
        if known is None:
            process.warm_up()  # gmsh loads while we do
        preload.solvers()
        from partproof.output.part import write_part
        from partproof.run.solve import converge

        result = converge(self.study, self.geometry, self.job.target.accuracy, known, progress)
        record = replace(describe.part_record(self.outline.name, result), file_name=self.outline.file_name)
        if folder:
            if result.solution is not known:  # the many fields of a sweep would crowd all else out
                self.job.cache.put(key, result.solution)
            progress("drawing the results")
            write_part(folder, record, result)
        return replace(record, seconds=time.monotonic() - start, cached=result.solution is known)

    def complete(self, judged: PartRecord) -> PartRecord:
        """Add what does not bear on the verdict, and so is not in its key."""
        names = ("description", "parameters", "set_by_user", "assembly", "overrides", "mass_kg")
        return replace(judged, **{name: getattr(self.outline, name) for name in names})

    def _material(self) -> Any:
        return self.study.material if self.study else None


def outline_of(job: Job) -> PartRecord:
    target = job.target
    given, part = catalog.part_of(target, job.project, job.changes)
    before, after = ({p.name: p.value for p in describe.parameter_records(one)} for one in (given, part))
    return PartRecord(
        name=target.name,
        file_name="" if target.stem == target.name else target.stem,
        description=describe.description(part),
        parameters=describe.parameter_records(part),
        set_by_user=job.values_set,
        assembly=target.assembly,
        overrides=tuple(Override(key, after[key], before[key]) for key in job.values_set if target.assembly),
    )


def build_part(job: Job, solving: bool) -> BuiltPart:
    """Run the part's own code, and resolve its selectors if it is to be solved."""
    outline = outline_of(job)
    part = catalog.part_of(job.target, job.project, job.changes)[1]
    with catalog.naming(job.target.name):
        if not solving and type(part).study is Part.study:
            return BuiltPart(job, outline, as_shape(part.shape()), None, None)
        study, shape = _study_and_shape(part)
        if not solving:
            return BuiltPart(job, outline, shape, study, None)
        geometry = prepare(study)
    return BuiltPart(job, replace(outline, mass_kg=_mass_kg(shape, geometry)), shape, study, geometry)


def _study_and_shape(part: Part) -> tuple[Study, Any]:
    """The shape is the part as it is made, of which a study may take only half. It is not built twice."""
    shapes = []

    def watched(*args: Any, **kwargs: Any) -> Any:
        shape = type(part).shape(part, *args, **kwargs)
        if not args and not kwargs:
            shapes.append(as_shape(shape).translate((0, 0, 0)))  # a copy: the study may move the original
        return shape

    vars(part)["shape"] = watched
    try:
        study = part.study()
    finally:
        del vars(part)["shape"]
    if not isinstance(study, Study):
        raise InputError(f"`study` must return a pp.Study, not {type(study).__name__}.")
    if shapes:
        return study, shapes[0]
    return study, as_shape(study.shape if type(part).shape is Part.shape else part.shape())


def _mass_kg(shape: Any, geometry: Geometry) -> float:
    densities = {material.density_kg_m3 for material in geometry.materials}
    volume = sum(solid.Volume() for solid in shape.Solids())
    if len(densities) > 1 or math.isclose(volume, sum(geometry.volumes), rel_tol=1e-3):
        return geometry.mass_kg
    return 1e-9 * volume * densities.pop()
