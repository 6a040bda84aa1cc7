"""The schedule of buildings, diversity and losses over a whole scheme, and the design peak."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import heatshift
from heatshift.demand.uses import HOMES, benchmarks
from heatshift.errors import InputError
from heatshift.inputs.demand.schedule import buildings_from
from heatshift.scenario.buildings import HOME_USES, USES
from tests.inputs.test_demand import AIR_C, HOURS, METER_MW, YEAR, load, run

# A climate of exactly the 2,021 degree days for which CIBSE TM46 states its benchmarks.
STANDARD = {"air_c": 15.5 - 2021 / 365}
BOILER = {"gas": {"type": "boiler", "capacity_mw": 6, "count": 3, "efficiency": 1, "fuel_price_per_mwh": 60}}
FLATS = {"type": "mid_floor_flat", "age": "post_2007"}
SCHOOL = {"use": "school", "floor_area_m2": 6000}


def schedule(*rows, **keys):
    return {"model": "buildings", "buildings": list(rows), **keys}


def flats(count, **keys):
    return {"model": "residential", "dwellings": FLATS | {"count": count}, **keys}


def plant(heat_mw, **keys):
    setting = {"site": {"latitude": 52}, "period": YEAR, "weather": {"air_c": AIR_C}, "units": BOILER}
    return heatshift.run(setting | {"demand": {"heat_mw": heat_mw}, "control": {"strategy": "merit_order"}} | keys)


def design(heat_mw, air_c=-10, **keys):
    return plant(heat_mw, security={"design_peak_mw": "model", "design_air_c": air_c}, **keys).summary["security"]


def test_every_use_has_its_figures():
    assert (tuple(HOMES), (*HOMES, *benchmarks())) == (HOME_USES, USES)


@pytest.mark.parametrize(
    ("use", "fuel_kwh_m2"), [("office", 120), ("school", 150), ("dry_sports", 330), ("pool", 1130), ("hospital", 420)]
)
def test_a_benchmark_is_its_fuel_times_a_boilers_efficiency(use, fuel_kwh_m2):
    heat = load(schedule({"use": use, "floor_area_m2": 1000}, boiler_efficiency=0.8), weather=STANDARD)
    assert heat.sum() == approx(0.8 * fuel_kwh_m2)


def test_existing_homes_have_the_typical_gas_use():
    homes = schedule({"use": "house", "dwellings": 100}, {"use": "flat", "dwellings": 10}, loss_w_per_dwelling=0)
    assert load(homes, weather=STANDARD).sum() == approx(0.85 * (1200 + 80))


def test_twice_the_degree_days_double_the_space_heat_alone():
    heat = load(schedule({"use": "office", "floor_area_m2": 1000}), weather={"air_c": 15.5 - 2 * 2021 / 365})
    assert heat.sum() == approx(0.85 * (2 * 108 + 12))


def test_known_heat_is_met_and_a_month_gets_its_part():
    rows = schedule(
        SCHOOL | {"kwh_per_m2": 50},
        {"use": "pool", "annual_mwh": 700},
        {"use": "New-build flats", "dwellings": 100, "annual_mwh": 250},
    )
    year = load(rows)
    assert year.sum() == approx(300 + 700 + 250)
    march = load(rows, {"start": "2023-03-01", "end": "2023-04-01", "step_minutes": 30})
    assert march.sum() / 2 == approx(year["2023-03"].sum())


def test_heat_in_the_wrong_unit_is_doubted():
    assert "Check the unit" in " ".join(run(schedule(SCHOOL | {"annual_mwh": 700_000})).summary["warnings"])
    assert run(schedule(SCHOOL | {"annual_mwh": 700})).summary["warnings"] == []


def test_a_school_is_set_back_in_its_holidays():
    heat = load(schedule(SCHOOL, school_holidays=[["12-20", "01-10"]]), weather=STANDARD)
    assert heat["2023-01-10"].max() == approx(heat["2023-12-20"].min())
    assert heat["2023-01-11"].max() > 2.5 * heat["2023-01-10"].max()


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.integers(1, 400), min_size=2, max_size=4))
def test_any_split_of_a_scheme_gives_the_same_load(counts):
    def homes(count):
        return {"use": "new_house", "dwellings": count}

    whole = load([flats(sum(counts)), schedule(homes(sum(counts)), SCHOOL)])
    share = SCHOOL | {"floor_area_m2": 6000 / len(counts)}
    parts = [*map(flats, counts), *(schedule(homes(count), share) for count in counts)]
    assert load(parts).to_numpy() == approx(whole.to_numpy())


def test_only_connected_dwellings_diversify_the_load():
    later = [flats(50), flats(500, from_year=2024)]
    assert load(later).to_numpy() == approx(load(flats(50)).to_numpy())
    winter = {"start": "2023-12-25", "end": "2024-01-08"}, {"air_c": 0}
    assert load(later, *winter)["2023"].to_numpy() == approx(load(flats(50), *winter)["2023"].to_numpy())
    assert load(later, *winter)["2024"].to_numpy() == approx(load(flats(550), *winter)["2024"].to_numpy())
    assert load(flats(550, diversity_dwellings=50)).to_numpy() == approx(11 * load(flats(50)).to_numpy())


def test_a_note_counts_the_rows_of_other_years():
    warnings = run(schedule(SCHOOL, SCHOOL | {"from_year": 2030})).summary["warnings"]
    assert any("leaves out 1 of the list's rows" in warning for warning in warnings)


def test_rows_connect_in_their_years():
    pool = {"use": "pool", "annual_mwh": 700, "from_year": 2027, "until_year": 2029}
    summary = run(schedule(SCHOOL | {"annual_mwh": 600}, pool, offset=0.01)).summary
    assert summary["heat"]["demand_mwh"] == approx(687.6)
    assert {year: own["heat_mwh"] for year, own in summary["years"].items()} == approx({"2027": 1387.6, "2030": 687.6})
    assert [row["annual_mwh"] for row in summary["buildings"]] == [600, 700]


def test_pipes_and_risers_are_losses_and_not_heat_delivered():
    # 1 km at 0.544 W/mK, 55 °C against 5 °C, is 27.2 kW; 200 dwellings at 100 W are 20 kW.
    pipes = {"length_m": 1000, "diameter_mm": 100, "insulation_mm": 50, "conductivity_w_mk": 0.03}
    scheme = flats(200, annual_mwh=600, pipes=pipes, loss_w_per_dwelling=100, factor=2)
    heat = plant([scheme, 0.1], weather={"air_c": 5}).summary["heat"]
    assert heat["delivered_mwh"] == approx(1200 + 876)
    assert heat["network_loss_mwh"] == approx(2 * 0.0472 * 8760, rel=1e-3)
    assert heat["produced_mwh"] == approx(heat["delivered_mwh"] + heat["network_loss_mwh"])


def test_a_schedule_is_read_as_people_write_it(tmp_path):
    (file := tmp_path / "buildings.csv").write_text(
        "Phase one\n\nBuilding;Use;GIA (m²);Homes;Heat (kWh/a);Year of connection;Owner\n"
        "Block A;New-build flats;;110;;2020;Trust\nAcademy;School;6000,5;-;700000;;Council\nTotal;;6000,5;110;;;\n",
        encoding="utf-8",
    )
    rows = [{"use": "new_flat", "dwellings": 110}, {"use": "school", "annual_mwh": 700}]
    result = run({"model": "buildings", "file": file})
    assert result.series["demand.heat_mw"].to_numpy() == approx(load(schedule(*rows)).to_numpy())
    assert [row["name"] for row in result.summary["buildings"]] == ["Block A", "Academy"]
    assert "taken for a sum" in " ".join(result.summary["warnings"])


def test_the_reader_takes_any_table_with_named_columns():
    class Frame:
        source, names, rows = "the table", ("use", "area_ft2"), (1,)
        cells = pd.DataFrame({"use": ["office"], "area_ft2": [10_000]})

        def text(self, name):
            return self.cells[name].astype(str).tolist()

        def numbers(self, name, blanks):
            return self.cells[name].to_numpy(float)

    assert buildings_from(Frame())[0].floor_area_m2 == approx(929.03, abs=0.01)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("use,floor_area_m2\noffice,5\nscool,6000", r"(?s)line 3.*Did you mean school"),
        ("use,floor_area_m2\noffice,5\nflat,6000", r"(?s)line 3.*Give dwellings"),
        ("use,floor_area_m2,dwellings\nflat,62,110", "all of the row's dwellings"),
        ("use,floor_area_m2,from_year\noffice,600,27", "a year such as"),
        ("use,floor_area_m2,annual_mwh\noffice,600,n/a\npool,5,5", "'n/a'"),
        ("use,floor_area_m2,gas_kwh\noffice,600,5", "ignore_columns"),
        ("use,annual_kwh,annual_mwh\noffice,600,5", "both give annual_mwh"),
        ("name,floor_area_m2\nA,600", "no column use"),
    ],
)
def test_a_bad_schedule_is_refused_with_its_line(tmp_path, text, words):
    (file := tmp_path / "buildings.csv").write_text(text + "\n", encoding="utf-8")
    with pytest.raises(InputError, match=words):
        run({"model": "buildings", "file": file})


def test_the_design_peak_of_degree_hours_on_paper():
    # 800 MWh in 4,380 hours at 10 K below the base, and so 25 K below it at design; then 0.5 MW, and a tenth as loss.
    weather = {"air_c": pd.Series(np.repeat([5.0, 20.0], 4380), HOURS)}
    network = {"loss_mw": {"model": "share_of_load", "share": 0.1}}
    security = design([{"model": "degree_hours", "annual_mwh": 1000}, 0.5], weather=weather, network=network)
    assert security["design_peak_mw"] == approx(1.1 * (2.5 * 800 / 4380 + 200 / 8760 + 0.5))


def test_hot_water_is_diversified_over_all_dwellings():
    stock = {"model": "stock", "dwellings": 100, "samples": 8}
    parts = [flats(250), schedule({"use": "flat", "dwellings": 350}, loss_w_per_dwelling=100), stock]
    figures = design(parts, air_c=30)["design_load"]
    assert figures == approx({"heating_mw": 0, "hot_water_mw": 1.348, "loss_mw": 0.035, "dwellings": 700})  # DS 439


@pytest.mark.parametrize(
    "model",
    [
        {"model": "town", "annual_mwh": 9000},
        {"model": "bdew", "scale_to_mwh": 9000},
        {"model": "fitted", "heat_mw": METER_MW, "air_c": AIR_C},
        {"model": "stock", "non_domestic_m2": {"office": 5000}, "samples": 40, "heating": "continuous"},
        schedule(SCHOOL, {"use": "hospital", "annual_mwh": 900}),
    ],
    ids=lambda model: model["model"],
)
def test_the_design_peak_is_the_load_that_a_long_frost_brings(model):
    frost = {"air_c": AIR_C.mask(HOURS.month == 1, -10), "global_w_m2": 0, "wind_m_s": 4}
    result = plant(model, weather=frost, security={"design_peak_mw": "model", "design_air_c": -10})
    peak_mw = result.series["demand.heat_mw"]["2023-01-16":"2023-01-22"].max()
    assert result.summary["security"]["design_peak_mw"] == approx(peak_mw, rel=1e-3)


@pytest.mark.parametrize(
    "keys",
    [
        {"demand": {"heat_mw": 10}, "security": {"design_peak_mw": {"value": 12, "by_year": {2024: 1, 2026: 1.5}}}},
        {
            "demand": {"heat_mw": [12, {"value": 3, "from_year": 2025}]},
            "security": {"design_peak_mw": "model", "design_air_c": -10},
        },
    ],
)
def test_a_design_peak_that_outgrows_the_plant_warns_in_that_year(keys):
    result = plant(0, economics={"years": 3, "start_year": 2023}, **keys)
    assert result.summary["security"]["margin_mw"] == 0
    assert any(each.startswith("In 2025: Supply is not secure") and "15" in each for each in result.summary["warnings"])


def test_a_modelled_design_peak_needs_its_temperature():
    with pytest.raises(InputError, match="Give design_air_c"):
        plant(1, security={"design_peak_mw": "model"})
