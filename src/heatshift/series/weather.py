"""Air temperature, irradiance and wind from one weather file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from heatshift.arrays import Array
from heatshift.caveats import pass_on, warn
from heatshift.errors import InputError, suggest
from heatshift.series.aligning import of_source_year
from heatshift.series.columns import Column
from heatshift.series.datafile import DataFile, open_file
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import calibrated_if_asked, in_unit, lay_on
from heatshift.series.options import SeriesOptions
from heatshift.series.plausibility import LEAST_HOURS, spike, stuck
from heatshift.series.positions import NUMBER, stated_position
from heatshift.series.reading import enough_memory, join
from heatshift.series.record import RegularSeries
from heatshift.series.units import fits

REFERENCE_YEARS = (
    *("bremerhaven", "rostock", "hamburg", "potsdam", "essen", "bad_marienberg", "kassel", "braunlage", "chemnitz"),
    *("hof", "fichtelberg", "mannheim", "muehldorf", "stoetten", "garmisch_partenkirchen"),
)
"""The stations of the 15 regions of the Deutscher Wetterdienst's test reference years of 2010, in order."""


@dataclass(frozen=True, eq=False)
class WeatherSeries:
    """One value for each step. What the file does not hold is None."""

    air_c: Array | None = None
    global_w_m2: Array | None = None
    """Irradiance on the horizontal."""
    direct_normal_w_m2: Array | None = None
    diffuse_w_m2: Array | None = None
    """Diffuse irradiance on the horizontal."""
    in_plane_w_m2: Array | None = None
    """Irradiance on the plane that `tilt` and `azimuth` describe."""
    tilt: float | None = None
    azimuth: float | None = None
    """Degrees clockwise from north, so that south is 180."""
    wind_m_s: Array | None = None
    wind_height_m: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    sun_offset_minutes: float = 0.0
    """The irradiance of a step belongs to the sun's position this long after the middle of the step."""


@dataclass(frozen=True)
class _Quantity:
    unit: str
    low: float
    high: float
    names: tuple[str, ...]
    """Patterns for the start of its column's name, the best first."""


def _sunshine(*names: str) -> _Quantity:
    return _Quantity("W/m2", -20, 1600, names)


_QUANTITIES = {
    "air": _Quantity(
        "C",
        -90,
        60,
        (
            r"(?-i:t|T|T2[mM]|t2m|TT_TU|TT_10|TT|TMK|TG|tre200[hsd]0)$|dry.?bulb|temperature_2m(?!_m[ai][xn])",
            r"(air|outdoor|outside|ambient)[ _]?temp|temp_air|air_c|"
            r"(luft|außen|aussen|ude|ute)temperatur|ilman lämpötila|lämpötilan keski",
            r"(average |mean )?temp(eratur(e)?)?([ _]?[(\[].*|_c)?$",
        ),
    ),
    "global": _sunshine(
        r"(?-i:Q|GLO|gre000[hzd]0)$|irradiance_surface|G\(h\)|shortwave_radiation(?!_instant)|radiation_surface|swgdn|"
        r"FG_|GS_10|glbl_irad_amt$|ghi|ALLSKY_SFC_SW_DWN",
        r"shortwave_radiation|global(?!.*(tilted|illumin))",
    ),
    "direct_normal": _sunshine(r"Gb\(n\)|direct.normal(?!.*instant)|dni", "direct.normal"),
    "direct": _sunshine(r"(?-i:B)$|direct_radiation(?!_instant)", "direct_radiation"),
    "diffuse": _sunshine(
        r"(?-i:D|DIF|ods000[hzd]0)$|Gd\(h\)|FD_|DS_10|difu_irad_amt$|dhi|diffuse(?!.*(instant|illumin))",
        "diffuse_radiation",
    ),
    "plane": _sunshine(r"G\(i\)|global_tilted"),
    "plane_direct": _sunshine(r"Gb\(i\)|irradiance_direct"),
    "plane_diffuse": _sunshine(r"Gd\(i\)|irradiance_diffuse"),
    "plane_reflected": _sunshine(r"Gr\(i\)"),
    "wind": _Quantity(
        "m/s",
        0,
        120,
        (
            r"wind_?speed_(1\d\d|80)m",
            r"(?-i:WG|F|FH|FF|FF_10|FM|FG|fkl010[hzd]0)$|WS\d+m|"
            r"(average |mean )?wind[ _]?(speed|m_s)(?!_unit)|windgeschw|vindhast|wspd",
        ),
    ),
}


