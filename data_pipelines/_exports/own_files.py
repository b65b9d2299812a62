"""Which files in a folder GAEA may replace: its own results, and never an input."""

import contextlib
import hashlib
from collections.abc import Iterable
from pathlib import Path

from data_pipelines._cities import StoredCity
from data_pipelines._exports.catalogue import EXPORTS
from data_pipelines._exports.recognition import Test, is_sites, is_sites_layer, unless_unreadable
from data_pipelines._sources import sha256_of
from data_pipelines._support import cache_folder

# Earlier results leave a folder in this order. plan.json goes last, since it shows whose the
# feed beside it is.
OWN_RESULTS: dict[str, Test] = {
    "sites.geojson": is_sites_layer,
    "sites.csv": is_sites,
    **{name: export.is_own for name, export in reversed(EXPORTS.items())},
}


def inputs_of(city: StoredCity | None, *others: Path) -> Test:
    """Return a test of whether a file is one of a city's sources, or one of `others`."""
    sources: Iterable[dict[str, str]] = (
        [source.sha256_by_file for source in city.report.sources.values()] if city else []
    )

    def is_input(path: Path) -> bool:
        hashes = {each[path.name] for each in sources if path.name in each}
        is_other = any(other.exists() and path.samefile(other) for other in others)
        return is_other or (bool(hashes) and sha256_of(path) in hashes)

    return is_input


def remember(path: Path) -> None:
    """Note in the cache that GAEA wrote a file which has nothing in it to show so."""
    with contextlib.suppress(OSError):
        _note_of(path).parent.mkdir(parents=True, exist_ok=True)
        _note_of(path).write_text(sha256_of(path))


@unless_unreadable
def is_remembered(path: Path) -> bool:
    """Return whether a file is as it was when `remember` noted it."""
    return _note_of(path).read_text() == sha256_of(path)


def _note_of(path: Path) -> Path:
    return cache_folder() / "written" / hashlib.sha256(bytes(path.resolve())).hexdigest()[:24]
