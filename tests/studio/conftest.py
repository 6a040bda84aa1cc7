import threading

import httpx
import numpy as np
import pandas as pd
import pytest

from benchmarks.studio import chromium, find_chromium
from heatshift.scenario.io.document import read_document
from heatshift.scenario.io.editing import edited_text
from heatshift.scenario.io.values import with_changes
from heatshift.scenario.root import Scenario
from heatshift.studio.folder import Folder
from heatshift.studio.project import OpenScenario
from heatshift.studio.server import Studio

LAPTOP = {"width": 1366, "height": 900}
PATIENCE = 60_000  # ms, for a busy computer

# Two days of 1 MW. With a COP of 2, heat costs 10 in the first half of each day and 50 in the second: 1,440 in all.
# Each MWh of store, up to 12, saves 40 a day.
PLANT = """\
# My own plant
name: Two days
period: {start: 2024-01-01, end: 2024-01-03}
demand: {heat_mw: 1}
grid:
  price_per_mwh: {file: prices.csv}   # as downloaded
units:
  pump:
    type: heat_pump
    capacity_mw: 2   # of heat
    cop: 2
stores:
  tank: {type: ideal, capacity_mwh: 0, investment: {per_mwh: 1000, lifetime_years: 20}}
"""


@pytest.fixture
def plant(tmp_path):
    folder, times = tmp_path / "project", pd.date_range("2024-01-01", periods=48, freq="h", tz="UTC", name="time")
    folder.mkdir()
    pd.Series(np.where(times.hour < 12, 20, 100), times, name="price [EUR/MWh]").to_csv(folder / "prices.csv")
    (folder / "plant.yaml").write_text(PLANT, encoding="utf-8")
    return folder / "plant.yaml"


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all tests, since its workers take seconds to start."""
    server = Studio(tmp_path_factory.mktemp("empty"))
    thread = threading.Thread(target=server.serve_until_stopped, daemon=True)
    thread.start()
    yield server
    server.should_exit = True
    thread.join()


@pytest.fixture
def studio(server, plant):
    """The server's address, with `plant` opened."""
    folder = server.session.folder = Folder(plant.parent)
    server.session.workbenches.clear()
    server.session.open(OpenScenario.from_file(folder, plant))
    return server.address


@pytest.fixture
def reopened(server, studio, plant):
    """Gives the address, with `plant` opened after these keys have been set in it."""

    def reopen(values):
        document = read_document(plant)
        plant.write_text(edited_text(document, with_changes(document.data, Scenario, values)[0]), encoding="utf-8")
        server.session.open(OpenScenario.from_file(server.session.folder, plant))
        return studio

    return reopen


@pytest.fixture
def client(studio):
    with httpx.Client(base_url=f"{studio}api/", trust_env=False, timeout=300) as client:
        yield client


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        pytest.skip("the studio's page is not tested: put chromium on PATH, or name it in HEATSHIFT_CHROMIUM")
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    with chromium() as browser:
        yield browser.new_context(viewport=LAPTOP, reduced_motion="reduce")


@pytest.fixture(scope="package")
def watched_tab(browser, server):
    """One for all tests, since a new window costs Chromium more than most tests do. With what went wrong in it."""
    page, troubles = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.on(
        "request", lambda sent: sent.url.startswith((server.address, "blob:", "file:")) or troubles.append(sent.url)
    )
    return page, troubles


@pytest.fixture
def page(watched_tab, browser):
    """Fails on any console error, and on any request that is not for the studio or a file."""
    page, troubles = watched_tab
    troubles.clear()
    page.set_default_timeout(PATIENCE)
    page.set_viewport_size(LAPTOP)
    yield page
    for opened in browser.pages[1:]:
        opened.close()
    page.evaluate("location.protocol == 'http:' && sessionStorage.clear()")
    page.goto("about:blank")
    assert not troubles
