"""What the commands that end in a plan have in common."""

from pathlib import Path
from typing import Annotated

import typer

from data_pipelines import StoredCity
from data_pipelines.exports import PLAN_FILES, write_plan
from data_pipelines.exports._documents import as_json, plan_document, reach_document
from gaea_cli._console import progress_bar, status
from gaea_cli._printing import print_plan
from gaea_core import Plan, Planner

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the plan's files here.")]


def deliver(
    city: StoredCity,
    planner: Planner,
    plan: Plan,
    nearest: int | None,
    out: Path | None,
    json: bool,
) -> None:
    """Write a plan's files if asked to, and print it."""
    reaches = []
    for edits in () if nearest is None else ((), plan.edits):
        with progress_bar("Measuring each destination") as progress:
            question, rank = plan.before.question, nearest or 0
            reaches.append(planner.reach(question, rank=rank, edits=edits, progress=progress))
    if out is not None:
        with status.status("Writing the plan..."):
            write_plan(city, plan, out)
        status.print(f"Wrote {', '.join(PLAN_FILES)} to {out}", soft_wrap=True)
    if json:
        more = dict(
            zip(("reach_before", "reach_after"), map(reach_document, reaches), strict=False)
        )
        print(as_json({**plan_document(city, plan), **more}))
    else:
        print_plan(city, plan, reaches)
