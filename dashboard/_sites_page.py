"""New places: where would more schools, libraries or stores help most?"""

from dashboard import _html as html
from dashboard._overlays import SITE_COLOUR, sites_overlay
from dashboard._workspace import Workspace, lay_out, offer_downloads, show_results, working
from data_pipelines.exports._files import SITING_WRITERS
from gaea_core import _wording

_DOWNLOADS = {
    "sites.geojson": "The sites as points, for a GIS",
    "sites.csv": "The sites, for a spreadsheet",
    "zones.csv": "Minutes before and after, by zone",
}


def show_sites_page(workspace: Workspace) -> None:
    """Draw the page."""
    city = workspace.city
    frame, choices = lay_out(workspace)
    places = city.destinations[choices.question.destinations]
    kinds = {"existing": "Upgrade existing ones", "zones": f"Open in any {city.zone_noun}"}
    if not len(places.upgradable.name):
        del kinds["existing"]
    left, right = frame.summary.columns(2)
    count = left.slider("How many more", 0, 20, 3, key="count")
    among = right.selectbox("Where", kinds, format_func=kinds.__getitem__)
    with working(frame.atlas, "Comparing sites...") as progress:
        siting = workspace.planner.site(
            choices.question,
            count=count,
            among=among,
            objective=choices.objective,
            method=choices.method,
            progress=progress,
        )
    show_results(
        workspace,
        frame,
        siting,
        sites_overlay(workspace.base, siting),
        finding=_wording.siting_finding(city, siting),
        outcome=_wording.who_gains(siting),
    )
    html.show("sites", siting=siting, colour=SITE_COLOUR)
    offer_downloads(_DOWNLOADS, lambda name: SITING_WRITERS[name](city, siting))
    html.show(
        "method",
        city=city,
        plan=siting,
        limit="Sites are chosen for travel time alone, on today's timetable. Cost, land and "
        "capacity are not considered, and a site in a zone is at its centre of population.",
    )
