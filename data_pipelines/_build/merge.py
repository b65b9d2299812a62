"""The whole build, from a city file to a City in memory."""

from data_pipelines._build.areas import build_areas
from data_pipelines._build.destinations import build_destinations
from data_pipelines._build.geography import Geography, build_geography
from data_pipelines._build.groupings import build_grouping
from data_pipelines._build.inputs import Inputs
from data_pipelines._build.streets import build_streets
from data_pipelines._city_file import CityFile
from data_pipelines._errors import FileError
from data_pipelines._gtfs.timetable import build_timetable
from data_pipelines._readers.feed import Feed, read_feed
from data_pipelines._report import BuildReport, SourceRecord
from data_pipelines._sources import Progress, SourceFinder, describe
from gaea_core._city import City
from gaea_core._timetable import Timetable


def merge_sources(
    city_file: CityFile, finder: SourceFinder, progress: Progress
) -> tuple[City, Feed, BuildReport]:
    """Find every source before reading any, so that a missing one is reported at once."""
    report, paths = BuildReport(), {}
    for name, source in city_file.sources.items():
        folder = finder.fetch(source, progress)
        paths[name] = folder / source.file
        report.sources[name] = describe(source, folder)
    _record_uses(city_file, report)
    inputs = Inputs(city_file, paths, report)

    progress("Reading districts, zones and origins")
    geography = build_geography(inputs)
    other_areas = tuple(build_areas(inputs, section, geography) for section in city_file.areas)
    progress("Dividing residents into groups")
    groupings = {
        name: build_grouping(inputs, section, geography)
        for name, section in city_file.groupings.items()
    }
    progress("Choosing destinations")
    destinations = {
        name: build_destinations(inputs, section, geography)
        for name, section in city_file.destinations.items()
    }
    progress("Reading the timetable")
    feed, timetable = _read_timetable(inputs, geography)
    progress("Mapping the streets that can carry a bus")
    streets = build_streets(inputs, geography, timetable, destinations.values())
    city = City(
        name=city_file.name,
        fictional=city_file.fictional,
        destinations=destinations,
        groupings=groupings,
        travel=city_file.travel,
        costs=city_file.costs,
        epsg=geography.projection.epsg,
        zone_noun=city_file.zones.noun,
        timetable=timetable,
        districts=geography.districts,
        zones=geography.zones,
        origins=geography.origins,
        streets=streets,
        district_noun=city_file.districts.noun,
        other_areas=other_areas,
    )
    return city, feed, report


def _record_uses(city_file: CityFile, report: BuildReport) -> None:
    for source in (city_file.timetable.source, city_file.origins.source):
        report.sources[source].always_used = True
    for name, grouping in city_file.groupings.items():
        report.sources[grouping.source].groupings.append(name)
    for name, places in city_file.destinations.items():
        for section in filter(None, (places, places.join)):
            report.sources[section.source].destinations.append(name)


def _read_timetable(inputs: Inputs, geography: Geography) -> tuple[Feed, Timetable]:
    source, step = inputs.city_file.timetable.source, inputs.report.begin("Timetable")
    feed = read_feed(inputs.paths[source], step, inputs.city_file.sources[source].encoding)
    timetable = build_timetable(feed, geography.projection, step)
    if not geography.is_nearby(timetable.stops.xy_m).any():
        raise FileError(
            f"No stop in {feed.name} is near {inputs.city_file.name}. Check that it is this "
            "city's feed, and that stop_lat and stop_lon are not swapped."
        )
    _describe_feed(feed, timetable, inputs.report.sources[source])
    return feed, timetable


def _describe_feed(feed: Feed, timetable: Timetable, record: SourceRecord) -> None:
    """Date the feed by its own calendar, and pass on what it says of being unofficial."""
    dates, _ = timetable.trips_by_date
    record.year = " to ".join(dict.fromkeys(f"{date.item():%B %Y}" for date in dates[[0, -1]]))
    if (info := feed.rows_of("feed_info")) is not None:
        info = info.with_default("feed_publisher_name", "feed_version")
        publisher, version = info.text("feed_publisher_name")[0], info.text("feed_version")[0]
        if "reconstructed" in f"{publisher} {version}".lower():
            record.caveats.append(f'The timetable is reconstructed. Its feed says: "{publisher}".')
