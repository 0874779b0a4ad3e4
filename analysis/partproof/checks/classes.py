"""Merging many rainflow cycles into a few classes that do the same damage."""

import math

import numpy as np

from partproof.fem.threads import inner
from partproof.mesh.types import Floats, Ints

COUNT, AMPLITUDE, MEAN = 0, 1, 2
"""The columns of a class of cycles. From MEAN on they hold the mean of each channel."""
DRAWN = 400
"""The most cycles that stand for all the rest while the classes are formed."""
_BANDS = 32
_LARGEST = 6
"""The cycles that keep a class of their own, because an endurance limit looks only at the largest."""


@inner
def draw(shares: Floats, damages: Floats, thin: bool) -> Floats:
    """A count for each cycle. With `thin` most are zero: heavy cycles stay, and in each band of amplitude a
    few light ones take on the damage of the others."""
    counts, stride, largest = np.empty(len(damages)), 0.0, 0
    for cycle in range(len(damages) if thin else 0):
        counts[cycle] = math.sqrt(damages[cycle])
        stride += counts[cycle] / (DRAWN - _BANDS - 2)
        largest = cycle if damages[cycle] > damages[largest] else largest
    drawn, run, due = np.zeros(_BANDS), np.zeros(_BANDS), np.zeros(_BANDS)
    owed, paid, per_band = np.zeros(_BANDS), np.zeros(_BANDS), (_BANDS - 0.5) / shares[largest]
    for cycle in range(len(damages)):
        weight, counts[cycle] = counts[cycle], 1.0
        if thin and weight < stride and cycle != largest:
            band, counts[cycle] = int(shares[cycle] * per_band), 0.0
            run[band] += weight
            owed[band] += damages[cycle]
            if run[band] > due[band] and weight > 0:
                drawn[band] += 1
                # Uneven steps never fall in time with the signal.
                due[band] = stride * (drawn[band] + (drawn[band] * 0.6180339887) % 1.0)
                counts[cycle] = -stride / weight
                paid[band] += stride * weight
    for cycle in range(len(damages)):
        if counts[cycle] < 0:
            band = int(shares[cycle] * per_band)
            counts[cycle] *= -owed[band] / paid[band]
    return counts


@inner
def merge(cycles: Floats, exponent: int, classes: Floats) -> None:
    """Fill `classes`. Time after time, the one that scatters most in amplitude or mean is cut in two."""
    most, width = classes.shape
    member, weights = np.empty(len(cycles), np.int32), np.empty(len(cycles))
    for cycle in range(len(cycles)):
        member[cycle] = _LARGEST
        weights[cycle] = cycles[cycle, COUNT] * cycles[cycle, AMPLITUDE] ** (exponent / 2) + 1e-300
    for own in range(min(_LARGEST, len(cycles))):
        top = -1
        for cycle in range(len(cycles)):
            if member[cycle] == _LARGEST and (top < 0 or cycles[cycle, AMPLITUDE] > cycles[top, AMPLITUDE]):
                top = cycle
        member[top] = own
    _cut(cycles, weights, member, most)
    for cycle in range(len(cycles)):
        damage = cycles[cycle, COUNT] * cycles[cycle, AMPLITUDE] ** float(exponent) + 1e-300
        for column in range(width):
            classes[member[cycle], column] += damage * (1.0 if column == COUNT else cycles[cycle, column])
    for own in range(most):
        damage = classes[own, COUNT]
        if damage > 0:
            for column in range(AMPLITUDE, width):
                classes[own, column] /= damage
            classes[own, COUNT] = damage / max(classes[own, AMPLITUDE] ** float(exponent), 1e-300)


@inner
def _cut(cycles: Floats, weights: Floats, member: Ints, most: int) -> None:
    """Move cycles out of the last class into new ones, until there are `most` or none scatters."""
    centres, scatter = np.zeros((most, cycles.shape[1])), np.zeros((most, cycles.shape[1]))
    _scatter(cycles, weights, member, _LARGEST, centres[_LARGEST], scatter[_LARGEST])
    for new in range(_LARGEST + 1, most):
        old, trait = 0, AMPLITUDE
        for own in range(new):
            for column in range(AMPLITUDE, cycles.shape[1]):
                if scatter[own, column] > scatter[old, trait]:
                    old, trait = own, column
        if scatter[old, trait] <= 0:
            return
        for cycle in range(len(cycles)):
            if member[cycle] == old and cycles[cycle, trait] > centres[old, trait]:
                member[cycle] = new
        _scatter(cycles, weights, member, old, centres[old], scatter[old])
        _scatter(cycles, weights, member, new, centres[new], scatter[new])


@inner
def _scatter(
    cycles: Floats, weights: Floats, member: Ints, own: int, centre: Floats, scatter: Floats
) -> None:
    """Fill in a class's weighted centre, and its weighted sum of squares about it: zero if that is only
    rounding."""
    total = 1e-300
    for column in range(len(centre)):
        centre[column] = scatter[column] = 0.0
    for cycle in range(len(cycles)):
        if member[cycle] == own:
            total += weights[cycle]
            for column in range(AMPLITUDE, len(centre)):
                centre[column] += weights[cycle] * cycles[cycle, column]
                scatter[column] += weights[cycle] * cycles[cycle, column] ** 2
    for column in range(AMPLITUDE, len(centre)):
        centre[column] /= total
        spread = scatter[column] - total * centre[column] ** 2
        scatter[column] = spread if spread > 1e-10 * scatter[column] else 0.0
