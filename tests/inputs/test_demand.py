import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.errors import InputError
from heatshift.inputs.demand.loads import heat_demand
from heatshift.inputs.series_models import resolver_for
from heatshift.scenario.io.loading import load_model
from heatshift.studies.demand import DemandScenario, run_demand

YEAR = {"start": "2023-01-01", "end": "2024-01-01"}
JULY = {"start": "2023-07-01", "end": "2023-08-01"}
HOURS = pd.date_range("2023-01-01", periods=8760, freq="h", tz="UTC")
AIR_C = pd.Series(9 - 10 * np.cos(2 * np.pi * np.arange(8760) / 8760) + 3 * np.sin(np.arange(8760) / 50), HOURS)
METER_MW = 1 + np.maximum(16 - AIR_C, 0)
MODELS = [
    {"model": "degree_hours"},
    {"model": "bdew"},
    {"model": "stock", "dwellings": 200, "samples": 40},
    {"model": "residential", "dwellings": {"type": "mid-terrace", "age": "1983-2002", "count": 200}},
    {"model": "fitted", "heat_mw": METER_MW, "air_c": AIR_C},
    {"model": "town"},
]
each_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model["model"])


def scenario(heat_mw, period=YEAR, weather=None, **demand):
    setting = {"site": {"latitude": 52}, "period": period, "weather": weather or {"air_c": AIR_C}}
    return load_model(DemandScenario, setting | {"demand": {"heat_mw": heat_mw, **demand}})


def run(*args, **options):
    return run_demand(scenario(*args, **options))


def load(*args, **options):
    return run(*args, **options).series["demand.heat_mw"]


def test_degree_hours_on_paper():
    # Half the year is 10 K below the base and half above it: 800 MWh of space heat fall in 4,380 hours.
    air_c = pd.Series(np.repeat([5.0, 20.0], 4380), HOURS)
    heat = load({"model": "degree_hours", "annual_mwh": 1000}, weather={"air_c": air_c})
    assert heat.iloc[[0, -1]].tolist() == approx([800 / 4380 + 200 / 8760, 200 / 8760])


@each_model
@pytest.mark.parametrize("key", ["annual_mwh", "scale_to_mwh"])
def test_part_of_a_year_at_a_short_step_is_that_part_of_the_year(model, key):
    year = load(model | {key: 5000})
    july = load(model | {key: 5000}, JULY | {"step_minutes": 15})
    assert year.sum() == approx(5000)
    assert july.sum() / 4 == approx(year["2023-07"].sum(), rel=0.01)
    assert july.sum() / 4 < 0.6 * 5000 / 12


