"""Everything that touches files: sources, built cities and exports.

The names below and those of `data_pipelines.exports` are the public API. Modules that begin with
an underscore are private.
"""

from data_pipelines._catalog import open_city
from data_pipelines._errors import FileError
from data_pipelines._plans.file import LoadedPlan, load_plan
from data_pipelines._store import StoredCity

__all__ = ["FileError", "LoadedPlan", "StoredCity", "load_plan", "open_city"]
