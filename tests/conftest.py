import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from data_pipelines import open_city
from data_pipelines._cities.opening import write_sample
from gaea_core import Planner
from gaea_core._edits.network import BusNetwork

# Seeded, and with no deadline, since a first call may compile.
settings.register_profile("gaea", derandomize=True, deadline=None, database=None)
settings.load_profile("gaea")
pytest.register_assert_rewrite("tests.checks")


@pytest.fixture(scope="session", autouse=True)
def isolated_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GAEA_OFFLINE", "1")
        patch.setenv("GAEA_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("GAEA_SOURCES", raising=False)
        yield


@pytest.fixture(autouse=True)
def own_main_module():
    """Streamlit's AppTest leaves its script as `__main__`, which a process pool would then run."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main


@pytest.fixture(scope="session")
def shared():
    folder = os.environ.get("GAEA_SHARED")
    if not folder or not Path(folder, "chicago").is_dir():
        pytest.skip("needs the real data: `make test` finds it in ../shared, or set GAEA_SHARED")
    return Path(folder)


@pytest.fixture(scope="session")
def sample():
    return open_city("sample")


@pytest.fixture(scope="session")
def planner(sample):
    return Planner(sample)


@pytest.fixture(scope="session")
def plan(planner):
    return planner.propose(planner.ask(), budget_usd=10e6)


@pytest.fixture(scope="session")
def network(sample, plan):
    return BusNetwork(sample, plan.before.question, plan.service)


@pytest.fixture(scope="session")
def pristine_files(tmp_path_factory):
    return write_sample(tmp_path_factory.mktemp("sample")).parent


@pytest.fixture
def files(pristine_files, tmp_path):
    """A copy of the sample city's files for a test to change."""
    return shutil.copytree(pristine_files, tmp_path / "city")
