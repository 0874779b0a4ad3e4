"""The fatigue strength of one body, by Marin's factors, by the FKM guideline, or from the user's curve."""

from dataclasses import dataclass, replace

import numpy as np

from partproof.checks import section
from partproof.checks.base import Subject
from partproof.checks.fatigue_options import FatigueOptions
from partproof.errors import InputError
from partproof.fem import tensors
from partproof.handcalc import fkm, marin
from partproof.handcalc.mean_stress import MeanStressRule, mean_stress_rule
from partproof.handcalc.sn_line import SNLine, fatigue_fraction, sn_line
from partproof.mesh.types import Floats, Ints
from partproof.model.material import Material
from partproof.working import Step

_SPECIMENS = {
    # Share of the tensile strength, its ceiling in MPa, its life, and whether it is an endurance limit.
    "stainless": (0.40, 400.0, 1e7, False),
    "aluminium": (0.28, 130.0, 5e8, False),
    "titanium": (0.40, 400.0, 1e7, False),
    "copper": (0.25, 100.0, 1e8, False),
    "iron": (0.35, 160.0, 1e7, True),
}
_FRACTION = 0.75
"""Of the tensile strength, that lasts 1000 cycles in those metals."""
_ROUGHNESS_UM = {"polished": 1.0, "ground": 6.3, "machined": 25.0, "cold-drawn": 25.0}
_ROUGH_SKIN_UM = 200.0


@dataclass(frozen=True)
class Strength:
    """`line` is the part's S-N line before any support from the stress gradient."""

    material: Material
    line: SNLine
    rule: MeanStressRule
    yield_strength: float
    label: str
    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def uses_gradient(self) -> bool:
        return self.rule.criterion == "fkm"

    @property
    def exponent(self) -> int:
        """The whole slope k under all of the line's: it gives small cycles no less than their weight."""
        return int(np.clip(self.line.slopes.min() + 1e-9, 1, 20))

    def support(self, gradient: Floats) -> Floats:
        """The factor by which each relative stress gradient raises the line."""
        if not self.uses_gradient:
            return np.ones(len(gradient))
        return fkm.support_factors(gradient, self.material.tensile_strength, self.material.family)


def strength_of(options: FatigueOptions, subject: Subject, body: int) -> Strength:
    material = subject.solution.materials[body]
    criterion = options.criterion or "goodman"
    rule = mean_stress_rule(criterion, material.tensile_strength, material.yield_strength)
    if options.curve:
        line = SNLine(options.curve.points, options.curve.endurance_limit)
        note = "The S-N curve is used as given, with no factor for surface, size or reliability."
        return Strength(
            material, line, rule, material.yield_strength, f"own S-N curve, {criterion.title()}", (), (note,)
        )
    if options.method == "fkm":
        return _when_hot(_by_fkm(options, material), options.temperature_c)
    size = options.size or max(subject.thicknesses[body], section.girth(subject.mesh, body))
    return _when_hot(_by_marin(options, material, rule, size), options.temperature_c)


def gradients(subject: Subject, swings: list[Floats], nodes: Ints) -> Floats:
    """G in 1/mm: how fast the varying stress fades with depth, relative to itself.

    `swings` are the stress fields that vary. A structural stress holds no notch, so it earns no support.
    """
    from partproof.fem.slope import stress_slope

    loss, size = np.zeros(len(nodes)), np.zeros(len(nodes))
    for field in swings:
        stress, slope = field[nodes], stress_slope(subject.mesh, field, nodes)
        loss -= (tensors.von_mises(stress + slope) ** 2 - tensors.von_mises(stress - slope) ** 2) / 4
        size += tensors.von_mises(stress) ** 2
    gradient = np.maximum(loss, 0.0) / np.maximum(size, 1e-300)
    return np.where(np.isin(nodes, subject.solution.structural_nodes), 0.0, gradient)


def _by_marin(options: FatigueOptions, material: Material, rule: MeanStressRule, size: float) -> Strength:
    tensile = material.tensile_strength
    factors = (
        marin.surface_factor(options.finish, tensile),
        *marin.size_and_load_factors(size, options.loading),
        _temperature_factor(material, options.temperature_c),
        marin.reliability_factor(options.reliability),
    )
    origin = "as given" if options.size else "measured from the part"
    notes = [
        f"Assumed: {options.finish} surface, {100 * options.reliability:.9g} % survival, "
        f"{options.temperature_c:g} °C, a section of {size:.3g} mm ({origin}), no corrosion and no fretting."
    ]
    if curve := material.sn_curve:
        knee, amplitude = curve.points[-1]
        part = marin.reduced(
            Step(f"specimen's strength at {knee:.3g} cycles", "Se′", f"{amplitude:g}", amplitude, "MPa"),
            factors,
        )
        line, steps = SNLine(curve.points, curve.endurance_limit).scaled(part.value / amplitude), part.steps
    else:
        specimen, fraction, knee, endless = _estimated_specimen(material)
        part = marin.reduced(specimen, factors)
        line = sn_line(tensile, part.value, fraction, knee, endless)
        numbers = f"{fraction:.3f} × {tensile:g}"
        steps = (*part.steps, Step("strength at 1000 cycles", "f · Su", numbers, fraction * tensile, "MPa"))
        notes.append(_estimate_note(material))
    label = f"Marin factors, {rule.criterion.title()}"
    return Strength(material, line, rule, material.yield_strength, label, steps, tuple(notes))


