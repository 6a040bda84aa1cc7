"""A whole scenario, to its summary."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from heatshift.caveats import Caveat, collect_warnings, pass_on, sentences, warn
from heatshift.control.heat_share import targeted_unit
from heatshift.control.strategies.table import check_strategy
from heatshift.inputs.resolve import resolve
from heatshift.project.investments import priced
from heatshift.project.milestones import check_year, project_calendar
from heatshift.project.overflow import refuse_overflow
from heatshift.project.simulate import Simulated, simulate
from heatshift.results.figures import Figures
from heatshift.scenario.io.loading import located, source
from heatshift.scenario.io.provenance import checksums_as_read, heading
from heatshift.scenario.root import Scenario

if TYPE_CHECKING:  # a scenario without economics does not load them
    from heatshift.finance.appraisal import Appraisal
    from heatshift.project.economics import OperatedProject


@dataclass(frozen=True)
class Outcome:
    """`period` is the operated period that the summary describes: with economics, the project's first year."""

    scenario: Scenario
    period: Simulated
    appraisal: "Appraisal | None"
    warnings: list[Caveat]
    figures: Figures  # the summary's numbers, without its heading
    project: "OperatedProject | None" = None
    checksums: dict[Path, str | None] = field(default_factory=dict)  # of the data files, as they were read

    def __post_init__(self) -> None:
        if not self.checksums:
            self.checksums.update(checksums_as_read((self.project or self.period.inputs).files))

    @property
    def files(self) -> list[Path]:
        """Every file that the result depends on."""
        document = source(self.scenario).path
        return [*filter(None, [document]), *(self.project or self.period.inputs).files]

    @cached_property
    def summary(self) -> Figures:
        return heading(self.scenario, self.checksums, self.warnings) | self.figures


def run_scenario(scenario: Scenario, earlier: "OperatedProject | None" = None) -> Outcome:
    """`earlier` is the project of a run just before, on the same files. It serves if only its appraisal differs."""
    with located(scenario), collect_warnings() as warnings:
        if scenario.economics is None:
            period = simulate(resolve(scenario))
            pass_on(period.warnings)
            _warn_of_unused_investments(scenario)
            refuse_overflow(scenario, period.figures)
            return Outcome(scenario, period, None, warnings, period.figures)
        from heatshift.project.economics import appraise, operate_project

        project = operate_project(scenario, earlier)
        appraisal = appraise(project)
        figures = project.first.figures | {"economics": appraisal.summary()}
        refuse_overflow(scenario, figures)
        return Outcome(scenario, project.first, appraisal, warnings, figures, project)


def in_year(outcome: Outcome, year: int) -> Outcome:
    """The same project, with the operation of this year in place of the first's."""
    from heatshift.project.years import operate_year

    scenario, project = outcome.scenario, outcome.project
    check_year_of(scenario, year)
    assert project is not None
    with located(scenario), collect_warnings() as warnings:
        period = operate_year(scenario, project.years, year)
    dated = {"period": period.figures["period"] | {"year": year}, "economics": outcome.figures["economics"]}
    of_year = [caveat.within("In {year}: {caveat}", year=year) for caveat in warnings if caveat not in outcome.warnings]
    said = " ".join(sentences(outcome.warnings))
    new = [caveat for caveat in of_year if dict(caveat.figures)["caveat"].sentence() not in said]
    return replace(outcome, period=period, warnings=[*outcome.warnings, *new], figures=period.figures | dated)


def check_year_of(scenario: Scenario, year: int) -> None:
    """Raise what `in_year` would of the year itself, without running."""
    with located(scenario), collect_warnings():
        check_year(year, project_calendar(scenario))


def check_scenario(scenario: Scenario) -> list[str]:
    """The warnings that are known without running. Raises whatever would stop a run."""
    from heatshift.project.economics import check_project

    with located(scenario), collect_warnings() as warnings:
        inputs = resolve(scenario) if scenario.economics is None else check_project(scenario)
        targeted_unit(inputs)
        check_strategy(inputs)
        _warn_of_unused_investments(scenario)
    return sentences(warnings)


def _warn_of_unused_investments(scenario: Scenario) -> None:
    if scenario.economics is None and (unused := next(priced(scenario), None)):
        warn(
            "investment_not_counted",
            "{key} is not counted without economics. Add economics: {{discount_rate: 0.05, years: 20}}.",
            key=unused.key,
        )
