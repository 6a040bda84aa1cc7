"""What the page must know of heatshift, whichever scenario is open."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from heatshift.control.strategies.table import STRATEGIES
from heatshift.project.investments import SIZE_KEYS
from heatshift.report.charts import PALETTE
from heatshift.report.labels import NAMES, SILENT, SPELLING, key_words
from heatshift.scenario.control import OPTIONS
from heatshift.scenario.io.json_schema import json_schema
from heatshift.scenario.io.shapes import unit_of
from heatshift.scenario.root import Scenario
from heatshift.studies.sizing import MAX_KEYS
from heatshift.studio.catalogue import catalogue
from heatshift.studio.guard import MAX_UPLOAD_BYTES
from heatshift.studio.mentions import MENTIONS


@cache
def vocabulary() -> dict[str, Any]:
    schema = _schema()
    keys = (name for model in (schema, *schema["$defs"].values()) for name in model.get("properties", {}))
    return {
        "schema": schema,
        "labels": _for_a_screen({name: key_words(name) for name in keys} | NAMES),
        "spelling": _for_a_screen(SPELLING),
        "sizes": list(SIZE_KEYS),
        "silent": SILENT,
        "palette": PALETTE,
        "zones": sorted(available_timezones()),
        "most_bytes": MAX_UPLOAD_BYTES,
        "most_keys": MAX_KEYS,
        "strategies": {name: {"foresight": STRATEGIES[name].foresight, "options": OPTIONS[name]} for name in OPTIONS},
        "mentions": MENTIONS,
        **catalogue(),
    }


def _for_a_screen(words: dict[str, str]) -> dict[str, str]:
    return {name: text.replace("CO2", "CO₂") for name, text in words.items()}


def _schema() -> dict[str, Any]:
    """With each key's unit; `^` is that of the key that holds it."""
    schema = json_schema(Scenario)
    for model in schema["$defs"].values():
        for name, key in model.get("properties", {}).items():
            key["unit"] = unit_of(name, "^")
    return schema
