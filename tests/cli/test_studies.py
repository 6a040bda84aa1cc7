import json

import openpyxl
import pandas as pd
import pytest

import heatshift
from heatshift.cli.main import main
from heatshift.studies import runner

NAME = "<b>pump"
PUMP = f"units.{NAME}.capacity_mw"


@pytest.fixture
def plant(tmp_path):
    file = tmp_path / "plant.yaml"
    file.write_text(
        f"""
period: {{start: 2025-01-06, end: 2025-01-08}}
demand: {{heat_mw: {{model: time_of_use, default: 1, bands: [{{hours: [6, 12], value: 3}}]}}}}
grid: {{price_per_mwh: {{model: time_of_use, default: 40, bands: [{{hours: [6, 18], value: 90}}]}}, co2_kg_mwh: 100}}
units:
  "{NAME}": {{type: heat_pump, capacity_mw: 2, cop: 3, investment: {{per_mw: 1500000}}}}
  gas: {{type: boiler, capacity_mw: 3, count: 2, fuel_price_per_mwh: 50, fuel_co2_kg_mwh: 200}}
stores:
  tank: {{type: ideal, capacity_mwh: 5, investment: {{per_mwh: 50000}}}}
security: {{design_peak_mw: 4}}
economics: {{tariff: {{per_mwh: 45}}}}
""",
        encoding="utf-8",
    )
    return file


def command(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, arguments)))
    return ended.value.code


def outputs(folder):
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert NAME not in report and not list(folder.glob("*.checkpoint"))
    return report, openpyxl.load_workbook(folder / "results.xlsx")


def test_sweep(plant, capsys):
    vary = ["--vary", f"{PUMP}=0:3:4", "--vary", "control.strategy=optimal,merit_order,wrong"]
    assert command("sweep", plant, *vary, "--xlsx", "--json") == 0
    answer, table = json.loads(capsys.readouterr().out), pd.read_csv(plant.parent / "plant-sweep" / "sweep.csv")
    assert (answer["designs"], answer["feasible"], answer["failed"]) == (12, 6, 4)
    cheapest = table.loc[table[table["feasible"]]["economics.lcoh_per_mwh"].idxmin()]
    assert answer["best"] == cheapest[[PUMP, "control.strategy"]].to_dict()
    report, book = outputs(plant.parent / "plant-sweep")
    assert "The cost surface" in report and "Cost against CO2" in report and book["Designs"].max_row == 13


def test_a_sweep_without_a_feasible_design_still_reports(plant, capsys):
    assert command("sweep", plant, "--vary", f"{PUMP}=0,0.5", "--xlsx") == 0
    assert "None of the 2 designs" in capsys.readouterr().out
    assert "security of supply" in outputs(plant.parent / "plant-sweep")[0]


def test_ctrl_c_keeps_the_rows_for_the_same_command(plant, capsys, monkeypatch):
    def interrupt(done, total):
        if done >= 3:
            raise KeyboardInterrupt

    arguments = ("sweep", plant, "--vary", f"{PUMP}=0:3:20", "--no-report")
    with monkeypatch.context() as patch:
        patch.setattr(runner, "report_progress", interrupt)
        assert command(*arguments) == 1
    assert "the same command resumes" in capsys.readouterr().err
    assert command(*arguments) == 0
    assert "Resumed" in capsys.readouterr().err


def test_size_leaves_a_scenario_that_runs_as_the_best_design(plant, capsys):
    vary = ["--vary", f"{PUMP}=0:3", "--vary", "stores.tank.capacity_mwh=0,5,10"]
    assert command("size", plant, *vary, "--limit", "co2_t<=5", "--xlsx", "--json") == 0
    answer, folder = json.loads(capsys.readouterr().out), plant.parent / "plant-size"
    again = heatshift.run(folder / "scenario.filled.yaml").summary
    assert again["economics"] == answer["summary"]["economics"] and again["co2_t"] <= 5
    assert again["units"][NAME]["capacity_mw"] == answer["best"][PUMP] >= 1
    report, book = outputs(folder)
    assert "Security of supply" in report and {"Sizing", "Cash flow", "Designs"} <= set(book.sheetnames)


def test_size_says_that_its_span_is_only_that_of_the_designs_tried(plant, capsys):
    assert command("size", plant, "--vary", f"{PUMP}=1:3", "--no-report") == 0
    assert "the true span may be wider" in capsys.readouterr().out


def test_sensitivity(plant, capsys):
    assert command("sensitivity", plant, "--samples", 10, "--xlsx") == 0
    folder, shown = plant.parent / "plant-sensitivity", capsys.readouterr().out
    summary = json.loads((folder / "sensitivity.json").read_text(encoding="utf-8"))
    assert summary["p10"] < summary["p50"] < summary["p90"] and "P90" in shown and "Break-even" in shown
    assert outputs(folder)[1]["Samples"].max_row == 11


def test_wrong_input_leaves_nothing(plant, capsys):
    assert command("size", plant, "--vary", f"{PUMP}=3:0") == 2
    assert "reversed" in capsys.readouterr().err and not (plant.parent / "plant-size").exists()


def test_every_chart_is_one_that_plotly_takes(plant):
    vary = {PUMP: "1:3:3", "stores.tank.capacity_mwh": "0:10:3"}
    for study in (
        heatshift.sweep(plant, vary),
        heatshift.size(plant, vary),
        heatshift.sensitivity(plant, samples=5),
    ):
        assert len(study.charts) >= 2 and all(study.chart(name).data for name in study.charts)
        assert NAME not in study._repr_html_()
