import highspy
import numpy as np
import pytest
from pytest import approx

import heatshift
from tests.cases import battery, boiler, cost, pump, site, tank
from tests.test_manual import command


def solved(file):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue(), dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_highs_reaches_our_cost_from_the_file(seed, tmp_path):
    random = np.random.default_rng(seed)
    rules = {"min_load": 0.5, "start_cost": 20, "min_up_hours": 3, "min_down_hours": 2}
    units = {"Wärme pumpe": pump(2, 3, count=2, **rules), "W_rme_pumpe": boiler(5)}
    stores = {"tank": tank(6, loss_per_hour=0.01, initial=["cyclic", 0.5][seed % 2]), "cell": battery(2, 0.9)}
    grid = {"export_price_per_mwh": 45, "peak_charge": {"per_mw": 9000, "interval_minutes": 60}}
    result = heatshift.run(site(random.uniform(0.5, 4, 14), random.normal(40, 60, 14), units, stores, grid=grid))
    assert solved(result.write_model(tmp_path / "model.mps"))[0] == approx(cost(result), abs=0.02)


def test_the_command_writes_it_under_the_users_names(tmp_path):
    (file := tmp_path / "plant.yaml").write_text(
        "period: {start: 2025-01-06, end: 2025-01-07}\ndemand: {heat_mw: 1}\ngrid: {price_per_mwh: 100}\n"
        "units: {river: {type: heat_pump, capacity_mw: 2, cop: 4}}\n"
    )
    command("run", str(file), "--no-report", "--write-model", str(tmp_path / "model.mps"))
    objective, values = solved(tmp_path / "model.mps")
    assert (objective, values["mw(river,3)"], values["mw(grid.import,3)"]) == approx((600, 1, 0.25))


@pytest.mark.parametrize("bound", ["limit", "cap"])
def test_sums_over_the_year_are_in_the_model(bound, tmp_path):
    # Gas costs 20 and the heat pump 50 per MWh. Half of 8,760 MWh is renewable by the limit, or paid 40 up to the cap.
    support = {"support": {"per_mwh": 40, "full_load_hours_per_year": 4380}} if bound == "cap" else {}
    limits = {"yearly_limits": {"min_renewable_share": 0.5}} if bound == "limit" else {}
    year = {"period": {"start": "2025-01-01", "end": "2026-01-01"}}
    result = heatshift.run(site(1, 100, {"hp": pump(1, **support), "gas": boiler(1, 20)}, **year, **limits))
    expected = 4380 * (20 + (10 if support else 50))
    assert (solved(result.write_model(tmp_path / "model.mps"))[0], cost(result)) == approx((expected, expected))


@pytest.mark.parametrize(
    ("rate", "least", "expected"), [(20, 2, 25 + 50 - 40), (20, 3, 25 + 25 + 30 - 30), (2, 3.9, 75), (20, 5, 75)]
)
def test_the_model_keeps_the_least_seasonal_cop_or_loses_the_support(rate, least, expected, tmp_path):
    # Heat costs 25 at COP 4, then 50 at COP 2, and 60 from gas. Half of the second MWh brings the seasonal COP to 3.
    units = {"hp": pump(1, np.array([4.0, 2.0]), support={"per_mwh": rate, "min_scop": least}), "gas": boiler(1, 60)}
    result = heatshift.run(site([1, 1], 100, units))
    assert (solved(result.write_model(tmp_path / "model.mps"))[0], cost(result)) == approx(
        (expected, expected), abs=0.01
    )
