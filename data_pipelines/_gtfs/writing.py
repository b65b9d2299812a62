"""Writing the files of a feed into a zip, the same bytes every time."""

import io
import zipfile
from collections.abc import Mapping, Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.csv

_NO_DATE = (1980, 1, 1, 0, 0, 0)
_FAST_COMPRESSION = 2


def zip_feed(tables: Mapping[str, Sequence[pd.DataFrame]], files: Mapping[str, bytes]) -> bytes:
    """Zip tables of text, each given in parts whose columns may differ, and other files."""
    contents = {**files, **{f"{name}.txt": as_csv(parts) for name, parts in tables.items()}}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(contents):
            entry = zipfile.ZipInfo(name, _NO_DATE)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, contents[name], zipfile.ZIP_DEFLATED, _FAST_COMPRESSION)
    return buffer.getvalue()


def as_csv(parts: Sequence[pd.DataFrame]) -> bytes:
    """Return one table."""
    parts = [part.rename(columns=str.lower) for part in parts]
    columns = list(dict.fromkeys(column for part in parts for column in part.columns))
    header = pd.DataFrame(columns=columns).to_csv(index=False, lineterminator="\n").encode()
    return b"".join(
        [header, *(_rows(part.reindex(columns=columns, fill_value="")) for part in parts)]
    )


def _rows(frame: pd.DataFrame) -> bytes:
    # Arrow is many times faster, but can only quote every text or none.
    buffer = io.BytesIO()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    try:
        pyarrow.csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), buffer, options)
    except pa.ArrowInvalid:
        return frame.to_csv(index=False, header=False, lineterminator="\n").encode()
    return buffer.getvalue()
