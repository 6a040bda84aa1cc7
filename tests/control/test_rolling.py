import numpy as np
import pytest
from pytest import approx

from heatshift.control.rolling import CompiledRolling
from heatshift.control.rolling_convex import window_steps
from tests.cases import boiler, cost, pump, run, tank


def test_a_window_is_extended_by_the_week_before_its_end():
    assert list(window_steps(200, 224, 1000, 1.0)) == [*range(200, 224), *range(56, 224)]
    assert list(window_steps(0, 30, 80, 1.0)) == [*range(30), *range(6, 30), *range(6, 30), 6, 7]


@pytest.mark.parametrize("store", [tank(30, loss_per_hour=0.01, initial=0.3), {"type": "multi_node", "volume_m3": 600}])
@pytest.mark.parametrize(("horizon", "replan"), [(24, 1), (50, 7)])
def test_the_compiled_loop_gives_the_orders_of_the_general_one(monkeypatch, store, horizon, replan):
    def heat():
        random = np.random.default_rng(5)
        control = {"strategy": "rolling", "horizon_hours": horizon, "replan_hours": replan}
        load, price, units = random.uniform(0, 4, 400), random.uniform(-20, 200, 400), {"hp": pump(3), "gas": boiler(2)}
        network = {"supply_c": 80, "return_c": 40}
        return (
            run(load, price, units, {"tank": store}, control=control, network=network).series["hp.heat_mw"].to_numpy()
        )

    compiled = heat()
    monkeypatch.setattr(CompiledRolling, "covers", lambda rolling: False)
    assert compiled == approx(heat(), abs=1e-7)


def test_heat_is_kept_for_a_dear_morning_beyond_the_horizon():
    # Each day's first hour is dear, and a plan ends just before it: only the repeated past can foresee it.
    price = np.tile([100.0, *[10] * 23], 4)
    result = run(
        [1] * 96, price, {"hp": pump(2)}, {"tank": tank(1)}, control={"strategy": "rolling", "horizon_hours": 24}
    )
    assert cost(result) == approx(50 + 95 * 5)
