"""The daily plan's bids and break-even prices."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift
from heatshift.cli.main import main
from tests.cases import battery, boiler, pump, site, tank, timed, warned

START = "2025-01-06T00:00"
ROD = {"type": "electric_boiler", "capacity_mw": 8}
ENGINE = {"type": "chp", "capacity_mw": 2, "efficiency": 0.5, "electric_efficiency": 0.25, "fuel_price_per_mwh": 40}


def plan(*args, state=None, **keys):
    return heatshift.plan(site(*args, **keys), START, state)


def curve(schedule, step=0, meter="grid"):
    bids = schedule.bids
    own = bids[(bids["time"] == schedule.series.index[step]) & (bids["meter"] == meter)]
    return [approx(row, abs=1e-3) for row in zip(own["price_per_mwh"], own["import_mw"], strict=True)]


def break_even(schedule, unit):
    return schedule.series[[f"{unit}.break_even_price_per_mwh", f"{unit}.break_even_mw"]].to_numpy()


def random_site(random, steps=12):
    """Without on/off rules. Half have one heat store at most, and no peak charge."""

    def maybe(parts):
        return {name: part for name, part in parts.items() if random.random() < 0.5}

    size = lambda: random.uniform(1, 4)  # noqa: E731
    own_meter = maybe({"grid": {"export_price_per_mwh": timed(random.uniform(0, 90, steps))}})
    units = {"hp": pump(size(), timed(random.uniform(2, 4, steps))), "gas": boiler(9, random.uniform(30, 70))}
    units |= maybe({"rod": ROD | {"capacity_mw": size()}, "engine": ENGINE | own_meter})
    units |= maybe({"cooler": {"type": "heat_dump", "capacity_mw": 1}})
    stores = maybe({"tank": tank(3 * size(), initial=0.4, loss_per_hour=0.02, max_charge_mw=size())})
    grid = {"import_fee_per_mwh": 9, "export_price_per_mwh": timed(random.uniform(-20, 90, steps))}
    grid |= maybe({"import_limit_mw": 1 + size()}) | {"price_per_mwh": timed(random.uniform(-20, 120, steps))}
    sections = {"control": {"strategy": "rolling", "horizon_hours": 6, "replan_hours": 6}}
    if random.random() < 0.5:
        stores |= maybe({"pit": tank(9, initial=0.5, loss_per_hour=0.01), "cell": battery(size(), max_charge_mw=1)})
        grid |= maybe({"peak_charge": {"per_mw": 70, "every": "month", "target_mw": 1}})
    if random.random() < 0.3:
        sections["circuits"] = {"east": {"demand": {"heat_mw": 1}}}
        sections["links"] = {"pipe": {"from": "main", "to": "east", "loss_share": 0.1}}
        units["far"] = pump(0.7, 2.5, circuit="east")
    for meter in (grid, *own_meter.values()):
        meter["export_price_per_mwh"] = np.minimum(meter["export_price_per_mwh"], grid["price_per_mwh"])
    return site(random.uniform(1, 5, steps), None, units, stores, grid=grid, power=0.5, **sections)


def at_price(scenario, meter, step, price):
    """With import and export prices of one meter moved together in one step."""
    grid, keys = scenario["grid"], ("price_per_mwh", "export_price_per_mwh")
    meters = {"grid": grid} | {name: grid | unit["grid"] for name, unit in scenario["units"].items() if "grid" in unit}
    shift = (price - grid["price_per_mwh"].iloc[step]) * (np.arange(len(grid["price_per_mwh"])) == step)
    meters[meter] = meters[meter] | {key: meters[meter][key] + shift for key in keys}
    units = {
        name: unit | ({"grid": meters[name]} if name in meters else {}) for name, unit in scenario["units"].items()
    }
    return scenario | {"grid": meters["grid"], "units": units}


@pytest.mark.parametrize("seed", range(12))
def test_a_curve_gives_the_volume_of_a_fresh_plan_at_that_price(seed):
    random = np.random.default_rng(seed)
    scenario = random_site(random)
    scenario["stores"] = {name: store | {"target_level": 0.5} for name, store in scenario["stores"].items()}
    schedule = heatshift.plan(scenario, START)
    for (time, meter), own in schedule.bids.groupby(["time", "meter"]):
        prices, volumes = own["price_per_mwh"].to_numpy(), own["import_mw"].to_numpy()
        assert (np.diff(prices) > 0).all() and (np.diff(volumes) < 0).all() and prices[-1] == 4000
        lows = np.append(prices[0] - 50, prices[:-1])
        row = random.choice(np.flatnonzero(prices - lows > 0.1))
        price = lows[row] + random.uniform(0.2, 0.8) * min(prices[row] - lows[row], 50)
        fresh = heatshift.plan(at_price(scenario, meter, time.hour, price), START)._planned.schedule.loc[time]
        net = {
            name: fresh.get(f"{name}.import_mw", 0) - fresh.get(f"{name}.export_mw", 0) for name in ("grid", "engine")
        }
        assert volumes[row] == approx(net["grid"] - net["engine"] if meter == "grid" else net["engine"], abs=1e-4)


def test_a_marginal_unit_breaks_even_where_another_would_take_over():
    schedule = plan([5] * 4, [100, 10, 10, 100], {"rod": ROD, "gas": boiler(10, 60)})
    assert break_even(schedule, "rod") == approx(np.tile([60, 5], (4, 1)))
    assert curve(schedule, 1) == [(60, 5), (4000, 0)]


def test_the_break_even_price_holds_only_below_the_peak():
    grid = {"peak_charge": {"per_mw": 110_000, "target_mw": 2}}
    schedule = plan([8] * 2, [100, 10], {"rod": ROD, "gas": boiler(10, 60)}, grid=grid)
    assert break_even(schedule, "rod") == approx(np.tile([60, 2], (2, 1)))
    assert curve(schedule, 1) == [(60, 2), (4000, 0)]


def test_units_on_one_meter_break_even_against_the_fuel_and_not_each_other():
    # Gas heat costs 60. The engine's costs 80, less half a MWh of electricity, which first saves the import fee.
    units = {"rod": ROD, "hp": pump(2, 3), "gas": boiler(10, 60), "engine": ENGINE | {"grid": {}}}
    schedule = plan([7], 10, units, grid={"import_fee_per_mwh": 5})
    assert [break_even(schedule, name)[0] for name in ("hp", "rod")] == [approx([175, 2 / 3]), approx([55, 5])]
    assert curve(schedule, meter="engine") == [(2 * (80 - 15), 0), (4000, -1)]


def test_a_store_bids_for_later_hours_at_their_prices():
    # The tank can take the load of the two later hours, which would cost 50 and 20.
    control = {"strategy": "rolling", "horizon_hours": 3}
    schedule = plan([1] * 3, [30, 20, 50], {"rod": ROD}, {"tank": tank(2, target_level=0)}, control=control)
    assert curve(schedule) == [(20, 3), (4000, 1)]
    assert curve(schedule, 2) == [(0, 3), (20, 1), (4000, 0)]


def test_a_start_is_paid_for_by_the_hour_that_causes_it():
    # Running saves 2 * (60 - 80) and earns the price on 1 MW; the start costs 100.
    engine = ENGINE | {"min_load": 1, "start_cost": 100}
    assert curve(plan([3] * 4, 0, {"engine": engine, "gas": boiler(9, 60)}), 1) == [(140, 0), (4000, -1)]
    # With two hours at least, the other one loses 40 too. Two engines pay at the same price.
    twins = engine | {"min_up_hours": 2, "count": 2}
    assert curve(plan([5] * 4, 0, {"engine": twins, "gas": boiler(9, 60)}), 1) == [(180, 0), (4000, -2)]


def test_modules_that_are_alike_are_each_started_where_that_pays():
    # Against gas at 50, the first module saves 150 with 1 MW and the second 75 with 0.5 MW. Each start costs 6.
    units = {"hp": pump(3, 3, count=2, min_load=0.5, start_cost=6), "gas": boiler(9, 50)}
    assert curve(plan([4.5, 4.5], 300, units)) == [(138, 1.5), (144, 1), (4000, 0)]


def test_a_unit_stops_for_another_that_has_to_be_started():
    # In the last hour the boiler's 2 MW cost 120 and a start of 30, in place of 1 MW of electricity.
    units = {"hp": pump(2, min_load=1), "gas": boiler(2, 60, min_load=1, start_cost=30)}
    assert curve(plan([2] * 3, 10, units), 2) == [(150, 1), (4000, 0)]


def test_a_ramp_limits_the_bid():
    state = {"units": {"rod": {"running": True, "output_mw": 4}}}
    units = {"rod": ROD | {"ramp_per_hour": 0.125}, "gas": boiler(9, 60)}
    assert curve(plan([8], 10, units, state=state)) == [(60, 5), (4000, 3)]


def test_segments_fill_in_order_at_negative_prices():
    # The first half of the output takes 0.8 MW, and the second 1.2 MW.
    units = {"hp": pump(4, part_load=[[0.5, 1.25], [1, 1]]), "gas": boiler(9, 60)}
    assert curve(plan([2], 10, units)) == [(150, 0.8), (4000, 0)]


@pytest.mark.parametrize("forecast", [10, 90])
def test_a_unit_bids_no_higher_than_its_cap(forecast):
    schedule = plan([2], forecast, {"hp": pump(2, max_price_per_mwh=50), "gas": boiler(9, 60)})
    assert curve(schedule) == [(50, 1), (4000, 0)]
    assert break_even(schedule, "hp")[0] == approx([120, 1])


def test_support_that_needs_a_positive_price_is_not_counted_below_it():
    engine = ENGINE | {"support": {"per_mwh": 100, "of": "electricity", "only_positive_prices": True}}
    assert curve(plan([2], 30, {"engine": engine, "gas": boiler(9, 60)})) == [(0, 0), (4000, -1)]


def test_no_bid_burns_energy_in_a_battery_or_a_ring_of_links():
    cell = battery(1, 0.5, initial=1, max_charge_mw=4, max_discharge_mw=4, target_level=1)
    assert curve(plan([1], 10, {"rod": ROD}, {"cell": cell})) == [(4000, 1)]
    links = {"pipe": {"from": "main", "to": "east", "loss_share": 0.2, "both_ways": True}}
    ring = plan([1], 10, {"rod": ROD}, circuits={"east": {"demand": {"heat_mw": 0.8}}}, links=links)
    assert curve(ring) == [(4000, 2)]


def test_a_meter_does_not_resell():
    # Export pays 30 more than the price. The engine's 1 MW costs 40 more than gas heat, and half of it is used on site.
    grid = {"export_price_per_mwh": 40}
    assert curve(plan([2], 10, {"engine": ENGINE, "gas": boiler(9, 60)}, grid=grid, power=0.5)) == [
        (25, 0.5),
        (4000, -0.5),
    ]


def test_heat_is_bought_at_any_price_unless_its_cost_is_stated():
    grid = {"max_bid_price_per_mwh": 300_000}
    assert curve(plan([2], 10, {"rod": ROD}, grid=grid)) == [(300_000, 2)]
    stated = plan([2], 10, {"rod": ROD}, control={"unmet_cost_per_mwh": 900})
    assert curve(stated) == [(900, 2), (4000, 0)] and warned(stated, "may leave heat unmet")
    assert warned(plan([2], 10, {"rod": ROD}, grid={"max_bid_price_per_mwh": 5}), "below the forecast")


def test_a_limit_that_is_not_the_exchanges_in_euros_is_told():
    def told(price=10, **keys):
        return bool(warned(plan([2], price, {"rod": ROD}, **keys), "which is assumed"))

    assert told(currency="DKK") and told(5000)
    assert not told() and not told(currency="DKK", grid={"max_bid_price_per_mwh": 30_000})


def test_bids_cover_the_first_whole_day_by_the_clock():
    scenario = site([1] * 96, 50, {"hp": pump(2)}, start="2025-10-25", site={"timezone": "Europe/Berlin"})
    times = heatshift.plan(scenario, "2025-10-25T10:00").bids["time"]
    assert (len(times), str(times.iloc[-1])) == (14 + 25, "2025-10-26 23:00:00+01:00")


def test_a_plant_with_no_meter_has_no_bids():
    assert plan([1], None, {"gas": boiler(2)}).bids.shape == (0, 4)


def test_sold_hours_may_be_electric():
    units = {"hp": pump(2, timed([2, 3, 3]), fixed_electricity_mw=timed([np.nan, 0.5, 0.666667])), "gas": boiler(3, 45)}
    schedule = plan([2] * 3, 200, units)
    assert list(schedule.series["hp.heat_mw"]) == approx([0, 1.5, 2])
    assert curve(schedule, 1) == [(4000, 0.5)]


@pytest.mark.parametrize(
    ("unit", "words"),
    [
        (boiler(2, fixed_electricity_mw=1), "neither draws nor makes"),
        (pump(2, fixed_electricity_mw=1, fixed_mw=1), "given twice"),
        (pump(2, fixed_electricity_mw=1.1), "fixed_electricity_mw: The output that is sold is more"),
    ],
)
def test_electric_hours_that_do_not_fit_are_refused(unit, words):
    with pytest.raises(heatshift.InputError, match=words):
        plan([2], 10, {"one": unit})


def test_the_command_shows_a_narrow_table_and_writes_the_bids_and_a_page(tmp_path, capsys):
    units = "".join(f"  <b>heat pump {n}: {{type: heat_pump, capacity_mw: 1, cop: 2}}\n" for n in range(8))
    (file := tmp_path / "a.yaml").write_text(f"demand: {{heat_mw: 8}}\ngrid: {{price_per_mwh: 9}}\nunits:\n{units}")
    with pytest.raises(SystemExit, match="0"):
        main(["plan", str(file), "--start", START, "--out", str(tmp_path / "out")])
    shown = capsys.readouterr().out
    assert max(map(len, shown.splitlines())) <= 80 and "heat pump 7" in shown
    bids = pd.read_csv(tmp_path / "out" / "bids.csv")
    assert bids.iloc[23].to_dict() == {
        "time": "2025-01-06T23:00:00+00:00", "meter": "grid", "price_per_mwh": 4000, "import_mw": 4,
    }  # fmt: skip
    page = (tmp_path / "out" / "plan.html").read_text(encoding="utf-8")
    assert "The bids of the site" in page and "<b>heat pump" not in page


def test_bids_that_a_layered_tank_cannot_follow_are_warned_of_with_their_size():
    prices, network = np.tile([10] * 6 + [200] * 6, 4), {"supply_c": 80, "return_c": 40}
    layered = {"type": "multi_node", "volume_m3": 300, "initial": 0.5, "ambient_c": 10}
    schedule = plan([3] * 48, prices, {"rod": ROD}, {"tank": layered}, network=network)
    bids = schedule.bids.join(schedule.series[["grid.price_per_mwh", "grid.import_mw"]], on="time")
    taken = bids[bids["price_per_mwh"] >= bids["grid.price_per_mwh"]].groupby("time").first()
    assert (taken["import_mw"] - taken["grid.import_mw"]).abs().sum() > 1
    assert warned(schedule, "the bids treat a layered tank as a simple store")
    assert not warned(plan([3] * 48, prices, {"rod": ROD}, {"tank": tank(12)}), "the bids treat")


def with_a_sale(mw, unit, **product):
    reserves = {"frr": {"direction": "up", "price_per_mw_hour": 5, "offers": {"units": "hp"}} | product}
    state = {"stores": {}, "reserves": {"frr": [{"start": START, "end": "2025-01-06T02:00", "mw": mw}]}}
    return plan([4] * 4, [10] * 4, {"hp": unit, "gas": boiler(9)}, state=state, reserves=reserves)


def test_a_sale_below_the_least_bid_is_refused():
    with pytest.raises(heatshift.InputError, match=r"0\.5 MW from 2025-01-06 00:00 is below the least bid of 1"):
        with_a_sale(0.5, pump(4, 2), min_bid_mw=1)


def test_sold_output_is_named_where_it_keeps_a_unit_from_holding_reserve():
    assert warned(with_a_sale(1, pump(4, 2, fixed_electricity_mw=2)), "leave those hours blank for hp")
    assert not warned(with_a_sale(9, pump(4, 2)), "sold output")
