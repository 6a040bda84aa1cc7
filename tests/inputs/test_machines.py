"""Efficiencies, defrosting and a network's temperatures, on cases that are solved on paper."""

import numpy as np
import pytest
from pytest import approx

import heatshift
from heatshift import InputError
from heatshift.physics import combustion
from heatshift.report.studies.changes import changes_table
from tests.cases import boiler, cost, pump, run, site, timed, warned

WATER = {"supply_c": 80, "return_c": 40}


def test_an_efficiency_that_varies_changes_the_merit_order_and_the_fuel():
    # Heat from `own` costs 30 and then 60, and from `other` 50.
    result = run([1, 1], 0, {"own": boiler(1, 30, efficiency=timed([1, 0.5])), "other": boiler(1, 50)})
    assert cost(result) == approx(80)
    assert list(result.series["own.fuel_mw"]) == approx([1, 0])
    rod = {"type": "electric_boiler", "capacity_mw": 1, "efficiency": timed([1, 0.5])}
    assert cost(run([1, 1], 10, {"rod": rod})) == approx(30)
    with pytest.raises(InputError, match="above 1"):
        run([1, 1], 10, {"rod": rod | {"efficiency": timed([95, 90])}})


def test_condensing_nears_the_higher_heating_value_and_ends_at_the_dew_point():
    # Methane's heating values are 890.3 and 802.3 kJ/mol. With just enough air its flue gas holds 19 % of water, whose
    # dew point is 59 °C by the steam tables; at 25 °C 3.17 kPa of it are left in 8.55 moles of dry gas.
    at_25, at_58, at_60, at_62 = combustion.condensing_efficiency(combustion.METHANE, np.array([25.0, 58, 60, 62]), 1)
    assert at_25 == approx((890.3 - 44 * 8.55 * 3.17 / (101.325 - 3.17)) / 802.3, abs=5e-4)
    assert at_60 - at_62 == approx(2 * 0.325 / 802.3, rel=0.02)  # the gas's heat capacity alone
    assert at_58 - at_60 > 5 * (at_60 - at_62)


def test_wet_wood_gains_more_from_a_cold_return_than_gas():
    def efficiency(return_c, **keys):
        units = {"own": boiler(1, efficiency={"model": "condensing"} | keys)}
        return 1 / run([1, 1], 0, units, network=WATER | {"return_c": return_c}).series["own.fuel_mw"].iloc[0]

    assert efficiency(35, moisture=0.5) - efficiency(65, moisture=0.5) > 2 * (efficiency(35) - efficiency(65)) > 0.1


@pytest.mark.parametrize(("lowers_output", "heat"), [(False, 1), (True, 0.85)])
def test_defrosting_lowers_the_output_or_warns(lowers_output, heat):
    units = {"hp": pump(1, 2, source_c=timed([0, 10]), defrost={"lowers_output": lowers_output}), "gas": boiler(1)}
    result = run([1, 1], 10, units)
    assert list(result.series["hp.heat_mw"]) == approx([heat, 1])
    assert warned(result, "draws 18% more") != lowers_output


def test_mild_air_raises_the_output_only_to_its_cap():
    # The Carnot COP goes as 1 / lift: 80 K when rated, and then 64 and 40 K.
    keys = {"source_c": timed([16, 40]), "rated_at": {"source_c": 0, "supply_c": 80}, "max_output_share": 1.5}
    result = run([1, 1], 10, {"hp": pump(1, "carnot", **keys)}, network=WATER)
    assert list(result.series["hp.available_mw"]) == approx([1.25, 1.5])


@pytest.mark.parametrize("cap", [None, 2])
def test_an_output_far_above_the_rating_is_warned_of_unless_a_cap_allows_it(cap):
    keys = {"source_c": timed([16, 40]), "rated_at": {"source_c": 0, "supply_c": 80}, "max_output_share": cap}
    result = run([1.25, 2], 10, {"hp": pump(1, "carnot", **keys)}, network=WATER)
    assert warned(result, "2.0 times its capacity_mw, since its output rises with the COP. 0.5 MWh (15%") == (not cap)


def test_a_tables_cop_follows_the_return_by_the_lorenz_ratio(tmp_path):
    rows = [f"{source},{supply},3" for source in (0, 10, 20) for supply in (70, 80, 90)]
    (file := tmp_path / "cop.csv").write_text("\n".join(["source_c,supply_c,cop", *rows]))
    units = {"hp": pump(1, {"model": "table", "file": file, "return_c": 60}, source_c=10)}
    source, warm, cold = 3 / np.log(283.15 / 280.15), 20 / np.log(353.15 / 333.15), 40 / np.log(353.15 / 313.15)
    expected = 3 * cold / (cold - source) * (warm - source) / warm
    assert run([1, 1], 10, units, network=WATER).summary["units"]["hp"]["scop"] == approx(expected)


def metered(supply_c, return_c, **demand):
    pipes = {"model": "pipes", "pipes": [{"length_m": 100_000, "u_w_mk": 0.4}], "ground_c": 10}
    network = {"supply_c": supply_c, "return_c": return_c, "loss_mw": pipes}
    scenario = site([10, 10], 0, {"gas": boiler(12, 50)}, network=network)
    scenario["demand"] |= {"includes_losses": True} | demand
    return scenario


