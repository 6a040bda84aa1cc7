"""Circuits, links and cooling, on cases that can be solved on paper."""

import numpy as np
import pytest
from pytest import approx

import heatshift
from heatshift import InputError
from heatshift.report.run.flows import energy_flows
from heatshift.report.run.view import Run
from tests.cases import boiler, cost, pump, run, site, tank, timed, warned

WATER, HOT, CHILLED = ({"supply_c": high, "return_c": low} for high, low in ((70, 40), (90, 40), (8, 14)))


def heating(load, **network):
    return {"demand": {"heat_mw": timed(load) if isinstance(load, list) else load}, "network": network}


def cooling(load):
    return {"demand": {"cooling_mw": timed(load) if isinstance(load, list) else load}, "network": CHILLED}


def link(start="main", end="east", **keys):
    return {"from": start, "to": end} | keys


def chiller(capacity_mw, cop=4, **keys):
    return {"type": "chiller", "capacity_mw": capacity_mw, "cop": cop, "circuit": "chilled"} | keys


def district(trunk, **sections):
    """Heat at 10 in main and at 100 in the east, which needs 1 and then 3 MW."""
    units = {"cheap": boiler(9, 10), "dear": boiler(9, 100, circuit="east")}
    return site([1, 1], 50, units, circuits={"east": heating([1, 3])}, links={"trunk": link(**trunk)}) | sections


@pytest.mark.parametrize("control", [{}, {"solver": "highs"}, {"strategy": "merit_order"}, {"strategy": "rolling"}])
def test_a_narrow_pipe(control):
    # The pipe takes 1.25 and then 2 MW, of which 1 and 1.6 arrive. One more MW would bring 0.8 * 100 for 10 + 2.
    result = heatshift.run(district({"capacity_mw": 2, "loss_share": 0.2, "variable_cost_per_mwh": 2}, control=control))
    summary, series = result.summary, result.series
    assert cost(result) == approx(2 * 10 + 3.25 * 12 + 1.4 * 100)
    wanted = {"heat_mwh": 3.25, "loss_mwh": 0.65, "full_hours": 1, "worth_per_mw": 68, "cost": 6.5}
    assert {name: summary["links"]["trunk"][name] for name in wanted} == approx(wanted)
    assert series["marginal_cost_per_mwh"].tolist() == approx([10, 10])
    assert series["circuits.east.marginal_cost_per_mwh"].tolist() == approx([15, 100])
    assert [summary["heat"][name] for name in ("demand_mwh", "peak_mw", "produced_mwh")] == approx([6, 4, 6.65])


def test_a_circuits_marginal_cost_is_that_of_more_heat_where_less_would_save_another_amount():
    # The east needs nothing, then just what the pipe carries, then all that pipe and boiler give, and then more.
    circuits = {"circuits": {"east": heating([0, 2, 5, 6])}, "links": {"trunk": link(capacity_mw=2)}}
    units = {"cheap": boiler(9, 10), "dear": boiler(3, 100, circuit="east")}
    result = run([1] * 4, 50, units, control={"unmet_cost_per_mwh": 700}, **circuits)
    assert result.series["circuits.east.marginal_cost_per_mwh"].tolist() == approx([10, 100, 700, 700])


def test_a_store_behind_a_pipe_prices_the_heat_before_it():
    # The store in the east fills at 5 and is not yet full, so a MWh there costs 5 later too. Main has only its pump.
    circuits = {"circuits": {"east": heating([0, 1])}, "links": {"trunk": link()}}
    result = run([1, 1], [10, 100], {"hp": pump(9)}, {"tank": tank(5, circuit="east")}, **circuits)
    assert result.summary["control"]["solver"] == "convex" and cost(result) == approx(10 + 50)
    assert result.series["circuits.east.marginal_cost_per_mwh"].tolist() == approx([5, 5])
    assert result.series["marginal_cost_per_mwh"].tolist() == approx([5, 50])


