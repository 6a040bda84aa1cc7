"""The demand models against measured networks and published figures."""

import numpy as np
import pandas as pd

import heatshift
from tools import fit_town
from validation.harness import SERIES, difference, table

FLENSBURG = SERIES / "flensburg_heat_2014_2019.csv"
THESIS_MWH, THESIS_KW = 362e6 / 27e6, 172e6 / 27e6  # 2010, Table 2.8, over 27 million dwellings
# The nPro planning tool's yearly heat in kWh/m² and heat load in W/m², for existing buildings in Berlin.
NPRO = {"office": (125, 89), "retail": (95, 56), "restaurant": (170, 97), "hotel": (150, 100), "cultural": (115, 61),
        "pool": (175, 80), "dry_sports": (140, 64), "school": (120, 109), "hospital": (165, 92)}  # fmt: skip
# The nearest of BDEW's profiles, and the share of TM46's benchmark that it moves with the degree days where not 55 %.
BDEW = {"office": "gko", "retail": "gha", "restaurant": "gga", "hotel": "gbh", "cultural": "gko", "pool": "gbh",
        "dry_sports": "gbd", "school": "gko", "university": "gko", "clinic": "gko", "hospital": "gbh",
        "care_home": "gbh", "flat": "mfh", "house": "efh", "new_flat": "mfh", "new_house": "efh"}  # fmt: skip
WEATHER_SHARES = {"restaurant": 0.3, "hotel": 0.45}
# CIBSE TM46 (2008), Table 1: fuel in kWh/m² at 2,021 degree days below 15.5 °C. And Ofgem's typical gas use in kWh.
TM46 = {"office": 120, "retail": 170, "restaurant": 370, "hotel": 330, "cultural": 200, "pool": 1130, "dry_sports": 330,
        "school": 150, "university": 240, "clinic": 200, "hospital": 420, "care_home": 420}  # fmt: skip
HOME_GAS_KWH = {"flat": 8000, "house": 12_000}
BOILER_EFFICIENCY = 0.85


def section() -> str:
    return "\n\n".join(["## Heat demand", _towns(), _flensburg(), _uses(), _national(), _check_values()])


def _load_mw(heat_mw: dict, **scenario: dict) -> np.ndarray:
    result = heatshift.run_demand({"demand": {"heat_mw": heat_mw}, **scenario})
    return result.series["demand.heat_mw"].to_numpy()


def _towns() -> str:
    networks, rows, peaks, hourly = fit_town.towns(), [], [], []
    everything = fit_town.fit(networks.values())
    for name, network in networks.items():
        weights = fit_town.fit(other for other in networks.values() if other is not network)
        left_out, within = (fit_town.yearly_errors(network, own) for own in (weights, everything))
        peaks, hourly = peaks + [year.peak for year in left_out], hourly + [year.cv_rmse for year in left_out]
        first = network.hours.local[0].year
        rows += [[f"{name}, {first + at}", *_cells(own), *_cells(within[at])] for at, own in enumerate(left_out)]
    campus = fit_town.measured("trondheim_campus_2017_2018.csv", "NO")
    (missed,) = fit_town.yearly_errors(campus, everything)
    rows.append(["Trondheim's campus, 2017", *_cells(missed), "", ""])
    header = ["Network, twelve months from", "Left out: CV(RMSE)", "Peak", "In the fit: CV(RMSE)", "Peak"]
    close, on_peak = sum(each <= 0.16 for each in hourly), sum(abs(each) <= 0.05 for each in peaks)
    return f"""### `town` on networks left out of its fit

Each town is predicted by a fit to the other two, from its air temperature and its year's total. The model as shipped
is fitted to all three; the campus is in no fit. The targets are an hourly CV(RMSE) of at most 16 % and the peak within
5 %.

{table(header, rows)}

For the towns, the hourly target is met in {close} of {len(hourly)} years, and **the peak target in only {on_peak}**:
the peak lies between {100 * min(peaks):+.1f} and {100 * max(peaks):+.1f} %. Expect more elsewhere.
The three towns lie within 120 km of each other, Sønderborg
takes Flensburg's air temperature, and the model's terms were chosen with all three in view. The campus has a colder
climate (4.6 °C), almost no summer load and ventilation that follows office hours; `town` does not hold for it."""


def _cells(error) -> list[str]:
    return [f"{100 * error.cv_rmse:.1f} %", f"{100 * error.peak:+.1f} %"]


