"""A whole scenario, to its summary."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from heatshift import __version__
from heatshift.errors import collect_warnings, warn
from heatshift.finance.appraisal import Appraisal
from heatshift.scenario.loading import located, source
from heatshift.scenario.root import Scenario
from heatshift.simulation.inputs import resolve
from heatshift.simulation.operation import check_strategy
from heatshift.simulation.simulate import Simulated, simulate
from heatshift.simulation.summary import Figures


@dataclass(frozen=True)
class Outcome:
    """`period` is the operated period that the summary describes: with economics, the project's first year."""

    scenario: Scenario
    period: Simulated
    appraisal: Appraisal | None
    warnings: list[str]

    @cached_property
    def figures(self) -> Figures:
        """The summary's numbers, without the checksums that a sweep has no use for."""
        return self.period.figures | ({"economics": self.appraisal.summary()} if self.appraisal else {})

    @property
    def files(self) -> list[Path]:
        """Every file that the result depends on."""
        document = source(self.scenario).path
        return [*filter(None, [document]), *self.period.inputs.files]

    @cached_property
    def summary(self) -> Figures:
        scenario, document = self.scenario, source(self.scenario).path
        inputs = {_shown(path, document.parent if document else Path.cwd()): checksum(path) for path in self.files}
        head = {"format": 1, "name": scenario.name, "currency": scenario.currency, "version": __version__}
        return head | {"inputs": inputs, "warnings": self.warnings} | self.figures


def run_scenario(scenario: Scenario) -> Outcome:
    with located(scenario), collect_warnings() as warnings:
        period, appraisal = simulate(resolve(scenario)), None
        for message in period.warnings:
            warn(message)
    return Outcome(scenario, period, appraisal, warnings)


def check_scenario(scenario: Scenario) -> list[str]:
    """The warnings that are known without running. Raises whatever would stop a run."""
    with located(scenario), collect_warnings() as warnings:
        check_strategy(resolve(scenario))
    return warnings


def _shown(path: Path, folder: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def checksum(path: Path) -> str | None:
    """The file's SHA-256; None if it has gone since it was read."""
    try:
        state = path.stat()
        return _checksum(path, state.st_size, state.st_mtime_ns, state.st_ctime_ns)
    except OSError:
        return None


@lru_cache(maxsize=256)
def _checksum(path: Path, *state: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
