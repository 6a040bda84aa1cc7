"""What a design must meet: the demand, security of supply, and the user's own limits."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from heatshift.caveats import SERIOUS, collect_warnings, warn
from heatshift.errors import InputError
from heatshift.project.milestones import check_year, project_calendar
from heatshift.results.security import SLACK_MW
from heatshift.scenario.io.shapes import quantity
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import BY_YEAR, COST, LEAST_MARGIN, LIMITS_MISSED, Row
from heatshift.studies.measure import UNMET_COOLING, UNMET_ELECTRICITY
from heatshift.studies.varying import unit_of_key
from heatshift.tolerances import RUNNING

Limits = Mapping[str, Any] | Iterable[str] | str | None

_FORM = re.compile(r"\s*([^<>=]+?)\s*([<>])=?\s*([^<>=]+?)\s*")
_YEARS = re.compile(r"\s*(?:all|(\d{4})(?:\s*[:-]\s*(\d{4}))?)\s*")
_EXAMPLE = 'For example, with the quotes: --limit "heat_pump_share>=0.8" or --limit "co2_t<=2000".'
NO_MWH = 1e-5  # of unmet demand: a solver's tolerance
_UNMET = ("heat.unmet_", "economics.unmet_")
_BESIDES_HEAT = (
    ("cooling", UNMET_COOLING, "cooling.delivered_mwh"),
    ("electricity", UNMET_ELECTRICITY, "electricity.consumed_mwh"),
)


@dataclass(frozen=True)
class Limit:
    figure: str
    sign: str  # < or >, with equality allowed
    value: float
    years: range | None = None  # None: the first

    def __str__(self) -> str:
        years = self.years and " to ".join(dict.fromkeys(map(str, (self.years[0], self.years[-1]))))
        return f"{self.figure} {self.sign}= {self.value:g}" + (f" in {years}" if years else "")

    @property
    def columns(self) -> list[str]:
        """The figures of a row that it applies to."""
        return [f"{self.figure}@{year}" for year in self.years] if self.years else [self.figure]

    def worst(self, row: Row) -> str:
        return max(self.columns, key=lambda column: self.excess_of(row.get(column)))

    def excess(self, row: Row) -> float:
        return max(self.excess_of(row.get(column)) for column in self.columns)

    def excess_of(self, figure: float) -> float:
        """By how much the figure misses it, as a share. A figure that is missing misses it wholly."""
        over = (figure - self.value) * (1 if self.sign == "<" else -1)
        if over <= RUNNING * max(abs(self.value), 1):
            return 0.0
        return 1.0 if math.isnan(over) else over / max(abs(self.value) or 1.0, abs(figure))


def limits_of(stated: Limits, scenario: Scenario) -> list[Limit]:
    """From texts such as `co2_t<=2000@2035`, or a map of figures to `"<=2000"`, `(least, most)` or `{"max": 20}`."""
    limits = []
    for text in _texts(stated):
        if not (match := _FORM.fullmatch(str(text))):
            raise InputError(f"The limit {text} is not FIGURE>=VALUE or FIGURE<=VALUE.", _EXAMPLE)
        (figure, _, before), sign, (value, at, after) = match[1].partition("@"), match[2], match[3].partition("@")
        if not _YEARS.fullmatch(before):  # a unit's name may hold an @
            figure, before = match[1], ""
        years = _years(after or before, scenario) if at or before else None
        limit = Limit(figure, sign, figure_value(figure, value.strip(), scenario.currency), years)
        if figure.endswith("share") and sign == ">" and limit.value > 1:
            raise InputError(f"No design can have {limit}.", f"A share is 0 to 1: write {limit.value / 100:g}.")
        if years and (figure.startswith("economics.") or figure in (COST, LEAST_MARGIN, LIMITS_MISSED)):
            raise InputError(f"{figure} is a figure of the whole project, and not of a year.", "Remove the @.")
        limits.append(limit)
    return limits


def _years(text: str, scenario: Scenario) -> range:
    if not (match := _YEARS.fullmatch(text)) or (match[2] and match[2] < match[1]):
        raise InputError(f"@{text} names no years.", "Write @2035, @2035:2045 or @all.")
    with collect_warnings():
        project = project_calendar(scenario)
    if not match[1]:
        return project
    for year in (ends := (int(match[1]), int(match[2] or match[1]))):
        check_year(year, project)
    return range(ends[0], ends[1] + 1)


def asked_by_year(limits: Sequence[Limit], scenario: Scenario) -> dict[str, Any]:
    """What a design's values need, so that its row has the limits' figures for each year."""
    return {BY_YEAR: sorted({limit.figure for limit in limits})} if limits and scenario.economics else {}


def limit_columns(limits: Iterable[Limit]) -> list[str]:
    return [column for limit in limits for column in dict.fromkeys([limit.figure, *limit.columns])]


def warn_of_later_years(row: Row, limits: Sequence[Limit]) -> None:
    """A limit without years is the first year's."""
    for limit in (limit for limit in limits if limit.years is None):
        later = [name for name in row.names if name.startswith(f"{limit.figure}@") and limit.excess_of(row.get(name))]
        if later:
            warn(
                "limit_broken_later",
                "{limit} holds in the first year only. The best design breaks it in {count} later years, first in "
                "{year}, with {value:amount}. Add @all to require it in every year.",
                severity=SERIOUS,
                limit=str(limit),
                count=len(later),
                year=later[0].rpartition("@")[2],
                value=row.get(later[0]),
            )


