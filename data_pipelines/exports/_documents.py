"""Results as JSON. docs/formats.md describes the keys."""

import json
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np

from data_pipelines._gtfs.fields import format_time
from data_pipelines._projection import Projection
from data_pipelines._store import StoredCity
from gaea_core import Access, Benefit, Edit, Plan, Question, Siting, _wording

PLAN_FORMAT_VERSION = 1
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
    question = _question(city, access.question)
    return {"city": city_document(city), "question": question, **_figures(access)}


def plan_document(city: StoredCity, plan: Plan) -> Document:
    """Return a plan whole: what was asked, what came of it, and every added trip."""
    return {
        "format": "gaea-plan",
        "format_version": PLAN_FORMAT_VERSION,
        "gaea_version": version("gaea"),
        "finding": _wording.finding(city, plan),
        "outcome": _wording.outcome(plan),
        "city": city_document(city),
        "question": _question(city, plan.before.question),
        "objective": plan.objective,
        "method": plan.method,
        "seed": plan.seed,
        "budget_usd": float(plan.budget_usd),
        "cost_usd": plan.cost_usd,
        "buses": plan.buses,
        "cheapest_edit_usd": plan.cheapest_edit_usd,
        "service": {**asdict(plan.service), "hours": [str(span) for span in plan.service.hours]},
        "before": _figures(plan.before),
        "after": _figures(plan.after),
        "benefit": _rounded(asdict(plan.benefit)),
        "edits": [
            {
                **edit_summary(number, edit, benefit),
                "paths": edit_paths(city, edit),
                "patterns": _patterns(city, edit),
            }
            for number, edit, benefit in plan.numbered_edits
        ],
    }


def siting_document(city: StoredCity, siting: Siting) -> Document:
    """Return what `gaea site --json` prints."""
    return {
        "finding": _wording.siting_finding(city, siting),
        "city": city_document(city),
        "question": _question(city, siting.before.question),
        **{key: getattr(siting, key) for key in ("count", "among", "objective", "method", "seed")},
        "before": _figures(siting.before),
        "after": _figures(siting.after),
        "benefit": _rounded(asdict(siting.benefit)),
        "sites": site_summaries(city, siting),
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
            **_benefit(site.benefit),
        }
        for number, (site, (lon, lat)) in enumerate(
            zip(siting.sites, lon_lat.round(6).tolist(), strict=True), 1
        )
    ]


def plan_json(city: StoredCity, plan: Plan) -> bytes:
    """Return plan.json."""
    return f"{as_json(plan_document(city, plan))}\n".encode()


def edit_summary(number: int, edit: Edit, benefit: Benefit) -> Document:
    """Return the columns that describe an edit in every export."""
    before_min = edit.headway_before_min
    return {
        "edit": number,
        "name": edit.name,
        "kind": edit.kind,
        "route_name": edit.route_name,
        "route_id": edit.route_id,
        "headway_min": round(edit.headway_min, 2),
        "headway_before_min": None if before_min is None else round(before_min, 2),
        "round_trip_min": round(edit.round_trip_min, 2),
        "length_m": round(edit.length_m),
        "buses": edit.buses,
        "cost_usd": edit.cost_usd,
        **_benefit(benefit),
    }


def _benefit(benefit: Benefit) -> Document:
    return {
        "people_helped": round(benefit.people_helped),
        "mean_saved_min": round(benefit.mean_saved_min, 2),
        "people_brought_within_threshold": round(benefit.people_brought_within_threshold),
    }


def edit_paths(city: StoredCity, edit: Edit) -> list[list[list[float]]]:
    """Return the longitudes and latitudes along each direction."""
    projection = Projection(city.epsg)
    return [projection.coordinates(path).tolist() for path in edit.paths]


def _question(city: StoredCity, question: Question) -> Document:
    return {
        "destinations": question.destinations,
        "destination_count": len(city.destinations[question.destinations].name),
        "groups": question.groups,
        "date": question.date.isoformat(),
        "window": str(question.window),
        "walking": "straight_line",
        "travel": asdict(question.travel),
    }


def _figures(access: Access) -> Document:
    return {
        "everyone": _rounded(asdict(access.everyone)),
        "groups": [_rounded(asdict(group)) for group in access.groups],
        **_rounded({"gini": access.gini, "capped_population": access.capped_population}),
    }


def _rounded(figures: Document) -> Document:
    """Drop the last digits, which differ from one machine's arithmetic to another's."""
    return {key: round(x, 6) if isinstance(x, float) else x for key, x in figures.items()}


def _patterns(city: StoredCity, edit: Edit) -> list[Document]:
    """Return the added trips, with those that differ only in when they leave listed together."""
    calls, timetable = edit.trips.calls, city.timetable
    patterns: dict[str, Document] = {}
    for trip, copy_of in enumerate(edit.trips.copy_of.tolist()):
        own = calls.of_trip(trip)
        leave_s, direction = int(calls.departure_s[own][0]), int(edit.trips.direction[trip])
        stops = timetable.stops.id[calls.stop[own]]
        pattern = {
            "direction_id": None if direction < 0 else direction,
            "stop_ids": stops.tolist(),
            "arrival_offsets_s": (calls.arrival_s[own] - leave_s).tolist(),
            "departure_offsets_s": (calls.departure_s[own] - leave_s).tolist(),
            "no_pickup_at": (~calls.can_board[own]).nonzero()[0].tolist(),
            "no_drop_off_at": (~calls.can_alight[own]).nonzero()[0].tolist(),
        }
        copied = None if copy_of < 0 else timetable.trips.id[copy_of]
        first = {**pattern, "like_trip_id": copied, "departures": []}
        patterns.setdefault(repr(pattern), first)["departures"].append(format_time(leave_s))
    return list(patterns.values())
