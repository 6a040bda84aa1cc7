"""Publishers without a real sample. Each layout is written from a known series, and read on a foreign site."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from heatshift.errors import InputError
from heatshift.series.grid import TimeGrid
from heatshift.series.options import SeriesOptions
from heatshift.series.reading import read_record
from heatshift.series.weather import load_weather

POWER = (
    "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates (month/day/year): 10/28/2023 through 10/30/2023 in {}\n"
    "Location: Latitude  52.2   Longitude 21.0\nT2M     MERRA-2 Temperature at 2 Meters (C)\n"
    "ALLSKY_SFC_SW_DWN     Irradiance (MJ/hr)\n-END HEADER-\n"
)
PLACES = (
    "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone\n"
    "0,52.5,13.4,38.0,3600,Europe/Berlin\n1,51.5,0.1,9.0,0,Europe/London\n\nlocation_id,time,temperature_2m (°C)"
)
ISO, DOTTED = "{t:%Y-%m-%d %H:%M}", "{t:%d.%m.%Y %H:%M}"

# The zone of its clock, its minutes, the heading, a row, the unit and the options.
# A row has the start t, the end e, the number n within the day, the clock's hour-ending h, and the value x.
LAYOUTS = {
    "zone after a range": (
        "Europe/Berlin", 60, "Area,MTU,Solar [MW]", f"DE,{DOTTED} - {{e:%d.%m.%Y %H:%M}} (CET/CEST),{{x}}", "MW", {}
    ),
    "zone in a legend": ("UTC", 60, "date:  -  Date and Time (utc)\n\ndate,temp", "{t:%d-%b-%Y %H:%M},{x}", "", {}),
    "NASA POWER in UTC": (
        "UTC", 60, POWER.format("UTC") + "YEAR,MO,DY,HR,T2M", "{t:%Y,%m,%d,%H},{x}", "C", {}
    ),
    "NASA POWER in solar time": (
        "Etc/GMT-1", 60, POWER.format("LST") + "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN", "{t:%Y,%m,%d,%H},{x}", "MJ/m2", {}
    ),
    "day of the year": ("Etc/GMT-1", 1440, POWER.format("LST") + "YEAR,DOY,T2M", "{t:%Y,%j},{x}", "C", {}),
    "MeteoSwiss": ("UTC", 60, "station_abbr;reference_timestamp;tre200h0", "BER;{e:%d.%m.%Y %H:%M};{x}", "degC", {}),
    "Météo-France": ("UTC", 60, "NUM_POSTE;NOM_USUEL;AAAAMMJJHH;T;QT", "7511;PARIS;{t:%Y%m%d%H};{x};1", "degC", {}),
    "KNMI by day": ("UTC", 1440, "# STN,YYYYMMDD,   TG", "  260,{t:%Y%m%d},{x}", "0.1 degC", {}),
    "FMI": ("Europe/Helsinki", 60, "Year,Month,Day,Time [Local time],T [°C]", "{t:%Y,%m,%d,%H:%M},{x}", "°C", {}),
    "OMIE": ("Europe/Madrid", 15, "MARGINALPDBC;", "{t:%Y;%m;%d};{n};1.5;{x};", "EUR/MWh", {"column": "Spain"}),
    "AEMO": (
        "Australia/Brisbane", 30, "REGION,SETTLEMENTDATE,RRP", "SA1,{e:%Y/%m/%d %H:%M:%S},{x}", "AUD/MWh", {}
    ),
    "ERCOT": (
        "America/Chicago", 15, "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointPrice",
        "{t:%m/%d/%Y},{h},{q},{x}", "USD/MWh", {},
    ),
    "IESO": ("Etc/GMT+5", 60, "Date,Hour,HOEP", "{t:%Y-%m-%d},{n},{x}", "CAD/MWh", {}),
    "a date of publication": (
        "UTC", 60, "Doba;Czas (UTC);RCE [zł/MWh];Data publikacji",
        "{t:%Y-%m-%d;%H:%M};{x};{t:%Y-%d-%m} 14:02", "zł/MWh", {}
    ),
    "quarter hours to midnight": (
        "Europe/Berlin", 15, "Zeit;Wert", "{e:%d.%m.%Y %H:%M};{x}", "", {"timezone": "Europe/Berlin"}
    ),
    "dotted clock": ("UTC", 60, "Dato;Tid;Varme [MW]", "{t:%d-%m-%Y;%H.%M.%S};{x}", "MW", {"timezone": "UTC"}),
    "own times": (
        "UTC", 60, "A Time;A Value;B Time;B Value", f"{{e:%d.%m.%Y %H:%M}};80;{DOTTED};{{x}}", "",
        {"timezone": "UTC", "column": "B Value"},
    ),
    "own unit": ("UTC", 60, "UTC;A;Einheit;B;Einheit", f"{ISO};8{{n}};°C;{{x}};kW", "kW", {"column": "B"}),
    "another's unit": ("UTC", 60, "UTC;A;Einheit;B", f"{ISO};8{{n}};kW;{{x}}", "", {"column": "B"}),
    "meter number": ("UTC", 60, "Måler;UTC;Mængde;Måleenhed", f"571313100000000000;{ISO};{{x}};KWH", "KWH", {}),
    "stacked units": (
        "UTC", 60, "UTC,tag,value,unit", f"{ISO},Q,{{x}},kW\n{ISO},T,80,°C", "kW", {"select": {"tag": "Q"}}
    ),
    "second place": (
        "UTC", 60, PLACES, f"0,{ISO},3.5\n1,{ISO},{{x}}", "°C", {"select": {"location_id": 1}}
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_value_lands_on_its_instant(write, name):
    zone, minutes, heading, row, unit, options = LAYOUTS[name]
    times = pd.date_range("2023-10-28", "2023-10-31", freq=f"{minutes}min", tz=zone)
    values = np.arange(len(times) - 1) % 89 + 0.5
    numbers = pd.Series(1, times).groupby(times.date).cumsum()
    rows = (
        row.format(t=t, e=e, x=x, n=n, h=t.hour + 1, q=t.minute // 15 + 1)
        for t, e, x, n in zip(times, times[1:], values, numbers, strict=False)
    )
    record = read_record([write(heading, *rows)], SeriesOptions(**options), site_zone="Asia/Tokyo")
    assert (record.start, record.step, record.unit) == (times[0].timestamp(), 60 * minutes, unit)
    assert record.values == approx(values)


def test_hour_2a_is_the_first_pass_of_the_repeated_hour(write):
    hours = [1, 2, "2A", *range(3, 25)]
    file = write("Data;Godzina;RCE", *(f"20231029;{hour};{place},5" for place, hour in enumerate(hours)))
    record = read_record([file], SeriesOptions())
    assert record.start == pd.Timestamp("2023-10-28 22:00Z").timestamp()
    assert record.values == approx(np.arange(25) + 0.5)


def test_a_sensor_that_is_unavailable_leaves_a_gap(write):
    states = [4, 3, "unavailable", "unknown", 5, 2]
    file = write("entity_id,state,last_changed", *(f"a,{x},2024-01-01T0{h}:00:00Z" for h, x in enumerate(states)))
    assert read_record([file], SeriesOptions()).values == approx([4, 3, np.nan, np.nan, 5, 2], nan_ok=True)


def test_a_currency_that_contradicts_the_heading_is_refused(write):
    file = write("UTC,Price [EUR/MWh],Currency", *(f"2019-01-01 0{hour}:00,200,PLN" for hour in range(5)))
    with pytest.raises(InputError, match="are in PLN"):
        read_record([file], SeriesOptions())
    assert read_record([file], SeriesOptions(unit="PLN/MWh")).unit == "PLN/MWh"


def test_nasa_power_as_weather(write):
    rows = (f"2023,10,28,{hour},{hour / 2},0.36" for hour in range(24))
    file = write(POWER.format("UTC") + "YEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN", *rows)
    weather = load_weather(file, TimeGrid(pd.Timestamp("2023-10-28 10:00Z"), 60, 2, "Europe/Warsaw"), SeriesOptions())
    assert (weather.latitude, weather.longitude) == (52.2, 21.0)
    assert weather.air_c == approx([5, 5.5])
    assert weather.global_w_m2 == approx([100, 100])
