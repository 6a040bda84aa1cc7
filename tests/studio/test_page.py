"""The page in Chromium. The costs of the small plant are worked out in conftest.py."""

import json

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.studio.steps import (
    FIRST_RUN,
    add,
    bring,
    choose,
    command_line_summary,
    figure,
    press,
    settle,
    tab,
    type_in,
    use_file,
    visit,
)

TANK = "tank: capacity"


def test_from_two_downloads_to_a_sized_plant_that_the_command_line_agrees_with(
    page, server, studio, plant, data, capsys
):
    server.session.workbenches.clear()
    page.goto(studio)
    page.set_default_timeout(FIRST_RUN)
    page.get_by_role("button", name="Start with my own files").click()
    settle(page)
    meter, prices = data / "exports" / "heat_network_flensburg_2016.csv", data / "exports" / "entsoe_old_FR_2021.csv"
    bring(page, "Heat demand", meter, timezone="+01:00", column="heat load")
    use_file(page)
    assert bring(page, "Electricity price", prices).locator(".js-plotly-plot").is_visible()
    use_file(page)
    assert figure(page, "Unmet heat") > 1e6
    page.get_by_role("slider", name="gas_boiler: capacity").fill("400")
    unsized = figure(page, "Levelised cost")
    tab(page, "Size")
    page.get_by_role("checkbox", name="gas_boiler: capacity").uncheck()
    press(page, "Find the best sizes")
    press(page, "Use this design")
    shown = figure(page, "Levelised cost"), figure(page)
    assert shown[0] < unsized
    press(page, "Download")
    with page.expect_download() as report:
        page.get_by_role("button", name="A page to send").click()
    assert f"{shown[0]:.1f} EUR/MWh" in report.value.path().read_text(encoding="utf-8")
    press(page, "Save")
    page.get_by_text(f"Saved as {plant.with_name('scenario.yaml')}").wait_for()

    saved = plant.with_name("scenario.yaml")
    summary = command_line_summary(saved, capsys)
    assert (round(summary["economics"]["lcoh_per_mwh"], 2), round(summary["cost"]["operating"])) == shown
    assert summary["heat"]["unmet_mwh"] == approx(0, abs=1e-3)
    assert "# of heat" in saved.read_text(encoding="utf-8")


def test_sliders_pin_undo_and_reload_by_keyboard(page, studio):
    visit(page, studio)
    assert figure(page) == 1440
    page.get_by_role("button", name="Pin", exact=True).press("Enter")
    page.get_by_role("button", name="Day", exact=True).press("Enter")
    page.get_by_role("slider", name=TANK).focus()
    for _ in range(25):  # steps of 0.2 MWh, faster than they are answered
        page.keyboard.press("ArrowRight")
    assert figure(page) == 1440 - 5 * 80
    first, last = page.evaluate("document.querySelector('.js-plotly-plot').layout.xaxis.range")
    assert last - first == 24 * 3_600_000
    page.get_by_role("tab", name="Operation").press("End")
    page.keyboard.press("ArrowLeft")
    page.reload()
    assert figure(page) == 1040
    assert "−400" in page.get_by_role("row", name="Operating cost").inner_text()
    page.get_by_role("button", name="Go back to the pinned design").press("Enter")
    assert figure(page) == 1440
    page.keyboard.press("Control+z")
    assert figure(page) == 1040


def test_a_unit_is_added_with_errors_beside_its_fields_and_its_name_stays_text(page, studio):
    visit(page, studio, "plant")
    add(page, "unit", "Heat supply, with my own costs")
    settle(page, "faulty")
    field = page.locator('[data-key="units.heat_supply.capacity_mw"]')
    expect(field.locator(".fault")).to_contain_text("needed")
    type_in(page, "Capacity", "500 kW")  # of free heat: the pump makes the other half
    assert figure(page) == 720
    assert not field.locator(".fault").inner_text()
    type_in(page, "Name", name := "<script>a</script><img src=x>")
    settle(page)
    tab(page, "Operation")
    page.locator(".legendtext", has_text=name).first.wait_for()
    assert page.locator("#bench script, #bench img").count() == 0
    tab(page, "Plant")
    press(page, f"Remove {name}")
    assert figure(page) == 1440


