"""Preconditioned conjugate gradients, with a direct solve to fall back on."""

import math
import time
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from partproof.errors import AnalysisError, OverBudget
from partproof.fem import cholesky, twolevel
from partproof.fem.coarse import Level
from partproof.fem.holds import Holds
from partproof.fem.stiffness import Stiffness
from partproof.mesh.types import Floats

ACCURACY = 1e-6
"""The error in energy norm at which iteration stops. Small problems go a thousand times further."""
ROUNDING = 1e-3
"""The error that the true residual must confirm. Rounding keeps it above `ACCURACY` in a wire or a foil."""
PATIENCE = 50
"""Iterations between looks at whether a direct solve would be quicker."""
MOST_ITERATIONS = 2000
LARGEST_FACTOR = 400e6
"""Entries of the direct solver's factor, at 8 bytes each."""


class Solver:
    """Solves one system for any number of loads, which share the set-up."""

    def __init__(self, stiffness: Stiffness, holds: Holds, deadline: float = math.inf) -> None:
        self.stiffness, self.holds, self.deadline = stiffness, holds, deadline
        self.iterations = 0
        """The most that one load needed."""
        self.direct = False
        self._inverse = holds.obeying(twolevel.preconditioner(stiffness, holds))

    def solve(self, load: Floats) -> Floats:
        """The (nodes, 3) displacement under a (nodes, 3) load."""
        motion, accepted = self._iterate(load)
        if not accepted and not self.direct and self._whole.plan.entries <= LARGEST_FACTOR:
            self.direct = True
            self._inverse = self.holds.obeying(
                cholesky.factorise(self._whole.matrix, self._whole.plan, float)
            )
            motion, accepted = self._iterate(load)
        if not accepted:
            raise AnalysisError(
                "The equations did not converge. Look for a Poisson's ratio very near 0.5, a foil-thin wall, "
                "or bonded materials whose stiffnesses differ a millionfold."
            )
        return motion

    @cached_property
    def _whole(self) -> Level:
        return Level.whole(self.stiffness, self.holds)

    def _iterate(self, load: Floats) -> tuple[Floats, bool]:
        motion = np.zeros_like(load)
        aim = ACCURACY * (1e-3 if load.size < 15_000 else 1)
        count = 0
        for count, error in enumerate(self._steps(load, motion), start=1):
            if time.monotonic() > self.deadline:
                raise OverBudget("The time ran out while solving.")
            if not error > aim or count >= MOST_ITERATIONS:
                break
            if count % PATIENCE == 0 and (self.direct or self._direct_is_quicker(count, error)):
                break
        self.iterations = max(self.iterations, count)
        residual = self._unbalanced(load - self.stiffness @ motion)
        left = abs(np.vdot(residual, self._inverse(residual)))
        stopped_early = count > 0 and error > ACCURACY and not self.direct
        return motion, not stopped_early and bool(left <= ROUNDING**2 * np.vdot(load, motion))

    def _steps(self, load: Floats, motion: Floats) -> Iterator[float]:
        """Improve `motion` in place, yielding the estimated relative error in energy norm."""
        residual = self._unbalanced(load.copy())
        search = self._inverse(residual)
        left, energy = np.vdot(residual, search), 0.0
        while left > 0:
            product = self._unbalanced(self.stiffness @ search)
            curvature = np.vdot(search, product)
            length = left / curvature
            motion += length * search
            residual -= length * product
            energy += length * left
            hint = self._inverse(residual)
            # Polak-Ribière's form, which tolerates the preconditioner's single precision.
            search = hint - np.vdot(hint, product) / curvature * search
            left = np.vdot(residual, hint)
            yield math.sqrt(abs(left / energy))

    def _unbalanced(self, force: Floats) -> Floats:
        """Remove from `force`, in place, all that the supports can take."""
        self.holds.release(force)
        for link in self.holds.links:
            force -= np.vdot(link, force) * link
        return force

    def _direct_is_quicker(self, count: int, error: float) -> bool:
        remaining = count * (math.log(ACCURACY) / math.log(min(error, 0.9)) - 1)
        if remaining < PATIENCE or self._whole.plan.entries > LARGEST_FACTOR:
            return False
        # Measured: an iteration takes as long as about 5000 of the factorisation's flops for each unknown.
        return self._whole.plan.flops / (5000 * 3 * self.holds.nodes) < remaining
