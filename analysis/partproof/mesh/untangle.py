"""Move nodes until the curved elements round them are sound.

Moving one node changes the Jacobian matrix by a matrix of rank one, so every coefficient c of det J is an
affine function of the move. That holds too for a corner that takes its inner mid-side nodes half-way along.
Each node in turn therefore has a convex problem: to minimise Σ exp(−k · c / c₀) over its elements, where c₀
is what det J would be in a fair straight element.
"""

import numpy as np
from numba import njit
from numba.extending import register_jitable

from partproof.mesh.elevate import Curved
from partproof.mesh.jacobian import coefficients
from partproof.mesh.types import TET_EDGES, Floats, Ints

_SHARPNESS = 10.0  # k
_SWEEPS = 3
_STIFFNESS = 1.0  # keeps a node from wandering where nothing is gained


def untangle(curved: Curved, elements: Ints) -> None:
    """Move the inner nodes of these elements."""
    tets, free = curved.tets, ~curved.on_surface
    chosen = np.zeros(len(free), bool)
    chosen[tets[elements]] = True
    chosen &= free
    row, slot = np.nonzero(chosen[tets])
    order = np.argsort(tets[row, slot], kind="stable")
    row, slot = row[order], slot[order]
    _, starts = np.unique(tets[row, slot], return_index=True)
    follows = np.zeros((10, 10))
    follows[TET_EDGES, np.arange(4, 10)[:, None]] = 0.5
    weights = np.eye(10)[slot] + follows[slot] * free[tets[row]]
    corners = curved.points[tets[row, :4]]
    lengths = np.linalg.norm(corners[:, TET_EDGES[:, 0]] - corners[:, TET_EDGES[:, 1]], axis=2)
    fair = np.maximum(np.linalg.det(corners[:, 1:] - corners[:, :1]), 0.15 * lengths.prod(axis=1) ** 0.5)
    reach = np.minimum.reduceat(lengths.mean(axis=1), starts) if len(starts) else fair
    starts = np.append(starts, len(row))
    _sweep(curved.points, tets[row], weights, _SHARPNESS / fair, starts, reach)


@njit(cache=True, fastmath=True)
def _sweep(points: Floats, tets: Ints, weights: Floats, scale: Floats, starts: Ints, reach: Floats) -> None:
    """Rows starts[n] to starts[n + 1] are node n's elements, with how far each of their nodes follows it."""
    moved = np.zeros((len(reach), 3))
    stamp = np.zeros(len(points), np.int64)
    for visit in range(_SWEEPS * len(reach)):
        n = visit % len(reach)
        rows = np.empty((starts[n + 1] - starts[n], 4, 20))
        for e in range(starts[n], starts[n + 1]):
            _linearise(points, tets[e], weights[e], reach[n], scale[e], rows[e - starts[n]])
        move = _descend(rows, moved[n])
        for axis in range(3):
            moved[n, axis] += move[axis]
        for e in range(starts[n], starts[n + 1]):
            for i in range(10):
                if stamp[tets[e, i]] <= visit:
                    stamp[tets[e, i]] = visit + 1
                    for axis in range(3):
                        points[tets[e, i], axis] += weights[e, i] * reach[n] * move[axis]


@register_jitable(fastmath=True)
def _linearise(points: Floats, tet: Ints, weights: Floats, reach: float, scale: float, out: Floats) -> None:
    """out[3] is k · c / c₀ now, and out[0…2] its change for a move of `reach` along each axis."""
    nodes, own, columns = np.empty((10, 3)), np.empty(10, np.int32), np.empty((4, 4, 3))
    for case in range(3, -1, -1):
        for i in range(10):
            own[i] = i
            for axis in range(3):
                shift = reach * weights[i] if axis == case else 0.0
                nodes[i, axis] = points[tet[i], axis] - points[tet[0], axis] + shift
        coefficients(nodes, own, columns, out[case])
        for k in range(20):
            out[case, k] = scale * out[case, k] - (out[3, k] if case < 3 else 0.0)


@register_jitable(fastmath=True)
def _descend(rows: Floats, before: Floats) -> Floats:
    """Damped Newton steps on log Σ exp(−row · move) + _STIFFNESS · |before + move|²."""
    move, trial, slope, curve = np.zeros(3), np.zeros(3), np.zeros(3), np.zeros((3, 3))
    step, best, length = np.zeros(3), 1e300, 1.0
    for _ in range(16):
        for a in range(3):
            trial[a] = move[a] + length * step[a]
        value = _cost(rows, trial, slope, curve)
        for a in range(3):
            value += _STIFFNESS * (before[a] + trial[a]) ** 2
            slope[a] += 2 * _STIFFNESS * (before[a] + trial[a])
            curve[a, a] += 2 * _STIFFNESS
        if value >= best:
            length *= 0.3
            continue
        gain, best = best - value, value
        for a in range(3):
            move[a], step[a] = trial[a], 0.0
        if gain < 1e-2:
            break
        for i in range(30):  # Gauss-Seidel on the 3 × 3 system
            a, b, c = i % 3, (i + 1) % 3, (i + 2) % 3
            step[a] = -(slope[a] + curve[a, b] * step[b] + curve[a, c] * step[c]) / curve[a, a]
        length = min(1.0, 0.2 / (1e-12 + abs(step[0]) + abs(step[1]) + abs(step[2])))
    return move


@register_jitable(fastmath=True)
def _cost(rows: Floats, move: Floats, slope: Floats, curve: Floats) -> float:
    """log Σ exp(−c), with its slope, and its curvature as Newton's method on the sum itself would take it."""
    values, least = np.empty((len(rows), 20)), 1e300
    for e in range(len(rows)):
        for k in range(20):
            values[e, k] = (
                rows[e, 3, k] + rows[e, 0, k] * move[0] + rows[e, 1, k] * move[1] + rows[e, 2, k] * move[2]
            )
            least = min(least, values[e, k])
    total = 0.0
    for e in range(len(rows)):
        for k in range(20):
            values[e, k] = np.exp(least - values[e, k]) if values[e, k] < least + 12 else 0.0
            total += values[e, k]
    for a in range(3):
        slope[a] = curve[a, 0] = curve[a, 1] = curve[a, 2] = 0.0
        for e in range(len(rows)):
            for k in range(20):
                share = values[e, k] / total * rows[e, a, k]
                slope[a] -= share
                for b in range(3):
                    curve[a, b] += share * rows[e, b, k]
    return np.log(total) - least
