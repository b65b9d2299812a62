"""Opening the city while the browser loads. The library is imported only when that begins."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from data_pipelines import StoredCity


class OpenedCity(NamedTuple):
    """The city to serve and, if it stands in for Chicago, the reason."""

    city: "StoredCity"
    why_not_chicago: str


# It is given a function to call with a few words as each stage of a build begins.
Opener = Callable[[Callable[[str], None]], OpenedCity]


class Opening:
    """How far the server's city has come. Pages wait for `is_open`, and then read the rest."""

    def __init__(self) -> None:
        self.stage = "Opening the city"
        self.is_open = threading.Event()
        self.folder = Path()
        self.why_not_chicago = ""

    def run(self, opener: Opener) -> None:
        """Open the city, and begin on the plan and the map that a new visitor sees."""
        city, self.why_not_chicago = opener(self._begin_stage)
        self.folder = city.folder
        from dashboard.pages.plan import prepare_default_plan
        from dashboard.state.workspace import open_workspace

        workspace = open_workspace(self.folder, self.why_not_chicago, city)
        workspace.background.start("default plan", [partial(prepare_default_plan, workspace)])
        self.is_open.set()

    def _begin_stage(self, stage: str) -> None:
        self.stage = stage


OPENING = Opening()  # Streamlit passes no arguments to its script, which reads this instead.
