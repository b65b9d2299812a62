import functools
import json
import shutil
from pathlib import Path

import pytest

from data_pipelines import load_plan, open_city

from . import observe

HERE = Path(__file__).parent
RELEASES = sorted(path.name for path in HERE.glob("v*"))
PLANS = [
    (release, path.parent.name)
    for release in RELEASES
    for path in sorted((HERE / release).glob("*/plan.json"))
]


def read_json(path):
    return json.loads(path.read_bytes())


def each_recorded(section, is_slow=lambda _: False):
    """Run a test for every entry in one section of every release's surface."""
    cases = [
        pytest.param(
            release,
            entry,
            id=f"{release} {entry}"[:70],
            marks=[pytest.mark.slow] if is_slow(entry) else [],
        )
        for release in RELEASES
        for entry in read_json(HERE / release / "surface.json")[section]
    ]
    return pytest.mark.parametrize(("version", "entry"), cases)


def each_release_since(first):
    """Run a test for the release that first had something, and for every later one."""
    return pytest.mark.parametrize("version", RELEASES[RELEASES.index(first) :])


each_release = pytest.mark.parametrize("version", RELEASES)
each_plan = pytest.mark.parametrize(("version", "name"), PLANS)


@pytest.fixture(scope="session")
def copies(tmp_path_factory):
    """A later version may lock or migrate what it opens, which must not touch the originals."""
    folder = tmp_path_factory.mktemp("released")
    return {name: shutil.copytree(HERE / name, folder / name) for name in RELEASES}


@pytest.fixture
def release(copies, version, monkeypatch):
    """Work in the folder of a release, with the cache that it left."""
    monkeypatch.chdir(copies[version])
    monkeypatch.setenv("GAEA_CACHE", str(copies[version] / "cache"))
    return copies[version]


@pytest.fixture
def stored(release):
    return read_json(release / "stored.json")


@pytest.fixture
def surface(release):
    return read_json(release / "surface.json")


# A plan's comparison is searched for when it is first read, so tests share the opened plans.
open_once = functools.cache(open_city)
load_once = functools.cache(load_plan)


@pytest.fixture
def city(release):
    return open_once(release / "city")


@pytest.fixture
def loaded(release, city, name):
    return load_once(city, release / name / "plan.json")


@pytest.fixture
def named_plan(release, city):
    """The stored file of a named plan, put where the release would have left it for this city."""
    folder = observe.named_plans_folder(release / "cache", city)
    (path,) = shutil.copytree(release / "named_plans", folder).iterdir()
    yield read_json(path)
    shutil.rmtree(folder)
