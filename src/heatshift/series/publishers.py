"""What some publishers' files leave unsaid. Each is recognised by its content, and read by the general stages."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from heatshift.series.cells import clean


@dataclass(frozen=True)
class Publisher:
    """Patterns are regular expressions: `marker` is searched around the table, and the others go to `is_named`."""

    name: str = ""
    marker: str = ""
    headings: tuple[str, ...] = ()
    """Patterns for columns that one row above the table has, in any order."""
    timezone: str = ""
    """The zone, if the stamps' heading gives none or is not to be believed."""
    stated: bool = False
    """The file or its format says so, and no warning is due."""
    offset: tuple[str, int] | None = None
    """A pattern for the file's offset from UTC, and the seconds in its unit."""
    offset_under: tuple[str, int] | None = None
    """The same for an offset that stands under a heading of its own."""
    offset_step: int = 1
    """The seconds to which that offset is rounded."""
    names: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    meant: Mapping[str, str] = field(default_factory=dict)
    """The units that it writes wrongly, each with the right one."""
    missing: Mapping[str, float] = field(default_factory=dict)
    """The number that means no value."""
    ending: str = ""
    """The columns whose stamps end their intervals."""
    instants: str = ""
    """The columns that are read at the moment at which their numbered hour ends."""
    earlier_offset: tuple[str, int] | None = None
    """A date, and the seconds by which the stamps before it are ahead of `timezone`."""
    held: str = ""
    """The columns from which a row is left out where it repeats the one before."""
    void: Mapping[str, str] = field(default_factory=dict)
    """The columns in which 0 means no value, each with the column that is then 0 too."""
    legend: Mapping[str, str] = field(default_factory=dict)
    """What a user who must choose between series needs to know, by a pattern for one of their names."""
    auxiliary: str = ""
    """The columns that hold codes and not measurements."""
    select: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    day_first: bool | None = None
    typical: bool = False

    def legend_of(self, names: Iterable[str]) -> str:
        """What it says of series with these names, to follow a sentence."""
        said = next(filter(None, (declared_for_column(self.legend, name) for name in names)), None)
        return f" {said}" if said else ""


_EPW_COLUMNS = (
    "year month day hour minute_code sources dry_bulb dew_point relative_humidity pressure extraterrestrial_horizontal "
    "extraterrestrial_normal infrared global_horizontal direct_normal diffuse_horizontal global_illuminance "
    "direct_illuminance diffuse_illuminance zenith_luminance wind_direction wind_speed sky_cover opaque_sky_cover"
)
_EPW: dict[str, Any] = {
    "names": tuple(_EPW_COLUMNS.split()),
    "units": {
        "dry_bulb|dew_point": "degC",
        ".*_(horizontal|normal)|infrared": "W/m2",
        "wind_speed": "m/s",
        "relative_humidity": "%",
    },
    "missing": {"dry_bulb|dew_point": 99.9, ".*_(horizontal|normal)|infrared": 9999, "wind_.*|relative_humidity": 999},
    "auxiliary": "minute_code|",
    "decimal": ".",
    "typical": True,
    "stated": True,
}
_DWD_UNITS = {
    r"TT_TU|TT|TT_10|TT_TER|TMK|TXK|TNK|TD|TD_10|TM5_10|V_TE\d+": "degC",
    "RF_TU|RF_10|UPM": "%",
    "F|FF|FF_10|FM": "m/s",
    "(FG|FD|ATMO)_(LBERG|STRAHL)|(GS|DS|LS)_10": "J/cm2",
}
_DWD: dict[str, Any] = {
    "timezone": "UTC",
    "units": _DWD_UNITS,
    "missing": {".*": -999},
    "ending": r"\w+_LBERG|(GS|DS|LS|SD|FF)_10",
    "decimal": ".",
}
_ENTSOE: dict[str, Any] = {
    "held": r"(?i).*(price|sequence).*",
    "legend": {
        r".*Sequence.*": "Sequence 1 is the coupled day-ahead auction (SDAC), which is the usual spot price. "
        "Sequence 2 is the separate auction of EXAA."
    },
}
_STATION_LINE = r"(?m)^\d+,.*?,\w*,([-+]?\d\d?(?:\.\d+)?),-?\d+\.\d+,-?\d+\.\d+,"
_NESO_COLUMNS = r"ND|TSD|\w+_(DEMAND|GENERATION|FLOW|CAPACITY)"
_RESERVE_PRICE = r"(\w+_)?((Up|Down)Price(Xtra)?|PriceTotal)|FCR_N_Price"
_POWER: dict[str, Any] = {"stated": True, "decimal": ".", "missing": {".*": -999}, "meant": {"MJ/hr": "MJ/m2"}}

