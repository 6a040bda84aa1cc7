"""The models of rivers, heat pumps, tanks and PV against measurements, closed forms and a publication."""

import numpy as np
import pandas as pd
from scipy.stats import gamma

import heatshift
from validation.harness import DATA, SERIES, difference, example, table

RIVERS = {"mentue": "Mentue (lowland)", "rhone_sion": "Rhône at Sion (regulated)", "dischmabach": "Dischmabach (snow)"}
GLASGOW = DATA / "exports" / "pvgis_hourly_glasgow_2023.csv"
IDLE_SITE = {"demand": {"heat_mw": 1}, "units": {"heat": {"type": "heat_supply", "capacity_mw": 1}}}


def section() -> str:
    return "\n\n".join(["## Temperatures, tanks and sun", _rivers(), _table(), _trabert(), _tank(), _pv(), _clocks()])


def _rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(errors**2)))


def _pump_series(pump: dict, **scenario: dict) -> pd.DataFrame:
    units = {"pump": {"type": "heat_pump", "capacity_mw": 1, **pump}}
    return heatshift.run({"demand": {"heat_mw": 0}, "grid": {"price_per_mwh": 1}, "units": units, **scenario}).series


def _river_c(air_c: pd.Series, **river: dict) -> pd.Series:
    """Daily means, under the air's daily means."""
    pump = {"cop": 3, "source_c": {"model": "river", **river}}
    return _pump_series(pump, weather={"air_c": air_c})["pump.source_c"].resample("D").mean()


def _rivers() -> str:
    rows = []
    for name, title in RIVERS.items():
        days = pd.read_csv(SERIES / f"river_{name}_daily.csv", index_col="time", parse_dates=True)
        air_c, water_c, year = days.air_temp_c, days.water_temp_c, days.index.year
        predicted_c = pd.concat(
            _river_c(air_c[abs(year - out + 0.5) < 1], fit_to={"air_c": air_c, "water_c": water_c.mask(year == out)})[
                str(out) :
            ]
            for out in year.unique()
        )
        errors = (_rms(guess_c - water_c) for guess_c in (predicted_c, _river_c(air_c)))
        rows.append([title, f"{year[0]} to {year[-1]}", *(f"{error:.2f} K" for error in errors)])
    return f"""### River temperature

Each year is predicted by a fit to all other years. The target is 1.1 K RMS on daily means. The last column shows why
the default, which is fitted to all years of the Mentue, should not stand in for a river of another kind.

{table(["River", "Years", "Refitted, on left-out years", "Default"], rows)}"""


