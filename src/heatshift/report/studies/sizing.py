"""The report and workbook of a sizing."""

from typing import Any

import pandas as pd

from heatshift.report.cautions import in_plain_words
from heatshift.report.figures import listed, money, number, percent
from heatshift.report.labels import phrase, words
from heatshift.report.page import Section, Table
from heatshift.report.run.overview import overview
from heatshift.report.run.overview_sheet import add_assumptions, write_overview
from heatshift.report.run.page import plant_report, run_sections
from heatshift.report.run.view import Run
from heatshift.report.run.words import financing
from heatshift.report.run.workbook import Case, add_run
from heatshift.report.sheets import Book
from heatshift.report.studies.charts import size_charts
from heatshift.report.studies.designs import (
    RANKING,
    front_rows,
    main_figures,
    ruled_out,
    values_in_words,
)
from heatshift.report.studies.parts import (
    design_rows,
    in_words,
    requirements,
    shown,
    titled,
)
from heatshift.studies.designs import COST, LEAST_MARGIN
from heatshift.studies.sizing import Sized
from heatshift.studies.varying import Axis, Span


def size_answer(sized: Sized) -> list[str]:
    currency, economics = sized.designs.scenario.currency, sized.outcome.figures["economics"]
    cost = (
        f"Its heat costs {number(economics['lcoh_per_mwh'], 2)} {currency}/MWh over {economics['years']} years, "
        f"for an investment of {money(economics['investment'], currency)}."
    )
    return [_cheapest(sized), cost, *_meets(sized), *_check(sized), *financing(economics, currency), *_backup(sized)]


def _cheapest(sized: Sized) -> str:
    lead = "The search was cut short. The cheapest design so far" if sized.designs.unfinished else "The cheapest design"
    return f"{lead} has {in_words(sized.designs.scenario, sized.best)}."


def _meets(sized: Sized) -> list[str]:
    fails = any(caveat.code == "best_fails_check" for caveat in sized.designs.caveats)
    return [f"It {listed(needs)}."] if (needs := requirements(sized.designs)) and not fails else []


def _check(sized: Sized) -> list[str]:
    """What came of a design from a quick search under the scenario's own strategy."""
    caveats = (caveat for caveat in sized.designs.caveats if caveat.code == "sized_under_optimal")
    return in_plain_words(caveats, sized.designs.scenario.currency)


def _backup(sized: Sized) -> list[str]:
    heat = sized.outcome.figures["heat"]
    if (
        sized.designs.scenario.security
        or heat["firm_capacity_mw"] is None
        or heat["firm_capacity_mw"] >= heat["peak_mw"]
    ):
        return []
    return [
        f"It has no full backup, and none was required: without its largest unit it gives "
        f"{number(heat['firm_capacity_mw'])} MW of a peak of {number(heat['peak_mw'])} MW."
    ]


def _doubts(sized: Sized) -> list[str]:
    tried, near = len(sized.designs.table), len(sized.near) - 1
    flat = f" {near:,} other{' costs' if near == 1 else 's cost'} at most 1 % more." * bool(near)
    chosen = f"the cheapest of {tried:,} designs that were" if tried > 1 else "the only design that was"
    before = f" in full, after {sized.relaxed_designs:,} on a quicker model" * bool(sized.relaxed_designs)
    found = [f"It is {chosen} tried{before}.{flat}", *_check(sized)]
    if sized.on_bound:
        ends = listed(f"{phrase(key)} ({side}est)" for key, side in sized.on_bound.items())
        found.append(f"A wider search may find a cheaper one. At an end of what was searched: {ends}.")
    return found


def _first_page(sized: Sized, run: Run) -> list[Section]:
    return overview(run, chosen=[_cheapest(sized), *_meets(sized), *_backup(sized)], doubts=_doubts(sized))


def size_report(sized: Sized, run: Run) -> str:
    designs, charts = sized.designs, size_charts(sized)
    front, tried = charts.pop("front", None), charts.pop("designs", None)
    sections = [
        Section("The design", [*_check(sized), size_rows(sized, labelled=True), *charts.values(), _near_rows(sized)]),
        Section("Security of supply", _security(sized, run.finished or run)),
        Section("Cost and CO2", [front, front and front_rows(designs)]),
        *run_sections(run),
        Section("The search", [*_method(sized), tried, ruled_out(designs)]),
    ]
    return plant_report(run, _first_page(sized, run), sections, designs.caveats)


def size_rows(sized: Sized, *, labelled: bool = False) -> Table:
    """By key, as they were typed, unless `labelled`. A search that was cut short has not covered its ranges."""
    unfinished = sized.designs.unfinished

    def row(axis: Axis) -> list[str]:
        bound = " (at an end)" * (axis.key in sized.on_bound)
        searched = (
            f"{shown(axis.low)} to {shown(axis.high)}" if isinstance(axis, Span) else values_in_words(list(axis.labels))
        )
        tried = [_span(sized.designs.table[axis.key])] * unfinished
        name = titled(axis.key, sized.designs.scenario.currency) if labelled else axis.key
        return [name, shown(sized.best[axis.key]) + bound, _span(sized.near[axis.key]), *tried, searched]

    note = (
        "The third column spans the feasible designs that were tried and cost at most 1 % more. Its ends do not "
        "combine freely, and the true span may be wider."
    )
    header = ["Best so far", "Within 1 %", "Tried", "Allowed"] if unfinished else ["Best", "Within 1 %", "Searched"]
    return Table(["Varied" if labelled else "Key", *header], [row(axis) for axis in sized.axes], "Sizes", note)