def figure_value(figure: str, text: str, currency: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = quantity(text, unit_of_key(figure), currency)
    if not math.isfinite(value):
        raise InputError(f"{text} is no value for {figure}.", "Give a number.")
    return value


def _texts(stated: Limits) -> Iterable[str]:
    if not isinstance(stated, Mapping):
        yield from [stated] if isinstance(stated, str) else stated or ()
        return
    for figure, ends in stated.items():
        if isinstance(ends, Mapping) and ends.keys() <= {"min", "max"}:
            ends = ends.get("min"), ends.get("max")
        if isinstance(ends, tuple | list) and len(ends) == 2:
            yield from (f"{figure}{sign}={end}" for sign, end in zip("><", ends, strict=True) if end is not None)
        else:
            yield f"{figure} {ends}"


def check_figures(figures: Iterable[str], rows: Sequence[Row]) -> None:
    """Refuse a name that is no number in any of the rows that ran."""
    layouts = {id(row.names): row for row in rows if not row.error}.values()
    known = {name for row in layouts for name in row.names} - {name for row in layouts for name, _ in row.texts}
    for figure in figures if known else ():
        if figure not in known and (plain := figure.rpartition("@")[0]) in known:
            raise InputError(f"{plain} is not known year by year.", "Remove the @, or choose a column of years.csv.")
        if figure not in known:
            ending = sorted(name for name in known if name.endswith(f".{figure}"))
            nearest = ending or get_close_matches(figure, known, n=1, cutoff=0.5)
            remedy = f"Did you mean {' or '.join(nearest)}?" if nearest else "Use a dotted name from summary.json."
            raise InputError(f"{figure} is not a figure of the results.", remedy)


def shortfalls(row: Row, limits: Sequence[Limit]) -> dict[str, float]:
    """What a design that ran fails to meet, each with a share that says how badly.

    All demand must be met, unless a limit of the user's says how much may not be.
    """
    found = {str(limit): excess for limit in limits if (excess := limit.excess(row))}
    first, mean = row.get("heat.unmet_mwh"), row.get("economics.unmet_mwh_per_year")
    if (first > NO_MWH or mean > NO_MWH) and not any(limit.figure.startswith(_UNMET) for limit in limits):
        # The root of the missing energy grows about as the missing capacity does.
        unmet = mean if mean > 0 else first
        found["all heat delivered"] = math.sqrt(unmet / (unmet + row.get("heat.delivered_mwh")))
    for kind, figure, met in _BESIDES_HEAT:
        allowed = any(limit.figure == figure or limit.figure.startswith(f"{kind}.unmet_") for limit in limits)
        if (unmet := row.get(figure)) > NO_MWH and not allowed:
            found[f"all {kind} delivered"] = math.sqrt(unmet / (unmet + row.get(met)))
    if (margin := row.get(LEAST_MARGIN)) < -SLACK_MW:
        found["security of supply"] = -margin / max(row.get("security.design_peak_mw"), -margin)
    if (missed := row.get(LIMITS_MISSED)) > 0:
        found["the yearly limits"] = math.sqrt(missed)
    return found


def is_feasible(row: Row, limits: Sequence[Limit]) -> bool:
    return not row.error and not shortfalls(row, limits)