def _table() -> str:
    points = pd.read_csv(SERIES / "heatpump_wamak_tww220.csv")
    source_c, supply_c = points.source_inlet_temp_c.to_numpy(float), points.flow_temp_c.to_numpy(float)
    beyond = (source_c < 0) | (source_c > 40)
    splits = {
        "Each point in turn": np.eye(len(points), dtype=bool),
        "Sources between 0 and 40 °C, but for multiples of 10": [(source_c % 10 != 0) & ~beyond],
        "All points with a supply of 70 °C": [supply_c == 70],
        "Beyond the table: sources of -5 to -1 °C": [source_c < 0],
        "Beyond the table: sources of 41 to 45 °C": [source_c > 40],
    }

    def errors(out: np.ndarray) -> np.ndarray:
        """[point, COP and output] Each point that is left out is an hour. The rated point is one that is kept."""
        rated, hours = (
            points[~out].iloc[(~out).sum() // 2],
            pd.date_range("2025-01-01", periods=out.sum() + 1, freq="h"),
        )
        pump = {
            "capacity_mw": rated.heat_kw / 1000,
            "rated_at": {"source_c": rated.source_inlet_temp_c, "supply_c": rated.flow_temp_c},
            "cop": {"model": "table", "file": points[~out]},
            "source_c": source_c[out],
        }
        period, network = {"start": hours[0], "end": hours[-1]}, {"supply_c": supply_c[out], "return_c": 20}
        ours = _pump_series(pump, period=period, network=network)[["pump.cop", "pump.available_mw"]]
        return ours.to_numpy() * [1, 1000] / points[out][["cop", "heat_kw"]].to_numpy() - 1

    rows = [
        [name, *(f"{100 * _rms(own):.2f} %" for own in np.concatenate([errors(out) for out in split]).T)]
        for name, split in splits.items()
    ]
    return f"""### A manufacturer's table

The RMS error of the `table` model on points that were left out of the {len(points)} of the WAMAK TWW 220. The target
within the table is 1 %. Beyond it, the COP at the edge is scaled with the Carnot COP, the output never rises, and the
result has a warning.

{table(["Left out", "COP", "Maximum output"], rows)}"""


def _trabert() -> str:
    rated = {"cop": 2.8, "source_c": 4, "supply_c": 90, "return_c": 50}
    models = {
        "`two_stage_ammonia`, `lift_shift_k` 12.8": ({"model": "two_stage_ammonia", "lift_shift_k": 12.8}, 3.7),
        "`two_stage_ammonia`, `cop_shift` 0.37": ({"model": "two_stage_ammonia", "cop_shift": 0.37}, 3.4),
        "`lorenz`, fitted to the offer": ({"model": "lorenz", "rated": rated, "source_cooling_k": 2}, 3.3),
    }
    rows = []
    for name, (model, theirs) in models.items():
        scenario = heatshift.load(example("river"), set={"units.river.cop": model})
        result = heatshift.run(scenario)
        ours = result.summary["units"]["river"]["scop"]
        rows.append([name, theirs, f"{ours:.2f}", difference(ours, theirs)])
    cold = (result.series["river.source_c"] < 3).mean()
    return f"""### Seasonal COP of Trabert et al. (2021)

The `river` example under each COP model of the paper's section 3.3. The paper's weather, river, heating curve and
prices are not published. A reference year, the Mentue, a curve from the paper's text and a time-of-use tariff stand in
for them, so the hours of operation and their temperatures differ. The river is below 3 °C for {100 * cold:.0f} % of the
year (paper: 11 %). The paper's Lorenz COP has the supply temperature as its numerator, and ours the logarithmic mean.

{table(["Model", "Paper", "heatshift", "Difference"], rows)}"""


def _tank_run(hours: int, load_mw: float, **tank: object) -> pd.DataFrame:
    """A full tank of 1,000 m³ on a network at 90/50 °C, with nothing to charge it."""
    start = pd.Timestamp("2025-01-01")
    scenario = {
        "period": {"start": start, "end": start + pd.Timedelta(hours=hours)},
        "demand": {"heat_mw": load_mw},
        "network": {"supply_c": 90, "return_c": 50},
        "units": {"none": {"type": "heat_supply", "capacity_mw": 0}},
        "stores": {"tank": {"type": "multi_node", "volume_m3": 1000, "initial": 1, "ambient_c": 10, **tank}},
        "control": {"strategy": "merit_order"},
    }
    return heatshift.run(heatshift.load(scenario)).series


def _tank() -> str:
    mwh_per_k, area_m2 = heatshift.physics.stored_mwh(1000, 1, 0), 200 + 20 * np.sqrt(100 * np.pi)
    cooled_c = _tank_run(720, 0, nodes=1, height_m=10, u_w_m2k=2)["tank.node1_c"].to_numpy()
    cooling_k = np.abs(cooled_c - 10 - 80 * np.exp(-2e-6 * area_m2 * np.arange(1, 721) / mwh_per_k)).max()
    rows = []
    for nodes in (1, 5, 6, 12, 24, 48, 96, 200):
        series = _tank_run(48, 1, nodes=nodes, u_w_m2k=0, conductivity_w_mk=0)
        volumes = gamma.ppf(5 / 40, nodes)  # that have flowed when the top has lost 5 of its 40 K
        exact_c = 90 - 40 * gamma.cdf(volumes, np.arange(nodes, 0, -1))
        ours_c = series[[f"tank.node{node + 1}_c" for node in range(nodes)]].to_numpy()[-1]
        shares = series["tank.discharge_mw"].sum() / mwh_per_k / 40, (90 - exact_c.mean()) / 40
        rows.append([nodes, *(f"{100 * share:.2f} %" for share in shares), f"{np.abs(ours_c - exact_c).max():.0e} K"])
    return f"""### The multi-node tank

A mixed tank that cools for 30 days stays within {cooling_k:.0e} K of the exponential.

A full tank without losses is discharged at 90/50 °C until its top is 5 K too cold. Tanks in series give the share of
its nominal heat, and each node's last temperature, in closed form. The share converges on the 100 % of `two_layer`;
what is missing falls about as the square root of the node count.

{table(["Nodes", "Discharged", "Closed form", "Largest difference of a node"], rows)}"""


def _with_pv(units: dict) -> dict:
    return IDLE_SITE | {"grid": {"price_per_mwh": 1}, "units": IDLE_SITE["units"] | units}


def _pv() -> str:
    theirs = pd.read_csv(GLASGOW, skiprows=10, nrows=8760)["P"].to_numpy() / 4000
    ours = (
        heatshift.run(_with_pv({"pv": {"type": "pv", "capacity_mw": 1}}) | {"weather": {"file": GLASGOW}})
        .series["pv.electricity_mw"]
        .abs()
        .to_numpy()
    )
    hourly = f"{100 * _rms(ours - theirs):.1f} % of peak"
    row = [f"{theirs.sum():.0f}", f"{ours.sum():.0f}", difference(ours.sum(), theirs.sum()), hourly]
    return f"""### PV against PVGIS

Glasgow in 2023, from the irradiance that PVGIS gives in the plane, with every key of `pv` at its default. The target is
5 %. Both use Huld's model of the modules, so this checks the reading of the file, reflection, temperature and inverter,
and not that model. The default losses and inverter take about as much as PVGIS's 14 %.

{table(["PVGIS (kWh/kWp)", "heatshift", "Difference", "Hourly RMS"], [row])}"""


def weather_formats() -> dict[str, dict]:
    """Scenario keys for a file of each format."""
    year = {"start": "2023-01-02", "end": "2023-12-31"}
    spring = {"start": "2023-01-02", "end": "2023-04-01"}
    exports = DATA / "exports"
    return {
        "Reference year, Potsdam": {"weather": {"reference_year": "potsdam"}, "period": year},
        "Reference year, Essen": {"weather": {"reference_year": "essen"}, "period": year},
        "EPW, Aachen": {"weather": {"file": exports / "epw_aachen_tmyx_jan_apr.epw"}, "period": spring},
        "DWD test reference year 2015, Aachen": {
            "weather": {"file": exports / "dwd_try2015_aachen_jan_apr.dat"},
            "site": {"latitude": 50.79, "longitude": 6.05},
            "period": spring,
        },
        "PVGIS typical year": {"weather": {"file": exports / "pvgis_tmy_45N_8E.csv"}, "period": year},
        "PVGIS hourly, Glasgow": {"weather": {"file": GLASGOW}},
        "Renewables.ninja, Copenhagen": {"weather": {"file": exports / "ninja_weather_copenhagen_2014.csv"}},
        "MIDAS, Bracknell": {
            "weather": {
                "global_w_m2": {"file": exports / "midas_radiation_bracknell_1991.csv", "column": "glbl_irad_amt"},
                "air_c": 10,
            },
            "site": {"latitude": 51.39, "longitude": -0.78},
        },
    }


def _east_against_west(weather: dict) -> str:
    roofs = {
        side: {"type": "pv", "capacity_mw": 1, "tilt": 45, "azimuth": azimuth}
        for side, azimuth in (("east", 90), ("west", 270))
    }
    units = heatshift.run(_with_pv(roofs) | weather).summary["units"]
    return difference(*(units[side]["electricity_mwh"] for side in roofs))


def _clocks() -> str:
    formats = weather_formats()
    right = formats["PVGIS typical year"]
    light = heatshift.run(IDLE_SITE | right).series["weather.global_w_m2"]
    late = {"air_c": 10, "global_w_m2": light.shift(fill_value=0)}
    formats["For scale: PVGIS typical year, an hour late"] = right | {
        "weather": late,
        "site": {"latitude": 45, "longitude": 8},
    }
    rows = [[name, _east_against_west(weather)] for name, weather in formats.items()]
    return f"""### Irradiance and the sun's position

The yield of PV on an east roof against that on a west roof, both at 45°. Where the light keeps time with the sun they
are nearly equal. Cool mornings, and clouds that prefer the morning or the afternoon, account for some per cent. A stamp
taken for the wrong end of its hour would show as in the last row.

{table(["Weather", "East against west"], rows)}"""