def test_cooler_pipes_save_heat_where_the_load_says_how_it_was_metered():
    # The pipes lose 0.04 MW/K: 2 MW at a mean of 60 °C, and 1.8 MW at 55 °C.
    both = heatshift.compare({"now": metered(80, 40, metered_at=WATER), "cool": metered(75, 35, metered_at=WATER)})
    assert list(both.table["delivered_mwh"]) == approx([16, 16])
    assert list(both.table["network_loss_mwh"]) == approx([4, 3.6])
    assert changes_table(both.summary["runs"], "EUR").rows[-1] == ["Saving against the first (EUR)", "0", "20"]
    assert not warned(both, "counted as sold")


def test_the_saving_against_the_first_plant_leaves_out_the_penalty_on_unmet_heat():
    # With warm pipes the boiler is 0.004 MW short for two hours. It makes 19.992 MWh, and with cool ones 19.6, at 50.
    plants = {"now": metered(80, 40, metered_at=WATER), "cool": metered(75, 35, metered_at=WATER)}
    both = heatshift.compare({name: own | {"units": {"gas": boiler(9.996, 50)}} for name, own in plants.items()})
    assert list(both.table["unmet_mwh"]) == approx([0.008, 0])
    assert changes_table(both.summary["runs"], "EUR").rows[-1][1:] == ["0", "20"]


@pytest.mark.parametrize("lacking", [None, "cooling", "electricity"])
def test_no_saving_against_the_first_plant_is_given_for_demand_that_is_left_unmet(lacking):
    def plant(efficiency, lacking=None):
        chiller = {"type": "chiller", "capacity_mw": 1 if lacking == "cooling" else 4, "cop": 4, "circuit": "cold"}
        units = {"gas": boiler(2, 50, efficiency=efficiency), "chiller": chiller}
        cold = {"demand": {"cooling_mw": 4}, "network": {"supply_c": 8, "return_c": 14}}
        grid = {"import_limit_mw": 0 if lacking == "electricity" else 5}
        return site([2, 2], 60, units, circuits={"cold": cold}, power=1, grid=grid)

    # Two hours of 2 MW burn 5 MWh in the old boiler and 4 in the new, at 50.
    last = changes_table(heatshift.compare({"old": plant(0.8), "new": plant(1, lacking)}).summary["runs"], "EUR").rows[
        -1
    ]
    assert "Saving" not in last[0] if lacking else last == ["Saving against the first (EUR)", "0", "50"]


def test_a_study_of_temperatures_warns_without_metered_at():
    assert warned(heatshift.compare({"now": metered(80, 40), "cool": metered(75, 35)}), "counted as sold")
    assert "counted as sold" in str(heatshift.sweep(metered(80, 40), {"network.supply_c": [75, 80]}).warnings)
    with pytest.raises(InputError, match="includes a loss"):
        heatshift.run(metered(80, 40, metered_at=WATER, includes_losses=False))


def test_a_study_of_a_circuits_temperatures_warns_where_its_load_includes_the_loss():
    def district(supply_c):
        east = {"demand": {"heat_mw": 10, "includes_losses": True}, "network": metered(supply_c, 40)["network"]}
        return site([1, 1], 0, {"gas": boiler(12, circuit=["main", "east"])}, circuits={"east": east})

    assert warned(heatshift.compare({"now": district(80), "cool": district(75)}), "circuits.east are varied")
    assert not warned(heatshift.compare({"now": district(80), "same": district(80)}), "counted as sold")
    assert "counted as sold" in str(heatshift.sweep(district(80), {"circuits.east.network.supply_c": [75]}).warnings)


@pytest.mark.parametrize(("design_m3_h", "warns"), [(22, False), (11, True)])
def test_a_flow_far_above_the_design_flow_is_warned_of_with_its_pressure(design_m3_h, warns):
    # 1 MW over 40 K is 21.92 m³/h: 1 + 8 (21.92 / 11)² = 32.8 bar.
    pumps = {"model": "hydraulic", "peak_bar": 9, "min_bar": 1, "design_flow_m3_h": design_m3_h}
    result = run([1, 1], 10, {"hp": pump(1, 4)}, network=WATER | {"pumping_mw": pumps})
    assert bool(warned(result, "32.8 bar then" if warns else "bar then")) == warns


def test_pumps_at_half_their_design_flow_and_the_plants_heat_over_its_electricity():
    flow_m3_h = 1 / (40 * 980.5 * 4187 / 3.6e9)
    pumps = {"model": "hydraulic", "peak_bar": 9, "min_bar": 1, "efficiency": 1, "design_flow_m3_h": 2 * flow_m3_h}
    summary = run([1, 1], 10, {"hp": pump(1, 4)}, network=WATER | {"pumping_mw": pumps}).summary
    pumping_mw = flow_m3_h / 3600 * 3e5 / 1e6
    assert summary["electricity"]["pumping_mwh"] == approx(2 * pumping_mw)
    assert summary["heat"]["delivered_per_electricity"] == approx(1 / (0.25 + pumping_mw))