PUBLISHERS = (
    # PVGIS writes the hours of its CSV files, which are UTC, into EPW files that name the local zone.
    Publisher(
        "EPW from PVGIS",
        r"(?sm)^LOCATION,(unknown,-,unknown,ECMWF/ERA|.*Irradiance Time Offset)",
        timezone="UTC",
        **_EPW,
    ),
    Publisher(
        "EPW",
        r"(?sm)^LOCATION,.*DATA PERIODS",
        offset=(r"(?m)^LOCATION(?:,[^,\n]*){7}, *([-+]?\d\d?(?:\.\d+)?)", 3600),
        **_EPW,
    ),
    Publisher(
        "PVGIS", r"PVGIS|Latitude \(decimal degrees\)", timezone="UTC", stated=True, decimal=".", auxiliary="Int"
    ),
    Publisher(
        "DWD test reference year",
        r"HH\s+Stunde \(MEZ\)",
        timezone="+01:00",
        stated=True,
        decimal=".",
        auxiliary="RW|HW|RG|IS|IK|IL",
    ),
    Publisher(
        "DWD", headings=("STATIONS_ID", "MESS_DATUM", r"\w+_(10|01)"), earlier_offset=("2000-01-01", 3600), **_DWD
    ),
    Publisher("DWD", headings=("STATIONS_ID", "MESS_DATUM"), **_DWD),
    Publisher(
        "Open-Meteo",
        headings=("latitude", "longitude", "elevation", "utc_offset_seconds"),
        offset_under=("utc_offset_seconds", 1),
        stated=True,
        ending=r"(?!.*instant)\w*(radiation|irradiance|precipitation|rain|snowfall|sunshine).*",
        decimal=".",
    ),
    Publisher(
        "TMY3",
        r"Date \(MM/DD/YYYY\),Time \(HH:MM\),",
        offset=(_STATION_LINE, 3600),
        ending=".*",
        day_first=False,
        typical=True,
    ),
    Publisher("a station line as in TMY3", _STATION_LINE + r".*\n.*\bLST\b", offset=(_STATION_LINE, 3600)),
    Publisher(
        "NSRDB",
        headings=("Source", "Location ID", "Latitude", "Longitude", "Time Zone"),
        offset_under=("Time Zone", 3600),
    ),
    Publisher(
        "KNMI",
        headings=("STN", "YYYYMMDD"),
        timezone="UTC",
        units={"T[DGNX]?|T10N?": "0.1 degC", "F[HFGX]": "0.1 m/s", "Q": "J/cm2"},
        instants="T|TD|U|P|FF|DD|VV|N",
        auxiliary="STN",
    ),
    Publisher(
        "NASA POWER",
        r"(?s)NASA/POWER.* in UTC",
        timezone="UTC",
        **_POWER,
    ),
    # Its local solar time is that of the nearest 15th meridian.
    Publisher("NASA POWER", "NASA/POWER", offset=(r"[Ll]ongitude +(-?\d+\.?\d*)", 240), offset_step=3600, **_POWER),
    Publisher(
        "MeteoSwiss",
        r"station_abbr.reference_timestamp|\bstn\W+time\W",
        timezone="UTC",
        units={
            r"t(re|de|so)\d{3}\w\w": "degC",
            r"(gre|ods)000\w\w": "W/m2",
            r"fkl010\w\w": "m/s",
            r"fu3010\w\w": "km/h",
        },
        ending=r"\w{6}[hz]\w",
        decimal=".",
    ),
    Publisher(
        "Météo-France",
        headings=("NUM_POSTE", "NOM_USUEL", "AAAAMMJJHH"),
        timezone="UTC",
        units={"T[DNX]?": "degC", "FF": "m/s", "GLO|DIF": "J/cm2"},
        ending="GLO|DIF",
        auxiliary=r"NUM_POSTE|LAT|LON|ALTI|Q\w+",
        decimal=".",
    ),
    Publisher("DWD", headings=("Produkt_Code", "SDO_ID"), timezone="UTC", auxiliary=r"Qualitaet_\w+"),
    Publisher("FMI", r"Time \[Local time\]|Aika \[Paikallinen aika\]", timezone="Europe/Helsinki"),
    Publisher("Renewables.ninja", r"Renewables\.ninja", timezone="UTC", decimal="."),
    Publisher(
        "Met Office MIDAS",
        r"BADC-CSV",
        timezone="UTC",
        units={"air_temperature|dewpoint|wetb_temp": "degC", "wind_speed|mean_wind_speed": "knots"},
        auxiliary=r"ob_hour_count|version_num|rec_st_ind|\w+_j|\w+_stmp_e?time",
        select={"ob_hour_count": "1", "version_num": "1"},
    ),
    Publisher(
        "MET Norway",
        r"(?i)norsk normaltid|Norwegian mean time",
        timezone="+01:00",
        stated=True,
        units={"(Luft|Air )temperature?": "degC"},
    ),
    Publisher("SMARD", r"\] (Originalaufl|Berechnete Aufl)", timezone="Europe/Berlin", decimal=","),
    Publisher("SMARD", r"\] (Original|Calculated) resolutions", timezone="Europe/Berlin", decimal="."),
    Publisher(
        "SMARD", r"Datum;Uhrzeit;.*(Deutschland/Luxemburg|Gesamt|Biomasse) ?\[", timezone="Europe/Berlin", decimal=","
    ),
    Publisher("ENTSO-E", headings=("DateTime.*", "ResolutionCode", "AreaCode"), timezone="UTC", **_ENTSOE),
    Publisher("ENTSO-E", r"MTU \(|Time \(CET/CEST\)", day_first=True, **_ENTSOE),
    Publisher(
        "regelleistung.net",
        headings=("DATE_FROM", "DATE_TO", "PRODUCT(NAME)?"),
        timezone="Europe/Berlin",
        select={"TENDER_NUMBER": "1"},
        auxiliary="TENDER_NUMBER",
        day_first=True,
    ),
    Publisher(
        "Energinet",
        r"(?i)(Hour|Time|Minutes\d+) ?(DK\b|UTC\W+Price ?Area)",
        timezone="Europe/Copenhagen",
        units={
            f"({_RESERVE_PRICE})EUR": "EUR/MW/h",
            f"({_RESERVE_PRICE})DKK": "DKK/MW/h",
            r"\w+PriceEUR": "EUR/MWh",
            r"\w+PriceDKK": "DKK/MWh",
            "CO2Emission": "g/kWh",
        },
    ),
    Publisher(
        "NESO",
        headings=("SETTLEMENT_DATE", "SETTLEMENT_PERIOD", _NESO_COLUMNS),
        timezone="Europe/London",
        units={_NESO_COLUMNS: "MW"},
        day_first=True,
    ),
    Publisher(
        "Elexon",
        headings=("Settlement_?Date", "Settlement_?Period"),
        timezone="Europe/London",
        units={r"[\w ]*Price": "GBP/MWh", "Volume": "MWh"},
        void={r"[\w ]*Price": r"[\w ]*Volume"},
        day_first=True,
    ),
    Publisher("Octopus Energy", r"Period from.+Agile", timezone="Europe/London", day_first=True),
    Publisher("Nord Pool", r"Elspot Prices|Data was last updated", timezone="Europe/Berlin", day_first=True),
    Publisher(
        "OMIE",
        r"\AMARGINALPDBC",
        timezone="Europe/Madrid",
        names=("year", "month", "day", "period", "Portugal", "Spain"),
        units={"Portugal|Spain": "EUR/MWh"},
    ),
    Publisher("OMIE", r"\AOMIE - Mercado", timezone="Europe/Madrid", day_first=True, decimal=","),
    Publisher("NEM12", r"\ANMI,Channel,Start,Value,Unit", timezone="+10:00", decimal="."),
    Publisher("PSE", r"Godzina\W+RCE", timezone="Europe/Warsaw", units={"RCE": "PLN/MWh"}),
    Publisher(
        "AEMO",
        headings=("SETTLEMENTDATE", "RRP"),
        timezone="+10:00",
        units={"RRP": "AUD/MWh", "TOTALDEMAND": "MW"},
        ending=".*",
        day_first=True,
    ),
    Publisher(
        "ERCOT",
        headings=("Delivery ?Date", "Settlement ?Point ?Price"),
        timezone="America/Chicago",
        units={"Settlement ?Point ?Price": "USD/MWh"},
        day_first=False,
    ),
    Publisher(
        "PJM",
        r"datetime_beginning_(utc|ept)",
        timezone="America/New_York",
        units={r"\w+_(da|rt)": "USD/MWh"},
        day_first=False,
    ),
    Publisher(
        "IESO", headings=("Ontario Demand|HOEP",), timezone="-05:00", units={r"\w+ Demand": "MW", "HOEP": "CAD/MWh"}
    ),
)


