"""A project in the studio: its diagram, years, reference, money and buildings. The costs are in conftest.py."""

from playwright.sync_api import expect
from pytest import approx

import heatshift
from tests.studio.steps import (
    FIRST_RUN,
    add,
    answer,
    choose,
    field,
    figure,
    open_form,
    press,
    saved,
    settle,
    tab,
    type_in,
    visit,
)

GAS = {"type": "boiler", "capacity_mw": 1, "efficiency": 1, "fuel": "gas", "investment": {}}
WITH_GAS = {"fuels": {"gas": {"price_per_mwh": 80}}, "units.boiler": GAS, "units.pump.investment": {"per_mw": 1000}}
YEARS = {"economics": {"start_year": 2030, "years": 3, "discount_rate": 0}}


def test_the_diagrams_arrows_run_the_right_way_and_a_click_opens_the_thing(page, reopened):
    engine = {"type": "chp", "capacity_mw": 1, "efficiency": 0.5, "electric_efficiency": 0.4, "fuel_price_per_mwh": 5}
    east = {"circuits": {"east": {"demand": {"heat_mw": 0.5}}}, "links": {"pipe": {"from": "main", "to": "east"}}}
    roof = {"type": "pv", "capacity_mw": 1, "capacity_factor": 0.5, "grid": {"export_price_per_mwh": 1}}
    visit(page, reopened({"units.engine": engine, "units.roof": roof, **east}), "plant")
    flows = page.locator("[data-flow]").evaluate_all("(all) => all.map((own) => own.dataset.flow)")
    assert set(flows) == {
        *("units.engine.fuel_price_per_mwh>units.engine", "units.engine>grid", "grid>market", "grid>units.pump"),
        *("units.roof>units.roof.grid", "units.roof.grid>market", "units.engine>network", "units.pump>network"),
        *("network>stores.tank", "stores.tank>network", "network>demand", "network>links.pipe"),
        *("links.pipe>circuits.east", "circuits.east>circuits.east.demand"),
    }
    expect(page.get_by_role("button", name="Edit Meter of roof")).to_contain_text("24 MWh sold")
    page.get_by_role("button", name="Edit east").press("Enter")
    type_in(page, "Name", "west")
    page.get_by_role("button", name="Edit pipe").click()
    expect(page.get_by_role("combobox", name="To", exact=True)).to_have_value("west")
    settle(page)


_HIDDEN_ARROWS = """() => {
  const boxes = [...document.querySelectorAll(".node")].map((node) => node.transform.baseVal[0].matrix);
  const { width, height } = document.querySelector(".node rect").getBBox();
  const covered = ({ x, y }) => boxes.some(({ e, f }) => e + 1 < x && x < e + width - 1 && f < y && y < f + height);
  const points = (path) => Array.from({ length: 50 }, (_, i) => path.getPointAtLength(path.getTotalLength() * i / 50));
  return [...document.querySelectorAll(".flow path")].filter((path) => points(path).some(covered)).length;
}"""


def test_the_arrow_from_a_store_to_its_heat_pump_passes_behind_no_box(page, reopened):
    page.goto(reopened({"units.pump.source": "tank"}) + "#plant")
    expect(page.locator('[data-flow="stores.tank>units.pump"]')).to_be_attached()
    assert page.evaluate(_HIDDEN_ARROWS) == 0


def test_a_catalogue_machine_comes_with_its_costs_and_one_without_gets_a_warning(page, reopened, plant):
    visit(page, reopened(WITH_GAS | YEARS), "plant")
    add(page, "store")
    type_in(page, "Volume", "100")
    settle(page, "faulty")  # a tank needs the network's temperatures
    assert saved(page, plant)["stores"]["store"]["type"] == "thermocline"
    press(page, "Remove store")
    add(page, "unit", "Heat pump on air, 3 MW", "air")
    type_in(page, "COP", "3")
    assert figure(page, "Investment") == 2 * 1000 + 3 * 856_200  # sheet 40, for 2030
    assert "No investment" not in page.text_content("#notices")
    press(page, "Remove Investment")
    settle(page)
    assert "No investment is given for air" in page.text_content("#notices")
    saved(page, plant)
    assert any("No investment is given for air" in warning for warning in heatshift.check(plant))


