"""A small cache for values whose making needs more than their key."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class Recent(Generic[_Value]):
    """Keeps the `size` values last asked for."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: dict[Any, _Value] = {}

    def get(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        """Return the value kept for `key`, or else make and keep it."""
        value = self._values.pop(key) if key in self._values else make()
        self._values[key] = value
        if len(self._values) > self._size:
            del self._values[next(iter(self._values))]
        return value

    def __iter__(self) -> Iterator[Any]:
        """Iterate over the keys."""
        return iter(self._values)
