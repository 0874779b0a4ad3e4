"""Small least-squares fits inside kernels.

A sample is a row of `lanes.WIDTH` numbers: the basis's terms, then the values to fit. Each row of `system`
is likewise a row of the normal equations followed by its right-hand sides.
"""

from partproof.fem.lanes import fill, load, store
from partproof.fem.threads import inner
from partproof.mesh.types import Floats


@inner
def add_sample(system: Floats, sample: Floats) -> None:
    whole = load(sample, 0)
    for a in range(len(system)):
        store(system, a, load(system, a) + fill(sample[a]) * whole)


@inner
def solve(system: Floats) -> None:
    """Leave the coefficients in place of the right-hand sides: Gauss-Jordan, which needs no pivoting here."""
    for a in range(len(system)):
        pivot = fill(1 / (system[a, a] + 1e-14)) * load(system, a)
        for b in range(len(system)):
            store(system, b, load(system, b) - fill(system[b, a]) * pivot)
        store(system, a, pivot)


@inner
def evaluate(system: Floats, sample: Floats) -> None:
    """Replace a sample's values by the fit's. Its terms are lost."""
    total = fill(0.0)
    for a in range(len(system)):
        total = total + fill(sample[a]) * load(system, a)
    store(sample, 0, total)
