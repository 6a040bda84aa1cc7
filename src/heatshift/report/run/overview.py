"""A report's first page: what to build and when, what the heat costs and against what, and how sure that is."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from heatshift.finance.assets import Asset
from heatshift.project.investments import SIZE_KEYS
from heatshift.report.assumptions import in_text, kind_of, reference_in_brief
from heatshift.report.cautions import in_plain_words
from heatshift.report.figures import in_millions, listed, money, number, per_mwh, percent, rough, table_scale
from heatshift.report.page import Headline, Points, Section, Table
from heatshift.report.run.money import asset_name, project_span
from heatshift.report.run.reserves import PRICE_TAKER, gain_from_reserves
from heatshift.report.run.view import Run
from heatshift.report.run.words import answer, headlines, project_answer, span, strategy_in_words, which_year
from heatshift.report.run.years import way_in_words
from heatshift.results.accounts import REVENUES

_SHIFT = 0.2
# What is uncertain, and the parts of the cost that move with it.
_DRIVERS = {
    "Investments, after grants": ("capital", "grants"),
    "Electricity bought, with its fees": ("electricity",),
    "Fuel, with any price on its CO2": ("fuel",),
    "Bought heat": ("heat",),
    "Electricity sold": ("export_revenue",),
    "Operating support": ("support",),
    "Reserves sold": ("reserve_revenue",),
}
_MOST_DRIVERS = 4


def client_subtitle(run: Run) -> str:
    period = span(run.summary["period"])
    if (economics := run.summary.get("economics")) is None:
        return period
    return f"{project_span(economics['years'], economics['start_year'])}, simulated on the period {period}"


def overview_headlines(run: Run) -> list[Headline]:
    economics, currency = run.summary.get("economics") or {}, run.currency
    if economics.get("lcoh_per_mwh") is None:
        cost = Headline("Operating cost", *in_millions(run.summary["cost"]["operating"], currency))
        return [cost if own.label == cost.label else own for own in headlines(run.summary)]
    found = [Headline("Cost of heat", per_mwh(economics["lcoh_per_mwh"]), f"{currency}/MWh, levelised")]
    if (theirs := economics.get("reference", {}).get("lcoh_per_mwh")) is not None:
        found.append(Headline("In the reference", per_mwh(theirs), f"{currency}/MWh, levelised"))
    found.append(Headline("Investment", *in_millions(economics["investment"], currency)))
    if against := next((name for name in ("reference", "tariff") if name in economics), None):
        value, unit = in_millions(economics[against]["npv"], currency)
        found.append(Headline("Net present value", value, f"{unit} against the {against}"))
    found.append(Headline("Heat delivered", rough(economics["heat_mwh_per_year"]), "MWh a year"))
    if economics["co2_t_per_year"]:
        found.append(Headline("CO2", rough(economics["co2_t_per_year"]), "tonnes a year, on average"))
    return found


def overview(run: Run, *, chosen: Sequence[str] = (), doubts: Sequence[str] = ()) -> list[Section]:
    """A study adds how the plant was `chosen`, and its own `doubts`."""
    summary, table = run.summary, building(run)
    phased = bool(which_year(summary)) and "year" not in summary["period"] and project_answer(summary)
    costs = project_answer(summary) if phased else answer(summary, run.compared, with_strategy=False)
    if not phased and (gain := gain_from_reserves(run)) is not None:
        side = "more" if gain >= 0 else "less"
        costs.append(f"Without reserves, operation would cost {money(abs(gain), run.currency)} {side}.")
    costs += _measured_against(run)
    builds = run.appraisal is not None and summary["economics"]["investment"] > 0
    return [
        Section("What to build" if builds else "The plant", [" ".join([*chosen, *way_in_words(run)]), table]),
        Section("What the heat costs", [" ".join(costs)]),
        Section("How sure this is", [Points([*doubts, *_limits_of_the_model(run)]), price_shifts(run)]),
    ]


def _measured_against(run: Run) -> list[str]:
    if (economics := run.scenario.economics) is None:
        return []
    tariff, reference = economics.tariff, economics.reference
    found = [f"The heat tariff is {in_text(tariff, 'economics.tariff', run.currency)}."] if tariff else []
    found += [reference_in_brief(reference)] if reference else []
    return found or ["No other plant or heat tariff is set against it, so this does not show whether the project pays."]


class _Built(NamedTuple):
    year: int  # 0 for plant that stands already
    name: str
    kind: str = ""
    size: str = ""
    asset: Asset | None = None  # if it is bought


def building(run: Run) -> Table:
    """What is bought and retired in which year; without `economics`, only what there is."""
    steps = sorted(_built(run), key=lambda step: step.year)
    bought = [step.asset for step in steps if step.asset]
    cost, grant = sum(asset.cost for asset in bought), sum(asset.grant for asset in bought)
    scale, unit = table_scale([cost], run.currency)
    columns = {
        "Plant": [step.name for step in steps],
        "Kind": [step.kind for step in steps],
        "Size": [step.size for step in steps],
    }
    if bought or len({step.year for step in steps}) > 1:
        columns["From"] = [str(step.year or "existing") for step in steps]
    for title, part, whole in ((f"Investment ({unit})", "cost", cost), ("Of which grant", "grant", grant)):
        if whole:
            unpriced = "not counted" * (part == "cost")
            cells = [
                number(getattr(step.asset, part) / scale, 0) if step.asset else unpriced * bool(step.year)
                for step in steps
            ]
            columns[title] = [*cells, number(whole / scale, 0)]
    total = len(bought) > 1 and cost > 0
    rows = [list(row) for row in zip(*columns.values(), strict=False)]
    if total:
        rows.append(["In all", *("".join(cells[len(steps) :]) for cells in list(columns.values())[1:])])
    return Table(list(columns), rows, total=total, colours=run.colours)


def _built(run: Run) -> list[_Built]:
    scenario, appraisal = run.scenario, run.appraisal
    assets = {asset.name: asset for asset in appraisal.project.assets} if appraisal else {}
    years = range(appraisal.start_year, appraisal.start_year + appraisal.project.terms.years) if appraisal else range(0)
    steps = []
    plant: list[tuple[str, str, Any]] = [
        (section, name, own)
        for section in ("units", "stores", "links")
        for name, own in getattr(scenario, section).items()
    ]
    for section, name, own in plant:
        keys, asset = vars(own), assets.pop(name, None)
        first, last = keys.get("from_year"), keys.get("until_year")
        absent = years and ((first or 0) > years[-1] or (last or years[0]) < years[0])
        if (size := _size(keys)) is None or absent:
            continue
        new, kind = asset if asset and asset.cost and asset.remaining_years is None else None, kind_of(section, own)
        kind += f", until {last}" if last and last in years[:-1] else ""
        year = years[0] + new.start if new else max(first or 0, years[0]) if years and not asset else 0
        steps.append(_Built(year, name, kind, size, new))
    bought = (own for own in assets.values() if own.remaining_years is None and own.start < len(years) and own.cost)
    return [*steps, *(_Built(years[0] + own.start, asset_name(own.name), asset=own) for own in bought)]


def _size(keys: Mapping[str, Any]) -> str | None:
    """None for plant of size 0."""
    value, unit = next(((keys[key], unit) for key, unit in SIZE_KEYS.items() if keys.get(key) is not None), (None, ""))
    if value == 0 or (count := keys.get("count", 1)) == 0:
        return None
    return "" if value is None else f"{count} × " * (count > 1) + f"{float(f'{value:.4g}'):,.10g} {unit}"


def _limits_of_the_model(run: Run) -> list[str]:
    summary, found = run.summary, []
    if run.appraisal and 0.99 < summary["period"]["years"] < 1.5 and run.appraisal.project.terms.years > 1:
        changed = ", with the yearly changes that are assumed" * bool(which_year(summary))
        found.append(f"One simulated year stands for all years{changed}.")
    if run.years is not None and (between := int((~run.years["operated"]).sum())):
        found.append(f"{between} of the {len(run.years)} years are interpolated.")
    if run.appraisal and (free := [step.name for step in _built(run) if step.year and not step.asset]):
        found.append(f"The cost of heat has no investment or fixed upkeep for {listed(free)}.")
    found += strategy_in_words(summary)
    foreseen = [caveat for caveat in run.caveats if caveat.code == "reserves_foreseen"]
    found += [*in_plain_words(foreseen, run.currency), PRICE_TAKER] if summary.get("reserves") else []
    if (gap := summary["control"].get("proven_gap")) is not None:
        found.append(f"No operation of this plant costs more than {percent(gap, 2)} less.")
    return found


def price_shifts(run: Run) -> Table | None:
    """What the cost of heat would be with one of its parts a fifth worse, for the parts that matter most."""
    own, theirs = _parts_per_mwh(run)
    shifts = {
        name: [_SHIFT * sum(parts.get(part, 0.0) for part in moving) for parts in (own, theirs)]
        for name, moving in _DRIVERS.items()
    }
    sizes = {name: size for name, by in shifts.items() if (size := max(map(abs, by))) >= 0.05}
    if not sizes:
        return None
    totals = [sum(parts.values()) for parts in (own, theirs) if parts]
    cells = [["As assumed", *map(per_mwh, totals)]]
    for name in sorted(sizes, key=lambda name: -sizes[name])[:_MOST_DRIVERS]:
        sign, side = (-1, "less") if _DRIVERS[name][0] in REVENUES else (1, "more")
        moved = (per_mwh(total + sign * by) for total, by in zip(totals, shifts[name], strict=False))
        cells.append([f"{name}: {100 * _SHIFT:g} % {side}", *moved])
    header = [f"If one payment alone changed ({run.currency}/MWh)", "Cost of heat", "In the reference"]
    note = "The operation and all other payments stay as they are."
    return Table(header[: 1 + len(totals)], cells, note=note)


def _parts_per_mwh(run: Run) -> tuple[Mapping[str, float], Mapping[str, float]]:
    """Of the plant, and of its reference if it has one. Income is negative."""
    if run.appraisal is None:
        return run.cost_parts_per_mwh, {}
    other = run.appraisal.reference
    delivers = other and other.project.discounted_heat_mwh > 0
    theirs = other.project.levelised_cost(run.appraisal.method).parts if other and delivers else {}
    return run.summary["economics"]["parts"], theirs if run.summary["economics"]["parts"] else {}
