"""A city's first screen, kept on disk to be shown while the library loads. It imports nothing slow.

A screen is used only if GAEA is started in the same way, and no file behind it has changed.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

import platformdirs

from dashboard.ready_map import ReadyMap

_PACKAGES = ("gaea_core", "data_pipelines", "dashboard")
_Stamp = list[list[object]]


@dataclass(frozen=True, kw_only=True)
class Screen:
    """The default plan's page, less its controls, as HTML and a map."""

    style_sheet: str
    banner: str
    title: str
    finding: str
    figures: str
    map: ReadyMap


@dataclass(frozen=True)
class ScreenFile:
    """Where the screen of a city is kept, going by what the command line calls it."""

    city_name: str
    sources: Path | None

    def read(self) -> Screen | None:
        """Return the screen, unless it is missing, damaged or out of date."""
        kept = _read_current(self._path)
        return kept[1] if kept and kept[0] == self._start else None

    def write(self, screen: Screen, files_behind: Iterable[Path]) -> None:
        """Keep a screen. A cache that cannot be written only costs time."""
        from data_pipelines._support import FileError, write_file

        code = (Path(__file__).parents[2] / package for package in _PACKAGES)
        stamps = {str(path.absolute()): _stamp(path) for path in (*files_behind, *code)}
        record = {"start": self._start, "stamps": stamps, "screen": asdict(screen)}
        with contextlib.suppress(OSError, FileError):
            write_file(self._path, json.dumps(record).encode())
        forget_outdated_screens()

    @property
    def _path(self) -> Path:
        return _folder() / f"{hashlib.sha256(os.fsencode(self.city_name)).hexdigest()[:24]}.json"

    @property
    def _start(self) -> str:
        settings = sorted(each for each in os.environ.items() if each[0].startswith("GAEA_"))
        return hashlib.sha256(repr((self.sources, Path.cwd(), settings)).encode()).hexdigest()


def forget_outdated_screens() -> None:
    """Delete those that will never be shown, such as that of a city that has been deleted."""
    for path in _folder().glob(f"{'[0-9a-f]' * 24}.json"):
        if _read_current(path) is None:
            with contextlib.suppress(OSError):
                path.unlink()


def _folder() -> Path:
    # As `cache_folder` does, which cannot be imported without the whole library.
    cache = os.environ.get("GAEA_CACHE") or platformdirs.user_cache_dir("gaea")
    return Path(cache).expanduser() / "first_screens"


def _read_current(path: Path) -> tuple[str, Screen] | None:
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        record = json.loads(path.read_bytes())
        if all(_stamp(Path(name)) == stamp for name, stamp in record["stamps"].items()):
            parts = record["screen"]
            return record["start"], Screen(**parts | {"map": ReadyMap(**parts["map"])})
    return None


def _stamp(path: Path) -> _Stamp:
    """Return what changes when a file, or any in a folder, is written, added or removed."""
    stamp: _Stamp = []
    for file in [path, *sorted(path.rglob("*"))]:
        with contextlib.suppress(OSError):
            if file.is_file() and "__pycache__" not in file.parts:
                facts = file.stat()
                stamp.append([file.name, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns])
    return stamp
