"""Electric motors: the brushed DC motor's straight line, a start at constant power, and the heat balance of
a permanent-magnet motor."""

import math
from dataclasses import dataclass, fields
from functools import cached_property

from partproof import values
from partproof.errors import InputError
from partproof.working import Step

_RPM = math.pi / 30


@dataclass(frozen=True)
class DCMotor:
    """U = R·I + k·ω and T = k·(I − I₀), with a cold winding. `torque_constant` is k in N·mm/A."""

    voltage: float
    resistance_ohm: float
    torque_constant: float
    no_load_current: float = 0.0

    def __post_init__(self) -> None:
        values.positive("torque_constant", self.torque_constant)
        stall = values.positive("voltage", self.voltage) / values.positive(
            "resistance_ohm", self.resistance_ohm
        )
        values.within("no_load_current", self.no_load_current, 0, stall, "the motor turns")

    def stall_torque(self) -> Step:
        """T = k · (U/R − I₀), in N·mm."""
        return Step(
            "stall torque",
            "T = k · (U/R − I₀)",
            f"{self.torque_constant:g} · "
            f"({self.voltage:g}/{self.resistance_ohm:g} − {self.no_load_current:g})",
            self.torque_constant * (self.voltage / self.resistance_ohm - self.no_load_current),
            "N·mm",
        )

    def current(self, torque: float) -> Step:
        """I = T/k + I₀, for a torque from zero to stall."""
        values.within("torque", torque, 0, self.stall_torque().value, "the motor does not stall")
        numbers = f"{torque:.4g}/{self.torque_constant:g} + {self.no_load_current:g}"
        return Step(
            "current", "I = T/k + I₀", numbers, torque / self.torque_constant + self.no_load_current, "A"
        )

    def speed_rpm(self, torque: float) -> Step:
        """n = (U − R·I) / k, for a torque from zero to stall."""
        current, k = self.current(torque).value, self.torque_constant / 1000
        numbers = f"30/π · ({self.voltage:g} − {self.resistance_ohm:g} · {current:.4g}) / {k:g}"
        speed = (self.voltage - self.resistance_ohm * current) / k / _RPM
        return Step("speed", "n = 30/π · (U − R·I) / k", numbers, speed, "rpm")


def angle_from_rest(time: float, *, power_w: float, torque: float, inertia_kg_m2: float) -> Step:
    """The angle in degrees after `time`, when a constant power drives an inertia against a constant torque.

    P/ω − T = J·dω/dt gives t = τ·(−u − ln(1 − u)), with u = ω·T/P and τ = J·P/T². The work done then gives
    the angle. The torque at rest is unbounded, so a real motor starts a little later.
    """
    values.within("time", time, low=0)
    load = values.positive("torque", torque) / 1000
    top = values.positive("power_w", power_w) / load
    elapsed = time * load / (values.positive("inertia_kg_m2", inertia_kg_m2) * top)
    # Without SciPy: sizing runs even when the cache answers, and the import would be a large part of that.
    exponent = elapsed + math.sqrt(2 * elapsed)  # s = −ln(1 − u), from above: Newton's method falls to it
    for _ in range(8 if exponent else 0):
        exponent += (exponent + math.expm1(-exponent) - elapsed) / math.expm1(-exponent)
    speed = -top * math.expm1(-exponent)
    return Step(
        "angle from rest",
        "P/ω − T = J·dω/dt, so θ = (P·t − J·ω²/2) / T",
        f"180/π · ({power_w:g} · {time:g} − {inertia_kg_m2:.4g} · {speed:.4g}²/2) / {load:.4g}",
        math.degrees((power_w * time - inertia_kg_m2 * speed**2 / 2) / load),
        "°",
    )


