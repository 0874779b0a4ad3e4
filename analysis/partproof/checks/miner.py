"""Compiled Miner sums over classes of cycles, and the multiplier on the loads that brings a sum to one."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from partproof.checks import multiaxial
from partproof.checks.classes import AMPLITUDE, COUNT, MEAN
from partproof.checks.strength import Strength
from partproof.fem.threads import inner, kernel, split
from partproof.handcalc import mean_stress
from partproof.mesh.types import Floats, Ints

RULES = ("haibach", "elementary", "original")

_reversed = kernel(mean_stress.reversed_amplitude)
_line_usage = kernel(mean_stress.line_usage)
_equivalent_mean = kernel(multiaxial.equivalent_mean)


class Law(NamedTuple):
    """An S-N line and a mean stress rule, as compiled loops take them."""

    segments: Floats
    """Rows of (log amplitude, log cycles, k) at the top of each segment, from the shortest life on."""
    limit: float
    ceiling: float
    """No cycle may be larger, however rare."""
    criterion: int
    constant: float
    repeats: float
    exponent: float
    """No slope is under it."""


def law_of(strength: Strength, miner: str, repeats: float) -> Law:
    """Under an endurance limit the slope becomes 2k − 1 ("haibach"), stays ("elementary") or is level."""
    line, rule = strength.line, strength.rule
    last = line.slopes[-1]
    tail = (
        {"haibach": 2 * last - 1, "elementary": last, "original": 1e4}[miner]
        if line.endurance_limit
        else last
    )
    segments = np.column_stack([np.log(line.points)[:, ::-1], [*line.slopes, tail]])
    return Law(
        segments,
        float(line.limit),
        line.strength(1),
        rule.number,
        float(rule.constant),
        float(repeats),
        float(line.slopes.min()),
    )


def rate(law: Law, classes: Floats, picks: Ints, sizes: Floats, stresses: Floats, support: Floats) -> Floats:
    """Sum the damage at each node, for the worst of its counted components.

    Component c of a node has the cycles `classes[picks[node, c]]`, with amplitudes times `sizes[node, c]`.
    `stresses` is (nodes, 1 + channels, 6): the constant stress, then each channel's. Each row of the result
    has the damage, the load multiplier, and then the worst cycle: its amplitude, its mean and each channel's.
    """
    found = np.zeros((len(picks), 3 + stresses.shape[1]))
    arrays = [np.ascontiguousarray(array) for array in (classes, picks, sizes, stresses, support)]
    split(_rate, len(picks), law, *arrays, found, least=500)
    return found


@kernel
def _rate(
    start: int,
    stop: int,
    law: Law,
    classes: Floats,
    picks: Ints,
    sizes: Floats,
    stresses: Floats,
    support: Floats,
    found: Floats,
) -> None:
    cycles = np.empty((classes.shape[1], 3))
    for node in range(start, stop):
        found[node, 1] = math.inf
        for component in range(picks.shape[1]):
            if _outdone(picks[node], sizes[node], component):
                continue
            own = classes[picks[node, component]]
            used = _fill(cycles, own, sizes[node, component], stresses[node])
            if not len(used):
                continue
            found[node, 0] = max(found[node, 0], _damage(law, used, 1.0, support[node], law.limit))
            multiplier = _multiplier(law, used, support[node], found[node, 1])
            if multiplier < found[node, 1]:
                worst = _worst(law, used, multiplier)[0]
                found[node, 1], found[node, 2], found[node, 3] = (
                    multiplier,
                    used[worst, AMPLITUDE],
                    used[worst, MEAN],
                )
                for channel in range(stresses.shape[1] - 1):
                    found[node, 4 + channel] = own[worst, MEAN + channel]


@inner
def _outdone(picks: Ints, sizes: Floats, own: int) -> bool:
    """Whether another component has the same cycles, and larger."""
    found = False
    for other in range(len(picks)):
        larger = sizes[other] > sizes[own] or (sizes[other] == sizes[own] and other < own)
        found |= picks[other] == picks[own] and larger
    return found


@kernel
def peaks(stresses: Floats, instants: Floats) -> Floats:
    """The highest von Mises stress at each node, over (instants, channels) values."""
    found = np.zeros(len(stresses))
    for node, stress in enumerate(stresses):
        for instant in range(len(instants)):
            found[node] = max(found[node], _invariants(stress, instants, instant, 0)[0])
        found[node] = math.sqrt(found[node])
    return found


@njit(cache=True, inline="always")
def _invariants(stress: Floats, table: Floats, row: int, column: int) -> tuple[float, float]:
    """The square of von Mises' stress, and the trace, with the channels' values from a row of a table."""
    xx, yy, zz, xy, yz, xz = (
        stress[0, 0],
        stress[0, 1],
        stress[0, 2],
        stress[0, 3],
        stress[0, 4],
        stress[0, 5],
    )
    for c in range(1, len(stress)):
        value = table[row, column + c - 1]
        xx, yy, zz = xx + value * stress[c, 0], yy + value * stress[c, 1], zz + value * stress[c, 2]
        xy, yz, xz = xy + value * stress[c, 3], yz + value * stress[c, 4], xz + value * stress[c, 5]
    return ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2), xx + yy + zz


@inner
def _fill(cycles: Floats, classes: Floats, size: float, stress: Floats) -> Floats:
    """The count, amplitude and equivalent mean of each class at one node."""
    used = 0
    while size > 0 and used < len(classes) and classes[used, COUNT] > 0:
        square, trace = _invariants(stress, classes, used, MEAN)
        cycles[used, COUNT], cycles[used, AMPLITUDE] = classes[used, COUNT], size * classes[used, AMPLITUDE]
        cycles[used, MEAN] = _equivalent_mean(math.sqrt(square), trace)
        used += 1
    return cycles[:used]


@inner
def _worst(law: Law, cycles: Floats, multiplier: float) -> tuple[int, float]:
    """The cycle with the largest equivalent reversed amplitude, and that amplitude."""
    worst, largest = 0, 0.0
    for cycle in range(len(cycles)):
        a, m = multiplier * cycles[cycle, AMPLITUDE], multiplier * cycles[cycle, MEAN]
        amplitude = _reversed(law.criterion, law.constant, a, m)
        if amplitude > largest:
            worst, largest = cycle, amplitude
    return worst, largest


@inner
def _damage(law: Law, cycles: Floats, multiplier: float, support: float, harmless: float) -> float:
    """Σ n / N over all repeats. It is zero if no cycle is above `harmless`."""
    if harmless and _worst(law, cycles, multiplier)[1] <= harmless * support:
        return 0.0
    total, segments = 0.0, law.segments
    for cycle in range(len(cycles)):
        a, m = multiplier * cycles[cycle, AMPLITUDE], multiplier * cycles[cycle, MEAN]
        level, s = math.log(_reversed(law.criterion, law.constant, a, m) / support + 1e-300), 0
        while s + 1 < len(segments) and level < segments[s + 1, 0]:
            s += 1
        total += cycles[cycle, COUNT] * math.exp(segments[s, 2] * (level - segments[s, 0]) - segments[s, 1])
    return total * law.repeats


@inner
def _reaching(law: Law, cycles: Floats, strength: float) -> float:
    """The multiplier at which the first cycle reaches a reversed `strength`."""
    usage = 1e-300
    for cycle in range(len(cycles)):
        a, m = cycles[cycle, AMPLITUDE], cycles[cycle, MEAN]
        if law.criterion == mean_stress.FKM:
            usage = max(usage, _reversed(law.criterion, law.constant, a, m) / strength)
        else:
            usage = max(usage, _line_usage(law.criterion, law.constant, a, m, strength))
    return 1 / usage


@inner
def _multiplier(law: Law, cycles: Floats, support: float, at_most: float) -> float:
    """The multiplier that brings the damage to one, by false position (Illinois) on log axes."""
    high = min(at_most, _reaching(law, cycles, law.ceiling * support))
    endless = _reaching(law, cycles, law.limit * support) if law.limit else 0.0
    over = math.log(_damage(law, cycles, high, support, 0.0) + 1e-300) if high > endless else 0.0
    if over <= 1e-6:
        return high
    low = max(endless, high * math.exp(-over / law.exponent))
    under = math.log(_damage(law, cycles, low, support, 0.0) + 1e-300)
    guess, excess, side = low, min(under, 0.0), 0
    while abs(excess) > 1e-4 and high > low * (1 + 1e-7):
        guess = low * (high / low) ** min(0.99, max(0.01, under / (under - over)))
        excess = math.log(_damage(law, cycles, guess, support, 0.0) + 1e-300)
        if excess > 0:
            high, over, under, side = guess, excess, under / 2 if side > 0 else under, 1
        else:
            low, under, over, side = guess, excess, over / 2 if side < 0 else over, -1
    return guess
