"""Reserves, and tomorrow's plan and bids. The plant is that of conftest.py."""

import io
import json

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

from tests.studio.steps import FIRST_RUN, add, choose, figure, open_form, press, saved, tab, type_in, visit


def downloaded(page, name):
    expect(page.locator("#view-plan > .outcome")).to_have_attribute("aria-busy", "false", timeout=FIRST_RUN)
    with page.expect_download() as download:
        press(page, name)
    return pd.read_csv(io.BytesIO(download.value.path().read_bytes()))


def test_a_reserve_is_added_earns_and_follows_its_unit(page, studio, plant):
    visit(page, studio, "plant")
    add(page, "reserve", name="afrr")
    choose(page, "Direction", "Down")
    type_in(page, "Price", "10")
    page.get_by_role("checkbox", name="pump").check()
    type_in(page, "Maximum, row 1", "0.25")  # the pump draws 0.5 MW of its 1
    assert (figure(page, "Reserve income"), figure(page)) == (48 * 2.5, 1440 - 48 * 2.5)
    assert page.locator('[data-flow="units.pump>reserves.afrr"]').count() == 1
    type_in(page, "afrr: price, exactly", "20")
    open_form(page, "units.pump")
    type_in(page, "Name", "river")
    assert figure(page, "Reserve income") == 240
    assert saved(page, plant)["reserves"]["afrr"]["offers"] == [{"units": ["river"], "max_mw": 0.25}]
    tab(page, "Operation")
    expect(page.get_by_role("row", name="afrr down")).to_contain_text("240")


def test_a_plan_starts_from_the_stated_level_and_hands_on_to_the_next(page, reopened):
    visit(page, reopened({"stores.tank.capacity_mwh": 5}), "plan")

    type_in(page, "tank holds (MWh)", "6")
    expect(page.locator("#view-plan .notice.error")).to_contain_text("at most 5 MWh", timeout=FIRST_RUN)
    type_in(page, "tank holds (MWh)", "2")
    page.get_by_text("The plan from Mon 01 Jan").wait_for(timeout=FIRST_RUN)
    cheap_hours = downloaded(page, "Schedule (CSV)")[:12]
    assert cheap_hours["pump.heat_mw"].sum() == approx(12 + 5 - 2)
    assert downloaded(page, "Bids (CSV)")["import_mw"].max() == approx(1)  # all that the pump can draw
    page.reload()
    press(page, "Plan the day after")
    page.get_by_text("The plan from Tue 02 Jan").wait_for(timeout=FIRST_RUN)
    expect(page.get_by_label("tank holds (MWh)")).not_to_have_value("2")


def test_a_state_file_is_taken_whole_with_its_sold_reserve_or_refused(page, reopened, tmp_path):
    down = {"direction": "down", "price_per_mw_hour": 10, "offers": [{"units": ["pump"], "max_mw": 0.25}]}
    visit(page, reopened({"reserves.afrr": down, "site.timezone": "Europe/Berlin"}), "plan")

    def load(state):
        (tmp_path / "now.json").write_text(json.dumps(state), encoding="utf-8")
        with page.expect_file_chooser() as chooser:
            press(page, "Load a state file…")
        chooser.value.set_files(tmp_path / "now.json")

    stores = {"tank": {"level_mwh": 0}}
    load({"stores": {"pit": {"level_mwh": 3}}})
    expect(page.get_by_role("alert")).to_contain_text("names pit")
    load({"stores": stores, "reserve": {}})
    expect(page.get_by_role("alert")).to_contain_text("not a state file")
    sale = {"start": "2024-01-01T06:00", "end": "2024-01-01T09:00", "mw": 0.1}
    load({"time": "2024-01-01T05:00:00Z", "stores": stores, "reserves": {"afrr": [sale]}})
    expect(page.get_by_label("Start, in site time")).to_have_value("2024-01-01T06:00")
    expect(page.get_by_label("afrr, sale 1: held (MW)")).to_have_value("0.1")
    press(page, "Make the plan")
    page.get_by_text("The plan from Mon 01 Jan").wait_for(timeout=FIRST_RUN)
    assert list(downloaded(page, "Schedule (CSV)")["afrr.held_mw"][:4]) == approx([0.1, 0.1, 0.1, 0.25])
    assert downloaded(page, "Reserve offers (CSV)")["offer_mw"].iloc[-1] == approx(0.25)
    expect(page.get_by_text("made from other entries")).to_be_hidden()
    press(page, "Remove afrr, sale 1")
    expect(page.get_by_text("made from other entries")).to_be_visible()


def test_a_tank_that_a_heat_pump_cools_is_planned_from_two_levels_and_handed_on(page, reopened):
    source = {
        "network": {"supply_c": 90, "return_c": 40},
        "stores.tank": None,
        "stores.pit": {"type": "two_layer", "volume_m3": 100, "ambient_c": 10},
        "units.lift": {"type": "heat_pump", "capacity_mw": 1, "cop": 4, "source": "pit", "min_source_c": 10},
    }
    visit(page, reopened(source), "plan")
    page.get_by_label("pit holds above").fill("1")
    type_in(page, "pit (warm) holds below it, for the heat pump (MWh)", "2")
    page.get_by_text("The plan from Mon 01 Jan").wait_for(timeout=FIRST_RUN)
    press(page, "Plan the day after")
    page.get_by_text("The plan from Tue 02 Jan").wait_for(timeout=FIRST_RUN)
