"""Studies and downloads that take long, and those of another tab. The costs are in conftest.py."""

import hashlib

import pytest
from playwright.sync_api import expect

from heatshift.progress import watching
from heatshift.studio import answers, results, studies
from heatshift.studio.workbench import Origin
from heatshift.studio.worker import Cancelled
from tests.studio.steps import FIRST_RUN, press, settle, type_in, visit

TANK = "tank: capacity"
SIZED = {"economics": {"years": 10}, "units.pump.investment": {}}


def test_a_download_takes_the_result_that_another_worker_has_shown_even_after_saving(
    server, studio, plant, monkeypatch
):
    here = server.session.workbench()
    monkeypatch.chdir(plant.parent)
    monkeypatch.setattr(results, "_SLOW_SECONDS", 0)
    here.project.edit(here.project.data | {"name": "Changed"})
    answers.answer(*here.snapshot(), answers.Wanted(charts=[]))
    here.project.save()
    monkeypatch.setattr(results, "_results", {})
    monkeypatch.delattr(results, "run_scenario")
    report = answers.report(*here.snapshot()).decode()
    assert "1,440" in report and hashlib.sha256(plant.read_bytes()).hexdigest() in report


def test_a_cancelled_sweep_shows_and_reports_what_it_has_tried(page, server, studio):
    visit(page, studio, "sweep")
    for name in ("pump: capacity", TANK):
        page.get_by_role("spinbutton", name=f"{name}, values").fill("100")
    page.get_by_role("spinbutton", name="pump: capacity, from").fill("2")
    press(page, "Run the sweep")
    expect(meter := page.locator("#progress-background")).to_contain_text(" left", timeout=FIRST_RUN)
    press(meter, "Cancel")
    expect(page.locator("#view-sweep .serious")).to_contain_text("It was to run 10,000")
    expect(page.locator("#view-sweep .answer")).to_contain_text("so far")
    expect(page.locator("#view-sweep :focus")).to_contain_text("This study is unfinished")
    with page.expect_download() as report:
        press(page, "Download the study's report")
    assert "An unfinished study" in report.value.path().read_text(encoding="utf-8")


def test_another_tabs_study_is_said_to_be_so_with_what_has_changed(page, browser, studio):
    def sweep(own, high):
        own.get_by_role("checkbox", name="pump: capacity").uncheck()
        own.get_by_role("spinbutton", name=f"{TANK}, to").fill(high)
        press(own, "Run the sweep")
        expect(own.locator("#view-sweep .card .origin")).to_contain_text(f"0 to {high} MWh", timeout=FIRST_RUN)

    visit(page, studio, "sweep")
    sweep(page, "4")
    visit(other := browser.new_page(), studio, "sweep")
    expect(other.locator(".notice .origin")).to_contain_text(f"in another tab, for plant.yaml. Varied: {TANK} 0 to 4")
    type_in(other, "pump: COP, exactly", "4")
    expect(other.locator("#view-sweep")).to_contain_text("pump: COP (2 then, 4 now)")
    sweep(other, "8")
    press(page, "Download the study's report")
    expect(page.get_by_role("alert")).to_contain_text("Another tab has made this anew")
    expect(page.locator(".notice .origin")).to_contain_text("0 to 8 MWh")


@pytest.mark.parametrize(("asked", "runs"), [({"max_designs": 9}, 9), ({"kind": "sweep"}, 11)])
def test_the_number_of_runs_is_known_before_a_study_starts(client, reopened, asked, runs):
    reopened(SIZED)
    vary = [{"path": ["stores", "tank", "capacity_mwh"], "low": 0, "high": 20}]
    assert client.post("effort", json={"kind": "size", "vary": vary} | asked).json()["runs"] == runs


def test_the_quick_way_is_offered_under_rolling(page, reopened):
    visit(page, reopened(SIZED | {"control.strategy": "rolling"}), "size")
    page.get_by_label("The quick way").check()
    type_in(page, "Stop after so many designs", "6")
    expect(page.locator("#view-size .answer")).to_contain_text("Under the strategy rolling", timeout=FIRST_RUN)
    settle(page)

    # A warning of the study is left to the scenario's own list only while that list is shown.
    expect(page.locator("#view-size")).not_to_contain_text("The period is only 48 hours")
    type_in(page, "pump: COP, exactly", "-1")
    settle(page, "faulty")
    expect(page.locator("#view-size")).to_contain_text("The period is only 48 hours")


def test_sizing_may_leave_a_tank_out_and_tells_the_points_of_a_curve_apart(page, reopened):
    pit = {"type": "two_layer", "volume_m3": 100, "ambient_c": 10, "investment": {"fixed": 1e6}}
    curve = {"supply_c": {"model": "heating_curve", "points": [[-10, 90], [10, 70]]}, "return_c": 40}
    visit(page, reopened(SIZED | {"stores.pit": pit, "network": curve, "weather.air_c": 0}), "size")
    expect(page.get_by_role("spinbutton", name="pit: volume, from")).to_have_value("0")
    assert page.locator("#size-add").inner_text().count("points, no. 1, no. ") == 2


def test_a_study_that_ends_leaves_the_runs_of_a_cancelled_one(server, reopened, plant, monkeypatch):
    def cancel(done, _):
        if done:
            raise Cancelled

    reopened(SIZED)
    monkeypatch.chdir(plant.parent)
    vary = [{"path": ["stores", "tank", "capacity_mwh"], "low": 0, "high": 20, "count": 2}]
    scenario, origin = server.session.workbench().snapshot(), Origin("", "", "", 0)
    with pytest.raises(Cancelled), watching(cancel):
        studies.carry_out(*scenario, sizing := studies.Study(kind="size", vary=vary), origin)
    studies.carry_out(*scenario, studies.Study(kind="sweep", vary=vary), origin)
    assert "stopped after 1 design." in studies.so_far(*scenario, sizing, origin)[0]
