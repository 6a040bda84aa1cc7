"""Lists that make a problem grow, and numbers that can be a slip, are refused past a limit before any work."""

import pandas as pd
import pytest

import heatshift
from heatshift import InputError
from tests.cases import pump, site

OFFER = {"units": ["hp"]}
PRODUCT = {"direction": "up", "price_per_mw_hour": 1, "offers": [OFFER]}
FLATS = {"model": "buildings", "buildings": [{"use": "flat", "dwellings": 9}]}


def named(count, value):
    return {f"n{place}": value for place in range(count)}


@pytest.mark.parametrize(
    ("key", "most", "of_length"),
    [
        ("circuits", 50, lambda count: named(count, {"demand": {"heat_mw": 1}})),
        ("links", 100, lambda count: named(count, {"from": "main", "to": "east"})),
        ("fuels", 100, lambda count: named(count, {"price_per_mwh": 1})),
        ("reserves", 12, lambda count: named(count, PRODUCT)),
        ("reserves.up.offers", 50, lambda count: [OFFER] * count),
        ("economics.finance.loans", 50, lambda count: named(count, {"share": 0.01, "rate": 0.03, "years": 10})),
        ("units.hp.part_load", 20, lambda count: [[(place + 1) / count, 1] for place in range(count)]),
        ("demand.heat_mw.school_holidays", 50, lambda count: [["07-01", "07-02"]] * count),
    ],
)
def test_one_too_many_is_refused_with_the_limit(key, most, of_length):
    scenario = site([1], [1], {"hp": pump(2)}, reserves={"up": PRODUCT}) | {"demand": {"heat_mw": FLATS}}
    with pytest.raises(InputError, match=rf"(?s){key} is too long.*at most {most}\b"):
        heatshift.load(scenario, set={key: of_length(most + 1)})


@pytest.mark.parametrize(
    ("key", "value", "limit"),
    [
        ("units.hp.ramp_per_hour", 50, "at most 12"),  # meant as per cent
        ("fuels.gas.kwh_per_kg", 47, "at most 40"),  # in MJ
        ("units.hp.support.full_load_hours", 3e7, "at most 1"),
        ("demand.heat_mw.diversity_dwellings", 0.6, "at least 1"),  # a diversity factor
    ],
)
def test_a_number_past_its_limit_is_refused(key, value, limit):
    scenario = site([1], [1], {"hp": pump(2, support={"per_mwh": 1})}, fuels={"gas": {"price_per_mwh": 1}})
    with pytest.raises(InputError, match=f"{key} is .*{limit}"):
        heatshift.load(scenario | {"demand": {"heat_mw": FLATS}}, set={key: value})


def test_a_table_of_too_many_buildings_is_refused():
    table = pd.DataFrame({"use": "flat", "dwellings": [1] * 100_001})
    scenario = {"weather": {"reference_year": "hamburg"}, "demand": {"heat_mw": FLATS | {"buildings": table}}}
    with pytest.raises(InputError, match="100,001 rows, but a schedule has at most 100,000"):
        heatshift.run_demand(scenario)