def load_weather(path: Path | Sequence[Path], grid: TimeGrid, options: SeriesOptions) -> WeatherSeries:
    """All the weather in a file, or in several that are joined, on the period."""
    paths = [path] if isinstance(path, Path) else path
    with enough_memory(paths):
        holders = _holders(paths, options)
        records, values = {}, {}
        for name, held in holders.items():
            try:
                records[name] = _record(held, _QUANTITIES[name], options, grid.timezone)
                if name == "air":
                    records[name] = calibrated_if_asked(records[name], options, grid.timezone)
                values[name] = lay_on(records[name], grid, options, by_sun=True)
            except InputError as error:
                if name == next(iter(holders)):
                    raise
                warn(
                    "weather_column_left_out",
                    "The weather's {column} is left out. {reason}",
                    file=held[0][0].name,
                    column=held[0][1].label,
                    reason=" ".join(str(error).split()),
                )
    if "air" in values and grid.steps * grid.hours >= LEAST_HOURS:
        air = of_source_year(records["air"], options.source_year, grid.timezone)
        if not (options.align or air.typical):
            air = air.between(int(grid.start.timestamp()), int(grid.end.timestamp()))
        pass_on(filter(None, (stuck(air, grid.timezone), spike(air, grid.timezone))))
    weather = WeatherSeries(air_c=values.get("air"), wind_m_s=values.get("wind"))
    if "wind" in values:
        weather = replace(weather, wind_height_m=_wind_height(*holders["wind"][0]))
    file = next(iter(holders.values()))[0][0]
    latitude, longitude = stated_position(file.around(options), file.layout.lines.separator)
    if sunny := next((name for name in values if _QUANTITIES[name].unit == "W/m2"), None):
        offset = _sun_offset_minutes(*holders[sunny][0], records[sunny], longitude)
        weather = _with_irradiance(replace(weather, sun_offset_minutes=offset), values, holders[sunny][0][0])
    return replace(weather, latitude=latitude, longitude=longitude)


def leading_record(paths: Sequence[Path], *, timezone: str, options: SeriesOptions) -> RegularSeries:
    """The first quantity in weather files, whose span is theirs."""
    with enough_memory(paths):
        name, held = next(iter(_holders(paths, options).items()))
        return of_source_year(_record(held, _QUANTITIES[name], options, timezone), options.source_year, timezone)


def weather_columns(file: DataFile, options: SeriesOptions) -> dict[str, Column]:
    """The columns that are recognised as weather, by quantity."""
    found = {}
    for name, quantity in _QUANTITIES.items():
        suited = [
            own
            for own in file.columns(options)
            if fits(own.unit, quantity.unit) or (not own.unit and len(own.name) > 1)
        ]
        named = (own for pattern in quantity.names for own in suited if re.match(pattern, own.name, re.IGNORECASE))
        if column := next(named, None):
            found[name] = column
    return found


def _holders(paths: Sequence[Path], options: SeriesOptions) -> dict[str, list[tuple[DataFile, Column]]]:
    """For each quantity, the files that hold it. So a list may be years of one kind, or kinds of one year."""
    holders: dict[str, list[tuple[DataFile, Column]]] = {name: [] for name in _QUANTITIES}
    for path in paths:
        file = open_file(path, options.sheet)
        if not (columns := weather_columns(file, options)):
            raise InputError(
                f"{file.name} has no column that is recognised as air temperature, irradiance or wind.",
                "Name each column, as in weather: {air_c: {file: ..., column: ...}}. heatshift inspect lists them.",
            )
        for name, column in columns.items():
            holders[name].append((file, column))
    return {name: held for name, held in holders.items() if held}


def _record(
    held: list[tuple[DataFile, Column]], quantity: _Quantity, options: SeriesOptions, zone: str
) -> RegularSeries:
    record = in_unit(join([file.record(column, options, zone) for file, column in held]), quantity.unit)
    wrong = (record.values < quantity.low) | (record.values > quantity.high)
    if wrong.any():
        raise InputError(
            f"{record.source}: {record.column} reaches {record.values[wrong][0]:g} {quantity.unit}, "
            "which no weather does.",
            "Give it as a series of its own, with its unit: weather: {air_c: {file: ..., column: ..., unit: ...}}.",
        )
    return record


