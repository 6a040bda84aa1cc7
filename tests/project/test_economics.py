import json

import numpy_financial as npf
import pytest
from pytest import approx

import heatshift
from heatshift.scenario.io.examples import example

HOURS = 8760
GAS = {"type": "boiler", "capacity_mw": 2, "efficiency": 1, "fuel_price_per_mwh": 50, "fuel_co2_kg_mwh": 200}
PUMP = {"type": "heat_pump", "capacity_mw": 2, "cop": 4, "investment": {"per_mw": 500_000, "lifetime_years": 10}}


def plant(units=None, economics=None, **sections):
    """1 MW all year, from a heat pump at 20 per MWh of heat."""
    return {
        "period": {"start": "2027-01-01", "end": "2028-01-01"},
        "demand": {"heat_mw": 1},
        "grid": {"price_per_mwh": 80, "co2_kg_mwh": 200},
        "units": units or {"pump": PUMP},
        "economics": {"discount_rate": 0.05, "years": 10} | (economics or {}),
    } | sections


def economics_of(scenario):
    return heatshift.run(scenario).summary["economics"]


@pytest.fixture
def reference(tmp_path):
    def write(scenario):
        (path := tmp_path / "gas.yaml").write_text(json.dumps(scenario, indent=1), encoding="utf-8")
        return {"reference": path}

    return write


def test_the_default_is_the_annuity_on_paper():
    pump = PUMP | {"investment": {"fixed": 4e5, "per_mw": 5e5, "lifetime_years": 20, "upkeep_per_mw_year": 2700}}
    tank = {"type": "ideal", "capacity_mwh": 300, "investment": {"per_mwh": 4450, "lifetime_years": 40}}
    figures = economics_of(plant({"pump": pump}, {"years": 20}, stores={"tank": tank}))
    yearly = 1.4e6 * 0.0802426 + 1_335_000 * 0.0582782 + 5400
    assert figures["investment"] == 2_735_000
    assert figures["lcoh_per_mwh"] == approx(yearly / HOURS + 20)
    assert sum(figures["parts"].values()) == approx(figures["lcoh_per_mwh"])
    assert (figures["co2_kg_mwh"], figures["rates"]) == (approx(50), "real")


def test_the_cost_split_of_the_thesis():
    # Table D-1, medium, for 50 GWh, 22 MW and 650 MWh, worked by hand before electricity.
    pump = {"type": "heat_pump", "capacity_mw": 22, "cop": 4, "variable_cost_per_mwh": 1.52}
    scenario = plant(
        {"pump": pump | {"investment": {"preset": "siddiqui_heat_pump_medium"}}},
        {"discount_rate": 0.035},
        currency="GBP",
        demand={"heat_mw": 50_000 / HOURS},
        grid={"price_per_mwh": 0},
        network={"investment": {"preset": "siddiqui_network_medium"}},
        stores={"tank": {"type": "ideal", "capacity_mwh": 650, "investment": {"preset": "siddiqui_store_medium"}}},
    )
    figures = economics_of(scenario)
    split = {name: asset["per_mwh"] for name, asset in figures["assets"].items()}
    assert split == approx({"network": 57.57, "pump": 19.71 - 1.52, "tank": 2.92}, abs=0.006)
    assert figures["lcoh_per_mwh"] == approx(80.2, abs=0.01)


def test_the_cost_is_per_mwh_delivered():
    # 2 MW made: 0.5 lost, 1.5 delivered, 0.5 unmet.
    figures = economics_of(plant({"gas": GAS}, demand={"heat_mw": 2}, network={"loss_mw": 0.5}))
    assert figures["lcoh_per_mwh"] == approx(100 / 1.5)
    assert figures["unmet_mwh_per_year"] == approx(0.5 * HOURS)


@pytest.mark.parametrize("meter", [{}, {"grid": {"price_per_mwh": 80}}])
def test_the_cost_of_some_of_the_plant_is_per_mwh_that_it_makes(meter):
    units = {"pump": PUMP | meter | {"variable_cost_per_mwh": 2}, "gas": GAS | {"investment": {"fixed": 1e6}}}
    more = {"cost_of": ["pump", "shed"], "items": {"shed": {"fixed": 2e5}}}
    figures = economics_of(plant(units, more, demand={"heat_mw": 3}))["cost_of"]
    assert figures["lcoh_per_mwh"] == approx(-npf.pmt(0.05, 10, 1.2e6) / (2 * HOURS) + 22)


def test_without_heat_there_is_no_cost_per_mwh():
    summary = heatshift.run(plant(demand={"heat_mw": 0})).summary
    assert summary["economics"]["lcoh_per_mwh"] is None
    assert "No heat is delivered" in " ".join(summary["warnings"])


def test_with_and_without_grants_and_support():
    pump = PUMP | {"support": {"per_mwh": 5}, "investment": PUMP["investment"] | {"grant_share": 0.4}}
    figures, annuity = economics_of(plant({"pump": pump})), -npf.pmt(0.05, 10, 1e6) / HOURS
    assert figures["lcoh_per_mwh"] == approx(0.6 * annuity + 15)
    assert figures["lcoh_without_support_per_mwh"] == approx(annuity + 20)


