"""What a proposal adds to the map: lines, numbered markers, and their entries in the legend."""

import numpy as np
import shapely

from dashboard._map import MARKER_RADIUS_PX, Overlay, tip
from dashboard._map_base import MapBase
from dashboard._scales import rgb
from gaea_core import Benefit, Plan, Siting, _wording
from gaea_core._edits.kinds import KIND_TITLES, Kind

SITE_COLOUR = "#e8590c"
_COLOURS: dict[Kind, str] = {
    "new_route": "#e8590c",
    "limited_stop": "#c2185b",
    "feeder": "#8a5a00",
    "extension": "#6a1b9a",
    "more_frequency": "#1b6e3a",
    "stretch_frequency": "#1b6e3a",
    "less_frequency": "#495057",
}
EDIT_KINDS = {kind: (KIND_TITLES[kind], colour) for kind, colour in _COLOURS.items()}


def edits_overlay(base: MapBase, plan: Plan) -> Overlay:
    """Draw each edit along its streets."""
    overlay = Overlay()
    for (number, edit, benefit), place in zip(
        plan.numbered_edits, _marker_places(base, plan), strict=True
    ):
        label, colour = EDIT_KINDS[edit.kind]
        buses = _wording.counted(edit.buses, "bus", "buses")
        cost = f"{buses}, {_wording.dollars(edit.cost_usd)} a year"
        row = {"colour": rgb(colour), **tip(f"{number}. {edit.name}", cost, _helps(benefit))}
        overlay.lines.extend({**row, "path": base.points(path)} for path in edit.paths)
        overlay.markers.append({**row, "name": str(number), "at": base.points(place)[0]})
        overlay.legend[label] = ("line edit", colour)
    return overlay


def sites_overlay(base: MapBase, siting: Siting) -> Overlay:
    """Mark each site."""
    markers = [
        {
            "name": str(number),
            "at": base.points(shapely.Point(site.xy_m))[0],
            "colour": rgb(SITE_COLOUR),
            **tip(f"{number}. {site.name}", _helps(site.benefit)),
        }
        for number, site in enumerate(siting.sites, 1)
    ]
    return Overlay(markers=markers, legend={"Proposed site": ("dot", SITE_COLOUR)})


def _helps(benefit: Benefit) -> str:
    return f"Helps about {_wording.about(benefit.people_helped)} people"


def _marker_places(base: MapBase, plan: Plan) -> list[shapely.Point]:
    """Put each edit's number at its start, or as near it as leaves the others readable."""
    places: list[shapely.Point] = []
    clear_m = 2 * MARKER_RADIUS_PX * base.metres_per_px
    for edit in plan.edits:
        along = shapely.line_interpolate_point(
            edit.paths[0], np.linspace(0, 1, 20), normalized=True
        )
        free = (
            point
            for point in along
            if (shapely.distance(point, np.array(places, object)) > clear_m).all()
        )
        places.append(next(free, along[0]))
    return places
