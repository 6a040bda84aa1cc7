"""The levelised cost of some of the plant, beside reserves and circuits."""

import pytest
from pytest import approx

from tests.cases import boiler, pump, run, warned


@pytest.mark.parametrize("meter", [{}, {"grid": {"price_per_mwh": 100}}], ids=["site", "own"])
def test_what_a_unit_earns_from_reserves_is_taken_off_its_cost(meter):
    # A MWh of heat takes 0.5 MWh at 100. Holding 0.25 MW earns 20 each, and their tenth that is called 300 - 100.
    offer = {"price_per_mw_hour": 20, "activated_share": 0.1, "energy_price_per_mwh": 300, "direction": "up"}
    reserves = {"up": offer | {"offers": [{"units": ["hp"], "max_mw": 0.25}]}}
    result = run([1, 1], 100, {"hp": pump(2, **meter)}, reserves=reserves, economics={"cost_of": "hp", "years": 1})
    assert result.summary["economics"]["cost_of"]["lcoh_per_mwh"] == approx(50 - 0.25 * (20 + 0.1 * 200))


@pytest.mark.parametrize(("load", "words"), [("cooling_mw", "0.75 MWh for each"), ("heat_mw", "75% of its output")])
def test_what_a_heat_pump_takes_from_a_circuit_is_said_to_be_left_out(load, words):
    units = {"hp": pump(1, 4, source="low")} | ({"gas": boiler(2, circuit="low")} if load == "heat_mw" else {})
    circuits, control = {"low": {"demand": {load: 0.75}}}, {"strategy": "merit_order"}
    assert warned(run([1, 1], 100, units, circuits=circuits, control=control, economics={"cost_of": "hp"}), words)
