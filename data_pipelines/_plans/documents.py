"""Results as JSON. docs/formats.md describes the keys."""

import json
import math
from collections.abc import Hashable, Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from data_pipelines._cities import StoredCity
from data_pipelines._gtfs import format_time
from data_pipelines._presentation import wording
from data_pipelines._support import Projection
from gaea_core import Access, Alternative, Benefit, Edit, Plan, Reach, Score, Scorecard, Siting
from gaea_core._measures import Words
from gaea_core._planning import Proposal
from gaea_core._support import VERSION
from gaea_core._workbench import FeedProposal

PLAN_FORMAT_VERSION = 2
Document = dict[str, Any]


def as_json(document: Document) -> str:
    """Return indented JSON."""
    return json.dumps(document, indent=2, allow_nan=False)


def city_document(city: StoredCity) -> Document:
    """Say which data a result rests on."""
    return {
        "name": city.name,
        "fictional": city.fictional,
        "fingerprint": city.fingerprint,
        "caveats": city.report.caveats,
        "sources": [
            source.model_dump(include={"title", "publisher", "year", "sha256_by_file"})
            for source in city.report.sources.values()
        ],
    }


def access_document(city: StoredCity, access: Access) -> Document:
    """Return what `gaea access --json` prints."""
    question = _question(city, access)
    return {"city": city_document(city), "question": question, **_figures(access)}


def plan_document(city: StoredCity, plan: Plan) -> Document:
    """Return a plan whole, with what it is compared with, which takes a search of its own."""
    record = plan_record(city, plan)
    rival = plan.alternative
    alternative = {
        "edits": [edit.name for edit in rival.edits],
        "cost_usd": rival.cost_usd,
        "after": _figures(rival.after),
        **_objective_gain(rival),
    }
    long_parts = {key: record.pop(key) for key in ("bound", "new_stops", "edits")}
    return {**record, "alternative": alternative, **long_parts}


def scorecard_document(city: StoredCity, card: Scorecard) -> Document:
    """Return what `--scorecard` adds to the JSON."""
    scores = [
        {"title": each.title, "question": _question(city, each.before), **_change(each)}
        for each in card.scores
    ]
    gains = np.round(card.shifted_gains, 6).tolist()
    return {"scores": scores, "shift_min": card.shift_min, "shifted_gains": gains}


def _change(result: Proposal | Score) -> Document:
    figures = {"before": _figures(result.before), "after": _figures(result.after)}
    return {**figures, "benefit": _rounded(asdict(result.benefit))}


def plan_record(city: StoredCity, plan: Plan) -> Document:
    """Return what was asked, what came of it, and every added trip."""
    change = _change(plan)
    change["after"]["notices"] += plan.numbered_notices
    return {
        "format": "gaea-plan",
        "format_version": PLAN_FORMAT_VERSION,
        "gaea_version": VERSION,
        "finding": wording.finding(plan),
        "outcome": wording.outcome(plan),
        "city": city_document(city),
        "question": _question(city, plan.before),
        "objective": plan.objective,
        "method": plan.method,
        "seed": plan.seed,
        "budget_usd": float(plan.budget_usd),
        "cost_usd": plan.cost_usd,
        "buses": plan.buses,
        "cheapest_edit_usd": plan.cheapest_edit_usd,
        "no_edit_reason": plan.no_edit_reason,
        "compared_usd": plan.compared_usd,
        "thinning": plan.thinning and _settings(plan.thinning),
        "service": {**_settings(plan.service), "hours": [str(span) for span in plan.service.hours]},
        "dates": [date.isoformat() for date in plan.dates],
        **change,
        **_objective_gain(plan),
        "bound": plan.bound and _rounded({**asdict(plan.bound), "gap": plan.bound.gap}),
        "new_stops": new_stops(city, plan.edits),
        "edits": [
            {**edit_summary(plan, number), **edit_record(city, edit)}
            for number, edit in enumerate(plan.edits, 1)
        ],
    }