def _uses() -> str:
    setting = {
        "site": {"timezone": "Europe/London", "holidays": "GB-ENG"},
        "period": {"start": "2015-01-01", "end": "2016-01-01"},
        "weather": {"air_c": {"file": SERIES / "gb_air_temp_2011_2016.csv", "fill_gaps_hours": 25, "offset": -1}},
    }
    berlin = {"period": setting["period"], "weather": {"reference_year": "potsdam"}, "security": {"design_air_c": -12}}
    rows = []
    for use, profile in BDEW.items():
        size = {"floor_area_m2": 1000} if use in TM46 else {"dwellings": 1000}
        parts = [{"name": "ours", "model": "buildings", "buildings": {"use": use, **size}}]
        parts.append({"name": "bdew", "model": "bdew", "building_type": profile, "annual_mwh": 1})
        series = heatshift.run_demand({"demand": {"heat_mw": parts}, **setting}).series
        ours, theirs = series["ours.heat_mw"], series["bdew.heat_mw"]
        degree_days = 365 * (15.5 - series["weather.air_c"]).clip(lower=0).mean()
        published = HOME_GAS_KWH.get(use)
        if use in TM46:
            published = TM46[use] * (1 + WEATHER_SHARES.get(use, 0.55) * (degree_days / 2021 - 1))
        hours = f"{1000 * NPRO[use][0] / NPRO[use][1]:,.0f}" if use in NPRO else "-"
        cold = heatshift.run_demand({"demand": {"heat_mw": parts[0]}, **berlin}).summary
        at_design = f"{cold['heat']['demand_mwh'] / cold['design']['peak_mw']:,.0f} ({hours})"
        seasons = [
            "{:.0f} ({:.0f})".format(
                *(100 * own[own.index.month.isin(months)].sum() / own.sum() for own in (ours, theirs))
            )
            for months in ((12, 1, 2), (6, 7, 8))
        ]
        heat = f"{ours.sum():,.0f} ({f'{BOILER_EFFICIENCY * published:,.0f}' if published else '-'})"
        rows.append([f"`{use}`", heat, f"{ours.sum() / ours.max():,.0f}", at_design, *seasons, f"`{profile}`"])
    header = ["Use", "kWh a year", "Full-load hours", "The same at design, Berlin"]
    header += ["December to February, %", "June to August, %", "BDEW's profile"]
    return f"""### The uses of `buildings`

Britain's hourly air temperature of 2015, lowered by 1 K to that of Central England ({degree_days:,.0f} degree days).
Heat is per m², or per dwelling among a thousand. Published figures are in brackets; a dash is one that we did not find.

{table(header, rows)}

- **Yearly heat** is set beside CIBSE TM46's fuel after its own weather adjustment, or Ofgem's typical gas use, times
  0.85. The model starts from the same benchmarks, so this checks little. New homes rest on assumed fabric alone.
- **Full-load hours at design** are the yearly heat in Potsdam's reference year over the design peak at -12 °C. They are
  set beside the yearly heat over the heat load that the nPro planning tool publishes for existing buildings in Berlin
  (npro.energy, "Heat load and heat demand of buildings"). **Ours are higher where much of the heat is hot water**, as
  in restaurants, hotels and hospitals, whose short draws we spread over their opening hours. Their peak may be too low.
- **Seasons** are set beside the nearest BDEW gas profile in the same weather. BDEW has none for pools or hospitals.

No use has been compared with a metered building."""


def _flensburg() -> str:
    setting = {
        "site": {"timezone": "Europe/Berlin", "latitude": 54.8, "longitude": 9.4, "holidays": "DE-SH"},
        "period": {"start": "2016-01-01", "end": "2017-01-01"},
        "weather": {"air_c": {"file": FLENSBURG, "column": "air_temp_c", "fill_gaps_hours": 12}},
    }
    measured = pd.read_csv(FLENSBURG, index_col=0).heat_mw["2015-12-31T23":].to_numpy()[:8784]
    size = {"annual_mwh": float(np.nanmean(measured) * 8784)}
    town = {"model": "stock", "dwellings": 1000, **size}
    scheme = [{"type": "semi_detached", "age": "pre_1983", "count": 1000}]
    meter = {"file": FLENSBURG, "column": "heat_mw"}
    flatter = {"lag_hours": 12, "hot_water_share": 0.35}
    models = {
        "`fitted` on 2014 and 2015": {"model": "fitted", "heat_mw": meter, "end": "2016-01-01"},
        "`town`, whose fit includes this year": {"model": "town", **size},
        "`degree_hours`": {"model": "degree_hours", **size},
        "`degree_hours`, `lag_hours: 12`, `hot_water_share: 0.35`": {"model": "degree_hours", **flatter, **size},
        "`bdew`, blocks of flats": {"model": "bdew", **size},
        "`bdew`, houses": {"model": "bdew", "building_type": "efh", **size},
        "`residential`, older semi-detached houses": {"model": "residential", "dwellings": scheme, **size},
        "`stock`, default mix of dwellings": town,
        "`stock`, `sunlit_share: 0.3`": town | {"sunlit_share": 0.3},
    }  # fmt: skip
    rows = []
    for name, model in models.items():
        load = _load_mw(model, **setting)
        error = fit_town.errors(load, measured)
        daily = fit_town.errors(load.reshape(-1, 24).mean(axis=1), np.nanmean(measured.reshape(-1, 24), axis=1))
        total = "given" if "annual_mwh" in model else f"{100 * error.total:+.1f} %"
        rows.append(
            [name, f"{100 * error.cv_rmse:.1f} %", f"{100 * daily.cv_rmse:.1f} %", total, f"{100 * error.peak:+.1f} %"]
        )
    return f"""### Which model to choose: Flensburg in 2016

The heat that Flensburg's network sent out ({size["annual_mwh"] / 1000:,.0f} GWh, peak {np.nanmax(measured):.0f} MW;
Stadtwerke Flensburg) against each model under the measured air temperature. `fitted` saw only the two years before; its
targets are an hourly CV(RMSE) of at most 10 % and a total within 2 %. The others are scaled to the measured total. Rows
that name a setting show its effect, and were chosen with this network in view.

{table(["Model", "Hourly CV(RMSE)", "Daily CV(RMSE)", "Yearly total", "Peak"], rows)}

The meter includes the network's loss, which is nearly steady and flattens the load; only `fitted` and `town` have it.
`stock` and `residential` describe British dwellings that are heated on and off, and Flensburg's buildings are heated
around the clock. Flensburg has no irradiance or wind record here, so `stock` ran under an average sky and 4 m/s. Its
largest error comes from the thesis's solar gain, which turns all glazing to the noon sun and so empties the middle of
the day and the summer."""


