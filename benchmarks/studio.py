"""From the move of a slider to the redrawn year, beside one PyPSA solve."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import peers
from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, faster

MOVES = 30
WHAT = "Studio: from a slider's move to the redrawn year, against one PyPSA solve"

_FLAGS = "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"

# The page says "done" once the figures and the year's chart are drawn. A timer set in the next frame follows its paint.
_TIME_A_MOVE = """async (value) => {
  const slider = document.getElementById("slider-stores.tank.capacity_mwh"), began = performance.now();
  await new Promise((resolve) => {
    const check = () => document.body.dataset.status !== "running" && resolve();
    new MutationObserver(check).observe(document.body, { attributes: true });
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
  });
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return [(performance.now() - began) / 1000, document.querySelector("#headlines b").textContent];
}"""


def find_chromium() -> str | None:
    names = (os.environ.get("HEATSHIFT_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=[f"--{own}" for own in _FLAGS.split()])


@contextmanager
def studio_at(place: Path) -> Iterator[str]:
    """The address of `heatshift studio`, started as a user does."""
    command = [sys.executable, "-m", "heatshift", "studio", str(place), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def measure() -> list[Row]:
    if not find_chromium():
        return [Row(WHAT, "10 times faster", "not measured: chromium is not on PATH or in HEATSHIFT_CHROMIUM", False)]
    ours, year = statistics.median(_moves()), peers.flensburg_2016()
    method = (
        f"The Flensburg year in headless Chromium without a GPU. The median of {MOVES} moves of the store's size, each "
        "from the slider's event to the painted chart; the best of 3 for PyPSA, without its import."
    )
    return [faster(WHAT, ours, best_time(lambda: peers.pypsa_year(year), 3), 10, method)]


def _moves() -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "scenario.yaml")
        file.write_text(json.dumps(flensburg(), default=str), encoding="utf-8")
        with studio_at(file) as address, chromium() as browser:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(address)
            page.wait_for_selector("body[data-status=done] .half .js-plotly-plot", timeout=300_000)
            seconds, costs = zip(*(page.evaluate(_TIME_A_MOVE, 100 + 20 * move) for move in range(MOVES)), strict=True)
    assert len(set(costs)) == MOVES, "every move must show a new result"
    return list(seconds)
