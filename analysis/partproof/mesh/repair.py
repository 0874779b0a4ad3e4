"""Make every curved element sound, by the gentlest means that will do."""

from dataclasses import dataclass

import numpy as np

from partproof.mesh import jacobian
from partproof.mesh.elevate import Curved, elevate, split_inner_edges
from partproof.mesh.job import RawMesh
from partproof.mesh.types import TET_EDGES, Floats, Ints
from partproof.mesh.untangle import untangle

# The least det J in an element, over its mean:
_GOOD = 0.4  # Below this, inner nodes are moved.
_POOR = 0.2  # Below this, inner edges are split.
_VALID = 0.03  # Below this, nodes leave the CAD surface; if that fails too, the mesh is refused.


@dataclass(frozen=True, eq=False)
class Repaired:
    curved: Curved
    volumes: Floats
    invalid: Ints
    """The elements that are still unsound."""
    relaxed: Ints
    """The mid-side nodes that were moved off the CAD surface."""

    @property
    def departures(self) -> Floats:
        """How far each of those was moved, in mm."""
        return np.linalg.norm(
            self.curved.points[self.relaxed] - self.curved.surface.points[self.relaxed], axis=1
        )

    def strained(self, share: float) -> Ints:
        """The elements that are invalid, or have a node off the surface by over this share of its edge."""
        curved, moved = self.curved, np.zeros(len(self.curved.points))
        moved[self.relaxed] = self.departures
        near = np.flatnonzero(moved[curved.tets[:, 4:]].any(axis=1))
        ends = curved.points[curved.tets[near][:, TET_EDGES]]
        far = moved[curved.tets[near, 4:]] > share * np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2)
        return np.union1d(self.invalid, near[far.any(axis=1)])

    def most_curved(self, body: int) -> Ints:
        """The body's elements that stand furthest from their chords, the worst first."""
        own = np.flatnonzero(self.curved.body == body)
        nodes = self.curved.points[self.curved.tets[own]]
        bow = np.linalg.norm(nodes[:, 4:] - nodes[:, TET_EDGES].mean(axis=2), axis=2).max(axis=1)
        return own[np.argsort(-bow)[: np.count_nonzero(bow >= 0.25 * bow.max())]]


def repair(raw: RawMesh) -> Repaired:
    curved = elevate(raw)
    soundness = _smooth(curved)
    for limit in (_POOR, _POOR, _POOR / 2):
        poor = np.flatnonzero(soundness < limit)
        if not len(poor):
            break
        split = elevate(split_inner_edges(curved, poor))
        after = _smooth(split)
        if _harm(after) > 0.85 * _harm(soundness):
            break
        curved, soundness = split, after
    relaxed = _relax(curved, soundness)
    volumes, soundness = jacobian.measure(curved.points, curved.tets)
    return Repaired(curved, volumes, np.flatnonzero(soundness < _VALID), relaxed)


def _harm(soundness: Floats) -> float:
    return float((np.clip(_POOR - soundness, 0, 2 * _POOR) ** 2).sum())


def _remeasure(curved: Curved, soundness: Floats, changed: Ints) -> None:
    touched = np.zeros(len(curved.points), bool)
    touched[curved.tets[changed, :4]] = True
    near = np.flatnonzero(touched[curved.tets[:, :4]].any(axis=1))
    soundness[near] = jacobian.measure(curved.points, curved.tets[near])[1]


def _smooth(curved: Curved) -> Floats:
    soundness = jacobian.measure(curved.points, curved.tets)[1]
    for limit in (_GOOD, _POOR, _POOR / 2, _VALID):
        if len(poor := np.flatnonzero(soundness < limit)):
            untangle(curved, poor)
            _remeasure(curved, soundness, poor)
    return soundness


def _relax(curved: Curved, soundness: Floats) -> Ints:
    """Draw the mid-side nodes of invalid elements towards their chords, a little more each time."""
    points, tets, relaxed = curved.points, curved.tets, np.empty(0, np.int32)
    for share in (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, *[1.0] * 8):
        invalid = np.flatnonzero(soundness < _VALID)
        if not len(invalid):
            break
        middles, ends = tets[invalid, 4:].ravel(), points[tets[invalid][:, TET_EDGES]].reshape(-1, 2, 3)
        bow = ends.mean(axis=1) - points[middles]
        bowed = np.linalg.norm(bow, axis=1) > 1e-7 * np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
        moving = bowed & (curved.on_surface[middles] | (share == 1))
        points[middles[moving]] += share * bow[moving]
        relaxed = np.union1d(relaxed, middles[moving & curved.on_surface[middles]])
        if share < 1:
            untangle(curved, invalid)
        _remeasure(curved, soundness, invalid)
    return relaxed
