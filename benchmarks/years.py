"""A project in which every year differs, against one year in bare highspy."""

import itertools

import heatshift
from benchmarks.cases import flensburg
from benchmarks.harness import Row, best_time, duration
from benchmarks.peers import flensburg_2016, highspy_year

YEARS = 40


def measure() -> list[Row]:
    base = heatshift.load(flensburg(economics={"start_year": 2027, "years": YEARS}), set={"period.step_minutes": 60})
    growths = (1.2 + n / 1000 for n in itertools.count())  # a new path each time, so that no year is remembered

    def project():
        factors = {2027: 1, 2026 + YEARS: next(growths)}
        changes = {"demand.heat_mw.by_year": factors, "grid.price_per_mwh.by_year": factors}
        table = heatshift.run(heatshift.load(base, set=changes)).cash_flow
        assert table["electricity"][1:].nunique() == YEARS

    def falling_co2(factors):
        return lambda: heatshift.run(heatshift.load(base, set={"grid.co2_kg_mwh": {"value": 350, "by_year": factors}}))

    alike, falling = best_time(falling_co2(None)), best_time(falling_co2({2027: 1, 2026 + YEARS: 0}))
    year = flensburg_2016()
    ours, peer = best_time(project), best_time(lambda: highspy_year(year), 3)
    return [
        Row(
            f"{YEARS} different years, each optimised, with their cash flow",
            "less time than one bare highspy year",
            f"{ours / peer:.2f} times as long as one year in bare highspy ({duration(ours)} against {duration(peer)})",
            ours < peer,
            "The Flensburg year with load and prices that rise each year. Both sides have read their files.",
        ),
        Row(
            f"{YEARS} years that differ only in the CO2 factor",
            "less time than the same years with different loads and prices",
            f"{falling / ours:.2f} times as long as the row above "
            f"({duration(falling)}; equal years take {duration(alike)})",
            falling < ours,
            "One year is operated, and each year's CO2 is counted.",
        ),
    ]