def test_any_year_is_shown_and_a_limit_from_the_list_holds_in_all(page, reopened):
    visit(page, reopened(WITH_GAS | YEARS | {"units.pump.from_year": 2031}))
    assert figure(page, "Operating cost, 2030") == 48 * 80
    choose(page, "Year", "2031")
    assert figure(page, "Operating cost, 2031") == 1440
    tab(page, "Years")
    page.get_by_role("heading", name="Heat by source").wait_for()

    tab(page, "Size")
    page.set_default_timeout(FIRST_RUN)
    for name in ("pump: capacity", "tank: capacity"):
        page.get_by_role("checkbox", name=name).uncheck()
    page.get_by_role("checkbox", name="pump: first year").check()
    page.get_by_role("spinbutton", name="pump: first year, from").fill("2031")
    press(page, "+ Add a limit")
    type_in(page, "Limit 1, value", "90")
    expect(page.locator("#view-size .notice.error")).to_contain_text("2030", timeout=FIRST_RUN)
    choose(page, "Limit 1, years", "from 2031")
    press(page, "Find the best sizes")
    expect(page.locator("#view-size .facts dd")).to_have_text("2031", timeout=FIRST_RUN)
    expect(page.locator("#view-size .answer")).to_contain_text("pump from 2031")
    choose(page, "Limit 1, years", "in all years")
    press(page, "Find the best sizes")
    page.wait_for_selector("#view-size .notice.error")
    assert page.get_by_role("button", name="Use this design").is_visible()  # the last result stays


def test_the_range_that_is_proposed_for_a_size_covers_the_design_peak_of_the_last_year(page, reopened):
    growing = {"security": {"design_peak_mw": {"value": 2, "by_year": {"2030": 1, "2032": 10}}, "n_minus_1": True}}
    visit(page, reopened(YEARS | growing | {"units.pump.count": 2}), "size")
    assert 20 <= float(page.get_by_role("spinbutton", name="pump: capacity, to").input_value()) <= 30


def test_the_reference_is_edited_as_a_plant_and_moves_with_the_sliders(page, reopened, plant):
    visit(page, reopened(WITH_GAS | YEARS | {"economics.tariff": {"per_mwh": 90}}), "money")
    press(page, "Add a reference")
    press(page, "Remove pump")
    assert figure(page, "Reference's cost") == 80
    type_in(page, "gas: price, exactly", "100")
    assert figure(page, "Reference's cost") == 100
    open_form(page, "units.boiler")
    expect(page.locator(".editor")).to_contain_text("In the reference")  # the switch may be scrolled out of sight
    type_in(page, "Efficiency", "0.5")
    assert figure(page, "Reference's cost") == 200
    press(page, "Project")
    expect(page.locator(".editor")).not_to_contain_text("In the reference")
    expect(page.get_by_label("Efficiency", exact=True)).to_have_value("1")
    type_in(page, "Name", "old")
    add(page, "unit", "Heat supply, with my own costs", "free")
    type_in(page, "Capacity", "1")
    assert (figure(page), figure(page, "Reference's cost")) == (0, 200)
    changes = saved(page, plant)["economics"]["reference"]["changes"]
    assert changes == {"units.pump": None, "units.old.efficiency": 0.5, "units.free": None}

    tab(page, "Money")
    press(page, "Add loans and tax")
    type_in(page, "Tax rate", "25 %")
    settle(page)
    tab(page, "Money")
    page.get_by_role("heading", name="Income statement").wait_for()


def test_a_slider_warns_where_a_reference_in_a_file_keeps_its_price(page, reopened, plant):
    reopened(WITH_GAS)
    plant.with_name("today.yaml").write_text(plant.read_text())
    visit(page, reopened(YEARS | {"economics.reference": "today.yaml"}))
    assert "keeps its own prices" not in page.text_content("#notices")
    page.get_by_role("slider", name="gas: price").press("ArrowRight")
    expect(page.locator("#notices .serious")).to_contain_text("keeps its own prices")


