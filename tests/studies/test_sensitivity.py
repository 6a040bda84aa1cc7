import numpy as np
import pytest
from pytest import approx

import heatshift
from heatshift import InputError, sensitivity
from tests.cases import pump, site, timed

PRICE = "grid.price_per_mwh"


@pytest.fixture
def plain():
    """Heat costs price / 2 + 10 of capital: 876,000 over ten years of 8,760 MWh."""
    units = {"pump": pump(2, investment={"fixed": 876_000})}
    return site([1, 1], 60, units, economics={"discount_rate": 0, "years": 10})


def test_the_usual_tornado_on_paper(plain):
    result = sensitivity(plain, samples=0)
    bars = {bar["name"]: [bar["at_low"], bar["at_high"]] for bar in result.summary["tornado"]}
    assert result.summary["base"] == approx(40) and next(iter(bars)) == "Electricity price"
    assert bars["Electricity price"] == approx([31, 49])
    assert bars["COP: pump"] == approx([10 + 30 / 0.9, 10 + 30 / 1.1])
    assert bars["Investment: pump"] == approx([38, 42])
    assert bars["Heat demand"] == approx([30 + 10 / 0.9, 30 + 10 / 1.1])
    assert bars["Discount rate"] == approx([40, 30 + 100 * 0.02 / (1 - 1.02**-10)])


@pytest.mark.parametrize(
    "demand",
    [
        {"series": timed([1, 3]), "scale_to_mwh": 8760},
        {"series": timed([1, 1]), "factor": 0.5, "offset": 0.5},
        [{"series": timed([0.5, 0.5])}, 0.5],
    ],
)
def test_every_form_of_a_series_is_scaled(plain, demand):
    plain["demand"]["heat_mw"] = demand
    (bar,) = sensitivity(plain, "demand.heat_mw=-10%:+20%", samples=0, figure="heat.demand_mwh").summary["tornado"]
    assert [bar["at_low"], bar["at_high"]] == approx([1.8, 2.4])


@pytest.mark.parametrize(
    ("ends", "prices"),
    [((80, 180), [90, 130, 170]), ((20, 100), [20 + 40 * 0.2**0.5, 60, 100 - 40 * 0.2**0.5])],
    ids=["uniform", "triangular"],
)
def test_percentiles_are_those_of_the_distribution(plain, ends, prices):
    summary = sensitivity(plain, {PRICE: ends}, samples=200).summary
    assert [summary[rank] for rank in ("p10", "p50", "p90")] == approx(10 + np.array(prices) / 2, abs=0.4)


def test_the_seed_decides_the_samples(plain):
    first, again, other = (sensitivity(plain, samples=20, seed=seed).table for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_each_year_of_the_data_is_drawn():
    prices = timed(np.repeat([20.0, 60, 100], 8760) + np.tile([-1, 1], 13140), "2021-01-01")
    period = {"start": "2022-01-01", "end": "2023-01-01"}
    scenario = site(timed(np.ones(35064), "2021-01-01"), prices, {"pump": pump(2)}, period=period, economics={})
    result = sensitivity(scenario, samples=9)
    years = next(bar for bar in result.summary["tornado"] if "year" in bar["name"])
    assert [years[end] for end in ("low", "high", "at_low", "at_high")] == approx([2021, 2023, 10, 50])
    assert sorted(result.table[years["name"]]) == [2021] * 3 + [2022] * 3 + [2023] * 3
    assert any("left out" in warning and "2024" in warning for warning in result.warnings)


def test_samples_with_unmet_heat_are_counted(plain):
    summary = sensitivity(plain, {"demand.heat_mw.factor": (1.5, 2.5)}, samples=20).summary
    assert summary["unmet_share"] == 0.5 and summary["tornado"][0]["misses"] == ["all heat delivered"]


@pytest.mark.parametrize(
    ("key", "target", "value"),
    [
        (PRICE, 55, 90),
        ("units.pump.cop", 25, 4),
        ("units.pump.cop=1:3", 25, None),
        ("units.pump.count", 55, 3),
        ("units.pump.investment.fixed", "economics.lcoh_per_mwh=35", 438_000),
        ("units.pump.variable_cost_per_mwh", 47, 7),
    ],
)
def test_break_even_on_paper(plain, key, target, value):
    (found,) = sensitivity(plain, {PRICE: (1, 2)}, samples=0, break_even=key, target=target).summary["break_even"]
    assert found["value"] == (value and approx(value, rel=1e-5))


def test_break_even_against_the_reference_is_where_the_npv_is_zero(on_disk):
    key = "units.pump.investment.per_mw"
    (found,) = sensitivity(on_disk, {key: (1, 2)}, samples=0, break_even=[key]).summary["break_even"]
    economics = heatshift.run(heatshift.load(on_disk, set={key: found["value"]})).summary["economics"]
    assert economics["lcoh_cash_flow_per_mwh"] == approx(economics["reference"]["lcoh_per_mwh"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"break_even": PRICE}, "nothing to break even with"),
        ({"break_even": "units.pump.copp", "target": 3}, "Did you mean cop"),
        ({"figure": "lcoh_per_mwh"}, "Did you mean economics.lcoh_per_mwh"),
        ({"vary": "units.pump.copp=-10%:+10%"}, "Did you mean cop"),
        ({"samples": -1}, "samples"),
    ],
)
def test_what_cannot_be_answered_is_refused(plain, options, words):
    with pytest.raises(InputError, match=words):
        sensitivity(plain, **options)


def test_the_usual_tornado_moves_the_demand_of_every_circuit():
    chiller = {"type": "chiller", "capacity_mw": 9, "cop": 4, "circuit": "chilled"}
    units = {"hp": pump(9, 2), "east": pump(9, 2, circuit="east"), "chiller": chiller}
    circuits = {"east": {"demand": {"heat_mw": timed([2, 2])}}, "chilled": {"demand": {"cooling_mw": timed([4, 4])}}}
    result = sensitivity(site([1, 1], 40, units, circuits=circuits), samples=0, workers=1)
    bars = {bar["name"]: [bar["at_low"], bar["at_high"]] for bar in result.summary["tornado"]}
    assert bars["Heat demand"] == approx([80 + 108, 80 + 132])
    assert bars["Cooling demand"] == approx([120 + 72, 120 + 88])
