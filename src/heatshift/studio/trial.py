"""A file is tried in the scenario before it takes the place of anything."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from heatshift.caveats import collect_warnings
from heatshift.errors import Fault, InputError
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolve import resolve
from heatshift.inputs.series_models import resolver_for
from heatshift.report.figures import number
from heatshift.scenario.io.document import Document, Keys
from heatshift.scenario.io.loading import load_model, salvaged
from heatshift.scenario.root import Scenario
from heatshift.studies.demand import DemandScenario, run_demand
from heatshift.studio.paths import Data, holds, value_at, with_value
from heatshift.studio.periods import LOAD, DatedFile, Dates, on_clock, ways


def trial(document: Document, path: Keys, value: Data, way: int) -> dict[str, Any]:
    """The ways to use `value` at `path`; and of the chosen one, its changes, what they do and what stands against."""
    with collect_warnings():
        before, _ = salvaged(Scenario, document, {})
        zone = before.site.timezone if before else "UTC"
        found = ways(with_value(document.data, path, value), document.folder, path, _period(before), zone)
        chosen = found[way if 0 <= way < len(found) else 0]
        after = replace(document, data=chosen.data)
        faults = [fault for fault in _faults(after) if holds(".".join(path), fault.key) or holds("period", fault.key)]
        notes = [] if faults else [_moving(after, file, source) for file, source in chosen.moved]
    changes = [{"path": [name], "value": own} for name, own in chosen.data.items() if own != document.data.get(name)]
    return {"ways": [own.label for own in found], "changes": changes, "notes": notes, "faults": list(map(vars, faults))}


def _period(scenario: Scenario | None) -> Dates | None:
    with suppress(InputError):
        if scenario:
            grid = time_grid(resolver_for(scenario))
            return on_clock(grid.start, grid.end, grid.timezone)
    return None


def _faults(document: Document) -> list[Fault]:
    """Those of its keys, and those of the data that the sound keys name."""
    faults: list[Fault] = []
    for check in (lambda: load_model(Scenario, document), lambda: _resolve(document)):
        try:
            check()
        except InputError as error:
            faults += error.faults
    return faults


def _resolve(document: Document) -> None:
    if scenario := salvaged(Scenario, document, {})[0]:
        resolve(scenario)


def _moving(document: Document, file: DatedFile, source: Dates) -> str:
    said = f"{file.name} is laid onto the period by {file.by}, from {source}."
    if file.path[: len(LOAD)] != LOAD:
        return said
    data, laid = document.data, value_at(document.data, file.path)
    unmoved = {name: own for name, own in laid.items() if name not in ("align", "source_year")}
    own_dates = Dates(max(source.start, file.dates.start), min(source.end, file.dates.end)).stated()
    with suppress(InputError):
        then, now = _total(document, unmoved, own_dates), _total(document, laid, data.get("period"))
        change = f" ({100 * (now / then - 1):+.1f} %)" if then else ""
        said += f" Its total changes from {number(then)} to {number(now)} MWh{change}."
    return said


def _total(document: Document, load: Data, period: Data | None) -> float:
    alone = {"site": document.data.get("site"), "period": period, "demand": {"heat_mw": load}}
    return run_demand(load_model(DemandScenario, Document(alone, document.folder))).summary["heat"]["demand_mwh"]
