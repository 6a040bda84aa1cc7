import json
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import heatshift
from heatshift.cli.main import main


@pytest.fixture
def download(tmp_path):
    rows = [
        f"{day}.01.2024 {hour:02d}:00;{area};{hour},5"
        for day in (14, 15)
        for hour in range(24)
        for area in ("NO", "SE")
    ]
    path = tmp_path / "prices, 2024.csv"
    path.write_text("\n".join(["Time (UTC);Area;Price [ct/kWh]", *rows[:10], *rows[20:]]), encoding="utf-8")
    return str(path)


def inspect(capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main(["inspect", *arguments])
    return end.value.code, *capsys.readouterr()


def test_the_lines_that_inspect_gives_can_be_pasted(capsys, download):
    status, out, _ = inspect(capsys, download, "--json")
    report = json.loads(out)
    [column] = report["columns"]
    assert (status, report["choices"]["select"]) == (0, {"Area": ["NO", "SE"]})
    assert [column[key] for key in ("unit", "step_minutes", "missing", "min", "max")] == ["ct/kWh", 60, 5, 0.5, 23.5]
    plant = {"demand": {"heat_mw": 1}, "units": {"boiler": {"type": "electric_boiler", "capacity_mw": 1}}}
    result = heatshift.run(heatshift.load(plant | YAML(typ="safe").load(report["scenario"][0])))
    assert result.series["grid.price_per_mwh"].iloc[1] == 15


def test_a_file_in_another_folder_gets_the_path_for_a_scenario_beside_it(capsys, download, monkeypatch):
    file = Path(download)
    monkeypatch.chdir(file.parents[1])
    assert f"write file: {file.name}" in inspect(capsys, f"{file.parent.name}/{file.name}")[1]
    monkeypatch.chdir(file.parent)
    assert "write file:" not in inspect(capsys, file.name)[1] + inspect(capsys, download)[1]


def test_the_table_and_a_wrong_option(capsys, download):
    status, out, _ = inspect(capsys, download, "--select", "Area=SE")
    assert status == 0 and "1 (5 h)" in out and "select: {Area: SE}" in out
    status, _, error = inspect(capsys, download, "--timezone", "Europe/Berln")
    assert status == 2 and "Europe/Berlin" in error
