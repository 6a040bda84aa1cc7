"""The figures that the page shows above every view, and that two designs are compared by."""

from collections.abc import Mapping
from typing import Any

from heatshift.report.figures import number
from heatshift.report.run.words import which_year


def figures(summary: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The first five are the page's headlines."""
    currency, economics, units = summary["currency"], summary.get("economics") or {}, summary["units"]
    reference, finance = economics.get("reference") or {}, economics.get("finance") or {}
    pumped = [unit["heat_share"] for unit in units.values() if unit["type"] == "heat_pump"]
    share = ("Heat pump share", sum(pumped) if pumped else None)
    if "min_renewable_share" in summary.get("yearly_limits", {}) or any(
        unit["type"] == "solar_thermal" for unit in units.values()
    ):
        share = ("Renewable share", summary["heat"]["renewable_share"])
    year, unmet, unmet_unit = "", summary["heat"]["unmet_mwh"], "MWh"
    if which_year(summary):  # the levelised cost covers all years, so the heat that it lacks must too
        year = f", {summary['period'].get('year', economics['start_year'])}"
        unmet, unmet_unit = economics["unmet_mwh_per_year"], "MWh a year"
    earned = summary["cost"]["reserve_revenue"] if summary.get("reserves") else None
    rows = [
        ("Levelised cost", economics.get("lcoh_per_mwh"), 2, f"{currency}/MWh", "lower"),
        ("Reference's cost", reference.get("lcoh_per_mwh"), 2, f"{currency}/MWh", ""),
        (f"Operating cost{year}", summary["cost"]["operating"], 0, currency, "lower"),
        (f"Reserve income{year}", earned, 0, currency, "higher"),
        ("Investment", economics.get("investment"), 0, currency, "lower"),
        (f"{share[0]}{year}", _percent(share[1]), 1, "%", ""),
        (f"CO₂{year}", summary["co2_t"] or None, 0 if (summary["co2_t"] or 0) > 100 else 1, "t", "lower"),
        (f"Heat delivered{year}", summary["heat"]["delivered_mwh"], 0, "MWh", ""),
        ("Unmet heat", unmet, 0 if unmet > 100 else 2, unmet_unit, "lower"),
        ("Present value against the reference", reference.get("npv"), 0, currency, "higher"),
        ("Funding gap", finance.get("funding_gap"), 0, currency, "lower"),
        ("The owner's rate of return", _percent(finance.get("equity_irr")), 1, "%", "higher"),
        ("Least debt cover", finance.get("least_debt_cover"), 2, "times", "higher"),
        (f"Electricity bought{year}", summary["electricity"]["import_mwh"], 0, "MWh", ""),
        (f"Peak of electricity bought{year}", summary["electricity"]["peak_import_mw"], 2, "MW", "lower"),
        *((f"Heat from {name}{year}", unit["heat_mwh"] or None, 0, "MWh", "") for name, unit in units.items()),
    ]
    return [
        {"label": label, "value": value, "text": number(value, places), "places": places, "unit": unit, "best": best}
        for label, value, places, unit, best in rows
        if value is not None
    ]


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share
