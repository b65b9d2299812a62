"""Lengths and speeds in the unit that a city's planners use. All that is stored is metric."""

from typing import Literal

DistanceUnit = Literal["km", "mi"]
KM_PER_UNIT = {"km": 1.0, "mi": 1.609344}
SPEED_UNITS = {"km": "km/h", "mi": "mph"}


def length_text(length_m: float, unit: DistanceUnit) -> str:
    """Write a length, to a tenth of the unit.

    >>> length_text(2000, "km"), length_text(2000, "mi")
    ('2.0 km', '1.2 mi')
    """
    return f"{length_m / 1000 / KM_PER_UNIT[unit]:,.1f} {unit}"


def speed_text(speed_kmh: float, unit: DistanceUnit) -> str:
    """Write a speed. In miles, km/h follows, as that is what the settings take."""
    metric = f"{speed_kmh:g} km/h"
    return metric if unit == "km" else f"{speed_kmh / KM_PER_UNIT[unit]:.1f} mph ({metric})"
