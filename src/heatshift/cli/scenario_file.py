"""A command's scenario file, with all that is wrong in it and in its data files said at once."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatshift.cli.common import parse_sets
from heatshift.errors import Fault, InputError

if TYPE_CHECKING:
    from heatshift.scenario.root import Scenario

_TIMING = ("site", "period")  # what the reading of every file depends on


def load_scenario(file: Path, sets: list[str] | None) -> "Scenario":
    """The scenario with its `--set` values. If keys are wrong, the error holds what is wrong in its data files too."""
    from heatshift.scenario.io.loading import load_model
    from heatshift.scenario.root import Scenario

    values = parse_sets(sets)
    try:
        return load_model(Scenario, file, values)
    except InputError as error:
        if {"demand_mw", "renewables"} <= {fault.key for fault in error.faults}:
            raise InputError(f"{file} is a market file, not a scenario.", "Run it with heatshift market.") from None
        faults = [*error.faults, *_data_faults(file, values)]
        raise InputError(sorted(faults, key=lambda fault: (fault.file, fault.line or 0))) from None


def _data_faults(file: Path, values: Mapping[str, Any]) -> list[Fault]:
    """The faults of the data files that are named in the sound part of a faulty scenario."""
    import heatshift
    from heatshift.scenario.io.loading import salvaged
    from heatshift.scenario.io.saving import file_keys
    from heatshift.scenario.root import Scenario

    rest, removed = salvaged(Scenario, file, values)
    if rest is None or any(key.startswith(_TIMING) for key in removed):
        return []
    sound = [f"{key}." for key in file_keys(rest) if not any(gone.startswith(f"{key}.") for gone in removed)]
    try:
        if sound:
            heatshift.check(rest)
    except InputError as error:
        return [fault for fault in error.faults if f"{fault.key}.".startswith(tuple(sound))]
    return []
