"""Entries in the forms: none changes the answer unseen, and none is lost. The costs are worked out in conftest.py."""

from playwright.sync_api import expect

from tests.studio.steps import (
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
    unanswered,
    visit,
)

FEE = "grid.import_fee_per_mwh"
WITH_FEE = 1440 + 24 * 25  # the pump takes 24 MWh
BOILER = {"type": "boiler", "capacity_mw": 1, "efficiency": 1, "fuel_price_per_mwh": 80}


def test_another_kind_keeps_the_value_or_asks(page, reopened, plant):
    visit(page, reopened({FEE: 25}), "plant")
    open_form(page, "grid")
    for kind in ("Time of use", "Number, adjusted", "Number", "Named parts"):
        choose(page, "Kind of Import fee", kind)
        assert figure(page) == WITH_FEE
    type_in(page, "Add a part", "fee")
    settle(page, "faulty")
    expect(field(page, FEE)).to_contain_text("already in use")
    type_in(page, "Add a part", "tax")
    type_in(page, "tax", "5")
    assert figure(page) == WITH_FEE + 120

    choose(page, "Kind of Electricity price", "Number")
    expect(page.get_by_role("dialog")).to_contain_text("prices.csv")
    answer(page, "Cancel")
    expect(page.get_by_label("Kind of Electricity price")).to_have_value("File")
    choose(page, "Kind of Electricity price", "Number")
    type_in(page, "New value (EUR/MWh)", "10")
    page.wait_for_selector("dialog", state="detached")
    assert figure(page) == 24 * 40
    assert saved(page, plant)["grid"] == {"price_per_mwh": 10, "import_fee_per_mwh": {"fee": 25, "tax": 5}}

    tab(page, "Operation")
    expect(page.get_by_role("row", name="Fee: tax").first).to_contain_text("120")
    type_in(page, "Import fee: tax, exactly", "")
    settle(page, "faulty")
    page.keyboard.press("Escape")
    assert figure(page) == 24 * 40
    expect(page.get_by_label("Import fee: tax, exactly")).to_have_value("5")


def test_a_refused_entry_stays_in_its_field_and_saving_says_so(page, reopened, plant):
    fee = {"model": "time_of_use", "default": 0, "bands": [{"hours": [0, 1], "value": 10}]}
    visit(page, reopened({FEE: fee, "units.gas": BOILER}), "plant")
    for name in ("", "tank"):
        type_in(page, "Name", name)
        settle(page, "faulty")
        expect(page.locator(".editor .refusal")).to_contain_text("in use" if name else "empty")
    page.keyboard.press("Control+z")
    settle(page)
    open_form(page, "grid")
    type_in(page, "Hours, row 1", "[14, 20")
    settle(page, "faulty")
    assert page.locator("td", has=page.get_by_label("Hours, row 1")).locator(".refusal").is_visible()
    assert page.locator("#headlines").evaluate("(own) => getComputedStyle(own).opacity") == "0.2"
    assert saved(page, plant)["grid"]["import_fee_per_mwh"] == fee
    expect(page.locator("#tray")).to_contain_text("leaves out “[14, 20”")
    type_in(page, "Hours, row 1", "14:00-18:00")
    type_in(page, "Days, row 1", "Tue-Fri")  # the second day is a Tuesday
    assert figure(page) == 1440 + 4 * 0.5 * 10
    assert page.locator(".refusal").count() == 0


def test_strategies_keep_their_options_and_names_their_mentions(page, reopened, plant):
    control = {"strategy": "fixed_order", "order": ["gas", "pump"], "on_below": 0.2}
    visit(page, reopened({"units.gas": BOILER, "control": control, "economics.cost_of": "pump"}), "plant")
    before = figure(page)
    type_in(page, "Name", "river")
    assert figure(page) == before == 48 * 80
    for strategy in ("Optimal", "Fixed order"):
        choose(page.locator("#sliders"), "Strategy", strategy)
        settle(page)
    now = saved(page, plant)
    assert (now["control"], now["economics"]) == (control | {"order": ["gas", "river"]}, {"cost_of": "river"})

    open_form(page, "units.gas")
    page.get_by_role("button", name="Remove gas").dblclick(delay=150)
    assert figure(page) == 1440
    now = saved(page, plant)
    assert (list(now["units"]), list(now["stores"]), now["control"]["order"]) == (["river"], ["tank"], ["river"])