def _span(values: pd.Series) -> str:
    if values.dtype.kind not in "fi":
        return values_in_words(list(dict.fromkeys(values)))
    return " to ".join(dict.fromkeys(map(shown, values.agg(["min", "max"]).tolist())))


def furthest_near_designs(sized: Sized) -> pd.DataFrame:
    """The best design, and of those near it the ones that go furthest in each key. The cheapest come first."""
    near, places = sized.near, [sized.place]
    for key in sized.designs.keys:
        numeric = near[key].dtype.kind in "fi"
        places += [near[key].idxmin(), near[key].idxmax()] if numeric else list(near.drop_duplicates(key).index)
    return sized.designs.table.loc[list(dict.fromkeys(places))].sort_values(COST, kind="stable")


def _near_rows(sized: Sized) -> Table | None:
    if len(sized.near) == 1:
        return None
    note = "The best design, and those with the least and the most of all that was varied."
    return design_rows(sized.designs, furthest_near_designs(sized), "Designs within 1 % of the best", note)


def _security(sized: Sized, run: Run) -> list[Any]:
    summary = run.summary
    heat, security = summary["heat"], summary.get("security")
    if security is None and (heat["firm_capacity_mw"] is None or not heat["peak_mw"]):
        return ["No security of supply was required. The table of circuits gives the firm capacity of each."]
    if security is None:
        return [
            f"No security of supply was required. Without its largest unit, its stores and the sun, the plant gives "
            f"{number(heat['firm_capacity_mw'])} MW, which is {percent(heat['firm_capacity_mw'] / heat['peak_mw'], 0)} "
            f"of the period's peak load."
        ]
    air_c = security["design_air_c"]
    when = "in the period's coldest and peak hours" if air_c is None else f"at {air_c:g} °C"
    when += f", in {summary['period']['year']}" if "year" in summary["period"] else ""
    units = [
        [name, number(summary["units"][name]["capacity_mw"], 2), number(mw, 2)]
        for name, mw in security["units"].items()
        if run.serves(name)
    ]
    without = f" with one module of {security['largest_unit']} out" if security["n_minus_1"] else ", with nothing out"
    rows: list[list[Any]] = [
        [f"Capacity{without}", security["capacity_mw"]],
        ["Design peak", security["design_peak_mw"]],
        ["Margin", security["margin_mw"]],
    ]
    if (least := sized.designs.table[LEAST_MARGIN].iloc[sized.place]) < security["margin_mw"] - 1e-6:
        rows.append(["Margin in the project's worst year", least])
    note = "Stores and solar heat do not count. Import limits and preheating may hold the sum below that of the units."
    return [
        Table(["Unit", "Rated (MW)", "Available (MW)"], units, f"Output {when}", half=True),
        Table([], [[name, f"{number(mw, 2)} MW"] for name, mw in rows], "Against the design peak", note, half=True),
    ]


def _method(sized: Sized) -> list[str]:
    designs = sized.designs
    forecast = sized.outcome.figures["control"].get("forecast")
    seeing = f" and the forecast {words(forecast)}" if isinstance(forecast, str) and not _check(sized) else ""
    if sized.relaxed_designs:
        search = (
            f"The search began with {sized.relaxed_designs:,} designs on a quicker model, without on/off rules, and "
            "went on from its best."
        )
        if sized.outcome.figures["economics"]["years_differ"]:
            search += " Only the years of change were operated; the best design was then run on all."
    else:
        search = "The search samples the ranges, then closes in on the cheapest designs."
    tried = f"Each of {len(designs.table):,} designs" if len(designs.table) > 1 else "The design"
    return [
        f"{tried} was operated through the whole period under the strategy "
        f"{words(designs.scenario.control.strategy)}{seeing}, and priced over the project's life. {search}",
        RANKING,
        "The sizes hold for the prices, costs and weather that are assumed below.",
    ]


def size_workbook(sized: Sized, run: Run) -> bytes:
    book = Book(run.summary["name"])
    sheet, sizes = book.sheet("Sizing", run.summary["name"] or "Sizing"), size_rows(sized, labelled=True)
    sheet.line("This sheet holds values. The sheets Cash flow and Financing follow their yellow cells.", style="note")
    sheet.row += 1
    rows = [[name, best, *rest] for best, (name, _, *rest) in zip(sized.best.values(), sizes.rows, strict=True)]
    sheet.table(sizes.header, rows)
    write_overview(sheet, _first_page(sized, run), sized.designs.caveats, run.currency)
    add_assumptions(book, run.scenario)
    book.data_sheet("Within 1 %", main_figures(sized.designs, sized.near))
    add_run(book, Case.of(run))
    book.data_sheet("Designs", sized.designs.table)
    return book.close()