@each_model
def test_one_day_of_weather_never_gets_a_whole_years_heat(model):
    period = {"start": "2023-01-10 00:05", "end": "2023-01-11", "step_minutes": 5}
    result = run(model | {"annual_mwh": 3650}, period, {"air_c": AIR_C["2023-01-10":"2023-01-10"]})
    assert 10 < result.summary["heat"]["demand_mwh"] < 40  # a winter day, against the mean day's 10
    assert any("Potsdam" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize(("site", "asked"), [({}, True), ({"latitude": -43}, False)])
def test_a_site_whose_hemisphere_is_unknown_is_asked_for_its_latitude(site, asked):
    air_c = pd.Series(3.0, pd.date_range("2023-07-01", periods=24, freq="h", tz="UTC"))
    keys = {"site": site, "weather": {"air_c": air_c}, "demand": {"heat_mw": {"model": "town", "annual_mwh": 1000}}}
    warnings = run_demand(load_model(DemandScenario, keys)).summary["warnings"]
    assert any("give site.latitude" in warning for warning in warnings) == asked


def test_the_other_months_follow_the_hemisphere_that_the_weather_file_names(tmp_path):
    def winter_month(latitude, first):
        times = pd.date_range(first, periods=31 * 24, freq="h")
        head = f"latitude,longitude,elevation,utc_offset_seconds\n{latitude},0,50,0\n\ntime,temperature_2m (°C)\n"
        file = tmp_path / f"{first}.csv"
        file.write_text(head + "".join(f"{time:%Y-%m-%dT%H:%M},3\n" for time in times), encoding="utf-8")
        keys = {"weather": {"file": file}, "demand": {"heat_mw": {"model": "degree_hours", "annual_mwh": 1000}}}
        return run_demand(load_model(DemandScenario, keys)).summary["heat"]["demand_mwh"]

    assert winter_month(-43, "2023-07-01") == approx(winter_month(43, "2023-01-01"), rel=0.005)


@each_model
def test_a_cold_year_among_several_needs_more(model):
    hours = pd.date_range("2022-01-01", periods=2 * 8760, freq="h", tz="UTC")
    weather = {"air_c": pd.Series(np.concatenate([AIR_C - 2, AIR_C]), hours)}
    heat = load(model | {"annual_mwh": 5000}, YEAR | {"start": "2022-01-01"}, weather)
    assert heat.sum() == approx(10_000)
    assert heat["2022"].sum() > 1.1 * heat["2023"].sum()


def test_full_load_hours_are_per_year():
    heat = run(2, YEAR | {"start": "2021-01-01"}).summary["heat"]
    assert (heat["demand_mwh"], heat["full_load_hours"]) == approx((3 * 2 * 8760, 8760))


def test_parts_are_added_from_their_years():
    parts = [1, {"name": "school", "value": 2, "from_year": 2024}, {"series": METER_MW * 0 + 4, "until_year": 2023}]
    spec = scenario(parts)
    assert [heat_demand(resolver_for(spec, year))[0] for year in (2023, 2024)] == [5, 3]
    summary = run_demand(spec).summary
    assert {name: part["peak_mw"] for name, part in summary["parts"].items()} == {"part 1": 1, "school": 0, "part 3": 4}
    assert '"school" in demand.heat_mw is not connected' in summary["warnings"][0]


def test_a_scheme_that_is_yet_to_be_built_is_shown_complete():
    summary = run([{"value": 1, "from_year": 2027}, {"value": 2, "from_year": 2031}]).summary
    assert (summary["heat"]["demand_mwh"], summary["heat"]["peak_mw"]) == approx((3 * 8760, 3))
    assert {year: load["peak_mw"] for year, load in summary["years"].items()} == {"2027": 1, "2031": 3}
    assert ["the load of 2031" in warning for warning in summary["warnings"]] == [True]


@pytest.mark.parametrize(("air_c", "warnings"), [(6, 1), (-6, 0)])
def test_a_design_temperature_that_lost_its_sign_warns(air_c, warnings):
    # The air falls to -4 °C, so the period's load lies above that at 6 °C and below that at -6.
    keys = {"period": YEAR, "weather": {"air_c": AIR_C}, "security": {"design_air_c": air_c}}
    spec = load_model(DemandScenario, keys | {"demand": {"heat_mw": {"model": "degree_hours", "annual_mwh": 1000}}})
    assert sum("below the period's own peak" in each for each in run_demand(spec).summary["warnings"]) == warnings


def test_the_demand_of_other_circuits_is_not_left_out_silently():
    circuits = {"east": {"demand": {"heat_mw": 2}}, "hot": {}}
    links = {name: {"from": "main", "to": name} for name in circuits}
    spec = load_model(DemandScenario, {"period": JULY, "demand": {"heat_mw": 1}, "circuits": circuits, "links": links})
    summary = run_demand(spec).summary
    assert summary["heat"]["peak_mw"] == 1
    assert ["leave out the demand of east, which" in warning for warning in summary["warnings"]] == [True]


def test_a_part_joins_within_a_long_period():
    heat = load([1, {"value": 2, "from_year": 2024}], {"start": "2023-12-31", "end": "2024-01-02"})
    assert heat.tolist() == [1] * 24 + [3] * 24


def test_a_retrofit_is_not_calibrated_away():
    stock = {"model": "stock", "dwellings": {"flat": 200, "detached": 200}, "samples": 40}
    retrofit = {"heat_loss_factor": {"domestic": 0.5, "flat": 1}}
    saving = load(stock | retrofit).sum() / load(stock).sum()
    assert 0.4 < saving < 0.8
    assert load(stock | retrofit | {"annual_mwh": 1000}).sum() == approx(1000 * saving)
    assert load(stock | retrofit | {"scale_to_mwh": 1000}).sum() == approx(1000)


def test_an_uncalibrated_stock_says_what_rests_on_its_solar_gain():
    stock = {"model": "stock", "dwellings": 200, "samples": 32}
    more = load(stock | {"sunlit_share": 0.3}).sum() / load(stock).sum() - 1
    assert f"{100 * more:.0f} % higher" in " ".join(run(stock).summary["warnings"])
    for size in ("annual_mwh", "scale_to_mwh"):
        assert "not calibrated" not in str(run(stock | {size: 1000}).summary["warnings"])


def test_dwelling_counts_and_a_pvgis_year_are_enough(data):
    weather = {"file": data / "exports" / "pvgis_tmy_45N_8E.csv"}
    spec = load_model(
        DemandScenario, {"weather": weather, "demand": {"heat_mw": {"model": "stock", "dwellings": 1000}}}
    )
    heat = run_demand(spec).series["demand.heat_mw"]
    assert len(heat) == 8760 and heat["2023-01"].sum() > 5 * heat["2023-07"].sum()


def test_an_unknown_archetype_lists_the_known_ones():
    with pytest.raises(InputError, match=r"(?s)bungalow is no archetype.*terraced_pre_1918.*flat_post_1990"):
        run({"model": "stock", "dwellings": {"bungalow": 10}})


def test_pipes_lose_heat_by_their_conductance():
    # 1 km at 0.544 W/mK, 55 °C against 5 °C.
    pipes = {"pipes": {"length_m": 1000, "diameter_mm": 100, "insulation_mm": 50, "conductivity_w_mk": 0.03}}
    series = run(MODELS[3] | pipes, JULY, {"air_c": 5}).series
    assert series["demand.loss_mw"].to_numpy() == approx(0.0272, rel=1e-3)
    assert series["demand.heat_mw"].to_numpy() == approx(load(MODELS[3], JULY, {"air_c": 5}).to_numpy())


def test_town_says_where_it_does_not_hold():
    def codes(mwh, colder_k):
        return [
            each.code for each in run({"model": "town", "annual_mwh": mwh}, YEAR, {"air_c": AIR_C - colder_k}).caveats
        ]

    assert (codes(9000, 0), codes(9000, 5), codes(900, 0)) == ([], ["town_climate"], ["town_too_small"])


def test_continuous_heating_meets_the_loss_and_sized_heaters_cap_it():
    # No sun, and a steady 0 °C. Each kelvin on the set-point costs the heat loss; a heater gives 0.8 of half of 20 K's.
    stock = {"model": "stock", "dwellings": {"detached_pre_1918": 1000}, "heating": "continuous", "samples": 4}
    stock |= {"set_point_spread_k": 0, "hot_water_factor": 0}
    weather = {"air_c": 0, "global_w_m2": 0, "wind_m_s": 4}
    loss_kw_k = 214.6 * 2.1 + 49.25 * 3.1 + 197 * (0.16 + 0.8) + 0.56 * 925.9 / 3
    loss_kw_k /= 1000
    small = {"heater_sizing": {"design_air_c": 0, "margin": 0.5}, "heater_efficiency": 0.8}
    assert load(stock | small, JULY, weather).to_numpy() == approx(0.8 * 0.5 * 20 * loss_kw_k)
    halved = load(stock | small | {"heat_loss_factor": 0.5}, JULY, weather)
    assert halved.to_numpy() == approx(0.8 * 0.5 * 10 * loss_kw_k)
    steady = load(stock, JULY, weather)
    assert steady.max() - steady.min() < 0.12  # the occupants' 151 W, of which a quarter are always there
    assert steady.mean() == approx(20 * loss_kw_k, rel=0.2)  # less gains, and behind the outside air film


def test_an_uncalibrated_archetype_far_from_its_benchmark_warns():
    hospital = {"model": "stock", "non_domestic_m2": {"health": 10_000}, "samples": 32}
    kwh_m2 = load(hospital).sum() / 10
    assert f"health takes heat at a yearly rate of {kwh_m2:.0f} kWh/m²" in " ".join(run(hospital).summary["warnings"])
    assert "TM46" not in str(run(hospital | {"annual_mwh": 3500}).summary["warnings"])


def test_fitted_fills_a_long_gap_and_keeps_the_rest():
    noisy = METER_MW + np.random.default_rng(0).uniform(-0.5, 0.5, 8760)
    gap = HOURS.month == 3
    result = run({"model": "fitted", "heat_mw": noisy.mask(gap), "keep_measured": True})
    heat = result.series["demand.heat_mw"]
    assert heat[~gap].to_numpy() == approx(noisy[~gap])
    assert heat[gap].to_numpy() == approx(METER_MW[gap], abs=0.5)
    assert result.summary["fits"]["demand.heat_mw"]["measured_hours"] == 8760 - 744
    assert any("fills 744 hours" in warning for warning in result.summary["warnings"])


def test_fitted_does_not_learn_from_weather_that_was_changed():
    with pytest.raises(InputError, match="measured with the load"):
        run({"model": "fitted", "heat_mw": METER_MW}, weather={"air_c": {"series": AIR_C, "offset": 2}})


def test_electricity_by_floor_area_and_in_parts():
    parts = [{"model": "standard_profile", "type": "industrial", "floor_area_m2": 1000, "kwh_per_m2": 80}, 0.01]
    assert run(1, electricity_mw=parts).summary["electricity"]["demand_mwh"] == approx(80 + 87.6)


@pytest.mark.parametrize(
    ("heat_mw", "words"),
    [
        ({"model": "bdew"}, "needs a size"),
        ({"model": "bdew", "annual_mwh": 1, "scale_to_mwh": 1}, "Keep one"),
        ({"model": "stock"}, "no buildings"),
        ({"model": "stock", "dwellings": 1, "heating": "continuous", "firing_share": 1}, "no effect"),
        ({"model": "buildings"}, "one schedule"),
        ({"model": "stock", "dwellings": {"flat": -1}}, "flat"),
        ({"model": "degree_hours", "annual_mwh": 1, "base_c": -10}, "never below"),
        ([], "empty"),
        ([{"name": "a", "value": 1}, {"name": "a", "value": 2}], "already in use"),
    ],
)
def test_bad_input_is_refused(heat_mw, words):
    with pytest.raises(InputError, match=words):
        run(heat_mw)
