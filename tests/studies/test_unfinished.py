"""What a checkpoint holds of a study that was stopped, and the quick way to size."""

from dataclasses import replace

import pytest
from pytest import approx

import heatshift
from heatshift.api.sensitivity import Sensitivity
from heatshift.api.size import Sizing
from heatshift.api.sweep import Sweep
from heatshift.progress import watching
from heatshift.studies.runner import Resources
from heatshift.studies.sensitivity import Questions, sensitivity
from heatshift.studies.sizing import designs_so_far, size
from heatshift.studies.sweep import sweep
from heatshift.studies.tally import NothingFinished
from tests.cases import boiler, pump, site

PUMP, COST = "units.pump.capacity_mw", "ranked_cost_per_mwh"


@pytest.fixture
def plant():
    """1 MW. Up to that size, each MW of pump takes 20 off the boiler's 50 a MWh, and adds 10 for its investment."""
    units = {"pump": pump(1, investment={"per_mw": 876_000}), "gas": boiler(4, 50, investment={})}
    return heatshift.load(site([1, 1], 60, units, economics={"discount_rate": 0, "years": 10}))


def on_paper(mw):
    return 50 - 20 * mw.clip(upper=1) + 10 * mw


@pytest.fixture
def stopped(tmp_path, monkeypatch):
    """Stops a study after so many runs, and gives resources under which nothing more can be run."""

    def stop(study, after):
        def watcher(done, _):
            if done >= after:
                raise KeyboardInterrupt

        monkeypatch.setattr("heatshift.studies.workers.local.batch_size", lambda *_: 1)
        with pytest.raises(KeyboardInterrupt), watching(watcher):
            study(resources := Resources(workers=1, checkpoint=tmp_path / "runs"))
        monkeypatch.delattr("heatshift.studies.workers.local.evaluate_all")
        return replace(resources, only_kept=True)

    return stop


def test_a_stopped_sizing_gives_the_designs_that_it_ran(plant, stopped):
    question = plant, {PUMP: (0, 4)}, None, None
    found = Sweep(designs_so_far(*question, stopped(lambda own: size(*question, own), 3)))
    assert len(found.table) == 3 and found.table[COST].tolist() == approx(on_paper(found.table[PUMP]).tolist())
    assert found.best[PUMP] == found.table[PUMP][found.table[COST].idxmin()]
    assert "An unfinished study" in found._report() and "stopped after 3 designs" in found.warnings[0]


def test_designs_of_the_quicker_model_are_said_to_be_so(plant, stopped):
    rules = {"units.pump.min_load": 0.1, "economics.start_year": 2030, "units.pump.from_year": 2031}
    question = heatshift.load(plant, set=rules), {PUMP: (0, 4)}, None, None
    assert "simpler model" in Sweep(designs_so_far(*question, stopped(lambda own: size(*question, own), 2))).warnings[0]


def test_a_stopped_sweep_says_what_it_lacks(plant, stopped):
    question = plant, {PUMP: "0:2:5"}, None
    found = Sweep(sweep(*question, stopped(lambda own: sweep(*question, own), 2)))
    assert found.table[COST].tolist() == approx([50, 45]) and "It was to run 5" in found.warnings[0]


@pytest.mark.parametrize(("runs", "inputs", "samples"), [(1, 0, 0), (4, 1, 0), (12, 2, 7)])
def test_a_stopped_sensitivity_keeps_whole_bars_and_its_first_samples(plant, stopped, runs, inputs, samples):
    asked = Questions({"grid.price_per_mwh": (40, 80), PUMP: (0.5, 2)}, samples=20)
    found = Sensitivity(sensitivity(plant, asked, stopped(lambda own: sensitivity(plant, asked, own), runs)))
    assert (len(found.summary["tornado"]), found.summary["samples"], len(found.table)) == (inputs, samples, samples)
    assert f"{inputs} of its 2 inputs, and {samples} of its 20 samples" in found._report()
    assert not any("failed" in warning for warning in found.warnings)


def test_a_study_that_ran_nothing_has_nothing_to_show(plant, stopped):
    question = plant, {PUMP: (0, 4)}, None, None
    with pytest.raises(NothingFinished):
        designs_so_far(*question, stopped(lambda own: size(*question, own), 0))


def test_a_design_of_a_quick_search_is_reported_under_the_scenarios_own_strategy():
    # No load, and then 2 MW for as long. Only a plant that charges its store first meets that with 1 MW.
    store = {"tank": {"type": "ideal", "capacity_mwh": 1e4, "investment": {}}}
    units, control = {"pump": pump(1, investment={"per_mw": 876_000})}, {"strategy": "merit_order"}
    own = heatshift.load(site([0, 2], 60, units, stores=store, control=control, economics={"years": 10}))
    found = Sizing(size(own, {PUMP: "1,2,3"}, None, None, Resources(workers=1), quick=True))
    assert found.best == {PUMP: 1} and found.summary["control"]["strategy"] == "merit_order"
    assert any("MWh of heat unmet, so it is not feasible" in warning for warning in found.warnings)
    assert "delivers all the heat" not in found._report() and "whole period known" in " ".join(found._answer())


def test_a_capped_search_tries_the_scenarios_own_design_on_the_true_model_too(plant):
    # Without its minimum load, the large pump would take over from gas. With it, it never runs, so the small one wins.
    rules = {"units.pump.min_load": 0.9, "economics.start_year": 2030, "units.pump.from_year": 2031, PUMP: 0.5}
    rules["units.pump.investment.per_mw"] = 8760
    assert heatshift.size(heatshift.load(plant, set=rules), {PUMP: (0, 4)}, max_designs=2, workers=1).best == {
        PUMP: 0.5
    }