def siting_document(city: StoredCity, siting: Siting) -> Document:
    """Return what `gaea site --json` prints."""
    return {
        "finding": wording.siting_finding(siting),
        "city": city_document(city),
        "question": _question(city, siting.before),
        **{key: getattr(siting, key) for key in ("count", "among", "objective", "method", "seed")},
        **_change(siting),
        "sites": site_summaries(city, siting),
    }


def feed_document(city: StoredCity, proposal: FeedProposal) -> Document:
    """Return what `gaea evaluate --json` prints for a feed."""
    return {
        "finding": wording.feed_finding(proposal),
        "city": city_document(city),
        "question": _question(city, proposal.before),
        "feed": proposal.name,
        "feed_date": proposal.after.question.date.isoformat(),
        **_rounded({"added_bus_hours": proposal.added_bus_hours, "cost_usd": proposal.cost_usd}),
        **_change(proposal),
    }


def site_summaries(city: StoredCity, siting: Siting) -> list[Document]:
    """Return the columns that describe each site in every export."""
    lon_lat = Projection(city.epsg).to_degrees(np.reshape([s.xy_m for s in siting.sites], (-1, 2)))
    return [
        {
            "site": number,
            "name": site.name,
            "longitude": lon,
            "latitude": lat,
            **gain_columns(site.benefit, siting.before.measure.words),
        }
        for number, (site, (lon, lat)) in enumerate(
            zip(siting.sites, lon_lat.round(6).tolist(), strict=True), 1
        )
    ]


def plan_json(city: StoredCity, plan: Plan) -> bytes:
    """Return plan.json."""
    return f"{as_json(plan_document(city, plan))}\n".encode()


def edit_record(city: StoredCity, edit: Edit) -> Document:
    """Return all that is needed to make an edit again."""
    return {
        **_description(edit),
        "repeats_route": edit.repeats_route,
        "paths": edit_paths(city, edit),
        "stop_ids": [city.stops.id[stops].tolist() for stops in edit.stops],
        **_trips(city, edit),
    }


def _description(edit: Edit) -> Document:
    before_min = edit.headway_before_min
    return {
        "name": edit.name,
        "kind": edit.kind,
        "route_name": edit.route_name,
        "route_id": edit.route_id,
        "headway_min": round(edit.headway_min, 2),
        "headway_before_min": None if before_min is None else round(before_min, 2),
        "round_trip_min": round(edit.round_trip_min, 2),
        "length_m": int(round(edit.length_m, -1)),
        "buses": edit.buses,
        "cost_usd": edit.cost_usd,
    }


def edit_summary(plan: Plan, number: int) -> Document:
    """Return the columns that describe an edit in every export."""
    benefit = plan.edit_benefits[number - 1]
    words = plan.before.measure.words
    return {
        "edit": number,
        **_description(plan.edits[number - 1]),
        **gain_columns(benefit, words),
        "people_worse_off": round(benefit.people_worse_off),
        f"mean_lost{words.suffix}": round(benefit.mean_loss, 2),
    }


def new_stops(city: StoredCity, edits: Sequence[Edit]) -> list[Document]:
    """Return the stops that edits would have to put up."""
    called = np.unique(np.concatenate([[-1], *(edit.trips.calls.stop for edit in edits)]))
    new = called[called >= len(city.timetable.stops.id)]
    stops = city.stops
    lon_lat = Projection(city.epsg).to_degrees(stops.xy_m[new]).round(6).tolist()
    return [
        {"stop_id": stops.id[stop], "name": stops.name[stop], "longitude": lon, "latitude": lat}
        for stop, (lon, lat) in zip(new, lon_lat, strict=True)
    ]


def reach_document(reach: Reach) -> Document:
    """Return what `--nearest` adds to the JSON."""
    names = [each.name for each in reach.access.rows]
    counts = _rounded(dict(zip(names, reach.mean_counts, strict=True)))
    return {"rank": reach.rank, **_figures(reach.access), "mean_count_within_threshold": counts}


