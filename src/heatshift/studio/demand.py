"""The load and design peak that a scenario's demand gives, whatever the state of its plant."""

from dataclasses import replace
from typing import Any

from heatshift.report.demand.page import demand_sections, demand_sentences
from heatshift.scenario.io.document import Document
from heatshift.scenario.io.loading import load_model
from heatshift.studies.demand import DemandScenario, run_demand
from heatshift.studio.blocks import blocks, shown_caveats

_KEYS = ("currency", "site", "period", "weather", "demand", "network", "grid", "security", "economics")


def demand_of(document: Document) -> dict[str, Any]:
    data = {name: own for name, own in document.data.items() if name in _KEYS}
    done = run_demand(scenario := load_model(DemandScenario, replace(document, data=data)))
    return {
        "answer": demand_sentences(done.summary),
        "has_design_peak": bool(done.summary["design"]),
        "caveats": shown_caveats(done.caveats, scenario.currency),
        "blocks": blocks(demand_sections(done.summary, done.series)),
    }
