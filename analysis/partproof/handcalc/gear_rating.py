"""Stresses in steel spur gears by the simplified method of SS 1871, and the local stress in a tooth's root.

The load is taken as even across the face, so keep the face narrower than two pinion diameters.
"""

import math
from dataclasses import dataclass

from partproof import values
from partproof.errors import InputError
from partproof.handcalc._gear_cutter import DEDENDUM, Cutter
from partproof.handcalc.gears import Gear, Pair, Rack
from partproof.working import Step

_SOURCE = "SS 1871"


def speed_factor(speed: float) -> Step:
    """Kv = (78 + 14 √v) / 78, with v in m/s. `speed` is that of the pitch circle in mm/s, up to 25 m/s."""
    v = values.within("speed", speed, 0, 25_000) / 1000
    factor = (78 + 14 * math.sqrt(v)) / 78
    return Step("dynamic factor", "Kv = (78 + 14 √v) / 78", f"(78 + 14 √{v:.3g}) / 78", factor, "", _SOURCE)


def design_force(torque: float, diameter: float, *, shock: float = 1.0, dynamic: float = 1.0) -> Step:
    """F = 2T/d · KI · Kv, with the `shock` factor KI from 1 to 2.25 and the `dynamic` factor Kv."""
    force = 2 * values.positive("torque", torque) / values.positive("diameter", diameter)
    force *= values.within("shock", shock, 1, 2.25) * values.within("dynamic", dynamic, 1)
    numbers = f"2 · {torque:.5g} / {diameter:.4g} · {shock:g} · {dynamic:.3g}"
    return Step("design force on a tooth", "F = 2T/d · KI · Kv", numbers, force, "N", _SOURCE)


def flank_stress(pair: Pair, force: float, width: float, *, contact_ratio: float | None = None) -> Step:
    """Hertz pressure at the pitch point: σH = ZH · ZM · Zε · √(F (u ± 1) / (b · d · u)).

    ZH = 1 / (cos α · √tan αw), which is 1.76 without shift; ZM = 268 √MPa for steel on steel;
    Zε = √((4 − ε) / 3). `contact_ratio` replaces the pair's own ε.
    """
    overlap = math.sqrt((4 - _contact_ratio(pair, contact_ratio)) / 3)
    zone = 1 / (math.cos(pair.pinion.angle) * math.sqrt(math.tan(math.radians(pair.working_angle))))
    diameter = 2 * pair.pinion.pitch_radius
    load = values.positive("force", force) * pair.curvature / (values.positive("width", width) * diameter)
    return Step(
        "flank stress",
        "σH = ZH · ZM · Zε · √(F · (u ± 1)/u / (b · d))",
        f"{zone:.3f} · 268 · {overlap:.3f} · "
        f"√({force:.5g} · {pair.curvature:.3f} / ({width:g} · {diameter:g}))",
        zone * 268 * overlap * math.sqrt(load),
        "MPa",
        _SOURCE,
    )


def root_stress(
    pair: Pair, gear: Gear | Rack, force: float, width: float, *, contact_ratio: float | None = None
) -> Step:
    """Nominal stress in the root of `gear`, one of the pair: σF = YF / ε · F / (b · m).

    YF = 2.2 + 3.1 e^(−z/14), and 2.2 for a rack or an internal gear. That fit is for 20° and no shift: it
    errs on the safe side for a positive shift, and a negative one is refused. It holds no notch factor, so
    compare it only with the standard's own limits.
    """
    if gear not in (pair.pinion, pair.wheel):
        raise InputError("root_stress: the gear must be the pair's pinion or its wheel.")
    values.within("pressure_angle", gear.pressure_angle, 20, 25, "the form factor holds")
    form = 2.2
    if isinstance(gear, Gear) and not gear.internal:
        values.within("shift", gear.shift, 0, why="the form factor holds")
        form += 3.1 * math.exp(-gear.teeth / 14)
    ratio = _contact_ratio(pair, contact_ratio)
    return Step(
        "root stress",
        "σF = YF / ε · F / (b · m), YF = 2.2 + 3.1 e^(−z/14)",
        f"{form:.3f} / {ratio:.3f} · {values.positive('force', force):.5g} / "
        f"({values.positive('width', width):g} · {gear.module:g})",
        form / ratio * force / (width * gear.module),
        "MPa",
        _SOURCE,
    )


def _contact_ratio(pair: Pair, given: float | None) -> float:
    """No credit is taken for more than two pairs of teeth in contact."""
    return min(pair.contact_ratio, 2) if given is None else values.within("contact_ratio", given, 1, 2)


@dataclass(frozen=True)
class RootNotch:
    """The critical section of a tooth centred on +x. `point` is its end on the +y side.

    The local stress there is `form` · `notch` · F / (b · m), for a force F tangent to the pitch circle.
    """

    point: tuple[float, float]
    form: float
    notch: float


def root_notch(gear: Gear, load_radius: float) -> RootNotch:
    """The form factor YF and stress correction YS of ISO 6336-3, for an external tooth loaded at a radius.

    The section, of thickness s, is where the root's tangent makes 30° with the tooth's middle. With the
    lever h and the root's radius of curvature ρ: YF = 6 h m cos αF / (s² cos α), and
    YS = (1.2 + 0.13 s/h) · (s / 2ρ)^(1 / (1.21 + 2.3 h/s)), for s / 2ρ from 1 to 8.
    """
    from scipy.optimize import brentq

    if gear.internal:
        raise InputError("root_notch holds for external gears only.")
    lowest = max(gear.base_radius, (gear.root_radius + gear.tip_radius) / 2 - gear.module / 2)
    values.within("load_radius", load_radius, lowest, gear.tip_radius, "the load is on the upper flank")
    cutter, pitch = Cutter(gear.teeth, gear.shift, gear.angle), gear.teeth / 2
    depth, foot = DEDENDUM - cutter.radius - gear.shift, cutter.root_point(math.pi / 2)[1]
    normal = brentq(lambda n: n - foot - depth / math.tan(n) / pitch - math.pi / 6, 0.4, math.pi / 2)
    radius, half = cutter.root_point(normal)
    thickness = 2 * radius * math.sin(half)
    curvature = cutter.radius + depth**2 / (math.sin(normal) * (pitch * math.sin(normal) ** 2 + depth))
    slope = math.acos(gear.base_radius / load_radius) - gear.half_angle(load_radius)
    lever = gear.base_radius / gear.module / math.cos(slope) - radius * math.cos(half)
    sharpness = values.within("notch parameter s / 2ρ", thickness / (2 * curvature), 1, 8)
    return RootNotch(
        (gear.module * radius * math.cos(half), gear.module * thickness / 2),
        6 * lever * math.cos(slope) / (thickness**2 * math.cos(gear.angle)),
        (1.2 + 0.13 * thickness / lever) * sharpness ** (1 / (1.21 + 2.3 * lever / thickness)),
    )