def recognise(around: str, separator: str) -> Publisher:
    """The publisher whose marks are in the text around a table, or one that declares nothing."""
    above = [row for row in _rows(around, separator) if not row[0][:1].isdecimal()]

    def has_headings(own: Publisher, row: list[str]) -> bool:
        return all(any(is_named(heading, cell.lstrip("# ")) for cell in row[:100]) for heading in own.headings)

    marked = (
        own
        for own in PUBLISHERS
        if (re.search(own.marker, around) if own.marker else any(has_headings(own, row) for row in above))
    )
    return next(marked, Publisher())


def is_named(pattern: str, name: str) -> bool:
    """Whether a pattern matches a whole name, in any letter case, and with spaces where it has underscores."""
    return bool(pattern) and any(re.fullmatch(pattern, own, re.IGNORECASE) for own in {name, name.replace(" ", "_")})


def declared_for_column(by_name: Mapping[str, object], column: str) -> object:
    """What one of a publisher's mappings says of a column, or None."""
    return next((value for pattern, value in by_name.items() if is_named(pattern, column)), None)


def number_under(heading: str, around: str, separator: str) -> float | None:
    """The number below a heading, in a small table that describes the place."""
    for names, cells in pairwise(_rows(around, separator)):
        for name, cell in zip(names, cells, strict=False):
            if is_named(heading, name) and re.fullmatch(r"[-+]?\d{1,9}([.,]\d+)?", cell):
                return float(cell.replace(",", "."))
    return None


def _rows(text: str, separator: str) -> list[list[str]]:
    """A separator within quotes parts no cells."""
    cell = re.compile(rf'(?:^|(?<=[{separator}]))(?: *"[^"]*")?[^{separator}]*')
    return [[*map(clean, cell.findall(line))] for line in text.split("\n")]
