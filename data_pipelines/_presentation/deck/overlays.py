"""What is drawn over the zones: a proposal, and whatever has been picked."""

from collections.abc import Mapping, Sequence

import shapely

from data_pipelines._presentation import marker_places, rgb, wording
from data_pipelines._presentation.deck.base import MapBase
from data_pipelines._presentation.deck.layers import MARKER_RADIUS_PX, Overlay, Shading
from data_pipelines._presentation.deck.styles import Row, tip
from gaea_core import Benefit, City, Edit, Plan, Siting
from gaea_core._edits import EDIT_KINDS
from gaea_core._planning import Proposal
from gaea_core._workbench import Itinerary

SITE_COLOUR = "#e8590c"
_TRIP_COLOURS = {"Trip today": "#1c2530", "Trip with the plan": "#f59f00"}
_PICKED_COLOUR = "#1c2530"
_STOP_COLOUR = "#868e96"
_FAINT_ALPHA = 90
_TRIP_WIDTHS_PX = (7, 4)  # Today's is wider, so that it shows under the one with the plan.


def edits_overlay(base: MapBase, plan: Plan, *, is_faint: bool = False) -> Overlay:
    """Draw each edit along its streets."""
    overlay = Overlay(edits=[*plan.edits])
    destinations = wording.places_to_draw(plan.before.measure)[0]
    marker_width_m = 2 * MARKER_RADIUS_PX * base.metres_per_px
    places = marker_places(plan.edits, marker_width_m, destinations.xy_m)
    for (number, edit, benefit), place in zip(plan.numbered_edits, places, strict=True):
        colour = EDIT_KINDS[edit.kind].colour
        buses = wording.counted(edit.buses, "bus", "buses")
        cost = f"{buses}, {plan.service.money(edit.cost_usd)} a year"
        row = {
            "pick": f"edit:{edit.fingerprint}",
            **tip(f"{number}. {edit.name}", cost, _effect(benefit, plan)),
        }
        line = {
            "colour": [*rgb(colour), _FAINT_ALPHA if is_faint else 255],
            "width": 2 if edit.takes_service_away else 4,
        }
        overlay.lines.extend({**row, **line, "path": base.line(path)} for path in edit.paths)
        overlay.markers.append(
            {**row, "colour": rgb(colour), "name": str(number), "at": base.points(place)[0]}
        )
        # Kinds that are drawn alike share one line of the legend.
        title = next(kind.title for kind in EDIT_KINDS.values() if kind.colour == colour)
        overlay.legend[title] = ("line edit", colour)
    return overlay


def sites_overlay(base: MapBase, siting: Siting) -> Overlay:
    """Mark each site."""
    markers = [
        {
            "name": str(number),
            "at": base.points(shapely.Point(site.xy_m))[0],
            "colour": rgb(SITE_COLOUR),
            **tip(f"{number}. {site.name}", _effect(site.benefit, siting)),
        }
        for number, site in enumerate(siting.sites, 1)
    ]
    return Overlay(markers=markers, legend={"Proposed site": ("dot", SITE_COLOUR)})


def edit_in_focus(city: City, base: MapBase, edit: Edit, shade: Shading) -> Overlay:
    """Draw one edit boldly, with its stops, over what it saves."""
    colour = EDIT_KINDS[edit.kind].colour
    first_new = len(city.timetable.stops.id)
    stops = [stop for way in edit.stops for stop in way.tolist()]
    points = base.points(shapely.MultiPoint(city.stops.xy_m[stops]))
    dots = [
        {
            "at": at,
            "colour": rgb(colour),
            "radius": 3,
            **tip(city.stops.name[stop], "New stop" if stop >= first_new else "Stop"),
        }
        for stop, at in zip(stops, points, strict=True)
    ]
    return Overlay(
        lines=[
            {"path": base.line(path), "colour": rgb(colour), "width": 5, **tip(edit.name)}
            for path in edit.paths
        ],
        dots=dots,
        edits=[edit],
        shade=shade,
        focus=shapely.MultiLineString(edit.paths),
    )


def area_in_focus(base: MapBase, outline: shapely.Geometry) -> Overlay:
    """Outline an area."""
    rings = shapely.get_rings(shapely.get_parts(outline))
    return Overlay(outlines=[{"path": base.line(ring)} for ring in rings], focus=outline)


def trips_in_focus(base: MapBase, outline: shapely.Geometry, *trips: Itinerary) -> Overlay:
    """Outline a zone, and draw its trips today and with the plan: rides thick, walks thin."""
    lines: list[Row] = []
    shapes = [outline]
    for (label, colour), trip, width in zip(
        _TRIP_COLOURS.items(), trips, _TRIP_WIDTHS_PX, strict=True
    ):
        for step in trip.steps:
            if step.kind in ("wait", "stay"):
                continue
            shape = shapely.LineString(step.xy_m)
            shapes.append(shape)
            line = {
                "path": base.points(shape),
                "colour": rgb(colour),
                "width": width if step.kind == "ride" else width / 2,
                **tip(label, f"{step.route or 'Walk'} to {step.place}"),
            }
            lines.append(line)
    legend = {label: ("line edit", colour) for label, colour in _TRIP_COLOURS.items()}
    focus = shapely.GeometryCollection(shapes)
    return area_in_focus(base, outline) + Overlay(lines=lines, legend=legend, focus=focus)


def stops_to_pick(
    city: City, base: MapBase, stops: Mapping[str, int], picked: Sequence[str]
) -> Overlay:
    """Draw every stop, and number those that have been picked."""
    points = base.points(shapely.MultiPoint(city.stops.xy_m[[*stops.values()]]))
    rows = {
        name: {"at": at, "pick": f"stop:{name}", **tip(name)}
        for name, at in zip(stops, points, strict=True)
    }
    markers = [
        {**rows[name], "colour": rgb(_PICKED_COLOUR), "name": str(number)}
        for number, name in enumerate(picked, 1)
    ]
    return Overlay(
        stops=list(rows.values()),
        markers=markers,
        legend={"Stop: click to add": ("dot", _STOP_COLOUR)},
    )


def _effect(benefit: Benefit, proposal: Proposal) -> str:
    words = proposal.before.measure.words
    if benefit.people_worse_off:
        return f"About {wording.about(benefit.people_worse_off)} {words.people} {words.lose}"
    return f"Helps about {wording.about(benefit.people_helped)} {words.people}"
