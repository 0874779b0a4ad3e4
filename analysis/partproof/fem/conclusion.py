"""From each case's recovered stress to a solution: singular places, error bars and peaks."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from partproof.fem import estimate, graphs, peaks, tensors
from partproof.fem.elements import lame
from partproof.fem.equilibrium import resultant
from partproof.fem.loading import Loading
from partproof.fem.recovery import Recovered
from partproof.fem.singular import find_singular
from partproof.fem.solution import Case, Reaction, Solution, Uncertain
from partproof.fem.structural import Structural, extrapolation
from partproof.fem.zones import find_zones
from partproof.mesh.types import Floats, Ints, Mesh
from partproof.model.material import Material


@dataclass(frozen=True, eq=False)
class Response:
    """One load case, solved."""

    loading: Loading
    """With the tractions of links and springs added."""
    displacement: Floats
    reaction: Reaction


class Conclusion:
    """What all load cases on one mesh share. `line_nodes` are held or loaded along an edge."""

    def __init__(
        self,
        mesh: Mesh,
        materials: tuple[Material, ...],
        grip: Ints,
        line_nodes: Ints,
        solved: Mapping[str, tuple[Response, Recovered]],
        earlier: Solution | None,
    ) -> None:
        self.mesh, self.materials, self.solved, self.earlier = mesh, materials, solved, earlier
        sizes = graphs.node_sizes(mesh)
        tractions = [response.loading.tractions for response, _ in solved.values()]
        stresses = [field.stress for _, field in solved.values()]
        cases = list(zip(tractions, map(tensors.von_mises, stresses), strict=True))
        self.singular = find_singular(mesh, lame(materials), grip, line_nodes, cases)
        self.structural = Structural.none(mesh)
        if len(self.singular.cause):
            pressed = np.any([traction.any(axis=(1, 2)) for traction in tractions], axis=0)
            loaded = np.isin(mesh.triangle_face, mesh.triangle_face[pressed])
            zones = find_zones(mesh, self.singular, grip, loaded)
            self.structural = extrapolation(mesh, self.singular, zones, sizes, stresses)
        self.estimator = estimate.Estimator(
            mesh, grip, self.singular, sizes, earlier.mesh if earlier else None
        )
        # The energy at a line support or load is infinite: no mesh gets it right, so none is asked to.
        counted = ~np.isin(mesh.tets, self.structural.nodes[self.structural.on_line]).any(axis=1)
        self.energy_errors = {name: counted * _relative_energy(*pair) for name, pair in solved.items()}

    def solution(self, tolerance: float) -> Solution:
        structural, count = self.structural, len(self.mesh.points)
        notch_factor, readout = np.ones(count), np.arange(count).repeat(2).reshape(-1, 2)
        notch_factor[structural.nodes], readout[structural.nodes] = (
            structural.notch_factor,
            structural.readout(),
        )
        jumps = zip(self.solved, self.singular.small_jumps, strict=True)
        return Solution(
            mesh=self.mesh,
            materials=self.materials,
            cases={name: self._case(name, jump, tolerance) for name, jump in jumps},
            notch_factor=notch_factor,
            structural_nodes=structural.nodes,
            singular_lines=self.singular.creases.nodes,
            energy_errors=np.max(list(self.energy_errors.values()), axis=0),
            readout=readout,
            history=(),
            replaced={name: field.stress[structural.nodes] for name, (_, field) in self.solved.items()},
        )

    def _case(self, name: str, jump: Floats, tolerance: float) -> Case:
        (response, field), structural, mesh = self.solved[name], self.structural, self.mesh
        before = None
        if self.earlier:
            before = self.earlier.cases[name].stress.copy()
            before[self.earlier.structural_nodes] = self.earlier.replaced[name]
        stress, error = field.stress.copy(), self.estimator(field, jump, before)
        stress[structural.nodes] = structural.stress(field.stress)
        error[structural.nodes] = structural.error(field.stress, error)
        energy, von_mises = float(self.energy_errors[name].sum()), tensors.von_mises(stress)
        error = estimate.with_pollution(error, von_mises, energy)
        confirmed = tolerance if self.earlier else None
        spots = peaks.hot_spots(mesh, Uncertain(von_mises, error), structural.nodes, confirmed)
        largest = float(np.linalg.norm(response.displacement, axis=1).max())
        return Case(
            mesh=mesh,
            displacement=response.displacement,
            stress=stress,
            stress_error=error,
            displacement_error=estimate.displacement_error(
                largest, energy, self.earlier.cases[name] if self.earlier else None
            ),
            peak=spots[0],
            hot_spots=spots,
            singularities=peaks.singularities(mesh, self.singular, von_mises),
            applied=resultant(mesh.points, response.loading.forces),
            reaction=response.reaction,
            energy_error=energy,
        )


def _relative_energy(response: Response, field: Recovered) -> Floats:
    work = np.vdot(response.loading.forces, response.displacement)
    return field.energy / (work if work > 0 else 1.0)
