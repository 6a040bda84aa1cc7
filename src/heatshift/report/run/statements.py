"""The owner's statements, as a report's section and as a sheet of formulas."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from heatshift.finance.appraisal import Appraisal
from heatshift.report.charts import INK, Trace, year_chart
from heatshift.report.figures import number, rough, table_scale
from heatshift.report.page import Chart, Section, Table
from heatshift.report.run.money import FINANCE, label, shown_return
from heatshift.report.sheets import Book, Formula

if TYPE_CHECKING:
    from heatshift.report.run.cash_flow_sheet import CashFlowSheet

_TABLES = {
    "Income statement": (
        "heat_sales running_costs operating_profit depreciation disposal interest profit_before_tax tax net_profit",
        "Running costs are net of support and other income. Plant is written off at its cost after grants.",
    ),
    "The owner's cash flow": (
        "operating_profit tax interest repayment debt_cover purchases borrowed final_repayment "
        "residual_value equity_flow",
        "Debt cover is the operating profit after tax, over the interest and repayment. Below 1, the owner must help. "
        "It leaves out the plant's sale at the end, and the tax on that.",
    ),
    "Balance sheet": (
        "plant cash debt paid_in retained_profit",
        "Plant and cash equal the other three. The owner pays in what is lacking, and takes nothing out. At the "
        "project's end the plant is sold and the debt repaid. Plant that stood already has no book value.",
    ),
}
# In terms of a row's other cells. A name that ends in _before is the row above, or 0.
_FORMULAS = {
    "operating_profit": "{heat_sales}+{running_costs}",
    "profit_before_tax": "{operating_profit}+{depreciation}+{disposal}+{interest}",
    "tax": "-$B$3*MAX(0,{profit_before_tax}-{loss_carried_before})",
    "net_profit": "{profit_before_tax}+{tax}",
    "equity_flow": "{operating_profit}+{interest}+{tax}+{purchases}+{residual_value}+{borrowed}+{repayment}"
    "+{final_repayment}",
    "debt_cover": "-({operating_profit}-$B$3*MAX(0,{profit_before_tax}-{disposal}-{loss_carried_before}))"
    "/({interest}+{repayment})",
    "loss_carried": "MAX(0,{loss_carried_before}-{profit_before_tax})",
    "plant": "{plant_before}-{purchases}+{depreciation}+{disposal}-{residual_value}",
    "cash": "MAX(0,{cash_before}+{equity_flow})",
    "debt": "{debt_before}+{borrowed}+{repayment}+{final_repayment}",
    "paid_in": "{paid_in_before}+MAX(0,-{cash_before}-{equity_flow})",
    "retained_profit": "{retained_profit_before}+{net_profit}",
    "imbalance": "ROUND({plant}+{cash}-{debt}-{paid_in}-{retained_profit},2)",
}


def finance_section(summary: Mapping[str, Any], appraisal: Appraisal | None) -> Section | None:
    if appraisal is None or (table := appraisal.statement_table()) is None:
        return None
    figures, currency, years = summary["economics"]["finance"], summary["currency"], list(map(str, table["year"]))
    rows = [[label(key, currency), shown_return(key, figures[key], rough)] for key in FINANCE]
    note = "The funding gap is the cash at the start that brings the net present value before tax and loans to 0."
    blocks: list[Table | Chart] = [Table(["Figure", "Value"], rows, "After loans and tax", note)]
    if table["debt_cover"].notna().any():
        traces = [Trace(label(name), -table[name]) for name in ("interest", "repayment")]
        covering = -table["debt_cover"] * (table["interest"] + table["repayment"])
        after_tax = covering.fillna(table["operating_profit"] + table["tax"])
        traces.append(Trace("Operating profit after tax", after_tax, INK, "dash"))
        note = "The loans can be served where the line lies above the bars."
        blocks.append(Chart(year_chart(years, traces, currency), "Serving the loans", note))
    scale, unit = table_scale(table.abs().max(), currency)
    for title, (names, note) in _TABLES.items():
        shown = [name for name in names.split() if table[name].abs().max() > 1e-6]
        columns = (
            [number(value, 2) if name == "debt_cover" else number(value / scale, 0) for value in table[name]]
            for name in shown
        )
        cells = list(zip(years, *columns, strict=True))
        blocks.append(Table(["Year", *map(label, shown)], cells, f"{title} in {unit} of the day", note))
    return Section("Financing", blocks)


def add_statements(book: Book, name: str, cash_flow: "CashFlowSheet") -> dict[str, Formula]:
    """Write the sheet, if there is financing. Returns links to its results, by their names under `economics`."""
    from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

    appraisal = cash_flow.appraisal
    if appraisal.financing is None or (table := appraisal.statement_table()) is None:
        return {}
    sheet, table = book.sheet(name, "Income statement, cash flow and balance sheet"), table.assign(imbalance=0.0)
    sheet.line(
        f"In {cash_flow.currency} of the day; money spent is negative. The yellow cell may be changed.", style="note"
    )
    sheet.line("Tax rate")
    sheet.write(2, 1, appraisal.financing.tax_rate, "input")
    names, top = list(table.columns), sheet.row + 7

    def column(name: str) -> str:
        return xl_range_abs(top, names.index(name), top + len(table) - 1, names.index(name))

    def cell(row: int, name: str, value: float) -> Formula | float:
        if name not in _FORMULAS or math.isnan(value):
            return value
        cells = {other: xl_rowcol_to_cell(row, at) for at, other in enumerate(names)}
        cells |= {
            f"{other}_before": xl_rowcol_to_cell(row - 1, at) if row > top else "0" for at, other in enumerate(names)
        }
        return Formula(_FORMULAS[name].format(**cells), value, "decimal" if name == "debt_cover" else "whole")

    factors = f"{quote_sheetname(cash_flow.sheet.name)}!{cash_flow.cells('discount_factor')}"
    irr, links = cash_flow.figures["finance.equity_irr"], {}
    results = {
        "equity_npv": (f"SUMPRODUCT({column('equity_flow')},{factors})", "whole"),
        "equity_irr": (f"IRR({column('equity_flow')},{irr or 0:.4f})", "percent"),
        "least_debt_cover": (f"MIN({column('debt_cover')})", "decimal"),
    }
    for key, (text, style) in results.items():
        if (value := cash_flow.figures[f"finance.{key}"]) is not None:
            sheet.line(label(key, cash_flow.currency), Formula(text, value, style))
            links[f"finance.{key}"] = Formula(f"{quote_sheetname(sheet.name)}!$B${sheet.row}", value, style)
    sheet.row = top - 1
    records = table.to_dict("records")
    rows = [[cell(row, str(name), value) for name, value in own.items()] for row, own in enumerate(records, top)]
    sheet.table([label(name) for name in names], rows, ["plain", *["whole"] * (len(names) - 1)])
    sheet.excel.set_column(0, 0, 44)
    return links
