"""Starts Streamlit with settings that hold wherever GAEA is installed."""

import gc
import os
import socket
import sys
import time
from functools import partial
from pathlib import Path

from dashboard.server.kept_screen import Screen, ScreenFile
from dashboard.server.opening import Opener, Opening

ADDRESS = "127.0.0.1"
_SWITCH_S, _LOOK_EVERY_S = 0.001, 0.01
_SETTINGS = {
    # Streamlit's defaults listen on every interface and send usage statistics.
    "server.address": ADDRESS,
    "browser.serverAddress": ADDRESS,
    "browser.gatherUsageStats": "false",
    "server.showEmailPrompt": "false",
    "server.fileWatcherType": "none",
    "server.maxUploadSize": "1000",  # Megabytes.
    "runner.magicEnabled": "false",
    "client.toolbarMode": "minimal",
    "theme.base": "light",
    "theme.primaryColor": "#b8430b",
    "theme.textColor": "#1c2530",
    "theme.baseFontSize": "15",
}


def require_free_port(port: int) -> None:
    """Fail before a long build rather than after it."""
    with socket.socket() as probe:
        if os.name == "posix":  # As the server does, so that a port just closed counts as free.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((ADDRESS, port))
        except OSError as error:
            from gaea_core import SettingError  # The server starts before the core is imported.

            raise SettingError(
                f"Cannot serve on port {port}: {error.strerror}. Choose another with --port, or "
                "with `make run PORT=`."
            ) from error


def serve(opener: Opener, screen_file: ScreenFile, screen: Screen | None, *, port: int) -> None:
    """Serve a city until interrupted. It is opened while the server and the browser start."""
    gc.disable()  # Until the city is open: importing makes many objects, and little garbage.
    from streamlit.web import cli  # Slow to import, and no other command needs it.

    # A page's thread waits this long for the interpreter after each call that lets go of it.
    sys.setswitchinterval(_SWITCH_S)
    opening = Opening(opener, screen_file, screen)
    flags = [f"--{name}={value}" for name, value in {**_SETTINGS, "server.port": port}.items()]
    try:
        opening.start(after=partial(_wait_for_server, port))
        cli.main(["run", str(Path(__file__).with_name("script.py")), *flags], prog_name="streamlit")
    finally:
        if opening.error is not None:
            raise opening.error


def _wait_for_server(port: int) -> None:
    """Leave the interpreter to the server until it listens, so that the browser can begin."""
    while True:
        with socket.socket() as probe:
            if probe.connect_ex((ADDRESS, port)) == 0:
                return
        time.sleep(_LOOK_EVERY_S)
