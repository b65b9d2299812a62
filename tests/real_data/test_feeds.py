import datetime as dt

import numpy as np
import pytest

from data_pipelines import FileError
from data_pipelines._gtfs.services import read_services
from data_pipelines._readers.feed import read_feed
from data_pipelines._report import Step
from tests.builders import read_timetable


@pytest.mark.parametrize(
    ("feed", "near", "date", "trips"),
    [
        ("samtrans-2017-11-28.zip", (-122, 37), "2017-11-15", 1939),
        ("caltrain-2017-07-24.zip", (-122, 37), "2017-07-18", 92),
        ("cairns_gtfs.zip", (146, -17), "2014-05-27", 622),
        ("nyc_subway_gtfs.zip", (-74, 41), "2024-12-17", 786),
        ("ber_gtfs.zip", (13, 52), "2020-11-19", 158),
        ("region-nord-v2", (10, 63), "2019-01-02", 832),
        ("israel-route-2126", (35, 32), "2018-02-27", 1),
        ("sample-feed-bom.zip", (-117, 37), "2007-01-02", 7),
    ],
)
def test_real_feeds_give_their_published_trip_counts(shared, feed, near, date, trips):
    path = shared / "gtfs_quirks" / feed
    timetable, step = read_timetable(path, near)
    published = read_feed(path, Step(title=""))
    service_ids, calendar = read_services(published)
    in_service = service_ids[calendar.running(dt.date.fromisoformat(date))]
    assert np.isin(published.tables["trips"].text("service_id"), in_service).sum() == trips
    # SamTrans's copy lacks the stop times of most trips. Those must be reported, not lost.
    left_out = sum(each.count for each in step.left_out if each.reason.startswith("trips"))
    assert len(set(timetable.trips.id)) + left_out == len(published.tables["trips"])
    assert (left_out > 0) == feed.startswith("samtrans")


def test_an_on_demand_feed_is_refused(shared):
    with pytest.raises(FileError, match="GTFS-Flex"):
        read_timetable(shared / "gtfs_quirks" / "locations_feed.zip")
