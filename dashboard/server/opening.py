"""Opening the city while the server starts and the browser loads. It imports nothing slow."""

import _thread
import contextlib
import gc
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from dashboard.server.kept_screen import Screen, ScreenFile

if TYPE_CHECKING:
    from dashboard.state.workspace import Workspace
    from data_pipelines import StoredCity

# Given what to call at each stage, it returns a city and, if that is a stand-in for Chicago, why.
Opener = Callable[[Callable[[str], None]], tuple["StoredCity", str]]
_FIRST_PAINT_S, _WAIT_FOR_A_WINDOW_S = 2.0, 1.0


class Opening:
    """The server's city on its way. If it cannot be opened, the server is stopped."""

    current: ClassVar["Opening"]

    def __init__(self, opener: Opener, screen_file: ScreenFile, screen: Screen | None) -> None:
        self.stage, self.screen = "Opening the city", screen
        self.may_draw, self.is_drawn = threading.Event(), threading.Event()  # Of the kept screen.
        self.is_open, self.has_plan = threading.Event(), threading.Event()
        self.folder, self.why_not_chicago = Path(), ""
        self.error: Exception | None = None
        self._opener, self._screen_file = opener, screen_file

    def start(self, after: Callable[[], None]) -> None:
        """Begin, as the opening that pages wait for."""
        Opening.current = self
        threading.Thread(target=self._run, args=[after], daemon=True).start()

    def _run(self, after: Callable[[], None]) -> None:
        try:
            after()
            workspace = self._open()
        except Exception as error:
            self.error = error
            _thread.interrupt_main()
            return
        try:
            self._plan(workspace)
        finally:
            self.has_plan.set()

    def _open(self) -> "Workspace":
        # Streamlit's map imports it, and two threads must not import at once.
        import pandas  # noqa: F401

        self.may_draw.set()
        if self.screen:  # Importing would hold up the page's thread for a second.
            self.is_drawn.wait(_WAIT_FOR_A_WINDOW_S)
        city, self.why_not_chicago = self._opener(self._tell)
        import dashboard.pages.first_screen
        import dashboard.pages.navigation  # noqa: F401
        from dashboard.state.workspace import open_workspace

        self.folder = city.folder
        workspace = open_workspace(city.folder, self.why_not_chicago, city)
        workspace.first_paint_s = _FIRST_PAINT_S
        # Streamlit collects garbage after each run, which would otherwise go through all of this.
        gc.freeze()
        gc.enable()
        self.is_open.set()
        return workspace

    def _plan(self, workspace: "Workspace") -> None:
        from dashboard.pages.first_screen import first_screen
        from dashboard.state.plan_editor import plan_for
        from data_pipelines._cities import files_behind
        from gaea_core import GaeaError

        file, defaults = self._screen_file, workspace.defaults
        with contextlib.suppress(GaeaError, MemoryError):  # The page will tell of it.
            plan = plan_for(workspace, workspace.request(defaults), defaults.budget)
            screen = first_screen(workspace, plan)
            if screen != self.screen and not self.why_not_chicago:
                file.write(screen, files_behind(workspace.city, file.city_name, file.sources))

    def _tell(self, stage: str) -> None:
        gc.enable()  # A build makes garbage.
        self.stage, self.screen = stage, None  # And outdates the screen.
