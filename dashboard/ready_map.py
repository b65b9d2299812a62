"""A map that is ready to send, so it can be made ahead or kept on disk. It imports nothing slow."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class ReadyMap:
    """A deck and its legend, as JSON and HTML."""

    deck: dict[str, Any]  # The `data` of a large layer is a name in `layers`.
    layers: dict[str, str]  # Their rows.
    tooltip: dict[str, Any]
    legend: str
    height_px: int
