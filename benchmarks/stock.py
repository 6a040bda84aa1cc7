"""The building kernel against numpy, and the memory of a whole country."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Row, best_time, duration, faster
from heatshift.demand.archetypes import bundled_library
from heatshift.demand.building import Buildings, Hours, heat_buildings
from heatshift.demand.stock import LOT_ROWS, Habits, set_points, stratified_samples
from heatshift.demand.tables import building_columns
from heatshift.series.weather import REFERENCE_YEARS

ZONES, DWELLINGS, STATIONS = 10_000, 27_000_000, 11

# The command itself, followed by the most memory that its process ever held.
MEASURED_COMMAND = """
import sys
def peak_bytes():
    if sys.platform == "win32":
        import psutil
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # ru_maxrss would count the parent's memory at the fork
        return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    import resource
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
from heatshift.cli.main import main
try:
    main()
finally:
    print(peak_bytes(), file=sys.stderr)
"""


def numpy_loop(buildings: Buildings, hours: Hours, indoor_c: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same model as a loop over hours, vectorised over buildings."""
    settled = -np.expm1(-hours.loss_kw_k / buildings.thermal_mass_kwh_k)
    unheated_c, kw_per_k = hours.air_c + hours.gains_kw / hours.loss_kw_k, hours.loss_kw_k / settled
    total_kw, cold = np.empty(len(settled)), np.empty(len(settled))
    for hour in range(len(settled)):
        indoor_c += settled[hour] * (unheated_c[hour] - indoor_c)
        wanted_kw = np.maximum(buildings.set_point_c - indoor_c, 0) * kw_per_k[hour]
        wanted_kw *= buildings.lots[hours.draw[hour]] < hours.heated_share[hour]
        heat_kw = np.minimum(wanted_kw, buildings.heater_kw)
        indoor_c += heat_kw * (1 / kw_per_k[hour])
        total_kw[hour], cold[hour] = heat_kw.sum(), np.count_nonzero(wanted_kw > buildings.heater_kw)
    return total_kw / len(indoor_c), cold / len(indoor_c)


def kernel_row(count: int) -> Row:
    hour, ones = np.arange(8760), np.ones(8760)
    air_c = 9 - 9 * np.cos(2 * np.pi * hour / 8760) - 3 * np.cos(2 * np.pi * hour / 24)
    occupancy = bundled_library().schedules["home"][0, hour % 24]
    hours = Hours(air_c, 0.3 * ones, 0.4 * ones, 0.4 * occupancy, hour % LOT_ROWS)
    buildings = Buildings(10.0, 23.0, set_points(Habits(samples=count)), stratified_samples(count, 0))
    runs = [lambda model=model: model(buildings, hours, np.full(count, 18.0)) for model in (heat_buildings, numpy_loop)]
    difference = np.abs(np.subtract(runs[0](), runs[1]())).max()
    return faster(
        f"The building kernel on {count:,} buildings against a numpy loop over hours",
        *map(best_time, runs),
        times=5,
        method="A year of one archetype; the loop is vectorised over the buildings. 500 is the default sample.",
        agreement=f"loads equal to {difference:.0e} kW",
    )


def write_country(folder: Path) -> Path:
    """Made-up zones with all 32 archetypes, under the weather of eleven reference years."""
    random, library = np.random.default_rng(0), bundled_library()
    dwellings = [name for name, archetype in library.archetypes.items() if archetype.sector == "domestic"]
    counts = random.multinomial(DWELLINGS, random.dirichlet(np.ones(ZONES * len(dwellings)))).reshape(ZONES, -1)
    zones = pd.DataFrame(counts, columns=dwellings).rename_axis("zone")
    for column in building_columns(library):
        if column.removesuffix("_m2") in library.archetypes and column not in zones:
            zones[column] = random.integers(0, 10_000, ZONES)
    zones["station"] = random.choice(REFERENCE_YEARS[:STATIONS], ZONES)
    zones["land_area_km2"] = random.lognormal(1, 1, ZONES)
    zones["domestic_mwh"] = counts.sum(axis=1) * random.uniform(10, 16, ZONES)
    zones.to_csv(folder / "zones.csv")
    stock = {
        "zones": "zones.csv",
        "period": {"start": "2010-01-01", "end": "2016-01-01"},
        "stations": {name: {"reference_year": name} for name in REFERENCE_YEARS[:STATIONS]},
        "calibration": {"year": 2015},
    }
    (folder / "stock.json").write_text(json.dumps(stock), encoding="utf-8")
    return folder / "stock.json"


def country_row() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", MEASURED_COMMAND, "stock", str(write_country(Path(folder))), "--json"]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        seconds = time.perf_counter() - start
    summary, peak_bytes = json.loads(done.stdout), int(done.stderr.split()[-1])
    return Row(
        f"`heatshift stock` on {summary['zones']:,} zones and {summary['dwellings']:,} dwellings over six years",
        "under 1 GB",
        f"{peak_bytes / 1e9:.2f} GB, in {duration(seconds)}",
        peak_bytes < 1e9,
        f"The whole process: 32 archetypes, {STATIONS} stations, calibration, sensitivity, report and files.",
    )


def measure() -> list[Row]:
    return [kernel_row(500), kernel_row(5000), country_row()]
