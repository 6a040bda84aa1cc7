"""Whether the best design of a sizing is feasible, and what its user must be told of it."""

import math
from collections.abc import Sequence

from heatshift.caveats import SERIOUS, warn
from heatshift.errors import InputError
from heatshift.project.investments import SIZE_KEYS
from heatshift.project.milestones import project_calendar
from heatshift.scenario.root import Scenario
from heatshift.studies.design_space import search_range, values_at
from heatshift.studies.designs import COST, LCOH, LEAST_MARGIN, Row, Values
from heatshift.studies.limits import (
    Limit,
    shortfalls,
    warn_of_later_years,
)
from heatshift.studies.measure import UNMET_COOLING, UNMET_ELECTRICITY
from heatshift.studies.search import Point, Score
from heatshift.studies.varying import (
    Axis,
    Span,
    value_at,
)

_UNSEEN = 1e-3  # of the cost: a difference between designs that needs no warning


def score_of(row: Row, limits: Sequence[Limit]) -> Score:
    cost = row.get(COST)
    return Score(math.inf, math.inf) if math.isnan(cost) else Score(cost, sum(shortfalls(row, limits).values()))


def check_feasible(row: Row, labels: Values, limits: Sequence[Limit], tried: int) -> None:
    if math.isnan(row.get(COST)):
        raise InputError("There is no heat demand, so no design has a cost per MWh.", "Check demand.heat_mw.")
    if not (missed := shortfalls(row, limits)):
        return
    design = ", ".join(f"{key} = {value}" for key, value in labels.items())
    remedy = "Widen the ranges, add a unit, or ease the limits."
    if "all heat delivered" in missed:
        remedy += f' To accept unmet heat, give --limit "heat.unmet_mwh<={math.ceil(_unmet_mwh(row))}".'
    cause = f"None of the {tried:,} designs that were tried meets the limits. The nearest ({design})"
    years = "".join(f" {caveat}" for caveat in row.caveats if caveat.code == "yearly_limit_missed")
    raise InputError(f"{cause} {_lacks(row, limits)}.{years}", remedy)


def _unmet_mwh(row: Row) -> float:
    return max(row.get("heat.unmet_mwh"), row.get("economics.unmet_mwh_per_year"))


def _lacks(row: Row, limits: Sequence[Limit]) -> str:
    """What the design fails to meet, in words; nothing if it is feasible."""
    margin = row.get(LEAST_MARGIN)
    lacks = {
        "all heat delivered": f"leaves {_unmet_mwh(row):,.4g} MWh of heat unmet",
        "all cooling delivered": f"leaves {row.get(UNMET_COOLING):,.4g} MWh of cooling unmet",
        "all electricity delivered": f"leaves {row.get(UNMET_ELECTRICITY):,.4g} MWh of electricity unmet",
        "security of supply": f"is {-margin:,.4g} MW short of the design peak that security asks for",
        "the yearly limits": "misses a yearly limit",
    } | {str(own): f"has {own.worst(row)} = {row.get(own.worst(row)):,.6g} against {own}" for own in limits}
    return " and ".join(lacks[name] for name in shortfalls(row, limits))


def keys_on_bound(scenario: Scenario, axes: Sequence[Axis], best: Point) -> dict[str, str]:
    """The keys at an end of their range. Nothing lies below a size of zero, or before the project's first year."""
    found = {}
    for axis, value in zip(axes, best, strict=True):
        own = search_range(axis)
        slack = 0 if own.listed else 1e-3 * (own.high - own.low)
        least = axis.low if isinstance(axis, Span) else axis.labels[0]
        floor = project_calendar(scenario)[0] if axis.key.endswith(".from_year") else 0
        if own.ordered and own.high > own.low:
            if value >= own.high - slack:
                found[axis.key] = "high"
            elif value <= own.low + slack and least != floor:
                found[axis.key] = "low"
    return found


def warn_of_best(scenario: Scenario, row: Row, best: Values, on_bound: dict[str, str]) -> None:
    for key, side in on_bound.items():
        wording = "{key} is best at the {side} end of its range ({value:g}). A wider range may hold a cheaper design."
        warn("best_at_bound", wording, key=key, side=side, value=best[key])
    for key in best:
        owner, _, name = key.rpartition(".")
        sized = name in (*SIZE_KEYS, "count") and owner.startswith(("units.", "stores.")) and owner.count(".") == 1
        if sized and value_at(scenario, f"{owner}.investment") is None:
            wording = "{key} has no investment, so its size costs nothing and the best one means little."
            warn("size_costs_nothing", wording, key=owner, severity=SERIOUS)
    if (extra := row.get(COST) - row.get(LCOH)) > 1e-4 * abs(row.get(LCOH)):
        warn(
            "best_design_is_charged",
            "The best design leaves demand unmet or its stores emptier than it found them. Designs were compared "
            "with the cost of that, which adds {extra:.3g} {currency}/MWh to its levelised cost.",
            extra=extra,
            currency=scenario.currency,
        )


def warn_of_check(scenario: Scenario, searched: Row, real: Row, limits: Sequence[Limit]) -> None:
    """Of a design that was found under `optimal`, and then run under the scenario's own strategy."""
    strategy = scenario.control.strategy
    warn(
        "sized_under_optimal",
        "The designs were compared with the whole period known in advance, where the best one's heat costs "
        "{searched:,.2f} {currency}/MWh. Under the strategy {strategy} it costs {real:,.2f}, and other sizes may suit "
        "that strategy better.",
        searched=searched.get(LCOH),
        real=real.get(LCOH),
        currency=scenario.currency,
        strategy=strategy,
    )
    warn_of_later_years(real, limits)
    if reason := _lacks(real, limits):
        wording = "Under the strategy {strategy} this design {reason}, so it is not feasible as it stands."
        warn("best_fails_check", wording, severity=SERIOUS, strategy=strategy, reason=reason)


def warn_of_plans(scenario: Scenario, axes: Sequence[Axis], rows: dict[Point, Row], best: Point) -> None:
    """Real tanks fall short of their plans, and more so in some designs than in others."""

    def as_planned(point: Point) -> float:
        row = rows[point]
        more, mwh = row.get("control.plant_cost") - row.get("control.plan_cost"), row.get("heat.delivered_mwh")
        return row.get(COST) - (more / mwh if more > 0 and mwh > 0 else 0.0)

    other = min(rows, key=as_planned)
    if as_planned(other) < as_planned(best) - _UNSEEN * abs(rows[best].get(COST)):
        warn(
            "best_differs_as_planned",
            "The design with {design} costs {share:.1%} more to run than its plan. If all designs kept their plans, "
            "it would be cheaper than the best one, by {less:.2g} {currency}/MWh. Better control may favour it.",
            design=", ".join(f"{key} = {value}" for key, value in values_at(axes, other, labels=True).items()),
            share=rows[other].get("control.plan_deviation"),
            less=as_planned(best) - as_planned(other),
            currency=scenario.currency,
        )