def test_a_link_into_a_hotter_circuit_only_preheats():
    # 70 °C is 30 of the 50 K from the return to the supply.
    result = heatshift.run(district({}, network=WATER, circuits={"east": heating([5, 5], **HOT)}))
    assert result.series["links.trunk.heat_mw"].tolist() == approx([3, 3])


@pytest.mark.parametrize("strategy", ["optimal", "rolling", "merit_order"])
@pytest.mark.parametrize("ring", [[link(both_ways=True)], [link(), link("east", "west"), link("west", "main")]])
def test_no_heat_is_wasted_in_a_ring_at_negative_prices(strategy, ring):
    links = {f"pipe{number}": one | {"loss_share": 0.2} for number, one in enumerate(ring)}
    circuits = {"east": heating([0.8] * 2), "west": {}}
    scenario = site([1, 1], -50, {"rod": pump(9, 1)}, circuits=circuits, links=links, control={"strategy": strategy})
    result = heatshift.run(scenario)
    assert cost(result) == approx(-50 * 4)
    assert warned(result, "ring") == (strategy == "optimal")
    assert heatshift.plan(scenario, "2025-01-06").series["rod.heat_mw"].tolist() == approx([2, 2])


@pytest.mark.parametrize("price", [-50, 50])
def test_heat_that_a_heat_pump_wastes_in_a_ring_is_named_with_what_it_earns(price):
    # To give the heat pump its 3 MW, the pipe takes 3.75 MW and loses 0.75.
    units, links = {"rod": pump(9, 1), "lift": pump(4, 4, source="east")}, {"pipe": link(loss_share=0.2)}
    result = run([1] * 8, price, units, circuits={"east": {}}, links=links)
    assert cost(result) == approx(8 * price * (1.75 if price < 0 else 1))
    assert warned(result, "loses 6 MWh and earns about 300") == warned(result, "circle") == (price < 0)


def test_a_heat_pump_that_would_heat_its_source_is_refused():
    with pytest.raises(InputError, match="would heat its source chilled"):
        run([1], 40, {"recovery": pump(9, 0.8, source="chilled")}, circuits={"chilled": cooling([1])})


def test_heat_recovery_takes_no_more_than_the_cooling_demand():
    # At COP 4, 1.5 MW of cooling give 2 MW of heat. In the second hour main takes only 1 MW, which cools 0.75.
    units = {"recovery": pump(9, 4, source="chilled"), "chiller": chiller(9, 5), "gas": boiler(9)}
    result = run([5, 1], 40, units, circuits={"chilled": cooling([1.5, 1.5])})
    summary = result.summary
    assert cost(result) == approx(3 / 4 * 40 + 3 * 100 + 0.75 / 5 * 40)
    assert [summary["units"][name]["cooling_mwh"] for name in ("recovery", "chiller")] == approx([2.25, 0.75])
    assert [summary[kind]["produced_mwh"] for kind in ("heat", "cooling")] == approx([6, 3])
    # More cooling in the first hour earns 4/3 MWh of gas, for 1/3 MWh of electricity.
    assert result.series["circuits.chilled.marginal_cost_per_mwh"].tolist() == approx([-360 / 3, 8])


def test_a_heat_pump_works_at_its_source_circuits_temperature():
    units = {
        "waste": {"type": "heat_supply", "capacity_mw": 9, "circuit": "low"},
        "hp": pump(9, "carnot", source="low"),
    }
    result = run([2], 10, units, network=WATER, circuits={"low": {"network": {"supply_c": 30, "return_c": 20}}})
    cop = 0.5 * 343.15 / 40
    assert [cost(result), result.summary["units"]["waste"]["heat_mwh"]] == approx([20 / cop, 2 - 2 / cop])


