import pytest
from filelock import FileLock

from data_pipelines import open_city
from data_pipelines._cities.opening import CITY_FILES
from gaea_core import Planner


@pytest.fixture(scope="session")
def cache_of_all_workers(tmp_path_factory, worker_id):
    """A folder that every worker of this run has, and no other run."""
    own_folder = tmp_path_factory.getbasetemp()
    is_only_worker = worker_id == "master"
    return (own_folder if is_only_worker else own_folder.parent) / "cache-of-all-workers"


@pytest.fixture(scope="session")
def chicago(shared, cache_of_all_workers):
    """Built by the first worker that needs it. Any other waits, and then opens that one."""
    with FileLock(f"{cache_of_all_workers}.lock"), pytest.MonkeyPatch.context() as patch:
        patch.setenv("GAEA_CACHE", str(cache_of_all_workers))
        return open_city(CITY_FILES / "chicago.toml", sources=shared / "chicago")


@pytest.fixture(scope="session")
def chicago_planner(chicago):
    return Planner(chicago)
