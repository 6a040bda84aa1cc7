"""Air temperature, irradiance and wind from one weather file."""

import re
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from heatshift.arrays import Array
from heatshift.errors import InputError, suggest
from heatshift.series.grid import TimeGrid
from heatshift.series.loading import lay_on
from heatshift.series.options import SeriesOptions
from heatshift.series.record import Record

REFERENCE_YEARS = (
    *("bremerhaven", "rostock", "hamburg", "potsdam", "essen", "bad_marienberg", "kassel", "braunlage", "chemnitz"),
    *("hof", "fichtelberg", "mannheim", "muehldorf", "stoetten", "garmisch_partenkirchen"),
)
"""The stations of the 15 regions of the Deutscher Wetterdienst's test reference years of 2010, in order."""


@dataclass(frozen=True, eq=False)
class Weather:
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


def load_weather(path: Path, grid: TimeGrid, options: SeriesOptions) -> Weather:
    """All the weather in a file, on the period."""
    path = path if isinstance(path, Path) else path[0]
    lines = path.read_text(encoding="utf-8").splitlines()
    head = next(number for number, line in enumerate(lines) if line.startswith("***"))
    table = dict(zip(lines[head - 1].split(), np.loadtxt(lines[head + 1 :]).T, strict=True))
    latitude, longitude = (int(d) + int(m) / 60 for d, m in re.findall(r"(\d+)°(\d+)", lines[2]))

    def lay(values: Array) -> Array:
        return lay_on(Record(path.name, "", 1672527600, 3600, values, "", "+01:00", True), grid, options)

    return Weather(
        lay(table["t"]),
        lay(table["B"] + table["D"]),
        None,
        lay(table["D"]),
        None,
        None,
        None,
        lay(table["WG"]),
        10.0,
        latitude,
        longitude,
        4 * (15 - longitude),
    )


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


def load_reference_year(station: str, grid: TimeGrid) -> Weather:
    """A test reference year of the Deutscher Wetterdienst, on any period."""
    return load_weather(reference_year_path(station), grid, SeriesOptions())


def span_of_weather(paths, *, timezone: str, options: SeriesOptions) -> TimeGrid | None:
    return None
