"""Heat pumps, sources, the network, tanks, sun and wind, as a user meets them."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import heatshift

MWH_M3K = 980.5 * 4187 / 3.6e9
BACKUP = {"type": "heat_supply", "capacity_mw": 50, "price_per_mwh": 500}


def hourly(values):
    return pd.Series(values, pd.date_range("2025-01-01", periods=len(values), freq="h", tz="UTC"), float)


def run(unit=None, hours=4, **sections):
    """1 MW on a network at 70/30 °C in air of 10 °C, with a heat pump `hp` and dear bought heat."""
    scenario = {
        "period": {"start": "2025-01-01", "end": pd.Timestamp("2025-01-01") + pd.Timedelta(hours=hours)},
        "weather": {"air_c": 10},
        "demand": {"heat_mw": 1},
        "network": {"supply_c": 70, "return_c": 30},
        "grid": {"price_per_mwh": 50},
        "units": {"hp": {"type": "heat_pump", "capacity_mw": 2, "cop": 3, **(unit or {})}, "backup": BACKUP},
    }
    return heatshift.run(heatshift.load(scenario | sections))


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result.summary["warnings"])


@pytest.mark.parametrize(
    ("cop", "expected"),
    [
        ("carnot", 0.5 * 343.15 / 60),
        ({"model": "carnot", "sink": "log_mean"}, 4.58),
        ({"model": "lorenz", "rated": {"cop": 3.3, "source_c": 10, "supply_c": 70}}, 3.3),
        ({"model": "air_regression", "factor": 0.5 / 0.909}, 1.0),
        ({"model": "water_regression"}, 8.77 - 9 + 2.6424),
    ],
)
def test_cop_models_by_name(cop, expected):
    assert run({"cop": cop}).summary["units"]["hp"]["scop"] == approx(expected, abs=0.005)


def test_no_lift_gives_a_capped_cop_and_a_counted_warning():
    result = run({"cop": "carnot", "source_c": hourly([10, 34.9, 35, 40])}, network={"supply_c": 35})
    assert result.series["hp.cop"].tolist() == approx([0.5 * 308.15 / 25, 20, 20, 20])
    assert warned(result, "as warm as the supply", "2 hours", "2025-01-01 02:00")


def test_regression_warns_outside_its_range():
    assert warned(run({"cop": "air_regression", "source_c": hourly([10, 10, 0, 10])}), "valid range", "1 hour")


def test_fixed_electrical_rating_defrosting_and_a_cold_source():
    unit = {"cop": "carnot", "capacity_mw": 0.6, "rated_at": {"source_c": 10, "supply_c": 70}, "defrost": True}
    result = run(unit | {"min_source_c": -5}, weather={"air_c": hourly([10, 20, 0, -10])})
    assert result.series["hp.heat_mw"].tolist() == approx([0.6, 0.6 * 60 / 50, 0.6 * 60 / 70 * 0.85, 0])
    assert result.series["hp.electricity_mw"].tolist() == approx([0.6 / (0.5 * 343.15 / 60)] * 3 + [0])


def test_source_limits_the_heat_of_all_modules():
    assert run({"max_source_mw": 0.4, "count": 2}).series["hp.heat_mw"].tolist() == approx([0.6] * 4)


def test_preheating_makes_its_share_at_its_own_supply_temperature():
    network = {"supply_c": hourly([70, 80, 90, 90]), "return_c": hourly([50, 50, 50, 85])}
    result = run({"cop": "carnot", "max_supply_c": 80}, network=network)
    assert result.series["hp.heat_mw"].tolist() == approx([1, 1, 0.75, 0])
    assert result.series["hp.cop"].iloc[2] == approx(0.5 * 353.15 / 70)


def test_table_gives_cop_output_and_its_error(data):
    cop = {"model": "table", "file": data / "series/heatpump_wamak_tww220.csv"}
    unit = {"cop": cop, "capacity_mw": 0.1261, "rated_at": {"source_c": 20, "supply_c": 70}}
    result = run(unit | {"source_c": hourly([20, 30, 40, 0])})
    assert result.series["hp.cop"].iloc[:3].tolist() == approx([3.031, 4.043, 5.348], rel=0.01)
    assert result.series["hp.heat_mw"].iloc[:3].tolist() == approx([0.1261, 0.1682, 0.2241], rel=0.015)
    assert 0 < result.summary["units"]["hp"]["cop_fit_error"] < 0.01
    assert warned(result, "valid range", "1 hour (2025-01-01 03:00)")


def test_table_with_an_impossible_row_names_its_line(tmp_path):
    (tmp_path / "t.csv").write_text("Source [°C];Flow [°C];Heat [kW];Electricity [kW]\n0;50;9;3\n9;50;9;0,3\n", "utf-8")
    with pytest.raises(heatshift.InputError, match="line 3"):
        run({"cop": {"model": "table", "file": tmp_path / "t.csv"}})


def test_default_river_is_the_mentue_refitted(data):
    file = data / "series/river_mentue_daily.csv"
    record = {"air_c": {"file": file, "column": "air_temp_c"}, "water_c": {"file": file, "column": "water_temp_c"}}
    year = {"hours": 8760, "weather": {"reference_year": "potsdam"}}
    default, fitted = (run({"source_c": {"model": "river", **more}}, **year) for more in ({}, {"fit_to": record}))
    assert default.series["hp.source_c"].to_numpy() == approx(fitted.series["hp.source_c"].to_numpy(), abs=0.03)
    assert warned(default, "Mentue") and not warned(fitted, "Mentue,")
    assert fitted.summary["units"]["hp"]["river_fit"]["error_k"] < 1.1


def test_ground_in_a_short_period_still_knows_the_year():
    short, year = (run({"source_c": "ground"}, hours, weather={"reference_year": "potsdam"}) for hours in (48, 8760))
    assert short.series["hp.source_c"].to_numpy() == approx(year.series["hp.source_c"].to_numpy()[:48], abs=0.1)
    with pytest.raises(heatshift.InputError, match="mean_c"):
        run({"source_c": "ground"}, weather={"air_c": hourly([1, 2, 3, 4])})


def test_daily_heating_curve_and_linear_return():
    network = {
        "supply_c": {"model": "heating_curve", "points": [[-10, 95], [15, 70]], "air": "daily_mean"},
        "return_c": {"model": "linear_in_load"},
    }
    sections = {"weather": {"air_c": hourly([-4, 4] * 12 + [10] * 24)}, "demand": {"heat_mw": hourly([1, 2] * 24)}}
    series = run(hours=48, network=network, **sections).series
    assert series["network.supply_c"].tolist() == approx([85] * 24 + [75] * 24)
    assert series["network.return_c"].tolist() == approx([32.5, 50] * 24)


def test_supply_below_return_is_refused_unless_a_meter_slips():
    with pytest.raises(heatshift.InputError, match=r"above network\.return_c"):
        run(network={"supply_c": 50, "return_c": 50})
    result = run(hours=48, network={"supply_c": hourly([80] * 10 + [20, 80, 55] + [80] * 35), "return_c": 40})
    assert result.series["network.supply_c"].iloc[[10, 12]].tolist() == [80, 55]
    assert warned(result, "interpolated", "2025-01-01 10:00") and warned(result, "dips", "2025-01-01 12:00")


@pytest.mark.parametrize(
    ("loss", "expected"),
    [
        ({"model": "share_of_load", "share": 0.1}, [0.1, 0.3]),
        ({"model": "constant", "share": 0.1}, [0.2, 0.2]),
        ({"model": "pipes", "pipes": {"length_m": 10_000, "u_w_mk": 0.5}, "ground_c": 10}, [0.2, 0.2]),
    ],
)
def test_loss_is_added_once_and_does_not_grow_with_the_demand(loss, expected):
    network = {"supply_c": 70, "return_c": 30, "loss_mw": loss}

    def made(**demand):
        series = run(hours=2, network=network, demand=demand).series
        return (series["hp.heat_mw"] + series["backup.heat_mw"]).to_numpy()

    assert made(heat_mw=hourly([1, 3])) - [1, 3] == approx(expected)
    assert made(heat_mw={"series": hourly([1, 3]), "by_year": {2025: 2}}) - [2, 6] == approx(expected)
    assert made(heat_mw=hourly([1, 3]), includes_losses=True) == approx([1, 3])


def test_pumping_is_bought_at_the_meter():
    result = run(network={"pumping_mw": {"model": "share_of_load", "share": 0.02}})
    assert result.summary["electricity"]["import_mwh"] == approx(4 / 3 + 0.08)


STRATEGIES = [
    *("optimal", "rolling", "merit_order", "fixed_order", "trigger_price", "priority"),
    *("three_mode", "three_mode_rolling"),
]


def week(store, strategy="optimal", **unit):
    price = hourly(np.tile([20] * 8 + [150] * 16, 7))
    network = {"supply_c": hourly(75 + 2 * np.sin(np.arange(168) / 3)), "return_c": {"model": "linear_in_load"}}
    sections = {"grid": {"price_per_mwh": price}, "network": network, "control": {"strategy": strategy}}
    return run({"capacity_mw": 4, **unit}, 168, stores={"tank": store} if store else {}, **sections)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("kind", ["two_layer", "multi_node"])
def test_every_strategy_runs_every_tank(kind, strategy):
    result = week({"type": kind, "volume_m3": 2000}, strategy, cop="lorenz")
    tank, nodes = result.summary["stores"]["tank"], result.series.filter(like="tank.node")
    made = sum(unit["heat_mwh"] for unit in result.summary["units"].values())
    assert made == approx(168 + tank["loss_mwh"] + tank["change_mwh"], abs=1e-7)
    assert tank["change_mwh"] == approx(2000 * MWH_M3K * (nodes.iloc[-1].mean() - 50), abs=1e-7)
    assert result.summary["heat"]["unmet_mwh"] == 0 and nodes.max().max() <= 77


@pytest.mark.parametrize("strategy", ["optimal", "rolling"])
@pytest.mark.parametrize("tank", [{"type": "two_layer"}, {"type": "multi_node", "nodes": 20}])
def test_a_tank_stays_useful_under_a_moving_supply_temperature(tank, strategy):
    # Without a store a day costs (8 * 20 + 16 * 150) / 3; with all of its heat made at night, 24 * 20 / 3.
    cost = week(tank | {"volume_m3": 900}, strategy).summary["cost"]["operating"]
    assert 7 * 160 < cost < 7 * (160 + 0.2 * (853.3 - 160))


@pytest.mark.parametrize("strategy", ["optimal", "rolling"])
def test_a_tank_that_must_cover_a_peak_is_kept_warm(strategy):
    # 1 MWh of the last hour is beyond the heat pump. Charged just in time, a cold tank's top would stay too cold.
    sections = {"demand": {"heat_mw": hourly([1] * 95 + [3])}, "control": {"strategy": strategy}}
    units = {"hp": {"type": "heat_pump", "capacity_mw": 2, "cop": 3}}
    kept, cold = (
        run(hours=96, units=units, stores={"tank": {"type": "multi_node", "volume_m3": 1000, **more}}, **sections)
        for more in ({}, {"reserve": 0})
    )
    assert [result.summary["heat"]["unmet_mwh"] for result in (kept, cold)] == approx([0, 1])


def test_warm_water_from_the_tanks_bottom_lowers_the_cop():
    series = week({"type": "multi_node", "volume_m3": 300}, cop="lorenz").series
    alone, charging = week(None, cop="lorenz").series["hp.cop"], series["tank.charge_mw"] > 0.1
    real = (series["hp.heat_mw"] / series["hp.electricity_mw"])[charging]
    assert (real / alone[charging]).min() < 0.97


def test_cyclic_tank_ends_where_it_began():
    tank = week({"type": "multi_node", "volume_m3": 900, "initial": "cyclic"}).summary["stores"]["tank"]
    assert abs(tank["change_mwh"]) < 0.02 * tank["capacity_mwh"]


def test_a_tank_of_no_size_loses_nothing():
    assert week({"type": "multi_node", "volume_m3": 0}).summary["stores"]["tank"]["loss_mwh"] == 0


def test_tank_loss_on_paper():
    # 20 m wide and 10 m high: 1,257 m² behind 0.3 m of polyurethane, 55 K above the room.
    tank = {"type": "two_layer", "volume_m3": 1000 * np.pi, "insulation": "polyurethane", "surroundings": "indoors"}
    result = run(hours=1, demand={"heat_mw": 0}, stores={"tank": tank | {"initial": 1}})
    assert result.summary["stores"]["tank"]["loss_mwh"] == approx(400 * np.pi * 0.02 / 0.3 * 55e-6, rel=1e-4)


def test_a_pit_carries_solar_heat_into_the_autumn():
    units = {"sun": {"type": "solar_thermal", "area_m2": 14_000}, "backup": BACKUP}
    pit = {"type": "multi_node", "shape": "pit", "volume_m3": 60_000, "nodes": 10, "tolerance_k": 20}
    empty, cyclic = (
        run(hours=8760, weather={"reference_year": "potsdam"}, units=units, stores={"pit": pit | more})
        for more in ({}, {"initial": "cyclic"})
    )
    assert warned(empty, "stores.pit", "cyclic") and not warned(cyclic, "starts empty")
    assert cyclic.series["pit.discharge_mw"]["2025-10-15":"2025-10-31"].mean() > 0.5
    assert cyclic.summary["cost"]["operating"] < empty.summary["cost"]["operating"]


def test_sonderborgs_measured_year_closes_its_balance(data):
    meter = {"file": data / "series/sonderborg_heat_2016_2019.csv"}
    result = run(
        {"capacity_mw": 110, "cop": "lorenz", "source_c": "river"},
        period={"start": "2019-01-01", "end": "2020-01-01"},
        site={"timezone": "Europe/Copenhagen"},
        weather={"reference_year": "hamburg"},
        demand={"heat_mw": meter | {"column": "heat_mw"}},
        network={"supply_c": meter | {"column": "supply_temp_c"}, "return_c": meter | {"column": "return_temp_c"}},
        grid={"price_per_mwh": {"file": data / "series/price_de_2015_2019.csv"}},
        stores={"tank": {"type": "multi_node", "volume_m3": 15_000}},
    )
    series, tank = result.series, result.summary["stores"]["tank"]
    stored = 15_000 * MWH_M3K * (series.filter(like="tank.node").iloc[-1].mean() - series["network.return_c"].iloc[0])
    made = series["hp.heat_mw"].sum() + series["backup.heat_mw"].sum()
    assert made - tank["loss_mwh"] - stored == approx(series["demand.heat_mw"].sum(), rel=1e-9)
    assert tank["cycles"] > 50 and warned(result, "mixes so much")


def electric(unit, **sections):
    units = {"e": unit, "backup": BACKUP}
    scenario = {"demand": {"heat_mw": 1}, "grid": {"price_per_mwh": 50}, "units": units, **sections}
    return heatshift.run(heatshift.load(scenario))


def test_pv_yield_is_within_five_percent_of_pvgis(data):
    file = data / "exports/pvgis_hourly_glasgow_2023.csv"
    theirs_mwh = pd.read_csv(file, skiprows=10, nrows=8760)["P"].sum() / 1e6
    result = electric({"type": "pv", "capacity_mw": 0.004}, weather={"file": file})
    assert result.summary["electricity"]["export_mwh"] == approx(theirs_mwh, rel=0.05)
    east = electric({"type": "pv", "capacity_mw": 0.004, "azimuth": 90}, weather={"file": file})
    assert 0.6 < east.summary["electricity"]["export_mwh"] / theirs_mwh < 0.9 and warned(east, "is estimated from it")


def test_irradiance_keeps_time_with_the_sun_in_every_format(data):
    from heatshift.caveats import collect_warnings
    from heatshift.inputs.series_models import resolver_for
    from heatshift.inputs.units.sunlight import lag_minutes
    from validation.temperatures import IDLE_SITE, weather_formats

    with collect_warnings():
        lags = {
            name: lag_minutes(resolver_for(heatshift.load(IDLE_SITE | keys)))
            for name, keys in weather_formats().items()
        }
    assert len(lags) == 8
    assert lags == approx(dict.fromkeys(lags, 0), abs=15)


def test_open_meteos_irradiance_is_the_mean_of_the_hour_before(tmp_path):
    from pvlib.location import Location

    stamps = pd.date_range("2025-05-01", periods=72, freq="h", tz="UTC")
    sun = Location(52.5, 13.4).get_solarposition(stamps - pd.Timedelta(minutes=30))
    light = 900 * np.maximum(np.cos(np.radians(sun["zenith"])), 0)
    head = (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n52.5,13.4,38.0,0,GMT,GMT\n\n"
    )
    rows = [f"{stamp:%Y-%m-%dT%H:%M},15.0,{value:.1f}\n" for stamp, value in zip(stamps, light, strict=True)]
    (tmp_path / "w.csv").write_text(
        f"{head}time,temperature_2m (°C),shortwave_radiation (W/m²)\n{''.join(rows)}", "utf-8"
    )
    sections = {"weather": {"file": tmp_path / "w.csv"}, "period": {"start": "2025-05-01", "end": "2025-05-03"}}
    east, west = (
        electric({"type": "pv", "capacity_mw": 1, "azimuth": azimuth}, **sections).summary["electricity"]["export_mwh"]
        for azimuth in (90, 270)
    )
    assert east == approx(west, rel=0.03)


def test_own_power_curve_at_hub_height():
    turbine = {"type": "wind", "power_curve": [[3, 0], [13, 2], [25, 2]], "count": 2}
    result = electric(turbine, weather={"wind_m_s": hourly([1, 4, 10, 20])})  # times 1.5 at 100 m
    assert result.series["grid.export_mw"].tolist() == approx([0, 1.2, 4, 0])


@pytest.mark.parametrize(
    ("unit", "message"),
    [
        ({"type": "pv", "capacity_mw": 1}, "irradiance"),
        ({"type": "pv", "capacity_mw": 1, "capacity_factor": 0.1, "tilt": 20}, "tilt would have no effect"),
        ({"type": "wind", "turbine": "V90-2000"}, "V90/2000"),
        ({"type": "wind", "power_curve": [[3, 0], [13, 2000]]}, "in MW"),
        ({"type": "heat_pump", "capacity_mw": 1, "cop": "carnot", "source_c": 5}, "network.supply_c"),
    ],
)
def test_what_is_missing_or_idle_is_named(unit, message):
    with pytest.raises(heatshift.InputError, match=message):
        electric(unit, weather={"wind_m_s": hourly([5, 5])})


def test_keys_that_would_mislead_are_named():
    assert warned(run({"rated_at": {"source_c": 7, "supply_c": 35}}), "rated_at has no effect")
    tank = {"type": "two_layer", "volume_m3": 100, "insulation": 0.3}
    assert warned(run(stores={"tank": tank}), "is a conductivity", "insulation_m")
    with pytest.raises(heatshift.InputError, match="write offset_c"):
        run({"source_c": {"model": "river", "slope": 0.8, "offset": 2}})


@pytest.mark.parametrize(("volume_m3", "nodes", "expected"), [(1000, 5, True), (1000, 48, False), (5, 5, True)])
def test_a_tank_of_any_size_warns_if_it_gives_little(volume_m3, nodes, expected):
    tank = {"type": "multi_node", "volume_m3": volume_m3, "nodes": nodes}
    assert warned(run(stores={"tank": tank}), "mixes so much") == expected


@pytest.mark.parametrize("heading", ["wind_m_s,power_kw", "power_kw,wind_m_s"])
def test_a_power_curve_may_have_either_column_first(tmp_path, heading):
    curve = pd.DataFrame({"wind_m_s": [0, 10, 25], "power_kw": [0, 2000, 2000]})
    curve[heading.split(",")].to_csv(tmp_path / "curve.csv", index=False)
    turbine = {"type": "wind", "power_curve": {"file": tmp_path / "curve.csv"}, "hub_height_m": 10}
    result = run(weather={"wind_m_s": 5}, units={"turbine": turbine, "backup": BACKUP})
    assert result.summary["electricity"]["export_mwh"] == approx(4)
