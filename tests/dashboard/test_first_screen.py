"""The screen that is kept from one start to the next: it must be the live page's, or not shown."""

import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from dashboard.pages.first_screen import first_screen
from dashboard.server.kept_screen import ScreenFile, forget_outdated_screens
from dashboard.state.workspace import Workspace
from data_pipelines import open_city
from data_pipelines._cities import copy_city, delete_city, files_behind, keep_city
from data_pipelines._presentation import wording
from data_pipelines._support import cache_folder, holding
from tests.dashboard.conftest import serving
from tests.dashboard.steps import settle


@pytest.fixture(scope="module")
def screen(sample, plan):
    return first_screen(Workspace(sample), plan)


@pytest.fixture
def kept(sample, screen, files, tmp_path):
    """A screen for a city file, whose built city is in `tmp_path`."""
    copy_city(sample, tmp_path / "built")
    file = ScreenFile(str(files / "city.toml"), None)
    file.write(screen, files_behind(open_city(tmp_path / "built"), file.city_name, None))
    assert file.read() == screen
    return file


def test_a_change_to_any_file_behind_a_screen_outdates_it(kept, screen, files, tmp_path):
    built = open_city(tmp_path / "built")
    for path in [*files.iterdir(), built.folder / "manifest.json", built.folder / "calls.parquet"]:
        kept.write(screen, files_behind(built, kept.city_name, None))
        assert kept.read() == screen
        before = path.stat()
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns + 10**9))
        assert kept.read() is None, path


def test_a_source_that_appears_outdates_it(kept, screen, files, tmp_path):
    (source := next(files.glob("*.csv"))).unlink()
    kept.write(screen, files_behind(open_city(tmp_path / "built"), kept.city_name, None))
    assert kept.read() == screen
    source.write_text("id\n1\n")
    assert kept.read() is None


def test_another_way_of_starting_does_not_get_it(kept, tmp_path, monkeypatch):
    assert ScreenFile(kept.city_name, tmp_path).read() is None
    monkeypatch.setenv("GAEA_OFFLINE", "yes")  # It decides whether the map calls for a basemap.
    assert kept.read() is None


@pytest.mark.parametrize("content", [b"", b"\xff", b"[]", b'{"stamps": 1}', b'{"stamps": {}}'])
def test_a_damaged_screen_is_as_good_as_none(kept, content):
    for path in (cache_folder() / "first_screens").iterdir():
        path.write_bytes(content)
    assert kept.read() is None


def test_a_deleted_city_leaves_no_screen(sample, screen, tmp_path, monkeypatch):
    monkeypatch.setenv("GAEA_CACHE", str(tmp_path))
    town = keep_city(sample, "Town", tmp_path / "work")
    ScreenFile("Town", None).write(screen, files_behind(open_city("Town"), "Town", None))
    forget_outdated_screens()
    assert len([*(cache_folder() / "first_screens").iterdir()]) == 1
    delete_city(town)
    forget_outdated_screens()
    assert not [*(cache_folder() / "first_screens").iterdir()]


@pytest.mark.slow
def test_the_figures_and_the_map_come_before_the_city_is_read(visit, sample, plan, tmp_path):
    copy_city(sample, built := tmp_path / "built")
    with serving(tmp_path / "log", str(built)) as url:
        settle(page := visit(url))
        page.close()
    parts = (".banner", ".title", ".finding", ".groups", ".outcome", ".legend", "canvas")

    def seen():
        found = (page.locator(part).first for part in parts)
        return [(each.inner_text(), pytest.approx(each.bounding_box(), abs=3)) for each in found]

    with ExitStack() as unread:
        unread.enter_context(holding(built))
        with serving(tmp_path / "log", str(built)) as url:
            page, other_view = visit(url), visit(f"{url}?budget=3")
            expect(page.locator(".finding")).to_have_text(wording.finding(plan))
            canvas, first = page.wait_for_selector("canvas"), seen()
            expect(other_view.get_by_text("Opening the city")).to_be_visible()
            expect(other_view.locator(".finding")).to_have_count(0)
            unread.close()
            expect(page.get_by_role("slider")).to_be_visible()
            settle(page)
            assert [(text, box.expected) for text, box in seen()] == first
            assert canvas.evaluate("canvas => canvas.isConnected")
            expect(page.locator(".opening")).to_have_count(0)
            expect(other_view.locator(".finding")).to_be_visible()
