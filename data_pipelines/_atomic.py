"""Writing so that a reader sees the old thing or the whole new one."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from data_pipelines._errors import FileError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to make a file or folder at. On success it takes the place of `target`."""
    target = target.resolve()
    scratch = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    draft, displaced = scratch / "new", scratch / "old"
    try:
        scratch.mkdir(parents=True)
        yield draft
        if draft.is_dir() and target.is_dir():
            target.rename(displaced)
        try:
            draft.replace(target)
        except OSError:
            if displaced.exists() and not target.exists():
                displaced.rename(target)
            raise
    except OSError as error:
        raise FileError(
            f"Cannot write {target}: {error.strerror or error}. Free some space, or choose "
            "another place."
        ) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