def gain_columns(benefit: Benefit, words: Words) -> Document:
    """Return the columns that say who gains."""
    return {
        "people_helped": round(benefit.people_helped),
        f"mean_{words.gained}{words.suffix}": round(benefit.mean_gain, 2),
        "people_brought_within_threshold": round(benefit.people_brought_within_threshold),
    }


def _objective_gain(plan: Plan | Alternative) -> Document:
    return _rounded({key: getattr(plan, key) for key in ("objective_gain", "objective_gain_min")})


def edit_paths(city: StoredCity, edit: Edit) -> list[list[list[float]]]:
    """Return the longitudes and latitudes along each direction."""
    projection = Projection(city.epsg)
    return [projection.coordinates(path).tolist() for path in edit.paths]


def _question(city: StoredCity, access: Access) -> Document:
    question = access.question
    return {
        "destinations": question.destinations,
        "measure": question.measure,
        "unit": access.measure.words.unit,
        "people": access.measure.words.people,
        "destination_count": len(access.measure.places.name),
        "counting": dict(question.counting),
        "groups": question.groups,
        "date": question.date.isoformat(),
        "window": str(question.window),
        "walking": "streets" if city.footpaths else "straight_line",
        "travel": _settings(question.travel),
    }


def _settings(rules: Any) -> Document:
    """Write a setting the same way whether it was given as 20 or as 20.0."""
    values = {each: getattr(rules, each.name) for each in fields(rules)}
    return {each.name: float(x) if each.type is float else x for each, x in values.items()}


def _figures(access: Access) -> Document:
    indices = ("gini", "palma", "theil_between", "theil_within")
    return {
        "everyone": _rounded(asdict(access.everyone)),
        "groups": [_rounded(asdict(group)) for group in access.groups],
        **_rounded({key: getattr(access, key) for key in (*indices, "capped_population")}),
        "lorenz": access.lorenz[::10].round(6).tolist(),
        "notices": list(access.notices),
    }


def _rounded(figures: Document) -> Document:
    """Round off digits that differ between machines, and leave out figures that are NaN."""
    given = {key: x for key, x in figures.items() if not (isinstance(x, float) and math.isnan(x))}
    return {key: round(x, 6) if isinstance(x, float) else x for key, x in given.items()}


def _trips(city: StoredCity, edit: Edit) -> Document:
    """Return the changes to trips. Those that differ only in when they leave share a pattern."""
    calls = edit.trips.calls
    trip_ids = city.timetable.trips.id
    patterns: dict[Hashable, tuple[int, Document]] = {}
    trips = []
    for trip, copy_of in enumerate(edit.trips.copy_of.tolist()):
        own = calls.of_trip(trip)
        leave_s = int(calls.departure_s[own][0])
        direction = int(edit.trips.direction[trip])
        times_s = np.array([calls.arrival_s[own], calls.departure_s[own]]) - leave_s
        served = np.array([calls.stop[own], calls.can_board[own], calls.can_alight[own]])
        if (key := (direction, times_s.tobytes(), served.tobytes())) not in patterns:
            pattern = {
                "direction_id": None if direction < 0 else direction,
                "stop_ids": city.stops.id[served[0]].tolist(),
                "arrival_offsets_s": times_s[0].tolist(),
                "departure_offsets_s": times_s[1].tolist(),
                "no_pickup_at": np.flatnonzero(served[1] == 0).tolist(),
                "no_drop_off_at": np.flatnonzero(served[2] == 0).tolist(),
            }
            patterns[key] = (len(patterns), pattern)
        number, _ = patterns[key]
        like = None if copy_of < 0 else trip_ids[copy_of]
        trips.append({"pattern": number, "departure": format_time(leave_s), "like_trip_id": like})
        trips[-1]["bus"] = int(edit.trips.bus[trip]) + 1
        if (onward := edit.trips.onward_copy_of[trip]) >= 0:
            trips[-1]["then_like_trip_id"] = trip_ids[onward]
    return {
        "patterns": [pattern for _, pattern in patterns.values()],
        "trips": trips,
        "withdrawn_trip_ids": trip_ids[edit.trips.withdrawn].tolist(),
    }
