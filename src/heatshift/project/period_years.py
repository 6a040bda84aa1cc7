"""How the period stands for a project's years."""

from heatshift.caveats import NOTE, SERIOUS, warn
from heatshift.errors import InputError
from heatshift.inputs.period import time_grid
from heatshift.inputs.resolve import resolve
from heatshift.inputs.series_models import resolver_for
from heatshift.scenario.economics import Economics
from heatshift.scenario.root import Scenario
from heatshift.series.grid import TimeGrid

_SLACK_YEARS = 0.006  # two days, so that 8,760 hours are a year in a leap year too


def years_to_resolve(scenario: Scenario, economics: Economics) -> tuple[int, TimeGrid, list[int | None]]:
    """The first year, the period, and the year to resolve for each: None where the period's own years are meant."""
    try:
        time = time_grid(resolver_for(scenario))
    except InputError:
        resolve(scenario)  # raises the same with its key, and with whatever else is wrong
        raise
    start, whole = economics.start_year or time.year_from(0), full_years(time)
    own = whole if whole > 1 and start == time.year_from(0) else 0
    return start, time, [None if number < own else start + number for number in range(economics.years)]


def full_years(time: TimeGrid) -> int:
    return int(time.years + _SLACK_YEARS)


def warn_of_part_year(time: TimeGrid) -> None:
    whole = full_years(time)
    if whole == 0:
        warn(
            "economics_of_part_year",
            "The period is only {hours:,g} hours, part of a year. The economics multiply its heat and costs by "
            "{factor:,.4g}, whatever its season. Give a whole year before you rely on them.",
            key="period",
            severity=SERIOUS,
            hours=time.steps * time.hours,
            factor=1 / time.years,
        )
    elif time.years - whole > _SLACK_YEARS:
        warn(
            "part_year_left_out",
            "The period lasts {years:.2f} years. The economics leave out the part of a year at its end.",
            key="period",
            severity=NOTE,
            years=time.years,
        )


def warn_of_order(given: int, years: int, sample: bool) -> None:
    if sample:
        warn(
            "years_averaged",
            "The economics use the mean of the period's {given} years. Set {key} to take them in turn.",
            key="economics.start_year",
            severity=NOTE,
            given=given,
        )
    elif 1 < given < years:
        warn(
            "years_repeated",
            "The period's {given} years are repeated in order, to fill the project's {years}.",
            key="economics.years",
            severity=NOTE,
            given=given,
            years=years,
        )
    elif given > years:
        warn(
            "years_left_out",
            "The economics use the first {years} of the period's {given} years.",
            key="economics.years",
            severity=NOTE,
            given=given,
            years=years,
        )
