"""A whole scenario, to its summary."""

import hashlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from heatshift.errors import collect_warnings, warn
from heatshift.finance.appraisal import Appraisal
from heatshift.scenario.loading import located, source
from heatshift.scenario.root import Scenario
from heatshift.simulation.economics import OperatedProject, appraise, check_project, operate_project
from heatshift.simulation.heat_share import targeted_unit
from heatshift.simulation.inputs import resolve
from heatshift.simulation.investments import priced
from heatshift.simulation.operation import check_strategy
from heatshift.simulation.simulate import Simulated, simulate
from heatshift.simulation.summary import Figures
from heatshift.version import __version__


@dataclass(frozen=True)
class Outcome:
    """`period` is the operated period that the summary describes: with economics, the project's first year."""

    scenario: Scenario
    period: Simulated
    appraisal: Appraisal | None
    warnings: list[str]
    figures: Figures  # the summary's numbers, without the checksums that a sweep has no use for
    project: OperatedProject | None = None  # for `appraise` to price with other investments or rates

    @property
    def files(self) -> list[Path]:
        """Every file that the result depends on."""
        document = source(self.scenario).path
        return [*filter(None, [document]), *(self.project or self.period.inputs).files]

    @cached_property
    def summary(self) -> Figures:
        return heading(self.scenario, self.files, self.warnings) | self.figures


def heading(scenario: Scenario, files: list[Path], warnings: list[str]) -> Figures:
    """What every result begins with."""
    document = source(scenario).path
    inputs = {_shown(path, document.parent if document else Path.cwd()): checksum(path) for path in files}
    head = {"format": 1, "name": scenario.name, "currency": scenario.currency, "version": __version__}
    return head | {"inputs": inputs, "warnings": warnings}


def run_scenario(scenario: Scenario) -> Outcome:
    with located(scenario), collect_warnings() as warnings:
        if scenario.economics is None:
            period = simulate(resolve(scenario))
            for message in period.warnings:
                warn(message)
            _warn_of_unused_investments(scenario)
            return Outcome(scenario, period, None, warnings, period.figures)
        project = operate_project(scenario)
        appraisal = appraise(scenario, project)
        figures = project.first.figures | {"economics": appraisal.summary()}
        return Outcome(scenario, project.first, appraisal, warnings, figures, project)


def check_scenario(scenario: Scenario) -> list[str]:
    """The warnings that are known without running. Raises whatever would stop a run."""
    with located(scenario), collect_warnings() as warnings:
        inputs = resolve(scenario) if scenario.economics is None else check_project(scenario)
        targeted_unit(inputs)
        check_strategy(inputs)
        _warn_of_unused_investments(scenario)
    return warnings


def _warn_of_unused_investments(scenario: Scenario) -> None:
    if scenario.economics is None and (unused := next(priced(scenario), None)):
        warn(f"{unused.key} is not counted without economics. Add economics: {{discount_rate: 0.05, years: 20}}.")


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
