"""gaea build."""

from pathlib import Path
from typing import Annotated

import typer

from data_pipelines import StoredCity, open_city
from data_pipelines._catalog import copy_city
from data_pipelines.exports._documents import as_json, city_document
from gaea_cli import _options as options
from gaea_cli._console import results, show_progress
from gaea_core._wording import city_label


def build(
    city_name: options.CityName,
    sources: options.Sources = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Put a copy of the built city here.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Build even if up to date.")] = False,
    json: options.AsJson = False,
) -> None:
    """Build a city, and report what was read and what was left out."""
    city = open_city(city_name, sources=sources, rebuild=force, progress=show_progress)
    if out is not None:
        copy_city(city, out)
    folder = out or city.folder
    if json:
        steps = [step.model_dump() for step in city.report.steps]
        print(as_json({"city": city_document(city), "folder": str(folder), "steps": steps}))
    else:
        _print_report(city)
        results.print(f"\n{city_label(city)} is built, in {folder}", soft_wrap=True)


def _print_report(city: StoredCity) -> None:
    results.print("Sources", style="bold")
    for source in city.report.sources.values():
        results.print(f"  {source.title}: {source.publisher}, {source.year}", soft_wrap=True)
        for caveat in source.caveats:
            results.print(f"    {caveat}", style="yellow", soft_wrap=True)
    for step in city.report.steps:
        results.print(f"{step.title}: {step.result}", style="bold", soft_wrap=True)
        for line in step.lines():
            results.print(f"  {line}", soft_wrap=True)
