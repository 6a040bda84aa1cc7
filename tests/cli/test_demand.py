import json

import pandas as pd
import pytest
from pytest import approx

from heatshift.cli.main import main


def heatshift(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    return stopped.value.code


def test_the_demand_of_a_scenario_without_units(tmp_path, capsys):
    scenario = tmp_path / "estate.yaml"
    scenario.write_text(
        "weather: {reference_year: essen}\n"
        "demand:\n"
        "  heat_mw: [{name: <b>estate</b>, model: stock, dwellings: 500, annual_mwh: 6000}, 0.1]\n"
        "  electricity_mw: {model: standard_profile, type: industrial, annual_mwh: 900}\n"
    )
    assert heatshift("demand", scenario, "--json", "--xlsx") == 0
    summary, folder = json.loads(capsys.readouterr().out), tmp_path / "estate-demand"
    assert summary["heat"]["demand_mwh"] == approx(6000 + 876)
    assert pd.read_csv(folder / "timeseries.csv")["demand.electricity_mw"].sum() == approx(900)
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "Duration curve" in report and "<b>estate" not in report


def test_the_stock_example(tmp_path, capsys):
    assert heatshift("new", "stock", tmp_path / "town") == 0
    capsys.readouterr()
    assert heatshift("stock", tmp_path / "town" / "stock.yaml", "--json", "--xlsx", "--out", tmp_path / "town") == 0
    summary = json.loads(capsys.readouterr().out)
    zones = pd.read_csv(tmp_path / "town" / "zone_summary.csv", index_col="zone")
    assert summary["dwellings"] == pd.read_csv(tmp_path / "town" / "zones.csv").iloc[:, 3:9].sum().sum()
    assert zones.domestic_annual_mwh["Old town"] == approx(0.85 * 15200)
    assert 0 < summary["peak_mw"] <= zones.peak_mw.sum()


def test_a_wrong_zone_writes_nothing(tmp_path, capsys):
    (tmp_path / "stock.yaml").write_text("zones: zones.csv\nweather: {reference_year: essen}\n")
    (tmp_path / "zones.csv").write_text("zone,flat\nnorth,10\nsouth,-3\n")
    assert heatshift("stock", tmp_path / "stock.yaml") == 2
    assert "zones.csv, line 3: Zone south has -3 for flat" in capsys.readouterr().err
    assert not (tmp_path / "stock-stock").exists()