def test_a_cold_store_and_the_credit_for_cooling():
    units, stores = {"chiller": chiller(2), "gas": boiler(1, 30)}, {"ice": tank(1, circuit="chilled")}
    economics = {"years": 1, "discount_rate": 0, "cooling_price_per_mwh": 12}
    result = run([1, 1], [20, 200], units, stores, circuits={"chilled": cooling([1, 1])}, economics=economics)
    assert cost(result) == approx(60 + 10)
    assert result.summary["economics"]["lcoh_per_mwh"] == approx((70 - 24) / 2)


def test_cooling_follows_the_degree_hours_above_the_base():
    air = timed(np.tile([10, 20, 26, 18], 2190), "2025-01-01")
    demand = {"model": "degree_hours", "annual_mwh": 2190 * 20, "steady_share": 0.5}
    units, circuits = {"chiller": chiller(9, "carnot")}, {"chilled": cooling(demand)}
    series = run(0, 10, units, weather={"air_c": air}, circuits=circuits).series
    assert series["circuits.chilled.demand_mw"][:4].tolist() == approx([2.5, 4.5, 9 + 1.5, 2.5], rel=1e-3)
    assert series["chiller.cop"].iloc[2] == approx(0.5 * 281.15 / (26 - 8 + 15))


def test_a_unit_on_two_circuits_shares_its_capacity_and_has_the_cop_of_each():
    units = {"hp": pump(3, "carnot", source_c=10, circuit=["main", "east"]), "gas": boiler(9, circuit=["main", "east"])}
    result = run([2], 10, units, network=WATER, circuits={"east": heating([2], **HOT)})
    assert result.summary["units"]["hp"]["circuits"] == approx({"main": 2, "east": 1})
    assert cost(result) == approx(10 * (2 * 60 / 343.15 + 80 / 363.15) / 0.5 + 100)


def test_a_rated_heat_pump_gives_less_to_the_hotter_circuit():
    rated = pump(2, "carnot", source_c=10, rated_at={"source_c": 10, "supply_c": 70}, circuit=["east", "main"])
    units = {"hp": rated, "gas": boiler(9, circuit="east")}
    result = run([1], 10, units, network=WATER, circuits={"east": heating([5], **HOT)})
    assert result.summary["units"]["hp"]["circuits"] == approx({"main": 1, "east": 363.15 / 80 / (343.15 / 60)})
    assert result.summary["units"]["hp"]["electricity_mwh"] == approx(2 * 60 / 343.15 / 0.5)


def test_a_unit_with_a_minimum_run_starts_for_the_circuit_behind_it():
    units = {"chips": boiler(2, 10, min_load=0.5, min_up_hours=2, circuit="hot"), "gas": boiler(9)}
    sections = {"circuits": {"hot": {}}, "links": {"mixing": link("hot", "main")}}
    assert cost(run([2, 2, 2], 0, units, control={"strategy": "merit_order"}, **sections)) == approx(60)


def test_firm_capacity_counts_a_link_as_a_unit_with_what_is_spare_behind_it():
    for capacity_mw, firm_mw in ((2, 1), (20, 4)):  # main can spare 9 - 1 MW, and the east's own boiler may fail
        summary = heatshift.run(district({"capacity_mw": capacity_mw, "loss_share": 0.5}, security={})).summary
        assert summary["circuits"]["east"]["firm_capacity_mw"] == approx(firm_mw)
        assert summary["security"]["circuits"]["east"]["margin_mw"] == approx(firm_mw - 3)


def test_a_modelled_design_peak_is_worked_out_for_each_circuit():
    # Without hot water the load follows the air below 15 °C: 1 MW at 5 °C is 2.5 MW at -10 °C.
    load = {"model": "degree_hours", "annual_mwh": 8760, "base_c": 15, "hot_water_share": 0}
    scenario = {
        "period": {"start": "2025-01-01", "end": "2026-01-01"},
        "weather": {"air_c": 5},
        "demand": {"heat_mw": load},
        "circuits": {"east": {"demand": {"heat_mw": load}}},
        "links": {"trunk": link("main", "east")},
        "units": {"gas": boiler(4)},
        "security": {"design_peak_mw": "model", "design_air_c": -10, "n_minus_1": False},
    }
    east = heatshift.run(scenario).summary["security"]["circuits"]["east"]
    assert east == approx({"design_peak_mw": 2.5, "capacity_mw": 1.5, "margin_mw": -1}, rel=2e-3)


