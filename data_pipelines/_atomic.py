"""Writing so that a reader sees the old thing or the whole new one."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from data_pipelines._errors import FileError


@contextmanager
def reporting_write_errors(target: Path) -> Iterator[None]:
    """Turn a failure to write into an error that names `target`."""
    try:
        yield
    except OSError as error:
        raise FileError(
            f"Cannot write {target}: {error.strerror or error}. Choose another place, or make "
            "this one writable."
        ) from error


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to make a file or folder at. On success it takes the place of `target`."""
    target = target.resolve()
    with reporting_write_errors(target):
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{target.name}.", dir=target.parent) as scratch:
            draft, displaced = Path(scratch, "new"), Path(scratch, "old")
            yield draft
            if draft.is_dir() and target.is_dir():
                target.rename(displaced)
            try:
                draft.replace(target)
            except OSError:
                if displaced.exists() and not target.exists():
                    displaced.rename(target)
                raise


def write_file(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    with replacing(path) as draft:
        draft.write_bytes(content)