@dataclass(frozen=True)
class MagnetMotor:
    """A slotted permanent-magnet motor with an inner rotor, scaled from its stator's `diameter` and `length`.

    The defaults are estimates for a small four-pole servo motor. Replace them with a real motor's values.
    """

    diameter: float
    length: float
    rotor_share: float = 0.47
    """The rotor's diameter over the stator's."""
    copper_share: float = 0.2
    """Of the stator's section."""
    iron_share: float = 0.55
    """Of the stator's section."""
    gap_flux_tesla: float = 0.55
    """RMS in the air gap, times the winding factor."""
    iron_flux_tesla: float = 1.4
    lamination: float = 0.35
    end_turns: float = 20.0
    """The length that both ends of the winding add, to the wire and to the motor."""
    cooling_w_m2k: float = 60.0
    """Heat flow for each m² of the motor's own mantle and each kelvin of the winding's rise."""
    temperature_rise: float = 80.0
    """Of the winding, above 20 °C."""
    peak_shear: float = 0.12
    """The air gap's shear stress at which the iron saturates, in MPa."""
    poles: int = 4

    def __post_init__(self) -> None:
        for spec in fields(self):
            values.positive(spec.name, getattr(self, spec.name))
        if self.poles % 2:
            raise InputError(f"poles must be an even number, not {self.poles:g}.")
        values.within("rotor_share", self.rotor_share, 0.2, 0.8)
        values.within(
            "copper_share", self.copper_share, high=1 - self.iron_share, why="it fits beside the iron"
        )
        values.within("iron_flux_tesla", self.iron_flux_tesla, high=2, why="the iron is not saturated")
        values.within("temperature_rise", self.temperature_rise, high=160, why="the insulation lasts")

    @property
    def _rotor_radius_m(self) -> float:
        return self.rotor_share * self.diameter / 2000

    @property
    def _section_m2(self) -> float:
        return math.pi / 4 * (self.diameter / 1000) ** 2 * (1 - self.rotor_share**2)

    @cached_property
    def inertia_kg_m2(self) -> float:
        """Of the rotor, as a solid cylinder of 7700 kg/m³."""
        return math.pi / 2 * 7700 * self._rotor_radius_m**4 * self.length / 1000

    @cached_property
    def peak_torque(self) -> float:
        """T = 2π · r² · L · τ, in N·mm."""
        return 2 * math.pi * (1000 * self._rotor_radius_m) ** 2 * self.length * self.peak_shear

    @cached_property
    def cooling_w(self) -> float:
        mantle = math.pi * self.diameter * (self.length + self.end_turns) / 1e6
        return self.cooling_w_m2k * mantle * self.temperature_rise

    def copper_loss_w(self, torque: float) -> float:
        """ρ · J² · V in the hot winding, where T = B · J · A · r · L and ρ rises by 0.433 % a kelvin."""
        copper = self.copper_share * self._section_m2
        density = values.finite("torque", torque) / (
            self.gap_flux_tesla * copper * self._rotor_radius_m * self.length
        )
        resistivity = 1.72e-8 * (1 + 0.00433 * self.temperature_rise)
        return resistivity * density**2 * copper * (self.length + self.end_turns) / 1000

    def iron_loss_w(self, speed_rpm: float) -> float:
        """Hysteresis, 132·f·B^2.38·V, and eddy currents, π²·f²·B²·t²·V / 6ρ; ρ = 0.5 µΩ·m."""
        frequency = values.within("speed_rpm", speed_rpm, low=0) / 60 * self.poles / 2
        hysteresis = 132 * frequency * self.iron_flux_tesla**2.38
        eddy = (math.pi * frequency * self.iron_flux_tesla * self.lamination / 1000) ** 2 / (6 * 5e-7)
        return (hysteresis + eddy) * self.iron_share * self._section_m2 * self.length / 1000

    def continuous_torque(self, speed_rpm: float) -> Step:
        """The torque at which the losses equal the cooling. Zero if the iron's loss alone exceeds it."""
        iron, copper = self.iron_loss_w(speed_rpm), self.copper_loss_w(1000)
        return Step(
            "continuous torque",
            "Tc = 1000 · √((cooling − iron loss) / copper loss at 1 N·m)",
            f"1000 · √(({self.cooling_w:.1f} − {iron:.1f}) / {copper:.1f})",
            1000 * math.sqrt(max(0, self.cooling_w - iron) / copper),
            "N·mm",
        )
