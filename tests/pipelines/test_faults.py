"""Limits, hostile files, and builds that are killed or race."""

import json
import subprocess
import sys
import zipfile

import pytest

from data_pipelines import FileError, open_city
from data_pipelines._cities.opening import copy_city
from data_pipelines._readers.any_table import read_table
from data_pipelines._sources.city_file import read_city_file, require_self_contained
from data_pipelines._support import limits
from data_pipelines._support.build_log import Step
from tests.builders import read_timetable, rewrite, write_feed


@pytest.mark.parametrize(
    ("limit", "most", "message"),
    [
        ("MOST_BYTES", 500_000, "transit.zip has .* bytes unpacked, and the limit is 500,000"),
        ("MOST_ENTRIES", 3, "files, and the limit is 3"),
        ("MOST_ROWS", 1000, "rows, and the limit is 1,000"),
        ("MOST_POINTS", 599, "block_groups.csv has 600 origins"),
    ],
)
def test_what_is_beyond_a_limit_is_refused(files, monkeypatch, limit, most, message):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(FileError, match=message):
        open_city(files / "city.toml")


def test_frequencies_are_counted_before_they_are_written_out(tmp_path):
    rows = "trip_id,start_time,end_time,headway_secs\n"
    rows += "".join(f"T,00:00:{n:02},300:00:00,1\n" for n in range(60))
    with pytest.raises(FileError, match="stop times once written out"):
        read_timetable(write_feed(tmp_path / "feed.zip", frequencies=rows))


def test_an_entry_that_is_larger_than_it_says_is_not_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "0" * 10**7)
        archive.filelist[0].file_size = 10
    with pytest.raises(FileError, match="not a readable zip file"):
        read_table(tmp_path / "a.zip", [], Step(title=""))


def test_an_entrys_name_is_never_a_place_to_write(tmp_path):
    (tmp_path / "in").mkdir()
    with zipfile.ZipFile(tmp_path / "in" / "a.zip", "w") as archive:
        for name in ("../out.shp", str(tmp_path / "out.dbf")):
            archive.writestr(name, "x")
    with pytest.raises(FileError, match="is no shapefile"):
        read_table(tmp_path / "in" / "a.zip", [], Step(title=""))
    assert [path.name for path in tmp_path.rglob("*")] == ["in", "a.zip"]


def test_a_layer_that_points_at_another_file_is_not_followed(files):
    (files / "link.geojson").write_text(
        f"<OGRVRTDataSource><OGRVRTLayer name='tracts'><SrcDataSource>{files / 'tracts.geojson'}"
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(FileError, match="web page or XML"):
        read_table(files / "link.geojson", [], Step(title=""))
    pipeline = {"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline read {files}"}
    (files / "link.geojson").write_text(json.dumps(pipeline))
    with pytest.raises(FileError, match="not GeoJSON"):
        read_table(files / "link.geojson", [], Step(title=""))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"places.csv"', '"../places.csv"'),
        ('"places.csv"', '"more.csv"\nurl = "http://127.0.0.1:1/more.csv"'),
        ('source = "streets"', "download = true"),
    ],
)
def test_a_strangers_city_file_may_use_only_the_files_beside_it(files, old, new):
    names = [path.name for path in files.iterdir()]
    require_self_contained("city.toml", read_city_file(files / "city.toml"), names)
    rewrite(files / "city.toml", old, new)
    with pytest.raises(FileError, match=r"not uploaded|may not"):
        require_self_contained("city.toml", read_city_file(files / "city.toml"), names)


COPY = """
import os, pathlib, sys
from data_pipelines import open_city
from data_pipelines._cities.opening import copy_city

source, target, dies_at = sys.argv[1:]
rename = pathlib.Path.rename
pathlib.Path.rename = lambda path, to: os._exit(9) if path.name == dies_at else rename(path, to)
for _ in range(15):
    copy_city(open_city(source), pathlib.Path(target))
"""


def copying(city, target, dies_at="never"):
    return subprocess.Popen([sys.executable, "-c", COPY, city.folder, target, dies_at])


@pytest.fixture
def other(sample_with_other_ratings):
    return sample_with_other_ratings


@pytest.mark.parametrize("dies_at", ["city", "new"], ids=["before the swap", "in the middle of it"])
def test_a_killed_build_leaves_the_earlier_city_whole(sample, other, tmp_path, dies_at):
    target = tmp_path / "built" / "city"
    copy_city(sample, target)
    assert copying(other, target, dies_at).wait() == 9
    assert open_city(target).fingerprint == sample.fingerprint
    assert [path.name for path in target.parent.iterdir()] == ["city"]


@pytest.mark.slow
def test_while_two_builds_race_a_reader_sees_one_whole_city_or_the_other(sample, other, tmp_path):
    copy_city(sample, tmp_path / "built")
    rivals, seen = [copying(city, tmp_path / "built") for city in (sample, other)], set()
    while any(rival.poll() is None for rival in rivals):
        city = open_city(tmp_path / "built")
        seen.add((city.fingerprint, len(city.destinations["top_high_schools"].name)))
    assert [rival.returncode for rival in rivals] == [0, 0]
    assert set() < seen <= {(sample.fingerprint, 5), (other.fingerprint, 4)}


def test_a_missing_table_of_the_kept_feed_is_noticed(files):
    city = open_city(files / "city.toml")
    (city.folder / "feed" / "frequencies.parquet").unlink()
    with pytest.raises(FileError, match="is damaged"):
        open_city(city.folder)
    assert (open_city(files / "city.toml").folder / "feed" / "frequencies.parquet").exists()
