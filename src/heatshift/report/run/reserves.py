"""A run's section on reserve markets."""

from collections.abc import Mapping

from heatshift.report.charts import Panel, Trace, bar_chart, colours, time_chart
from heatshift.report.figures import money, rough
from heatshift.report.page import Chart, Section, Table
from heatshift.report.run.view import Run

PRICE_TAKER = "The plant is taken to be too small to move the prices of reserves. They fall as more plants bid."
_NOTE = (
    "The MW are electric. Up is the readiness to draw less or to make more, and down the reverse. "
    "The plant is paid for holding it, and for the energy when it is activated. It pays for down energy."
)


def reserves_section(run: Run) -> Section | None:
    if not (products := run.summary.get("reserves")):
        return None
    colour = colours([*run.colours, *products])  # those of the units are taken
    incomes = [Trace(name, run.months.sum(run[f"{name}.reserve_revenue"]), colour[name], "area") for name in products]
    held: dict[str, list[Trace]] = {"up": [], "down": []}  # whose MW do not add up
    for name, product in run.scenario.reserves.items():
        held[product.direction].append(Trace(name, run[f"{name}.held_mw"], colour[name], "area"))
    panels = [Panel(f"{direction.capitalize()} (MW)", traces) for direction, traces in held.items()]
    return Section(
        "Reserve markets",
        [
            _worth(run),
            _products(run, colour),
            PRICE_TAKER,
            Chart(bar_chart(run.months.labels, incomes, run.currency), "Income by month"),
            Chart(time_chart(run.times, panels), "Reserve held"),
        ],
    )


def _products(run: Run, colour: Mapping[str, str]) -> Table:
    products, hours = run.summary["reserves"], len(run.times) * run.hours

    def column(*figures: str, per: float = 1) -> list[str]:
        return [rough(round(sum(own[name] for name in figures) / per, 3)) for own in products.values()]

    columns: dict[str, list[str]] = {
        "Direction": [run.scenario.reserves[name].direction for name in products],
        "Held, on average (MW)": column("held_mw_hours", per=hours),
        "Sold but not held (MW-hours)": column("missed_mw_hours"),
        "Activated (MWh)": column("activated_mwh"),
        f"For holding ({run.currency})": column("capacity_revenue"),
        f"For energy ({run.currency})": column("energy_revenue"),
        f"Income ({run.currency})": column("capacity_revenue", "energy_revenue"),
    }
    columns = {title: cells for title, cells in columns.items() if set(cells) != {"0"}}
    return Table(["Product", *columns], list(zip(products, *columns.values(), strict=True)), note=_NOTE, colours=colour)


def gain_from_reserves(run: Run) -> float | None:
    """Against the same plant without them, if that was run."""
    return None if run.cost_without_reserves is None else run.cost_without_reserves - run.summary["cost"]["operating"]


def _worth(run: Run) -> str | None:
    if (gain := gain_from_reserves(run)) is None:
        return None
    income = run.summary["cost"]["reserve_revenue"]
    return (
        f"The reserves earn {money(income, run.currency)}. Holding them makes the heat "
        f"{money(abs(income - gain), run.currency)} {'dearer' if income >= gain else 'cheaper'}, so against the same "
        f"plant without them they {'are worth' if gain >= 0 else 'lose'} {money(abs(gain), run.currency)}."
    )
