"""Array types, text as an array, and the decorators that compile a loop over arrays."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def code_points(text: str) -> Ints:
    """Read-only int32 [characters]."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32)


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache the result on disk, and release the GIL while running."""
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


def vector_kernel(function: _Function) -> _Function:
    """Like `kernel`, but sums may be reordered, which lets floating-point loops use SIMD."""
    flags = {"reassoc", "contract", "nsz"}
    return cast(_Function, numba.njit(cache=True, nogil=True, fastmath=flags)(function))
