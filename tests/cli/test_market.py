import json
from importlib.resources import files

import pandas as pd
import pytest
from pytest import approx

from heatshift.cli.market import market


@pytest.mark.parametrize("example", ["market", "national"])
def test_example_balances_and_reports(example, tmp_path, capsys):
    file = files("heatshift") / "examples" / example / "market.yaml"
    market(file, out=tmp_path, sets=["name=<b>Mine</b>"], json=True)
    summary, rows = json.loads(capsys.readouterr().out), pd.read_csv(tmp_path / "timeseries.csv")
    supply = rows.baseload_mw + rows.renewable_mw + rows.discharge_mw + rows.dispatchable_mw
    assert supply.to_numpy() == approx((rows.demand_mw + rows.charge_mw + rows.curtailed_mw).to_numpy())
    by_type = rows.groupby("hour_type").price_per_mwh.mean().to_dict()
    assert by_type == approx({name: kind["mean_price_per_mwh"] for name, kind in summary["hour_types"].items()})
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<b>Mine" not in report
    assert "Residual duration curve" in report
    assert ("Grid storage displaced" in report) == (example == "national")
