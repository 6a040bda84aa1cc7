"""The next days' plan and bids as the page shows them. This is done in a worker."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from pydantic import BaseModel

import heatshift
from heatshift.report.drawing import to_json
from heatshift.report.outputs import csv_text, json_text
from heatshift.report.plan.page import headlines, plan_report, plan_sections, subtitle
from heatshift.scenario.io.document import Document
from heatshift.studio.blocks import blocks, shown_caveats
from heatshift.studio.results import loaded, result_of
from heatshift.studio.workbench import Origin

PlanFile = Literal["plan", "schedule", "bids", "offers", "state"]


class Planning(BaseModel):
    start: str
    state: dict[str, Any] | None = None  # as in a state file
    guided: bool = False  # by the scenario's own run


def plan_of(document: Document, stamp: Path, asked: Planning, origin: Origin) -> tuple[str, dict[str, str]]:
    """The page's content as JSON, and the plan's files by the names of their downloads."""
    with TemporaryDirectory() as guide:
        if asked.guided:
            result_of(document, stamp).result.save(guide, report=False)
        plan = heatshift.plan(loaded(document), asked.start, asked.state, guide=guide if asked.guided else None)
        days = plan._view()
        shown = blocks(plan_sections(days))
    content = {
        "data": document.data,
        "origin": origin._asdict(),
        "asked": asked.model_dump(),
        "answer": [f"{subtitle(plan.summary)}."],
        "facts": [vars(headline) for headline in headlines(days)],
        "alerts": [],
        "caveats": shown_caveats(plan._caveats, plan.summary["currency"]),
        "blocks": shown,
        "next_state": plan.next_state,
    }
    tables = {"schedule": csv_text(plan.series), "bids": csv_text(plan.bids), "offers": csv_text(plan.offers)}
    return to_json(content), tables | {"plan": plan_report(days), "state": json_text(plan.next_state)}
