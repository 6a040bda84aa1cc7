"""What the reports of all studies share: names for keys and figures, and tables of designs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from heatshift.project.investments import SIZE_KEYS
from heatshift.report.figures import NOTHING, listed, number, percent, rough
from heatshift.report.labels import heading, is_share, phrase, split, unit_text
from heatshift.report.page import Table
from heatshift.scenario.io.loading import source
from heatshift.scenario.root import Scenario
from heatshift.studies.design_table import Designs
from heatshift.studies.designs import COST, LEAST_MARGIN, LIMITS_MISSED
from heatshift.studies.limits import Limit
from heatshift.studies.varying import is_number, value_at

_PREPOSITIONS = {"from_year": "from", "until_year": "until"}


def named(key: str, currency: str) -> tuple[str, str]:
    """A key or figure in few words, and its unit."""
    return heading(key), unit_text(key, currency)


def titled(key: str, currency: str) -> str:
    words, unit = named(key, currency)
    return f"{words} ({unit})" if unit else words


def cost_name(scenario: Scenario) -> str:
    return "Levelised cost" if scenario.economics else "Operating cost"


def cost_title(scenario: Scenario) -> str:
    return f"{cost_name(scenario)} ({scenario.currency}/MWh)"


def shown(value: Any) -> str:
    """A key's value, with all its digits."""
    if not is_number(value):
        return str(value)
    return str(value) if isinstance(value, int) and value < 10_000 else f"{value:,.10g}"


def size_of(scenario: Scenario, values: Mapping[str, Any], key: str) -> str:
    """A key's value. A size that is one module's has their number before it."""
    owner, _, name = key.rpartition(".")
    if name in _PREPOSITIONS and is_number(values[key]):
        return f"{values[key]:.0f}"
    count = values.get(f"{owner}.count", value_at(scenario, f"{owner}.count")) if name in SIZE_KEYS else None
    return (
        f"{count} × {shown(values[key])}"
        if isinstance(count, int) and count > 1 and values[key]
        else shown(values[key])
    )


def in_words(scenario: Scenario, values: Mapping[str, Any]) -> str:
    """A design, as "river at 2 × 5 MW from 2030 and no tank"."""
    owners, others = dict[str, list[str]](), []
    absent = {split(key).owner for key, value in values.items() if value == 0 and key.endswith((*SIZE_KEYS, ".count"))}
    for key, value in values.items():
        (what, owner), (holder, _, name) = split(key), key.rpartition(".")
        amount = f"{size_of(scenario, values, key)} {unit_text(key, scenario.currency)}".strip()
        if owner in absent:
            owners[f"no {owner}"] = []
        elif not owner or not what or not holder.endswith(owner):
            others.append(f"{phrase(key)} {'at' if is_number(value) else 'as'} {amount}")
        elif name in SIZE_KEYS:
            owners.setdefault(owner, []).insert(0, f"at {amount}")
        elif name != "count":
            owners.setdefault(owner, []).append(f"{_PREPOSITIONS.get(name, f'with its {what} at')} {amount}")
        elif not any(f"{holder}.{size}" in values for size in SIZE_KEYS):
            owners.setdefault(owner, []).insert(0, f"with {value} module{'s' * (value != 1)}")
    return listed([*(" ".join([owner, *parts]) for owner, parts in owners.items()), *others])


def limit_in_words(limit: Limit, currency: str) -> str:
    value = f"{100 * limit.value:g} %" if is_share(limit.figure) else f"{limit.value:,.10g}"
    years = limit.years and " to ".join(dict.fromkeys(map(str, (limit.years[0], limit.years[-1]))))
    bound = f"at {'most' if limit.sign == '<' else 'least'} {value} {unit_text(limit.figure, currency)}".strip()
    return f"{phrase(limit.figure)} {bound}" + (f" in {years}" if years else "")


def design_rows(designs: Designs, chosen: pd.DataFrame, title: str = "", note: str = "") -> Table:
    """Some designs with the figures by which one chooses between them."""
    currency, table = designs.scenario.currency, designs.table
    wanted = ["economics.investment", "heat_pump_share", designs.co2, "heat.firm_capacity_mw", "heat.unmet_mwh"]
    if "economics.years_differ" in table and chosen["economics.years_differ"].eq(True).any():
        wanted = ["economics.investment", designs.co2, LEAST_MARGIN, "economics.unmet_mwh_per_year"]  # of all years
    wanted += [column for limit in designs.limits for column in (limit.columns[0], limit.columns[-1])]
    figures = [name for name in dict.fromkeys(wanted) if name not in designs.keys and name in table]
    figures = [name for name in figures if chosen[name].fillna(0).abs().max() > 1e-6]
    least = designs.ranked[COST].min()
    header = [*(titled(key, currency) for key in designs.keys), cost_title(designs.scenario), "Above the best"]
    rows = [
        [
            *(size_of(designs.scenario, designs.labels(place), key) for key in designs.keys),
            number(row[COST], 2),
            percent((row[COST] - least) / abs(least), 2) if least else NOTHING,
            *(percent(row[name]) if is_share(name) else rough(row[name]) for name in figures),
        ]
        for place, row in chosen.iterrows()
    ]
    return Table([*header, *(titled(name, currency) for name in figures)], rows, title, note)


def requirements(designs: Designs) -> list[str]:
    """What a feasible design meets."""
    allowed = any("unmet" in limit.figure for limit in designs.limits)
    security = designs.scenario.security
    secure = [f"covers the design peak{' without its largest unit' * security.n_minus_1}"] if security else []
    kept = ["keeps the yearly limits"] * (LIMITS_MISSED in designs.table)
    kept += [f"has {limit_in_words(limit, designs.scenario.currency)}" for limit in designs.limits]
    return [*["delivers all the heat"] * (not allowed), *secure, *kept]


def input_names(scenario: Scenario, inputs: Mapping[Path, str | None]) -> dict[str, str]:
    folder = source(scenario).folder
    names = {(path.relative_to(folder) if path.is_relative_to(folder) else path): own for path, own in inputs.items()}
    return {path.as_posix(): own or NOTHING for path, own in names.items()}