def test_what_is_needed_is_in_sight_and_links_lead_to_it(page, reopened):
    visit(page, reopened({"weather.air_c": 5}), "data")
    press(page, "Choose a model for it")
    expect(page.get_by_label("COP", exact=True)).to_be_focused()
    choose(page, "Kind of COP", "Carnot")
    answer(page, "Change")
    settle(page, "faulty")
    press(page.locator("#notices"), "Go to Supply temperature")
    expect(page.locator(".editor").get_by_label("Supply temperature", exact=True)).to_be_focused()
    page.keyboard.press("Control+z")
    settle(page)
    open_form(page, "grid")
    assert page.get_by_role("button", name="Add Peak charge").is_visible()
    add(page, "unit", "PV, with my own costs")
    expect(page.get_by_label("Capacity", exact=True)).to_be_focused()
    settle(page, "faulty")
    assert "undefined" not in page.inner_text("body")


def test_a_message_calls_keys_as_their_fields_are_called_and_leaves_users_names_alone(page, reopened):
    visit(page, reopened({"units.gas_boiler": BOILER | {"start_cost": 5}}), "plant")
    assert "gas_boiler has on/off rules but no “Minimum load”" in page.text_content("#notices")
    type_in(page, "Name", "Søen no. 2")
    type_in(page, "Capacity", "-1")
    settle(page, "faulty")
    for place in (page.locator("#notices"), page.locator(".editor")):
        expect(place).to_contain_text("“Søen no. 2: capacity” is -1, but must be at least 0.")


def test_no_entry_goes_astray_while_the_server_is_slow_to_answer(page, reopened, plant):
    visit(page, reopened({"units.gas": BOILER, "economics.cost_of": "pump"}), "plant")
    with unanswered(page):
        type_in(page, "COP", "4")
        open_form(page, "units.gas")
        type_in(page, "Fuel price", "90")
        open_form(page, "economics")
        for name in ("tank", "gas"):
            page.get_by_role("checkbox", name=name).check()
    settle(page)
    with unanswered(page):
        press(page, "+ Add a store")
        type_in(dialog := page.get_by_role("dialog"), "Name", "gas")
        expect(dialog).to_have_attribute("aria-busy", "true")
    expect(dialog).to_contain_text("already in use")
    answer(page, "Cancel")
    now = saved(page, plant)
    assert (now["units"]["pump"]["cop"], now["units"]["gas"]["fuel_price_per_mwh"]) == (4, 90)
    assert now["economics"]["cost_of"] == ["pump", "tank", "gas"]


def test_an_entry_follows_a_new_name_that_is_still_on_its_way(page, studio, plant):
    visit(page, studio, "plant")
    with unanswered(page):
        type_in(page, "Name", "river")
        type_in(page, "COP", "4")
    settle(page)
    units = saved(page, plant)["units"]
    assert units["river"]["cop"] == 4 and "pump" not in units


def test_an_entry_that_is_being_typed_when_the_new_name_is_drawn_follows_it(page, studio, plant):
    visit(page, studio, "plant")
    with unanswered(page):
        type_in(page, "Name", "river")
        page.get_by_label("COP", exact=True).fill("4")
    settle(page)
    units = saved(page, plant)["units"]
    assert units["river"]["cop"] == 4 and "pump" not in units


def test_undo_after_enter_shows_the_scenario_and_leaving_asks(page, studio, plant):
    visit(page, studio, "plant")
    type_in(page, "COP", "4")
    assert figure(page) == 720
    saved(page, plant)
    page.keyboard.press("Control+z")
    assert figure(page) == 1440
    expect(page.get_by_label("COP", exact=True)).to_have_value("2")
    press(page, "File")
    page.get_by_role("button", name="Another scenario").click()
    page.get_by_role("button", name="plant.yaml").click()
    expect(page.get_by_role("dialog")).to_contain_text("not saved")


def test_a_tab_changes_only_the_scenario_that_it_shows(page, browser, studio, plant):
    (other := plant.with_name("other.yaml")).write_text(theirs := plant.read_text().replace("cop: 2", "cop: 1"))
    visit(page, studio, "plant")
    visit(second := browser.new_page(), studio)
    press(second, "File")
    second.get_by_role("button", name="Another scenario").click()
    with second.expect_navigation(url="**#operation"), second.expect_event("load"):
        second.get_by_role("button", name="other.yaml").click()
    assert figure(second) == 2880
    type_in(page, "COP", "4")
    page.reload()
    assert figure(page) == 720
    assert saved(page, plant)["units"]["pump"]["cop"] == 4
    assert other.read_text() == theirs