def test_every_key_of_the_schema_has_a_control(page, studio):
    visit(page, studio, "plant")
    missing = page.evaluate(
        """async () => {
          const [{ modelForm }, { state }] = await Promise.all([import("./js/forms.js"), import("./js/store.js")]);
          return Object.entries(state.schema.$defs).flatMap(([name, form]) => {
            const keys = Object.keys(form.properties ?? {}).filter((key) => form.properties[key].const === undefined);
            const holder = document.createElement("div"), given = Object.fromEntries(keys.map((key) => [key, null]));
            if (keys.length) holder.append(modelForm(form, given, [name])[0]);
            return keys.filter((key) => !holder.querySelector(`[data-key="${name}.${key}"] :is(input,select,button)`));
          });
        }"""
    )
    assert missing == []


def test_a_click_beside_the_cost_surfaces_star_loads_that_cell(page, studio):
    visit(page, studio, "sweep")
    for name, (low, high) in {"pump: capacity": (2, 4), TANK: (0, 8)}.items():
        for end, value in (("from", low), ("to", high), ("values", 3)):
            page.get_by_role("spinbutton", name=f"{name}, {end}").fill(str(value))
    page.get_by_role("spinbutton", name=f"{TANK}, values").fill("33")
    page.get_by_role("button", name="Run the sweep").dblclick()
    surface = page.locator(".clickable .nsewdrag").first
    surface.scroll_into_view_if_needed()
    star = page.locator(".clickable").first.locator(".scatterlayer .point").bounding_box()  # at 2 MW and 8 MWh
    cell = surface.bounding_box()["height"] / 33
    page.mouse.click(star["x"] + star["width"] / 2, star["y"] + star["height"] / 2 + cell)
    page.get_by_text("Loaded pump").wait_for()
    assert figure(page) == 1440 - 7.75 * 80
    assert page.get_by_text("Other work is still running").count() == 0
    page.reload()
    page.get_by_role("heading", name="The cost surface").wait_for()


def test_strategies_and_sensitivity(page, studio):
    visit(page, studio, "compare")
    page.set_default_timeout(FIRST_RUN)  # each strategy may have to be compiled
    type_in(page, f"{TANK}, exactly", "5")
    press(page, "Compare strategies")
    costs = [page.get_by_role("row", name=name).locator("td").first.inner_text() for name in ("Optimal", "Merit order")]
    assert costs == ["1,040", "1,440"]
    knowing = page.get_by_role("group", name="Know the whole period").locator("label").all_inner_texts()
    assert knowing == ["Optimal", "Priority", "Three mode", "Collocation"]
    tab(page, "Sensitivity")
    choose(page, "Vary only", "Electricity price")  # a file, by a fifth each way
    type_in(page, "Random draws", "20")
    expect(page.locator("#view-sensitivity .answer")).to_contain_text("1,040", timeout=FIRST_RUN)
    expect(page.locator("#view-sensitivity .outcome table")).to_contain_text("832")


@pytest.mark.parametrize("worker", ["live", "background"])
def test_a_long_search_is_cancelled(page, studio, plant, data, worker):
    year = {"file": str(data / "series" / "price_de_2015_2019.csv")}
    text = plant.read_text().replace("2024-01-01, end: 2024-01-03", "2016-01-01, end: 2017-01-01")
    text = text.replace("{file: prices.csv}", json.dumps(year)).replace("capacity_mwh: 0", "capacity_mwh: 7")
    if worker == "live":
        text = text.replace("cop: 2", "cop: 2\n    min_load: 0.7\n    start_cost: 9\n    min_up_hours: 3")
        text += "control: {solver: highs, time_limit_seconds: 600}\n"
    plant.write_text(text)
    page.request.post(f"{studio}api/open", data={})
    page.set_default_timeout(FIRST_RUN)
    page.goto(f"{studio}#sensitivity")
    if worker == "background":
        type_in(page, "Random draws", "10000")
        page.wait_for_selector("#progress-background")
        tab(page, "Plant")
        page.reload()
    page.locator(f"#progress-{worker}").get_by_role("button", name="Cancel").click()
    page.wait_for_selector(f"#progress-{worker}", state="detached")
    assert page.request.get(f"{studio}api/progress").json()[worker] is None
    if worker == "live":
        page.get_by_text("was cancelled").wait_for()
