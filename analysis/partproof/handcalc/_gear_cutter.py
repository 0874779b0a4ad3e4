"""The involute function, and the root that a rack-shaped cutter leaves. Angles are in radians."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

DEDENDUM = 1.25


def involute(angle: float) -> float:
    return math.tan(angle) - angle


def inverse_involute(value: float) -> float:
    angle = (3 * value) ** (1 / 3)
    for _ in range(6):
        angle -= (involute(angle) - value) / math.tan(angle) ** 2
    return angle


@dataclass(frozen=True)
class Cutter:
    """The rounded tip of the rack that generates an external gear. Lengths are in modules."""

    teeth: int
    shift: float
    angle: float

    @cached_property
    def radius(self) -> float:
        room = math.pi / 4 - DEDENDUM * math.tan(self.angle)
        return min(0.38, 0.9 * room * math.cos(self.angle) / (1 - math.sin(self.angle)))

    @property
    def flank_roll(self) -> float:
        """Where the cutter's straight flank ends, along the line of action. Negative if it undercuts."""
        depth = DEDENDUM - self.radius * (1 - math.sin(self.angle)) - self.shift
        return self.teeth / 2 * math.sin(self.angle) - depth / math.sin(self.angle)

    def root_point(self, normal: float) -> tuple[float, float]:
        """Radius, and angle from the tooth's middle, of the point that is cut where the tip's normal makes
        the angle `normal` with the pitch line: 90° at the root circle, the pressure angle at the flank."""
        pitch, depth = self.teeth / 2, DEDENDUM - self.radius - self.shift
        across = math.pi / 4 + (DEDENDUM - self.radius) * math.tan(self.angle)
        across += self.radius / math.cos(self.angle)
        lead = depth / math.tan(normal)
        x, y = pitch - depth - self.radius * math.sin(normal), -lead - self.radius * math.cos(normal)
        return math.hypot(x, y), math.atan2(y, x) + (across + lead) / pitch


@lru_cache(maxsize=4096)
def root_end(teeth: int, shift: float, angle: float) -> tuple[float, float]:
    """Where the root meets the involute: the cutter's normal there, and the roll in modules."""
    cutter, base = Cutter(teeth, shift, angle), teeth / 2 * math.cos(angle)
    if cutter.flank_roll >= 0:
        return angle, cutter.flank_roll

    from scipy.optimize import brentq

    def outside(normal: float) -> float:
        radius, half = cutter.root_point(normal)
        at_base = (math.pi / 2 + 2 * shift * math.tan(angle)) / teeth + involute(angle)
        return half - at_base + involute(math.acos(min(1, base / radius)))

    normal = brentq(lambda n: cutter.root_point(n)[0] - base, angle, math.pi / 2)
    if outside(normal) < 0 < outside(angle):
        normal = brentq(outside, angle, normal)
    return normal, math.sqrt(max(0, cutter.root_point(normal)[0] ** 2 - base**2))