def test_a_measured_load_on_another_circuit_is_said_not_to_follow_the_design_air():
    summary = heatshift.run(district({}, security={"design_peak_mw": "model", "design_air_c": -10})).summary
    assert "circuits.east.demand.heat_mw is measured" in str(summary["warnings"])
    assert "has no effect" not in str(summary["warnings"])


def test_a_link_is_sized_by_its_investment():
    # The first MW saves 90 in each hour, and the next two in every other hour, for 60 an hour.
    scenario = district(
        {"capacity_mw": 1, "investment": {"per_mw": 60 * 8760}}, economics={"years": 1, "discount_rate": 0}
    )
    best = heatshift.size(scenario, {"links.trunk.capacity_mw": (0, 4)}, workers=1).best
    assert best["links.trunk.capacity_mw"] == approx(1, abs=0.05)


def random_scenario(seed):
    dice = np.random.default_rng(seed)

    def hours(low, high):
        return dice.uniform(low, high, 30).round(1).tolist()

    def pick(*options):
        return options[dice.integers(len(options))]

    rules = pick({}, {"min_load": 0.4, "start_cost": 20, "min_up_hours": 2})
    units = {
        "hp": pump(3, "lorenz", source_c=10, circuit=pick("main", ["hot", "main"]), max_supply_c=pick(None, 80)),
        "gas": boiler(3, 60, circuit=pick("main", "east", ["east", "main"]), count=2, **rules),
        "rod": {"type": "electric_boiler", "capacity_mw": 2, "circuit": "hot"},
        "recovery": pump(2, "carnot", source="chilled", circuit=pick("main", ["east", "hot"])),
        "booster": pump(1, 5, source="east", circuit="hot"),
        "chiller": chiller(dice.uniform(0, 2)),
    }
    kinds = [tank(5), tank(4, circuit="chilled"), tank(9, circuit="hot", initial="cyclic")]
    kinds += [{"type": "two_layer", "volume_m3": 90, "ambient_c": 10, "circuit": "east"}]
    links = {"trunk": link(capacity_mw=2, loss_share=0.1, both_ways=pick(True, False)), "mixing": link("hot", "main")}
    circuits = {
        "east": heating(hours(0, 3), **WATER),
        "hot": heating(hours(0, 1), **HOT),
        "chilled": cooling(hours(0, 2)),
    }
    forecast = {"strategy": "rolling", "horizon_hours": 12, "forecast": pick("perfect", "persistence", "error")}
    return site(
        hours(0, 4),
        hours(-40, 150),
        units,
        {f"store{number}": store for number, store in enumerate(kinds) if dice.random() < 0.4},
        network=WATER,
        circuits=circuits,
        links=links,
        control=pick({}, {"strategy": "merit_order"}, forecast),
    )


@pytest.mark.parametrize("seed", range(20))
def test_every_circuit_balances_in_every_step(seed):
    result = heatshift.run(random_scenario(seed))
    report = Run(result.scenario, result.summary, result.series)
    for circuit in result.summary["circuits"]:
        net = report[f"circuits.{circuit}.unmet_mw"] - report[f"circuits.{circuit}.demand_mw"]
        for name, unit in result.scenario.units.items():
            net += report.output(name, circuit) - report[f"{name}.source_mw"] * (vars(unit).get("source") == circuit)
        for name in (name for name in result.scenario.stores if circuit in report.circuits_of(name)):
            net += report[f"{name}.discharge_mw"] - report[f"{name}.charge_mw"]
        for name, pipe in result.scenario.links.items():
            for (start, end), column in zip(pipe.directions, ("heat_mw", "back_mw"), strict=False):
                net += report[f"links.{name}.{column}"] * (
                    (end == circuit) * (1 - pipe.loss_share) - (start == circuit)
                )
        assert net == approx(0, abs=1e-6)
    assert np.minimum(report["links.trunk.heat_mw"], report["links.trunk.back_mw"]).max() <= 1e-6
    assert not warned(result, "fault in heatshift")
    flows = energy_flows(report)
    for node in {node for flow in flows for node in flow[:2] if node.kind in ("circuit", "unit", "link")}:
        enters, leaves = (sum(flow[2] for flow in flows if flow[end] == node) for end in (1, 0))
        assert enters == approx(leaves, abs=1e-4), node