def _estimated_specimen(material: Material) -> tuple[Step, float, float, bool]:
    """Se′, the fraction f, the life that Se′ is for, and whether it is an endurance limit."""
    tensile = material.tensile_strength
    if material.family == "steel":
        return marin.specimen_limit(tensile), fatigue_fraction(tensile), 1e6, True
    if material.family not in _SPECIMENS:
        raise InputError(
            f"The fatigue strength of {material.name} (family {material.family!r}) cannot be estimated. "
            "Give the check a curve=pp.SNCurve(...), or the material an sn_curve."
        )
    share, ceiling, knee, endless = _SPECIMENS[material.family]
    name = f"strength of a specimen at {knee:.0e} cycles, estimated"
    formula, numbers = f"Se′ = min({share:g} · Su, {ceiling:g})", f"min({share:g} × {tensile:g}, {ceiling:g})"
    return Step(name, formula, numbers, min(share * tensile, ceiling), "MPa"), _FRACTION, knee, endless


def _temperature_factor(material: Material, temperature_c: float) -> Step:
    if material.family in ("steel", "stainless"):
        return marin.temperature_factor(temperature_c)
    if material.family == "aluminium":
        step = fkm.temperature_factor(temperature_c, "aluminium")
        return replace(step, formula=step.formula.replace("KT", "kd"))
    if temperature_c > 50:
        raise InputError(
            f"The loss of fatigue strength of {material.name} at {temperature_c:g} °C is not known. "
            "Leave out temperature_c, and give a curve measured at that temperature."
        )
    return Step("temperature factor", "kd", "1", 1.0)


def _by_fkm(options: FatigueOptions, material: Material) -> Strength:
    tensile, family = material.tensile_strength, material.family
    rz = options.roughness_um
    rz = _ROUGHNESS_UM.get(options.finish, _ROUGH_SKIN_UM) if rz is None else rz
    specimen = fkm.reversed_strength(tensile, family)
    line = fkm.component_line(specimen.value, family)
    notes = [
        f"Assumed: Rz = {rz:g} µm, {options.temperature_c:g} °C, no surface treatment, no corrosion and no "
        "fretting."
    ]
    if material.sn_curve:
        line = SNLine(material.sn_curve.points, material.sn_curve.endurance_limit)
        specimen = Step(
            "reversed strength, from the material's curve", "σW", "S(1e6)", line.strength(1e6), "MPa"
        )
    else:
        notes.append(_estimate_note(material))
    roughness, heat = (
        fkm.roughness_factor(rz, tensile, family),
        fkm.temperature_factor(options.temperature_c, family),
    )
    design = replace(fkm.design_factor(1.0, roughness.value), name="design factor, before support")
    wanted, own = (marin.reliability_factor(share).value for share in (options.reliability, 0.975))
    name = f"reliability factor, {100 * options.reliability:.9g} %"
    survival = Step(
        name, "KP = min(1, ke / ke(97.5 %))", f"min(1, {wanted:.3f} / {own:.3f})", min(1.0, wanted / own)
    )
    share = heat.value * survival.value / design.value
    numbers = f"{heat.value:.3f} × {survival.value:.3f} × {specimen.value:.4g} / {design.value:.3f}"
    total = Step(
        "strength of the part, before support", "KT · KP · σW / KWK", numbers, share * specimen.value, "MPa"
    )
    sensitivity = fkm.mean_sensitivity(tensile, family)
    steps = (specimen, roughness, design, heat, survival, total, sensitivity)
    rule = MeanStressRule("fkm", sensitivity.value)
    return Strength(
        material, line.scaled(share), rule, material.yield_strength, "FKM local stress", steps, tuple(notes)
    )


def _estimate_note(material: Material) -> str:
    return (
        f"The fatigue strength of {material.name} is an estimate from its tensile strength, not a test "
        "result."
    )


def _when_hot(strength: Strength, temperature_c: float) -> Strength:
    """Lower the yield strength that the first cycle is held to."""
    rate, start = (4.5e-3, 50) if strength.material.family == "aluminium" else (1.7e-3, 100)
    if temperature_c <= start:
        return strength
    hot = strength.yield_strength * (1 - rate * (temperature_c - start))
    note = f"Estimate: yield strength falls to {hot:.3g} MPa at {temperature_c:g} °C. Creep is not checked."
    return replace(strength, yield_strength=hot, notes=(*strength.notes, note))
