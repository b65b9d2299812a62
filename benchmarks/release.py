"""The last release beside this code, so that the two can be timed in turn on one machine.

Times vary from one minute to the next on a shared machine. Their ratio varies much less.
"""

import io
import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from data_pipelines._support import cache_folder

RELEASED_COMMIT = "53016af"
_REPOSITORY = Path(__file__).parents[1]
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Version:
    """A copy of GAEA's code, with a cache of its own. It runs on the libraries installed here."""

    code: Path
    cache: Path

    def python(self, *arguments: str) -> list[str]:
        """Return a command to run in `environment`."""
        # Without -P, Python would import GAEA from the working folder.
        return [sys.executable, "-P", *arguments]

    @property
    def environment(self) -> dict[str, str]:
        """The variables that make Python import this copy, and make it use its own cache."""
        return {**os.environ, "PYTHONPATH": str(self.code), "GAEA_CACHE": str(self.cache)}


@contextmanager
def versions() -> Iterator[list[Version]]:
    """Yield this code and then the release. Where git cannot give the release, say so and omit it.

    The release begins with no city built and nothing compiled, so run it once before timing it.
    """
    this_code = Version(code=_REPOSITORY, cache=cache_folder())
    command = ["git", "-C", str(_REPOSITORY), "archive", "--format=zip", RELEASED_COMMIT]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        archive = None
    if archive is None:
        print(f"Skipped the release, which needs git and a clone that has {RELEASED_COMMIT}.")
        yield [this_code]
        return
    with tempfile.TemporaryDirectory() as scratch:
        release = Version(code=Path(scratch, "code"), cache=Path(scratch, "cache"))
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release.code)
        yield [this_code, release]


def in_turn(
    measure: Callable[[Version], _Result], compared: Sequence[Version], rounds: int
) -> list[list[_Result]]:
    """Measure each version once in every round, and return a list of results for each version."""
    results: list[list[_Result]] = [[] for _ in compared]
    for _ in range(rounds):
        for version, own_results in zip(compared, results, strict=True):
            own_results.append(measure(version))
    return results


def comparison(own_s: Sequence[float], released_s: Sequence[float] = ()) -> str:
    """Give this code's median time and, if the release was timed in turn with it, their ratio.

    >>> comparison([1, 2, 3], [2, 4, 4])
    "2.00 s; 0.50 x the release's 4.00 s (0.50 to 0.75)"
    """
    own = f"{statistics.median(own_s):.2f} s"
    if not released_s:
        return own
    ratios = [now / then for now, then in zip(own_s, released_s, strict=True)]
    return (
        f"{own}; {statistics.median(ratios):.2f} x the release's "
        f"{statistics.median(released_s):.2f} s ({min(ratios):.2f} to {max(ratios):.2f})"
    )
