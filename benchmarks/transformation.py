"""A transformation plan of twenty years and its sizing, against the time that HiGHS may take for one year."""

import time

import heatshift
from benchmarks.harness import DATA, Row, duration

STUDY = DATA.parent / "plants" / "study_germany.yaml"
LIMIT = 60  # seconds
BEW = {"per_mwh": {"model": "bew"}, "years": 10, "min_scop": 2.5, "max_share_of_electricity_cost": 0.9}
NEW = ("units.river", "units.sewage", "units.eboiler", "units.late_eboilers", "stores.tank")
ADDITIONS = {
    "fuels": {"gas": {"price_per_mwh": 45, "co2_kg_mwh": 201}},
    **{f"units.{name}.fuel": "gas" for name in ("engine", "gas")},
    **{f"units.{name}.{key}": None for name in ("engine", "gas") for key in ("fuel_price_per_mwh", "fuel_co2_kg_mwh")},
    **{f"units.{name}.renewable_share": 1 for name in ("eboiler", "late_eboilers")},
    **{f"units.{name}.support": BEW for name in ("river", "sewage")},
    "yearly_limits": {"min_renewable_share": {2030: 0.3, 2040: 0.8, 2045: 1}},
    "economics.finance": {"loans": {"bank": {"share": 0.7, "rate": 0.04, "years": 20}}, "tax_rate": 0.3},
    "economics.reference": {"name": "the gas plant", "changes": dict.fromkeys(NEW)},
}
KEYS = {
    "units.river.count": "1:5",
    "units.river.from_year": "2027:2034",
    "units.sewage.capacity_mw": "2:8",
    "units.sewage.from_year": "2027:2032",
    "stores.tank.volume_m3": "1000:20000",
    "units.late_eboilers.count": "2:5",
}


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def measure() -> list[Row]:
    # At another price, so that the kernels are loaded and none of the study's own years is remembered.
    heatshift.run(heatshift.load(STUDY, set={"economics.years": 5, "grid.price_per_mwh.offset": 1}))
    every, ours = timed(lambda: heatshift.run(STUDY).summary["economics"]["lcoh_per_mwh"])
    few = heatshift.run(heatshift.load(STUDY, set={"economics.run_years": [2026, 2045]}))
    error = few.summary["economics"]["lcoh_per_mwh"] / every - 1
    sizing, seconds = timed(lambda: heatshift.size(heatshift.load(STUDY, set=ADDITIONS), KEYS))
    return [
        Row(
            "The German study's twenty years",
            f"less than the {LIMIT} s that HiGHS may take for one",
            f"{ours / LIMIT:.2f} times as long as the {LIMIT} s that HiGHS may take for one year ({duration(ours)})",
            ours < LIMIT,
            "As written: four machines with on/off rules, four peak charges, a layered tank and caps on support. The "
            "peer is the limit itself, which a HiGHS run that uses it up cannot beat.",
        ),
        Row(
            "The same with `run_years: [2026, 2045]`",
            "a levelised cost within 0.5 %",
            f"{error:+.3%} in the levelised cost, from {few.years['operated'].sum()} years",
            abs(error) < 0.005,
        ),
        Row(
            "Its sizing over six keys",
            f"less than ten HiGHS runs of {LIMIT} s",
            f"{duration(seconds)}, with {len(sizing.table)} designs on the true model",
            seconds < 10 * LIMIT,
            "With one fuel, the BEW rate, yearly limits, a loan and a reference, on all cores.",
        ),
    ]
