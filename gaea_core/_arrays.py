"""Array types, and helpers for rows of unequal length stored end to end."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Dates = NDArray[np.datetime64]
Texts = NDArray[np.object_]
Geometries = NDArray[np.object_]

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])


def compiled(kernel: _Kernel) -> _Kernel:
    """Compile with numba, keeping the machine code on disk and the type signature in view."""
    return cast(_Kernel, numba.njit(cache=True, nogil=True)(kernel))


def inlined(helper: _Kernel) -> _Kernel:
    """Compile into each kernel that calls it, since a call that passes arrays is slow.

    numba notices changes only to a kernel's own file, so after editing a helper, delete the
    `__pycache__` folders of the kernels that use it.
    """
    return cast(_Kernel, numba.njit(inline="always")(helper))


def row_starts(lengths: ArrayLike) -> Ints:
    """Return where each row starts, then where the last one ends.

    >>> row_starts([2, 0, 3])
    array([0, 2, 2, 5])
    """
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def row_of_item(starts: Ints) -> Ints:
    """Return the row that each item belongs to.

    >>> row_of_item(np.array([0, 2, 2, 5]))
    array([0, 0, 2, 2, 2])
    """
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def items_of_rows(starts: Ints, rows: Ints) -> Ints:
    """Return the positions of the items in `rows`, row after row.

    >>> items_of_rows(np.array([0, 2, 2, 5]), np.array([2, 0]))
    array([2, 3, 4, 0, 1])
    """
    lengths = starts[rows + 1] - starts[rows]
    packed = row_starts(lengths)
    return np.arange(packed[-1]) + np.repeat(starts[rows] - packed[:-1], lengths)