def _national() -> str:
    daily = pd.read_csv(
        SERIES / "gb_central_england_temp_daily_2010_2016.csv", index_col=0, parse_dates=True
    ).air_temp_c
    hours = pd.date_range("2010-01-01", periods=8760, freq="h", tz="UTC")
    setting = {
        "site": {"timezone": "Europe/London", "latitude": 52.5, "longitude": -1.5},
        "weather": {"air_c": pd.Series(daily.to_numpy()[:365].repeat(24), hours)},
    }
    cases = {
        "Defaults": {},
        "`firing_share: 1`": {"firing_share": 1},
        "`firing_share: 0.35`": {"firing_share": 0.35},
        "`sunlit_share: 0.3`": {"sunlit_share": 0.3},
        "`heater_efficiency: 0.85`": {"heater_efficiency": 0.85},
        "`heating: continuous`, heaters sized at -5 °C": {
            "heating": "continuous",
            "heater_sizing": {"design_air_c": -5},
        },
    }
    rows = [["Siddiqui (2022), Table 2.8", f"{THESIS_MWH:.1f}", "", f"{THESIS_KW:.1f}", ""]]
    for name, options in cases.items():
        kw = _load_mw({"model": "stock", "dwellings": 1000, **options}, **setting)  # MW of 1,000 is kW of one
        mwh, peak = kw.sum() / 1000, kw.max()
        rows.append([name, f"{mwh:.1f}", difference(mwh, THESIS_MWH), f"{peak:.1f}", difference(peak, THESIS_KW)])
    return f"""### A British dwelling in 2010

The thesis gives 362 TWh and a peak of 172 GW for Britain's dwellings, taken here as 27 million. Ours is
uncalibrated, with stand-ins: Central England's daily mean temperature for eleven hourly stations, an average sky,
and assumed archetype shares and occupancy, which the thesis gives only as figures.

{table(["Per dwelling", "MWh a year", "Difference", "Peak (kW)", "Difference"], rows)}

This is no independent confirmation, because both figures hang on something that the thesis leaves open: the scale
of its normalised occupancy profile. A building that is heated after a pause runs its boiler at full power, so the
peak follows the share of dwellings heated in the same hour. If the profile reaches 1 (`firing_share: 1`), the load
has far fewer full-load hours than any measured network. The default of 0.5 and the profile's gentle morning rise
are assumptions made after seeing that, and err toward a high peak; the thesis's own figures suggest a lower value.
The thesis also calibrates each zone to its gas meters, and its stations are not all cold at once. Its "power input
efficiency" of 85 % may mean that a boiler gives that share of its rating, which is `heater_efficiency: 0.85`.

The yearly figure is near the thesis's only with its solar gain. That gain is several times what windows on four
sides receive, and offsets heat losses in Table B-1 that count a two-storey house's whole floor area as ground and
as roof."""


def _check_values() -> str:
    peaks = {1: 37.59, 100: 324.6, 700: 1348.0}
    zones = pd.DataFrame({"zone": [f"{count} dwellings" for count in peaks], "detached": list(peaks)})
    stock = heatshift.run_stock({"zones": zones, "weather": {"reference_year": "potsdam"}, "sensitivity": False})
    ours = 1000 * stock.zones.set_index("zone")["hot_water_design_peak_mw"]
    rows = [[count, kw, f"{ours[f'{count} dwellings']:.2f}"] for count, kw in peaks.items()]
    header = ["Dwellings", "Siddiqui (2022), eq. 2.10 (kW)", "Ours"]
    return "### The design peak of hot water\n\n" + table(header, rows)
