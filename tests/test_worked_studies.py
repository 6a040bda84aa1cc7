"""The headline figures in the manual's worked studies are those that their examples give today.

This keeps the pages current, and does not show that the figures are right. The German study's best design is run as
its page states it, without the search for it.
"""

import re
from pathlib import Path

import heatshift
from heatshift.scenario.io.examples import example


def page(name):
    return " ".join((Path(__file__).parents[1] / "docs" / name).read_text(encoding="utf-8").split())


def row(label, *cells):
    return f"| {' | '.join([label, *cells])} |"


def test_the_german_study():
    text, file = page("study-transformation.md"), example("transformation").file
    labels = {
        "units.river.capacity_mw": "River heat pump",
        "units.sewage.capacity_mw": "Sewage heat pump",
        "units.electric.count": "Electric boilers of 4 MW",
    }
    design = {key: int(re.search(rf"\| {label} \|[^|]+\| (\d+)", text)[1]) for key, label in labels.items()}
    draft, best = (heatshift.run(heatshift.load(file, keys)).summary["economics"] for keys in ({}, design))
    cells = {
        "Investment before grants, with 14 million for pipes": lambda own: f"{own['investment'] / 1e6:.1f} million EUR",
        "Cost of heat": lambda own: f"{own['lcoh_per_mwh']:.1f} EUR/MWh",
        "Net present value against gas alone": lambda own: f"{own['reference']['npv'] / 1e6:.1f} million EUR",
        "Further grant needed at the tariff": lambda own: str(own["finance"]["funding_gap"] or None),
        "Lowest debt cover": lambda own: "{least_debt_cover:.2f}, in {least_debt_cover_year}".format(**own["finance"]),
    }
    said = [
        *(row(label, cell(draft), cell(best)) for label, cell in cells.items()),
        f"its heat costs {draft['lcoh_per_mwh']:.1f} EUR/MWh",
        f"the same operation costs {best['lcoh_without_support_per_mwh']:.1f} EUR/MWh",
        f"the {best['reference']['lcoh_per_mwh']:.1f} of gas alone",
    ]
    assert [words for words in said if words not in text] == []


def test_the_british_study():
    text, file = page("study-estate.md"), example("estate").file
    years, result = heatshift.run_demand(file).summary["years"].values(), heatshift.run(file)
    money, finished = result.summary["economics"], result.years.set_index("year").loc[2030]
    reference = money["reference"]
    units = {"air_pumps": "0.8 MW", "recovery": "0.1 MW", "backup": "3.6 MW"}
    said = [
        row("Heat in a year", *(f"{year['heat_mwh']:,.0f} MWh" for year in years)),
        row("Highest hour of that year, at the buildings", *(f"{year['peak_mw']:.2f} MW" for year in years)),
        row(
            "Design peak at the plant, at \N{MINUS SIGN}6 °C",
            *(f"{year['design']['peak_mw']:.2f} MW" for year in years),
        ),
        *(row(size, f"{100 * finished[f'units.{name}.heat_share']:.0f} %") for name, size in units.items()),
        f"the plant still gives {finished['security.capacity_mw']:.2f} MW",
        f"£{money['lcoh_per_mwh']:.0f} per MWh, against £{reference['lcoh_per_mwh']:.0f}",
        f"£{reference['npv'] / 1e6:.1f} million over {money['years']} years",
        f"pays that back after {reference['payback_years']:.1f} years",
        f"it emits {-reference['co2_avoided_t'] / money['years']:.0f} tonnes a year more",
    ]
    assert [words for words in said if words not in text] == []
