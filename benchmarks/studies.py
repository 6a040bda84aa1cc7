"""Sweeps and sizing on the Flensburg year, against PyPSA and against the joint LP in bare highspy.

Each of our studies runs in a new process, as `python -m benchmarks.studies STUDY ...`, so that its memory is its own.
"""

import json
import subprocess
import sys
import time
import tracemalloc

import numpy as np

from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, duration, faster
from benchmarks.peers import Year, flensburg_2016, pypsa_year

PUMP, STORE = "units.pump.capacity_mw", "stores.tank.capacity_mwh"
PUMP_PER_MW, STORE_PER_MWH, RATE, YEARS = 600_000, 3_000, 0.05, 20
MOST_MW, MOST_MWH = 20, 2000


def scenario():
    import heatshift

    costs = {"units.pump.investment.per_mw": PUMP_PER_MW, "stores.tank.investment.per_mwh": STORE_PER_MWH}
    return heatshift.load(flensburg(economics={"discount_rate": RATE, "years": YEARS}), set=costs)


def grid(pumps: int, stores: int) -> dict[str, str]:
    return {PUMP: f"0:{MOST_MW}:{pumps}", STORE: f"0:{MOST_MWH}:{stores}"}


def joint_lp(year: Year) -> float:
    """The lowest cost per MWh. Columns: pump, boiler and level in each step, then the two sizes."""
    import highspy
    from scipy import sparse

    steps = len(year.load)
    eye, ones, zeros = sparse.identity(steps), np.ones(steps), np.zeros(steps)
    size, stored = sparse.csc_matrix(-ones[:, None]), (1 - year.loss_per_hour) * sparse.eye(steps, k=-1) - eye
    blocks = [[eye, eye, stored, None, None], [eye, None, None, size, None], [None, None, eye, None, size]]
    matrix, annuity = sparse.bmat(blocks, format="csc"), RATE / (1 - (1 + RATE) ** -YEARS)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.r_[year.price / year.cop, year.price, zeros, annuity * PUMP_PER_MW, annuity * STORE_PER_MWH]
    lp.col_lower_ = np.zeros(3 * steps + 2)
    lp.col_upper_ = np.r_[np.inf * ones, year.boiler_mw * ones, np.inf * ones, MOST_MW, MOST_MWH]
    lp.row_lower_, lp.row_upper_ = np.r_[year.load, np.full(2 * steps, -np.inf)], np.r_[year.load, zeros, zeros]
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    solver.run()
    return solver.getObjectiveValue() / year.load.sum()


def _ours(study: str, *numbers: int) -> dict[str, float]:
    """One study, after a run that has read the files and loaded the kernels, as the peers have their arrays."""
    import heatshift

    heatshift.run(loaded := scenario())
    if study == "size":
        found = []
        seconds = best_time(lambda: found.append(heatshift.size(loaded, {PUMP: (0, MOST_MW), STORE: (0, MOST_MWH)})), 3)
        cost = found[0].summary["economics"]["lcoh_per_mwh"]
        return {"seconds": seconds, "cost": cost, "designs": len(found[0].table)}
    pumps, stores, workers = numbers
    heatshift.sweep(loaded, grid(2, 2), workers=1)
    if study == "memory":
        tracemalloc.start()
    start = time.perf_counter()
    table = heatshift.sweep(loaded, grid(pumps, stores), workers=workers or None).table
    seconds = time.perf_counter() - start
    assert len(table) == pumps * stores and table["feasible"].all()
    return {"seconds": seconds, "peak": tracemalloc.get_traced_memory()[1], "row": 8 * table.shape[1]}


def _apart(*arguments: object) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.studies", *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def measure() -> list[Row]:
    year = flensburg_2016()
    one, two = (_apart("sweep", 100, 100, workers)["seconds"] for workers in (1, 2))
    pypsa = best_time(lambda: pypsa_year(year), 2)
    sized, costs = _apart("size"), []
    lp = best_time(lambda: costs.append(joint_lp(year)), 2)
    above = sized["cost"] / costs[0] - 1
    sizing = faster(
        "`size` on heat pump and store against the joint LP in bare highspy",
        sized["seconds"],
        lp,
        10,
        f"{sized['designs']} designs, each a whole year with its economics.",
        f"cost {100 * above:+.4f} %",
    )
    small, large = (_apart("memory", pumps, 50, 1) for pumps in (8, 80))
    each = (large["peak"] - small["peak"]) / (50 * 72)
    return [
        Row(
            "A sweep of 100 heat pump sizes by 100 store sizes, economics included",
            "no longer than 5 PyPSA solves of one design",
            f"{two / pypsa:.1f} times as long as one PyPSA solve ({duration(two)} against {duration(pypsa)})",
            two <= 5 * pypsa,
            "On two cores, with the second process's start. PyPSA builds and solves one design with HiGHS.",
        ),
        Row(
            sizing.what,
            f"cost within 0.1 %, {sizing.target}",
            sizing.measured,
            sizing.met and abs(above) < 1e-3,
            sizing.method,
        ),
        faster("The same sweep on two cores against one", two, one, 1.7),
        Row(
            "Memory with ten times the designs",
            "grows only by the rows",
            f"{each / 1000:.1f} kB for each further design, whose figures take {large['row'] / 1000:.1f} kB",
            each < 4 * large["row"],
            "The peak that tracemalloc sees in 400 and 4,000 designs. A row is held twice while the table is made; "
            "one time series would take 70 kB.",
        ),
    ]


if __name__ == "__main__":
    print(json.dumps(_ours(sys.argv[1], *map(int, sys.argv[2:]))))
