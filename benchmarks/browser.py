"""The dashboard on Chicago, in headless Chromium on the same machine, with no graphics card."""

import os
import shutil
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.timing import Rows, median_s
from data_pipelines import open_city
from data_pipelines._plans import PlanCache, PlanRequest
from gaea_core import Planner

_PATIENCE_S = 600
_SETTLE_MS, _STARTS = 2500, 5
_QUESTIONS = {
    "nearest school": "",
    "seats": "?measure=within",
    "school attended": "?destinations=high_schools_attended",
    "jobs": "?destinations=jobs",
}
_WATCHERS = """
const figures = () => document.querySelector(".groups")?.innerText;
const when = test => new Promise(resolve => {
    const observer = new MutationObserver(check);
    function check() { if (test()) { observer.disconnect(); resolve(Date.now()); } }
    observer.observe(document, {subtree: true, childList: true, characterData: true});
    check();
});
// Only React's ref leads to deck.gl, which alone knows what it has drawn.
function deck() {
    const wrapper = document.querySelector(".st-key-atlas_map #deckgl-wrapper");
    const node = wrapper?.[Object.keys(wrapper).find(key => key.startsWith("__reactFiber"))];
    for (let hook = node?.return.memoizedState; hook; hook = hook.next) {
        if (hook.memoizedState?.current?.deck?.layerManager) return hook.memoizedState.current.deck;
    }
}
const zones = () => deck()?.layerManager.getLayers()[0];
window.painted = async (old) => {
    for (;; await new Promise(resolve => setTimeout(resolve, 5))) {
        const layers = deck()?.layerManager;
        if (!zones() || zones() === old) continue;
        if (!layers.getLayers().every(layer => layer.isLoaded || !layer.props.opacity)) continue;
        if (layers.needsUpdate() || layers.needsRedraw()) continue;
        const gl = deck().device.gl;  // Reading a pixel waits until all is drawn.
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        return Date.now();
    }
};
window.shown = when(() => figures() && document.querySelector(".st-key-atlas_map canvas"));
window.live = when(() => document.querySelector(".st-key-keep_plan"));
window.watchMove = () => {
    const before = figures(), old = zones();
    let pressed;
    document.addEventListener("keydown", () => pressed = Date.now(), {capture: true, once: true});
    window.moved = when(() => figures() && figures() !== before).then(
        async changed => [changed - pressed, await painted(old) - pressed]
    );
};
"""


def rows() -> Rows:
    """The slider's plans are on disk, as they are from the second visit on."""
    help_command = [sys.executable, "-m", "gaea_cli", "--help"]
    help_s = median_s(lambda: subprocess.run(help_command, capture_output=True, check=True))
    yield "`gaea --help`", f"{help_s:.2f} s"
    if (chromium := shutil.which("chromium")) is None:
        yield "The dashboard", "skipped: it needs Chromium on the PATH"
        return
    _plan_every_budget()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--enable-unsafe-swiftshader"]
        )
        (first_s, _), *later = (_visit(browser) for _ in range(1 + _STARTS))
        medians_s = [*map(statistics.median, zip(*(start_s for start_s, _ in later), strict=True))]
        for which, times_s in (("kept", medians_s), ("not kept", first_s)):
            titles = (
                f"`gaea dashboard` to figures and the map's canvas, screen {which}",
                "  to the map painted, by software",
                "  to the controls",
            )
            yield from zip(titles, (f"{each:.1f} s" for each in times_s), strict=True)
        moves_s = [move_s for _, own_s in later for move_s in own_s]
        yield from _move_rows("Slider moved to figures updated", moves_s)
        with _dashboard() as address:
            for question, query in _QUESTIONS.items():
                with _window(browser) as page:
                    page.goto(address + query)
                    moves_s = _moves_back_s(page)
                yield from _move_rows(f"The same, to a budget seen before: {question}", moves_s)


def _visit(browser: Browser) -> tuple[list[float], list[tuple[float, float]]]:
    """Start the dashboard, and return the times of its start and of a few moves of the slider."""
    with _window(browser) as page:
        started = time.time()
        with _dashboard() as address:
            page.goto(address)
            times_ms = [page.evaluate(each) for each in ("shown", "painted()", "live")]
            moves_s = [_move_s(page, "ArrowRight") for _ in range(5)]
    return [each / 1000 - started for each in times_ms], moves_s


def _plan_every_budget() -> None:
    city = open_city("chicago")
    planner = Planner(city)
    plans = PlanCache(city, planner)
    for millions in range(51):
        plans.plan(PlanRequest(question=planner.ask(), costs=city.costs), millions * 1e6)


def _move_rows(title: str, moves_s: list[tuple[float, float]]) -> Rows:
    titles = (title, "  to the map repainted, by software")
    for what, times_s in zip(titles, zip(*moves_s, strict=True), strict=True):
        yield what, f"{statistics.median(times_s):.2f} s (slowest {max(times_s):.2f} s)"


def _moves_back_s(page: Page) -> list[tuple[float, float]]:
    """Go three steps up untimed, then down and up again, while other budgets are being planned."""
    page.evaluate("painted()")
    keys = ["ArrowRight"] * 3 + ["ArrowLeft"] * 3 + ["ArrowRight"] * 2
    return [_move_s(page, key) for key in keys][3:]


def _move_s(page: Page, key: str) -> tuple[float, float]:
    """Return the time from a key to new figures, and to the new map."""
    page.wait_for_timeout(_SETTLE_MS)
    page.evaluate("watchMove()")
    page.get_by_role("slider").press(key)
    figures_ms, map_ms = page.evaluate("moved")
    return figures_ms / 1000, map_ms / 1000


@contextmanager
def _window(browser: Browser) -> Iterator[Page]:
    with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
        page.set_default_timeout(_PATIENCE_S * 1000)
        page.add_init_script(f"(() => {{{_WATCHERS}}})()")
        yield page


@contextmanager
def _dashboard() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "gaea_cli", "dashboard", "chicago", "--port", str(port)]
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"}
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as server:
        try:
            deadline = time.monotonic() + _PATIENCE_S
            while not _is_listening(port) and time.monotonic() < deadline:
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
