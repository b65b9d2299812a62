"""Serving the rows of a map's large layers, each at an address of its own.

Streamlit sends a deck whole on each run, and the browser reads it with a slow JSON5 parser. A layer
that has an address in place of its rows is read natively, and only when the address changes.
"""

import hashlib
import threading
from dataclasses import dataclass
from weakref import WeakValueDictionary

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route


@dataclass(frozen=True)
class LayerData:
    """A layer's rows. They are served for as long as something refers to this object."""

    digest: str
    rows_json: bytes

    @property
    def address(self) -> str:
        """Relative to the page, so that it also holds behind a proxy."""
        return f"./layers/{self.digest}"


_BY_DIGEST: WeakValueDictionary[str, LayerData] = WeakValueDictionary()
_LOCK = threading.Lock()


def publish(rows_json: bytes) -> LayerData:
    """Begin to serve some rows. The same rows always get the same address."""
    digest = hashlib.sha256(rows_json).hexdigest()
    with _LOCK:
        return _BY_DIGEST.setdefault(digest, LayerData(digest, rows_json))


def layer_route() -> Route:
    """Return the route that answers at those addresses, under any `server.baseUrlPath`."""
    return Route("/{base:path}layers/{digest}", _respond)


async def _respond(request: Request) -> Response:
    data = _BY_DIGEST.get(request.path_params["digest"])
    if data is None:
        return Response(status_code=404)
    # The browser is on this computer, so compressing the rows would only take time.
    uncompressed = {"Content-Encoding": "identity"}
    return Response(data.rows_json, media_type="application/json", headers=uncompressed)
