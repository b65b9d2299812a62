"""What a user of `data_pipelines.frames` can see, as plain data."""

from data_pipelines import load_plan
from data_pipelines.frames import to_frame, to_networkx
from gaea_core import Planner

TABLES = {
    "access": ("zones", "groups"),
    "plan": ("zones", "groups", "edits", "stops"),
    "siting": ("zones", "groups", "sites"),
    "matrix": ("pairs",),
}


def frames(city):
    """Return the columns of every table of every result, in minutes and in a count."""
    planner, found = Planner(city), {}
    for measure, folder in {"nearest": "plan", "within": "within"}.items():
        plan = load_plan(city, f"{folder}/plan.json").plan
        results = {
            "access": plan.before,
            "plan": plan,
            "siting": planner.site(planner.ask(measure=measure), count=1),
            "matrix": planner.matrix(plan.before.question, to="destinations"),
        }
        for kind, result in results.items():
            for table in TABLES[kind]:
                found[f"{measure} {kind} {table}"] = [*to_frame(city, result, table).columns]
    return found


def network(city):
    """Return the attributes that each kind of node and edge has in a city's graph."""
    graph, found = to_networkx(city), {}
    for *_, attributes in (*graph.nodes(data=True), *graph.edges(data=True)):
        found.setdefault(attributes["kind"], set()).update(attributes)
    return {"graph": sorted(graph.graph), **{kind: sorted(found[kind]) for kind in sorted(found)}}
