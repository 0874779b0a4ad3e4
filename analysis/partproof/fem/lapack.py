"""SciPy's LAPACK and BLAS, called from kernels."""

from typing import Any

import llvmlite.binding
import numpy as np
import scipy.linalg  # noqa: F401  (so that `threads.serial_blas` finds the library)
from numba import types
from numba.extending import get_cython_function_address

from partproof.fem.threads import kernel
from partproof.mesh.types import Floats, Ints


def _routine(library: str, name: str, arguments: int) -> Any:
    """Linked by name, because a kernel that holds an address cannot be cached."""
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    llvmlite.binding.add_symbol(f"partproof_{name}", address)
    return types.ExternalFunction(f"partproof_{name}", types.void(*[types.intp] * arguments))


_potrf, _trsm, _syrk = (
    _routine("lapack", "dpotrf", 5),
    _routine("blas", "dtrsm", 11),
    _routine("blas", "dsyrk", 10),
)
_LETTERS = np.frombuffer(b"LRTN", np.uint8)
_SIGNS = np.array([1.0, -1.0])


@kernel
def eliminate(front: Floats, size: int, pivots: int, numbers: Ints) -> bool:
    """Factorise the first `pivots` columns of a symmetric matrix, and leave the Schur complement beside them.

    `front` holds its lower triangle by columns, each of `size`. `numbers` is scratch: four of np.intc.
    False if it is not positive definite.
    """
    numbers[0], numbers[1], numbers[2] = size, pivots, size - pivots
    at, letters, signs = (
        np.intp(numbers.ctypes.data),
        np.intp(_LETTERS.ctypes.data),
        np.intp(_SIGNS.ctypes.data),
    )
    stride, width, rest, info = at, at + 4, at + 8, at + 12
    lower, right, transposed, plain, one, minus_one = (
        letters,
        letters + 1,
        letters + 2,
        letters + 3,
        signs,
        signs + 8,
    )
    corner = np.intp(front.ctypes.data)
    below, beside = corner + 8 * pivots, corner + 8 * pivots * (size + 1)
    _potrf(lower, width, corner, stride, info)
    if size > pivots:
        _trsm(right, lower, transposed, plain, rest, width, one, corner, stride, below, stride)
        _syrk(lower, plain, rest, width, minus_one, below, stride, one, beside, stride)
    return numbers[3] == 0