@pytest.mark.parametrize("seed", range(6))
def test_a_network_split_by_a_free_link_costs_the_same(seed):
    dice = np.random.default_rng(seed)
    west, east, price = dice.uniform(0, 3, 48), dice.uniform(0, 3, 48), dice.uniform(-30, 150, 48)
    control = {"strategy": ("optimal", "rolling", "merit_order")[seed % 3]}
    whole = run(west + east, price, {"hp": pump(4), "gas": boiler(6, 50)}, {"tank": tank(8)}, control=control)
    sections = {"circuits": {"east": heating(east.tolist())}, "links": {"trunk": link(both_ways=True)}}
    units, stores = {"hp": pump(4), "gas": boiler(6, 50, circuit="east")}, {"tank": tank(8, circuit="east")}
    assert cost(run(west, price, units, stores, control=control, **sections)) == approx(cost(whole), rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"units.dear.circuit": "eats"}, "eats is not one of the scenario's circuits.*Did you mean east"),
        ({"links.trunk.to": "main"}, "links.trunk leads from main to itself"),
        ({"circuits.west": heating(1)}, "Nothing can supply the circuit west"),
        ({"circuits.main": {}}, "name of its own"),
        ({"circuits.east": cooling(1)}, "joins main and east"),
        ({"circuits.chilled": cooling(1) | {"network": WATER}, "units.c": chiller(1)}, "chilled cools, but its supply"),
        ({"circuits.east.network": CHILLED}, "circuits.east.network.supply_c is not at least 1 K above"),
        ({"units.c": chiller(1, circuit="east")}, "east, which is no cooling circuit"),
        (
            {"units.a": pump(1, source="east"), "units.b": pump(1, source="main", circuit="east")},
            "pumps ., . feed each",
        ),
        ({"units.a": pump(1, source="main")}, "from the circuit that it heats"),
        ({"units.a": pump(1, source="east"), "stores.east": tank(1)}, "both a circuit and a store"),
        ({"units.a": pump(1, "carnot", source_c=5, circuit="east")}, "Give circuits.east.network.supply_c"),
        ({"control.strategy": "fixed_order"}, "fixed_order knows one heat balance"),
        ({"links.trunk.availability": 0.5}, "share of the capacity"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        heatshift.run(heatshift.load(district({}), set=changes))


def test_a_circuit_is_unknown_without_circuits():
    with pytest.raises(InputError, match="east is not one of"):
        run([1], 1, {"gas": boiler(1, circuit="east")})


def test_a_lower_yield_on_a_hotter_circuit_is_not_curtailed_heat():
    field = {"type": "solar_thermal", "area_m2": 1000, "circuit": ["main", "hot"]}
    units, hot = {"field": field, "gas": boiler(9, circuit="hot")}, heating(5, **HOT)
    place = {"site": {"latitude": 53.6, "longitude": 10}, "weather": {"air_c": 20, "global_w_m2": 750}}
    result = run([0] * 3, 0, units, start="2025-06-10 10:00", network=WATER, circuits={"hot": hot}, **place)
    assert (result.series["field.to_hot_mw"] > 0).all()
    assert result.summary["units"]["field"]["curtailed_mwh"] == approx(0, abs=1e-9)
