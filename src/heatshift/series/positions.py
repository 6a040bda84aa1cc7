"""The latitude and longitude that a weather file gives around its table."""

import re

import numpy as np

from heatshift.series.publishers import number_under

NUMBER = r"(-?\d{1,4}(?:\.\d+)?)"
_POSITIONS = (
    rf"(?m)^LOCATION(?:,[^,\n]*){{5}}, *{NUMBER}, *{NUMBER}",
    rf"(?i)latitude[^:\n]*:\s*{NUMBER}\W*longitude[^:\n]*:\s*{NUMBER}",
    rf'"lat": *"?{NUMBER}"?, *"lon": *"?{NUMBER}',
    rf"Location: *[Ll]atitude +{NUMBER} +[Ll]ongitude +{NUMBER}",
    rf"(?m)^\d+,.*?,\w*,-?\d\d?(?:\.\d+)?,{NUMBER},{NUMBER},",
    rf"location,G,{NUMBER},{NUMBER}",
)


def stated_position(around: str, separator: str) -> tuple[float | None, float | None]:
    if match := re.search(r"Lage:\s*(\d+)\D{1,2}(\d+)'N\D*(\d+)\D{1,2}(\d+)'O", around):
        return int(match[1]) + int(match[2]) / 60, int(match[3]) + int(match[4]) / 60
    if match := re.search(r"Lambert.*\nRechtswert\W*(\d{7}).*\nHochwert\W*(\d{7})", around):
        return _from_lambert(int(match[1]), int(match[2]))
    match = next(filter(None, (re.search(pattern, around) for pattern in _POSITIONS)), None)
    under = (number_under(rf"{name}e?( \(.*\))?", around, separator) for name in ("latitud", "longitud"))
    latitude, longitude = map(float, match.groups()) if match else under
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None, None
    return latitude, longitude


def _from_lambert(east: float, north: float) -> tuple[float, float]:
    """Degrees from the European conic grid, EPSG:3034, in which the newer test reference years give their place."""
    eccentricity, (south, origin, top) = 0.0818191910, np.radians([35, 52, 65])

    def flattened(latitude: float) -> float:
        return ((1 - eccentricity * np.sin(latitude)) / (1 + eccentricity * np.sin(latitude))) ** (eccentricity / 2)

    def height(latitude: float) -> float:
        return np.tan(np.pi / 4 - latitude / 2) / flattened(latitude)

    radius = [np.cos(latitude) / np.sqrt(1 - (eccentricity * np.sin(latitude)) ** 2) for latitude in (south, top)]
    cone = np.log(radius[0] / radius[1]) / np.log(height(south) / height(top))
    scale = 6378137 * radius[0] / (cone * height(south) ** cone)
    x, y = east - 4e6, scale * height(origin) ** cone - (north - 2.8e6)
    latitude = origin
    for _ in range(4):
        latitude = np.pi / 2 - 2 * np.arctan((np.hypot(x, y) / scale) ** (1 / cone) * flattened(latitude))
    return round(float(np.degrees(latitude)), 4), round(float(10 + np.degrees(np.arctan2(x, y) / cone)), 4)
