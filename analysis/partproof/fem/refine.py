"""Choosing the element sizes of the next mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from partproof.fem import graphs, locate
from partproof.fem.elements import TRIANGLE_LATTICE
from partproof.fem.estimate import UNCONFIRMED
from partproof.fem.solution import Solution, Uncertain
from partproof.mesh.types import Floats, SizeField

AIM = 0.5
"""Refine for this share of the allowed error, since another round costs more than some spare elements."""
ENERGY_AIM = 0.4
"""The error in energy to refine for, relative to the allowed error of stress."""
BOLDEST, MILDEST = 0.2, 0.72
"""The range of ratios of new size to old, at a hot spot."""
ORDER = 1.7
"""The error goes as this power of the size: 2 in the end, but less on the way there."""
NEAR_GROWTH, CUSHION, FAR_GROWTH = 0.15, 3.0, 0.32
"""How fast the size may grow round a hot spot, for how many of its elements, and how fast beyond them."""
SMALL = 25_000
"""A first mesh with fewer unknowns is refined everywhere: it is cheap, and improves the whole field."""


@dataclass(frozen=True, eq=False)
class Demand:
    """The highest of these values must be known to this relative error."""

    field: Uncertain
    error: float


def wishes(solution: Solution, demands: Sequence[Demand], energy_error: float) -> tuple[Floats, Floats]:
    """The present size round each node, and the ratio by which it should shrink.

    Every node that could turn out to be the highest of a demand is refined until it either cannot, or is
    known well enough. `energy_error` is the most that the error in strain energy should be.
    """
    mesh, first = solution.mesh, len(solution.history) == 1
    sizes = graphs.node_sizes(mesh)
    ratios = _for_energy(solution, energy_error)
    if first and mesh.unknowns < SMALL:
        ratios = np.minimum(ratios, _for_whole_field(solution))
    for demand in demands:
        wanted = _for_peak(demand, len(solution.history))
        nodes = np.flatnonzero(wanted < 1)
        reads, at_peaks = solution.readout[nodes], np.ones(len(sizes))
        np.minimum.at(at_peaks, reads, wanted[nodes, None])
        # A singular edge itself is refined only as far as it would disturb the places that are read for it.
        reach = np.linalg.norm(mesh.points[nodes] - mesh.points[reads[:, 0]], axis=1)
        at_peaks[nodes] = np.minimum(at_peaks[nodes], np.maximum(wanted[nodes], 0.5 * reach / sizes[nodes]))
        ratios = np.minimum(ratios, _cushioned(mesh.points, sizes, at_peaks))
    return sizes, ratios


def _cushioned(points: Floats, sizes: Floats, ratios: Floats) -> Floats:
    """Let the size grow slowly round a hot spot: a few small elements among large ones read wrong."""
    marked = np.flatnonzero(ratios < 1)
    if not len(marked):
        return ratios
    targets = (sizes * ratios)[marked]
    tree = KDTree(points[marked], balanced_tree=False)
    distance, nearest = locate.nearest(tree, points, [1, 2, 3, 4], eps=0.2)
    target = np.append(targets, targets.max())[nearest]
    beyond = np.maximum(distance - CUSHION * target, 0)
    allowed = (target + NEAR_GROWTH * distance + (FAR_GROWTH - NEAR_GROWTH) * beyond).min(axis=1)
    return np.minimum(ratios, allowed / sizes)


def size_field(solution: Solution, sizes: Floats, ratios: Floats, kept: SizeField | None) -> SizeField:
    """The wishes for the next mesh, with those `kept` from the rounds before."""
    mesh, nodes = solution.mesh, np.flatnonzero(ratios < 0.9)
    # Sizes grow between the old nodes, by about 0.06 of an old element on average. Where the new elements
    # are far smaller than that spacing, the surface gets points in between.
    bold = mesh.triangles[ratios[mesh.triangles].min(axis=1) < 0.45]
    between = np.exp(np.log(sizes * ratios)[bold] @ TRIANGLE_LATTICE.values.T)
    points = np.vstack([mesh.points[nodes], (TRIANGLE_LATTICE.values @ mesh.points[bold]).reshape(-1, 3)])
    wanted = np.append((sizes * np.maximum(ratios - 0.06, 0.88 * ratios))[nodes], 0.9 * between)
    if kept is not None:
        points, wanted = np.vstack([kept.points, points]), np.concatenate([kept.sizes, wanted])
    return SizeField(points, wanted)


def _for_peak(demand: Demand, rounds: int) -> Floats:
    first = rounds == 1
    values, errors = demand.field.values, demand.field.errors
    if demand.field.highest == 0:
        return np.ones(len(values))
    # A first mesh's errors are doubled for want of a comparison, which the next mesh will bring.
    errors = np.maximum(errors / (UNCONFIRMED if first else 1), 1e-300)
    aim, headroom = AIM * demand.error * demand.field.highest, 0.8 * (demand.field.highest - values)
    # Each new mesh has its own noise, which throws up new leaders: the longer it takes, the wider the net.
    headroom = np.maximum(headroom - 0.7 * (rounds - 1) * errors, 0)
    # That comparison shows nothing unless the hot spots' elements change, even if they seem good enough.
    marked = errors > (0.3 * aim if first else aim) + headroom
    # A node's headroom is itself uncertain, and trusting it would leave a patchy mesh.
    headroom = np.maximum(headroom - 0.6 * errors, 0)
    return np.where(marked, np.clip(((aim + headroom) / errors) ** (1 / ORDER), BOLDEST, MILDEST), 1.0)


def _for_whole_field(solution: Solution) -> Floats:
    """Finer everywhere, and more so wherever the stress is uncertain by half a per cent of the peak."""
    shares = [case.stress_error / (case.peak.von_mises or 1) for case in solution.cases.values()]
    errors = np.maximum(np.max(shares, axis=0) / UNCONFIRMED, 1e-12)
    errors[solution.structural_nodes] = 1e-12
    return np.clip(np.sqrt(0.005 / errors), 0.42, MILDEST)


def _for_energy(solution: Solution, aim: float) -> Floats:
    """The fewest elements that meet the aim, if each one's error in energy goes as h⁴."""
    mesh, errors = solution.mesh, solution.energy_errors
    worst = max(case.energy_error for case in solution.cases.values())
    if worst <= aim:
        return np.ones(len(mesh.points))
    errors = np.maximum(errors * (worst / errors.sum()), 1e-30)
    ratios = (0.7 * aim / (errors ** (3 / 7)).sum()) ** 0.25 * errors ** (-1 / 7)
    return graphs.mean_at_nodes(mesh.tets, np.clip(ratios, 0.45, 1) ** -3.0, len(mesh.points)) ** (-1 / 3)