def test_a_building_schedule_is_a_table_with_its_load_and_design_peak(page, reopened, plant):
    year = {"period": {"start": "2025-01-01", "end": "2026-01-01"}, "weather": {"reference_year": "potsdam"}}
    visit(page, reopened(year | {"grid.price_per_mwh": 20}), "data")
    press(page, "List the buildings")
    answer(page, "Change")
    press(page, "Add Buildings")
    expect(page.get_by_label("Name, row 1")).to_be_focused()
    choose(page, "Use, row 1", "School")
    settle(page, "faulty")
    expect(field(page, "demand.heat_mw.buildings.0")).to_contain_text("no size")
    type_in(page, "Yearly amount, row 1", "700")
    settle(page)
    preview = page.locator("#demand-preview .answer")
    expect(preview).to_contain_text("700 MWh", timeout=FIRST_RUN)
    page.set_viewport_size({"width": 768, "height": 1024})
    assert page.locator(".editor .table").evaluate("(own) => own.scrollWidth <= own.clientWidth")
    press(page, "give the design air temperature")
    page.get_by_role("button", name="Add security").press("Enter")
    type_in(page, "Design air temperature", "-14")
    expect(preview).to_contain_text("design peak")
    press(page, "Check it against the design peak")
    assert saved(page, plant)["security"]["design_peak_mw"] == "model"
    peak_mw = heatshift.run_demand(plant).summary["design"]["peak_mw"]
    assert float(preview.inner_text().split("at the plant is ")[1].split()[0]) == approx(peak_mw, rel=0.005)

    page.locator("#menu-demand").press("Enter")
    expect(page.get_by_label("Kind of Heat demand")).to_be_focused()
    press(page, "Add a row")
    expect(page.get_by_label("Name, row 2")).to_be_focused()
    choose(page, "Use, row 2", "School")
    type_in(page, "First year, row 2", "2028")
    type_in(page, "Yearly amount, row 2", "300")
    expect(preview).to_contain_text("grows to 1,000 MWh in 2028")
    page.get_by_role("button", name="Skip to the views").press("Enter")
    expect(page.get_by_role("tab", name="Plant")).to_be_focused()


def test_years_are_typed_without_brackets_and_the_reference_repeats_no_warning(page, reopened, plant):
    visit(page, reopened(YEARS | {"economics.reference": {"changes": {"stores.tank": None}}}), "years")
    assert page.inner_text("#notices").count("The period is only 48 hours") == 1
    press(page, "Operate fewer years")
    type_in(page, "Years operated", "2030, 2032")
    settle(page)
    assert saved(page, plant)["economics"]["run_years"] == [2030, 2032]


def test_what_is_typed_into_a_field_that_was_led_to_replaces_its_value(page, reopened, plant):
    limits = {"yearly_limits.max_co2_t": {2030: 9}}
    visit(page, reopened(YEARS | limits), "money")
    press(page, "Rate and years")
    page.keyboard.type("0.03\n")
    open_form(page, "yearly_limits")
    type_in(page, "Add a year", "2031")
    expect(page.get_by_label("2031", exact=True)).to_be_focused()
    page.keyboard.type("5\n")
    settle(page)
    values = saved(page, plant)
    assert values["economics"]["discount_rate"] == 0.03 and list(values["yearly_limits"]["max_co2_t"].values()) == [
        9,
        5,
    ]


def test_the_heat_that_a_pump_takes_from_a_cooling_circuit_has_its_energy(page, reopened):
    cold = {"network": {"supply_c": 6, "return_c": 12}, "demand": {"cooling_mw": 0.5}}
    visit(page, reopened({"circuits.cold": cold, "units.pump.source": "cold"}), "plant")
    expect(page.locator('[data-flow="circuits.cold>units.pump"] title')).to_contain_text("24 MWh")


def test_a_links_loss_is_drawn_although_it_is_typed_in_per_cent(page, reopened):
    # 0.5 MW arrive for 48 hours, of which the pipe takes 30 MWh.
    link = {"from": "main", "to": "east", "loss_share": "20 %"}
    visit(page, reopened({"circuits.east": {"demand": {"heat_mw": 0.5}}, "links.pipe": link}), "plant")
    expect(page.locator('[data-flow="links.pipe>circuits.east"] title')).to_contain_text("24 MWh")
