"""Array types, and helpers for rows of unequal length stored end to end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Dates = NDArray[np.datetime64]
Texts = NDArray[np.object_]
Geometries = NDArray[np.object_]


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


class Rows(NamedTuple):
    """Row `r` is `item[starts[r]:starts[r + 1]]`. A tuple, so that compiled code can take it."""

    starts: Ints
    item: Ints

    @staticmethod
    def of(rows: Sequence[Ints]) -> "Rows":
        return Rows(row_starts([*map(len, rows)]), np.concatenate([np.zeros(0, np.int64), *rows]))

    @staticmethod
    def by_key(key: Ints, count: int) -> "Rows":
        """Return, for each key below `count`, the places that have it. It sorts in linear time.

        >>> Rows.by_key(np.array([2, 0, 2]), 3)
        Rows(starts=array([0, 1, 1, 3]), item=array([1, 0, 2]))
        """
        # scipy would write out of bounds. As unsigned, a negative key is too large as well.
        assert key.astype(np.int64, copy=False).view(np.uint64).max(initial=0) < max(count, 1)
        entries = np.ones(len(key), np.bool_), key, np.arange(len(key) + 1)
        by_column = csr_array(entries, shape=(len(key), count)).tocsc()
        return Rows(np.asarray(by_column.indptr, np.int64), np.asarray(by_column.indices, np.int64))

    @staticmethod
    def joined(parts: Sequence["Rows"]) -> "Rows":
        """Return the rows of all `parts`, of which there must be at least one."""
        lengths = np.concatenate([np.diff(part.starts) for part in parts])
        return Rows(row_starts(lengths), np.concatenate([part.item for part in parts]))

    @staticmethod
    def alternating(evens: "Rows", odds: "Rows") -> "Rows":
        return Rows.joined([evens, odds]).take(alternation(evens.size))

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def row(self, number: int) -> Ints:
        return self.item[self.starts[number] : self.starts[number + 1]]

    def take(self, rows: Ints) -> "Rows":
        lengths = self.starts[rows + 1] - self.starts[rows]
        return Rows(row_starts(lengths), self.item[items_of_rows(self.starts, rows)])

    def totals(self, values: Ints) -> Ints:
        """Add up `values[item]` over each row."""
        return np.diff(row_starts(values[self.item])[self.starts])


def alternation(count: int) -> Ints:
    """Return the order that takes from two lists of `count`, laid end to end, by turns.

    >>> alternation(3)
    array([0, 3, 1, 4, 2, 5])
    """
    return np.arange(2 * count).reshape(2, count).T.ravel()


def least_of_each(key: Ints, cost: Ints | Floats) -> Ints:
    """Return, in order of key, the place at which each key has its least cost; of ties, the first.

    >>> least_of_each(np.array([7, 3, 7]), np.array([5, 9, 2]))
    array([1, 2])
    """
    order = np.lexsort((cost, key))
    return order[np.flatnonzero(np.diff(key[order], prepend=key.min(initial=0) - 1))]
