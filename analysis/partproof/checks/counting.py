"""Compiled rainflow counting of a block that repeats.

The kernels keep to plain loops, because numba takes seconds to compile each array expression.
"""

import math

import numpy as np

from partproof.checks.classes import AMPLITUDE, COUNT, DRAWN, MEAN, draw, merge
from partproof.fem.threads import inner, kernel, split
from partproof.handcalc import rainflow
from partproof.mesh.types import Floats, Ints

_pair_up = kernel(rainflow.pair_up)


def spectra(channels: Floats, directions: Floats, exponent: int, most: int) -> tuple[Floats, Floats]:
    """Count the signal `direction @ channels` for each direction, into at most `most` classes.

    Returns, for each, the typical cycle's amplitude in every channel, whose product with the direction is the
    signal's variation; and the classes, with amplitudes as shares of that variation.
    """
    typical = np.zeros(directions.shape)
    classes = np.zeros((len(directions), most, MEAN + len(channels)))
    arrays = np.ascontiguousarray(channels), np.ascontiguousarray(directions)
    split(_spectra, len(directions), *arrays, exponent, typical, classes, least=4)
    return typical, classes


@kernel
def variations(signals: Floats, exponent: int) -> Floats:
    """For each signal, (Σ amplitude^k)^(1/k): the one amplitude that does the damage of all its cycles."""
    found = np.zeros(len(signals))
    for row in range(len(signals)):
        pairs = _closed_cycles(signals[row])
        for cycle in range(len(pairs)):
            found[row] += _power(
                abs(signals[row, pairs[cycle, 0]] - signals[row, pairs[cycle, 1]]) / 2, exponent
            )
        found[row] **= 1 / exponent
    return found


@inner
def _power(base: float, exponent: int) -> float:
    """base^exponent for an exponent under 32, without a branch or a call."""
    result = 1.0
    for bit in range(5):
        result *= base if exponent >> bit & 1 else 1.0
        base *= base
    return result


@inner
def _closed_cycles(signal: Floats) -> Ints:
    """The two turning samples of each cycle, with the residue closed by the next block."""
    pairs, residue = _pair_up(signal)
    twice = np.empty(2 * len(residue))
    for i in range(len(twice)):
        twice[i] = signal[residue[i % len(residue)]]
    closing = _pair_up(twice)[0]
    every = np.empty((len(pairs) + len(closing), 2), np.int32)
    for end in range(2):
        for cycle in range(len(pairs)):
            every[cycle, end] = pairs[cycle, end]
        for cycle in range(len(closing)):
            every[len(pairs) + cycle, end] = residue[closing[cycle, end] % len(residue)]
    return every


@kernel
def _spectra(
    start: int,
    stop: int,
    channels: Floats,
    directions: Floats,
    exponent: int,
    typical: Floats,
    classes: Floats,
) -> None:
    signal, most = np.empty(channels.shape[1]), classes.shape[1]
    for row in range(start, stop):
        for channel in range(len(channels)):
            weight, values = directions[row, channel], channels[channel]
            for i in range(len(signal)):
                signal[i] = weight * values[i] + (signal[i] if channel else 0.0)
        pairs = _closed_cycles(signal)
        if not len(pairs):
            continue
        shares, damages = _weigh(channels, signal, pairs, exponent, typical[row])
        merging = len(pairs) > most
        counts = draw(shares, damages, len(pairs) > max(most, DRAWN))
        cycles, kept = (
            np.empty((min(len(pairs), DRAWN), classes.shape[2])) if merging else classes[row],
            0,
        )
        for cycle in range(len(pairs)):
            if counts[cycle]:
                cycles[kept, COUNT], cycles[kept, AMPLITUDE] = counts[cycle], shares[cycle]
                for c in range(len(channels)):
                    cycles[kept, MEAN + c] = (channels[c, pairs[cycle, 0]] + channels[c, pairs[cycle, 1]]) / 2
                kept += 1
        if merging:
            merge(cycles[:kept], exponent, classes[row])


@inner
def _weigh(
    channels: Floats, signal: Floats, pairs: Ints, exponent: int, typical: Floats
) -> tuple[Floats, Floats]:
    """Fill `typical`. Return each cycle's amplitude as a share of the variation, and its damage beside the
    largest's."""
    ranges, damages = np.empty(len(pairs)), np.empty(len(pairs))
    largest = total = 0.0
    for cycle in range(len(pairs)):
        ranges[cycle] = signal[pairs[cycle, 1]] - signal[pairs[cycle, 0]]
        largest = max(largest, abs(ranges[cycle]))
    for cycle in range(len(pairs)):
        share = abs(ranges[cycle]) / largest
        lever = math.copysign(_power(share, exponent - 1), ranges[cycle])
        ranges[cycle], damages[cycle] = share, abs(lever) * share
        total += damages[cycle]
        for c in range(len(channels)):
            typical[c] += lever * (channels[c, pairs[cycle, 1]] - channels[c, pairs[cycle, 0]])
    norm = total ** (1 / exponent)
    for c in range(len(channels)):
        typical[c] *= norm / (2 * total)
    for cycle in range(len(pairs)):
        ranges[cycle] /= norm
    return ranges, damages
