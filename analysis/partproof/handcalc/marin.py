"""Marin's factors, which take a polished specimen's fatigue strength to a part's.

Se = ka · kb · kc · kd · ke · Se′, after Shigley's Mechanical Engineering Design, chapter 6.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

from partproof import values
from partproof.errors import InputError, unknown
from partproof.working import Step

_SURFACE = {  # a and b in the 10th edition, then in the 11th
    "polished": ((1.0, 0.0), (1.0, 0.0)),
    "ground": ((1.58, -0.085), (1.38, -0.067)),
    "machined": ((4.51, -0.265), (3.04, -0.217)),
    "cold-drawn": ((4.51, -0.265), (3.04, -0.217)),
    "hot-rolled": ((57.7, -0.718), (38.6, -0.650)),
    "forged": ((272.0, -0.995), (54.9, -0.758)),
}
FINISHES = tuple(_SURFACE)
LOADINGS = ("any", "bending", "axial", "torsion")
_AXIAL = 0.85
_SOURCE = "Shigley, chapter 6"


def surface_factor(finish: str, tensile: float, edition: int = 10) -> Step:
    """ka = a · Su^b, with Su in MPa. At most 1."""
    if finish not in _SURFACE:
        raise unknown("finish", finish, FINISHES)
    if edition not in (10, 11):
        raise InputError(f"edition must be 10 or 11, not {edition!r}.")
    a, b = _SURFACE[finish][edition - 10]
    value = min(1.0, a * values.positive("tensile", tensile) ** b)
    numbers = f"min(1, {a:g} × {tensile:g}^{b:g})"
    return Step(f"surface factor, {finish}", "ka = min(1, a · Su^b)", numbers, value, "", _SOURCE)


def size_factor(diameter: float) -> Step:
    """kb in bending and torsion: 1.24 d^-0.107 up to 51 mm, then 1.51 d^-0.157. Kept from 0.6 to 1.

    For a round bar that does not rotate, d is 0.370 of its diameter; for a rectangle, 0.808 √(b h).
    """
    if values.positive("diameter", diameter) <= 51:
        formula, value = "min(1, 1.24 × d^-0.107)", min(1.0, 1.24 * diameter**-0.107)
    else:
        formula, value = "max(0.6, 1.51 × d^-0.157)", max(0.6, 1.51 * diameter**-0.157)
    return Step("size factor", f"kb = {formula}", formula.replace("d", f"{diameter:.4g}"), value, "", _SOURCE)


def temperature_factor(temperature_c: float) -> Step:
    """kd of steel: the 10th edition's quartic in °F, from −50 to 537 °C. At most 1."""
    t = 1.8 * values.within("temperature_c", temperature_c, -50, 537) + 32
    if temperature_c <= 200:
        return Step(f"temperature factor, {temperature_c:g} °C", "kd", "1 up to 200 °C", 1.0, "", _SOURCE)
    value = min(1.0, 0.975 + 0.432e-3 * t - 0.115e-5 * t**2 + 0.104e-8 * t**3 - 0.595e-12 * t**4)
    formula = "kd = min(1, 0.975 + 0.432e-3 T − 0.115e-5 T² + 0.104e-8 T³ − 0.595e-12 T⁴)"
    return Step(f"temperature factor, {temperature_c:g} °C", formula, f"T = {t:g} °F", value, "", _SOURCE)


def reliability_factor(reliability: float) -> Step:
    """ke = 1 − 0.08 z, for a strength that scatters by 8 %. `reliability` is a share, such as 0.99."""
    why = "it is the share of parts that survive (0.99 for 99 %)"
    z = NormalDist().inv_cdf(values.within("reliability", reliability, 0.5, 0.999999999, why))
    name = f"reliability factor, {100 * reliability:.9g} %"
    return Step(name, "ke = 1 − 0.08 z", f"1 − 0.08 × {z:.3f}", 1 - 0.08 * z, "", _SOURCE)


def size_and_load_factors(diameter: float, loading: str) -> tuple[Step, Step]:
    """kb and kc. Axial load has no size effect. "any" takes the worse of bending and axial load.

    "torsion" is for a shear stress: with a von Mises stress, torsion counts as "bending".
    """
    if loading not in LOADINGS:
        raise unknown("loading", loading, LOADINGS)
    kb = size_factor(diameter)
    if loading == "any":
        numbers = f"min(1, {_AXIAL} / {kb.value:.3f})"
        name = "load factor, the worse of bending and axial"
        return kb, Step(
            name, f"kc = min(1, {_AXIAL} / kb)", numbers, min(1.0, _AXIAL / kb.value), "", _SOURCE
        )
    if loading == "axial":
        kb = Step("size factor, axial", "kb", "1", 1.0, "", _SOURCE)
    kc = {"bending": 1.0, "axial": _AXIAL, "torsion": 0.59}[loading]
    return kb, Step(f"load factor, {loading}", "kc", f"{kc:g}", kc, "", _SOURCE)


@dataclass(frozen=True)
class Endurance:
    """A part's fatigue strength at the knee of its S-N line, in MPa, with the working."""

    value: float
    steps: tuple[Step, ...]


def reduced(specimen: Step, factors: tuple[Step, ...]) -> Endurance:
    """A specimen's strength times the factors."""
    value = specimen.value * math.prod(factor.value for factor in factors)
    symbols = " · ".join(factor.formula.split()[0] for factor in factors)
    numbers = " × ".join(f"{step.value:.4g}" for step in (*factors, specimen))
    total = Step("fatigue strength of the part", f"Se = {symbols} · Se′", numbers, value, "MPa", _SOURCE)
    return Endurance(value, (specimen, *factors, total))


def specimen_limit(tensile: float, ratio: float = 0.5) -> Step:
    """Se′ of steel in rotating bending: half of Su, which counts up to 1400 MPa."""
    value = values.within("ratio", ratio, 0.1, 0.7) * min(values.positive("tensile", tensile), 1400)
    formula, numbers = f"Se′ = {ratio:g} · min(Su, 1400)", f"{ratio:g} × min({tensile:g}, 1400)"
    return Step("endurance limit of a specimen, estimated", formula, numbers, value, "MPa", _SOURCE)


def endurance_limit(
    tensile: float,
    finish: str,
    diameter: float,
    reliability: float = 0.5,
    *,
    loading: str = "bending",
    temperature_c: float = 20.0,
    specimen_ratio: float = 0.5,
    edition: int = 10,
) -> Endurance:
    """Se of a steel part."""
    factors = (
        surface_factor(finish, tensile, edition),
        *size_and_load_factors(diameter, loading),
        temperature_factor(temperature_c),
        reliability_factor(reliability),
    )
    return reduced(specimen_limit(tensile, specimen_ratio), factors)