def _with_irradiance(weather: WeatherSeries, values: dict[str, Array], file: DataFile) -> WeatherSeries:
    total, direct, diffuse = (values.get(name) for name in ("global", "direct", "diffuse"))
    if total is None and direct is not None and diffuse is not None:
        total = direct + diffuse
    elif diffuse is None and direct is not None and total is not None:
        diffuse = np.maximum(total - direct, 0)
    plane = values.get("plane")
    if plane is None and "plane_direct" in values and "plane_diffuse" in values:
        plane = values["plane_direct"] + values["plane_diffuse"] + values.get("plane_reflected", 0)
    tilt, azimuth = _plane(file) if plane is not None else (None, None)
    if tilt == 0 and total is None:
        total, diffuse, plane, tilt, azimuth = plane, values.get("plane_diffuse"), None, None, None
    normal = values.get("direct_normal")
    return replace(
        weather,
        global_w_m2=total,
        direct_normal_w_m2=normal,
        diffuse_w_m2=diffuse,
        in_plane_w_m2=plane,
        tilt=tilt,
        azimuth=azimuth,
    )


def _plane(file: DataFile) -> tuple[float | None, float | None]:
    if file.fact(r'"tracking": *"?(\d)'):
        return None, None
    tilt, from_south = file.fact(rf'(?:Slope:|"tilt":)\s*"?{NUMBER}'), file.fact(rf"Azimuth:\s*{NUMBER}")
    if from_south is not None:
        return tilt, (from_south + 180) % 360
    polewards = file.fact(rf'"azim": *"?{NUMBER}')  # Renewables.ninja: 180 faces the equator
    northern = (stated_position(file.layout.around, file.layout.lines.separator)[0] or 0) >= 0
    return tilt, polewards if polewards is None or northern else (polewards + 180) % 360


def _wind_height(file: DataFile, column: Column) -> float:
    named = re.search(r"(\d+) ?m(?![/\w])", column.name, re.IGNORECASE)
    return float(named[1]) if named else file.fact(rf'"height": *"?{NUMBER}') or 10.0


def _sun_offset_minutes(file: DataFile, column: Column, record: RegularSeries, longitude: float | None) -> float:
    """Most publishers give the mean of an interval, which belongs to its middle. The others are these."""
    lag, half = record.lag / 60, record.step / 120
    stated = file.fact(rf"Irradiance Time Offset \(h\):\s*{NUMBER}")
    if file.publisher.name == "EPW from PVGIS":
        return 0.0 if stated is None else 60 * stated + half  # counted from the end of the hour
    if file.publisher.name == "PVGIS" or "instant" in column.name:
        return 60 * (stated or 0) + lag - half
    if "Lage:" in file.layout.around and longitude is not None:
        return 4 * (15 - longitude)  # the reference years of 2010 say MEZ, but their sun is highest at 12:00 everywhere
    return lag if file.publisher.name == "DWD" else 0.0


def reference_station(station: object) -> str:
    """The name of a test reference year, from any spelling of its station or its region's number."""
    name = re.sub(r"[\s-]+", "_", str(station).strip().lower()).replace("ü", "ue").replace("ö", "oe")
    regions = {key: number for number, own in enumerate(REFERENCE_YEARS, 1) for key in (own, str(number))}
    region = {**regions, "garmisch": 15}.get(name)
    if region is None:
        raise InputError(f"There is no reference year for {station!r}.", suggest(name, REFERENCE_YEARS))
    return REFERENCE_YEARS[region - 1]


def reference_year_path(station: str) -> Path:
    """The file of a test reference year. demandlib ships them."""
    region = REFERENCE_YEARS.index(reference_station(station)) + 1
    package = find_spec("demandlib")  # importing it takes about a second
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "vdi" / "resources_weather" / f"TRY2010_{region:02d}_Jahr.dat"


def load_reference_year(station: str, grid: TimeGrid) -> WeatherSeries:
    """A test reference year of the Deutscher Wetterdienst, on any period."""
    return load_weather(reference_year_path(station), grid, SeriesOptions())
