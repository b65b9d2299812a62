"""Plans kept on disk, so that a budget that was ever searched for is never searched for again."""

import contextlib
import hashlib
import json
import shutil
from functools import lru_cache
from pathlib import Path

import gaea_core
from data_pipelines._cities import StoredCity
from data_pipelines._plans.documents import plan_record
from data_pipelines._plans.file import parse_plan
from data_pipelines._support import FileError, cache_folder, write_file
from gaea_core import Plan, Planner
from gaea_core._planning import PlanRequest
from gaea_core._support import LruCache, Progress

_MOST_REQUESTS_KEPT = 40


class PlanCache:
    """Only the edits are taken from disk: every figure is scored again. Threads may share it."""

    def __init__(self, city: StoredCity, planner: Planner, cache: Path | None = None) -> None:
        self._city, self._planner, self._cache = city, planner, cache or cache_folder()
        self._plans: LruCache[Plan] = LruCache(400)

    def plan(
        self, request: PlanRequest, budget_usd: float, progress: Progress | None = None
    ) -> Plan:
        """Return what `Planner.propose` would."""
        key = (request.key, float(budget_usd))
        return self._plans.get(
            key, lambda: self._read_or_make(request, float(budget_usd), progress)
        )

    def _read_or_make(
        self, request: PlanRequest, budget_usd: float, progress: Progress | None
    ) -> Plan:
        identity = repr((_code_digest(), self._city.fingerprint, request.key))
        folder = self._cache / "plans" / hashlib.sha256(identity.encode()).hexdigest()[:24]
        path = folder / f"{budget_usd:.2f}.json"
        # A damaged file is as good as none, and a cache that cannot be written only costs time.
        with contextlib.suppress(OSError, FileError):
            return parse_plan(self._city, path.name, path.read_bytes(), self._planner).plan
        plan = self._planner.propose(**vars(request), budget_usd=budget_usd, progress=progress)
        with contextlib.suppress(OSError, FileError):
            write_file(path, json.dumps(plan_record(self._city, plan)).encode())
            _forget_the_oldest(folder.parent)
        return plan


def _forget_the_oldest(plans: Path) -> None:
    ours = sorted(plans.glob("[0-9a-f]" * 24), key=lambda folder: folder.stat().st_mtime)
    for folder in ours[:-_MOST_REQUESTS_KEPT]:
        shutil.rmtree(folder)


@lru_cache(1)
def _code_digest() -> str:
    """Tell versions of the search apart: a mix of their plans could get worse as a budget grows."""
    files = sorted(Path(gaea_core.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