def test_against_a_tariff():
    connections = {"value": 100, "by_year": {2027: 0.5, 2028: 1}}
    tariff = {"per_mwh": 30, "per_year": 1000, "per_connection": 500, "connection_fee": 200, "connections": connections}
    result = heatshift.run(plant(economics={"tariff": tariff}))
    flow = [-1e6, 87_600 + 1000 + 25_000 + 10_000, 87_600 + 1000 + 50_000 + 10_000, *[138_600] * 8]
    assert result.cash_flow["against_tariff"].tolist() == approx(flow)
    figures = result.summary["economics"]["tariff"]
    assert (figures["npv"], figures["irr"]) == approx((npf.npv(0.05, flow), npf.irr(flow)))
    assert figures["payback_years"] == approx(2 + (1e6 - 123_600 - 148_600) / 138_600)


def test_against_a_reference_at_the_rate_of_the_project(reference):
    gas = plant({"gas": GAS | {"investment": {"fixed": 1e5}}}, {"discount_rate": 0.2, "years": 3})
    figures = economics_of(plant(economics=reference(gas)))["reference"]
    flow = [-9e5, *[30 * HOURS] * 10]
    assert (figures["npv"], figures["irr"]) == approx((npf.npv(0.05, flow), npf.irr(flow)))
    assert figures["co2_avoided_t"] == approx(0.15 * HOURS * 10)
    assert figures["cost_per_t_co2_avoided"] == approx((-npf.pmt(0.05, 10, 9e5) - 30 * HOURS) / (0.15 * HOURS))


def test_a_changed_reference_is_read_again_and_its_other_heat_is_named(reference):
    scenario = plant(economics=reference(plant({"gas": GAS})))
    assert not heatshift.run(scenario).summary["warnings"]
    reference(plant({"gas": GAS}, demand={"heat_mw": 1.5}))
    assert "do not buy the same heat" in " ".join(heatshift.run(scenario).summary["warnings"])


@pytest.mark.parametrize("action", [heatshift.run, heatshift.check])
@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"currency": "GBP"}, "The reference is in GBP"),
        ({"units": {"gas": GAS | {"investment": {"per_m3": 1}}}}, r"gas\.yaml, line \d+: units\.gas\.investment"),
    ],
)
def test_faults_of_the_reference_are_named(reference, action, other, message):
    with pytest.raises(heatshift.InputError, match=message):
        action(plant(economics=reference(plant({"gas": GAS}) | other)))


@pytest.mark.parametrize(
    ("price", "residual", "message"), [(10, 0, "no internal rate of return"), (60, -2.7e6, "several internal rates")]
)
def test_no_irr_or_several_is_a_message_and_no_number(price, residual, message):
    pump = PUMP | {"investment": PUMP["investment"] | {"residual_value": residual}}
    summary = heatshift.run(plant({"pump": pump}, {"tariff": {"per_mwh": price}})).summary
    assert summary["economics"]["tariff"]["irr"] is None
    assert message in " ".join(summary["warnings"])


def test_a_nominal_rate_with_inflation_gives_the_present_value_of_the_real_rate():
    real = economics_of(plant(economics={"tariff": {"per_mwh": 40}}))
    nominal = economics_of(plant(economics={"tariff": {"per_mwh": 40}, "discount_rate": 0.071, "inflation": 0.02}))
    assert nominal["rates"] == "nominal"
    assert nominal["tariff"]["npv"] == approx(real["tariff"]["npv"])
    assert 1 + nominal["tariff"]["irr"] == approx((1 + real["tariff"]["irr"]) * 1.02)


@pytest.mark.parametrize(
    ("economics", "message"),
    [
        ({"discount_rate": 5}, "Write 0.05 for 5 %"),
        ({"cost_of": "pmup"}, "Did you mean pump"),
        ({"years": 0}, "economics.years"),
        ({"rates": "real", "inflation": 0.02}, "Real rates leave inflation out"),
        ({"tariff": {"per_connection": 100}}, "Give connections"),
        ({"reference": "nowhere.yaml"}, "no file .*nowhere.yaml"),
        ({"items": {"pump": {"fixed": 1}}}, "already in use"),
    ],
)
def test_bad_economics_are_refused(economics, message):
    with pytest.raises(heatshift.InputError, match=message):
        heatshift.check(plant(economics=economics))


def test_investments_without_economics_are_not_dropped_silently():
    assert "not counted without economics" in heatshift.check(plant() | {"economics": None})[0]


def test_three_phases_against_gas():
    result = heatshift.run(example("phases").file)
    table = result.cash_flow.set_index("year")
    assert table["investment"][table["investment"] < 0].to_dict() == {2026: -9.86e6, 2029: -5.85e6, 2032: -4.99e6}
    assert result.summary["economics"]["reference"]["npv"] == approx(npf.npv(0.04, table["against_reference"]))
    assert list(result.summary["inputs"]) == ["scenario.yaml", "gas.yaml"]
    assert not result.summary["warnings"]
