import io
import re
import zipfile
from urllib.parse import urlsplit

import httpx
import openpyxl
import pytest
from pytest import approx

import heatshift
from benchmarks.studio import studio_at
from heatshift.studio import guard
from heatshift.studio.app import routes
from heatshift.studio.server import Studio

TANK = "stores.tank.capacity_mwh"


def edit(client, key, value, gesture=""):
    return client.post("edit", json={"changes": [{"path": key.split("."), "value": value}], "gesture": gesture}).json()


def run(client):
    return client.post("run", json={"charts": []}).json()


def cost(client):
    return run(client)["summary"]["cost"]["operating"]


def save(client, **options):
    return client.post("save", json=options).json()


def link(path, target):
    try:
        path.symlink_to(target)
    except OSError:
        pytest.skip("this account cannot make symbolic links")


def test_the_command_prints_a_loopback_address_that_serves_the_page(plant):
    with studio_at(plant) as address:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{24}/", address)
        assert "heatshift studio" in httpx.get(address, trust_env=False, timeout=60).text


def test_a_port_in_use_is_wrong_input(studio, plant):
    with pytest.raises(heatshift.InputError, match="--port"):
        Studio(plant, urlsplit(studio).port)


def test_only_the_studios_own_page_with_its_token_is_answered(client, studio):
    root = studio.rsplit("/", 2)[0]
    assert client.get("setup", headers={"origin": root}).status_code == 200
    for headers in ({"host": "other.test"}, {"origin": "http://other.test"}, {"origin": "null"}):
        assert client.get("setup", headers=headers).status_code == 403
    for path in ("/", "/api/setup", "/wrong/api/setup", "/é/"):
        assert client.get(root + path).status_code == 403


def test_every_route_is_behind_the_guard(client, studio):
    for route in routes.routes:
        for method in route.methods:
            path = re.sub(r"\{\w+\}", "x", route.path)
            assert client.request(method, studio.rsplit("/", 2)[0] + path).status_code == 403
            assert client.request(method, studio + path[1:], headers={"origin": "null"}).status_code == 403
    for file in ("plotly.js", "charts.js", "js/main.js"):
        assert client.get(studio + file).status_code == 200
        assert client.get(f"{studio.rsplit('/', 2)[0]}/{file}").status_code == 403


def test_a_drag_is_undone_as_one_step(client):
    for mwh in (1, 2, 3):
        edit(client, TANK, mwh, "drag")
    assert cost(client) == approx(1440 - 3 * 80)
    assert client.post("do/undo").json()["project"]["saved"]
    assert cost(client) == approx(1440)
    client.post("do/redo")
    assert cost(client) == approx(1440 - 3 * 80)


def test_saving_changes_only_the_value_and_keeps_line_endings(client, plant):
    plant.write_bytes(before := plant.read_text().replace("\n", "\r\n").encode())
    client.post("open", json={})
    edit(client, "units.pump.capacity_mw", 3)
    assert save(client)["project"]["saved"]
    assert plant.read_bytes() == before.replace(b"capacity_mw: 2 ", b"capacity_mw: 3 ")


def test_no_file_is_overwritten_unasked(client, plant):
    edit(client, TANK, 5)
    plant.write_text(theirs := plant.read_text() + "# added in an editor\n")
    (other := plant.with_name("other.yaml")).write_text("kept")
    assert "changed on disk" in save(client)["conflict"]
    assert "already" in save(client, name="other")["conflict"]
    assert (plant.read_text(), other.read_text()) == (theirs, "kept")
    save(client, overwrite=True)
    assert heatshift.load(plant).stores["tank"].capacity_mwh == 5


def test_a_data_file_that_changes_is_read_again(client, plant):
    assert cost(client) == approx(1440)
    prices = plant.with_name("prices.csv")
    prices.write_text(prices.read_text().replace(",100", ",20"))
    assert cost(client) == approx(480)


def test_only_a_saved_scenario_has_its_files_checksum(client):
    assert list(run(client)["summary"]["inputs"]) == ["plant.yaml", "prices.csv"]
    edit(client, TANK, 5)
    assert list(run(client)["summary"]["inputs"]) == ["prices.csv"]


@pytest.mark.parametrize("way", ["parent", "absolute", "link", "reference"])
def test_a_file_outside_the_folder_is_not_read(client, plant, way):
    outside = plant.parent.parent / "outside.csv"
    outside.write_bytes(plant.with_name("prices.csv").read_bytes())
    name = {"absolute": str(outside), "link": "link.csv"}.get(way, "../outside.csv")
    if way == "link":
        link(plant.with_name(name), outside)
    if way == "reference":
        plant.with_name("other.txt").write_text(plant.read_text().replace("prices.csv", name))
        edit(client, "economics.reference", "other.txt")
    else:
        edit(client, "grid.price_per_mwh.file", name)
    read = client.post("read", json={"file": name, "options": {}, "zone": "UTC"}).json()
    others = [client.post(route).json() for route in ("download/zip", "demand")]
    others.append(client.post("plan", json={"start": "2024-01-01"}).json())
    others.append(client.post("try", json={"path": ["demand", "heat_mw"], "value": {"file": name}}).json())
    for answer in (run(client), read, save(client), *others):
        assert "outside the project folder" in answer["faults"][0]["cause"]


def test_nothing_is_written_outside_the_folder(client, plant):
    outside = plant.parent.parent
    for name in ("linked.yaml", "linked.csv"):
        link(plant.with_name(name), outside / name)
    assert save(client, name="../away.yaml")["faults"]
    assert save(client, name="linked.yaml", overwrite=True)["faults"]
    assert client.put("files", params={"name": "linked.csv"}, content=b"1").json() == {"file": "linked-2.csv"}
    assert plant.with_name(client.put("files", params={"name": "../up.csv"}, content=b"1").json()["file"]).is_file()
    for name in ("prices.csv", "plant.yaml", "../project/prices.csv"):  # only an upload can be taken back
        client.post("discard", json={"file": name})
        assert (plant.parent / name).exists()
    assert list(outside.iterdir()) == [plant.parent]


def test_an_upload_replaces_no_other_file_and_has_a_limit(client, plant, monkeypatch):
    def upload(content):
        return client.put("files", params={"name": "prices.csv"}, content=content)

    before = plant.with_name("prices.csv").read_bytes()
    assert [upload(content).json()["file"] for content in (before, b"other")] == ["prices.csv", "prices-2.csv"]
    assert plant.with_name("prices.csv").read_bytes() == before
    monkeypatch.setattr(guard, "MAX_UPLOAD_BYTES", 10)
    assert upload(b"x" * 11).status_code == 413


def test_the_zip_holds_files_from_outside_that_the_scenario_names_and_runs_elsewhere(client, plant, tmp_path):
    plant.with_name("prices.csv").rename(tmp_path / "prices.csv")
    plant.write_text(plant.read_text().replace("prices.csv", "../prices.csv"))
    client.post("open", json={})
    edit(client, TANK, 5)
    zipfile.ZipFile(io.BytesIO(client.post("download/zip").content)).extractall(unpacked := tmp_path / "far" / "away")
    assert "# as downloaded" in (unpacked / "plant.yaml").read_text()
    assert heatshift.run(unpacked / "plant.yaml").summary["cost"]["operating"] == approx(1440 - 5 * 80)


def test_report_and_workbook_are_those_of_the_present_design(client):
    edit(client, TANK, 5)
    assert "costs 1,040 EUR" in client.post("download/report").text
    book = openpyxl.load_workbook(io.BytesIO(client.post("download/workbook").content), data_only=True)
    assert any(value == approx(1040) for row in book.worksheets[0].values for value in row if value is not None)


def test_a_study_has_a_limit(client):
    vary = [{"path": key.split("."), "low": 1, "high": 2, "count": 101} for key in (TANK, "units.pump.capacity_mw")]
    assert "10,201 runs" in client.post("study", json={"kind": "sweep", "vary": vary}).json()["faults"][0]["cause"]


def test_a_range_of_years_is_searched_between_its_ends_too(client, reopened):
    gas = {"type": "boiler", "capacity_mw": 1, "fuel_price_per_mwh": 80}
    reopened({"units.gas": gas, "economics": {"start_year": 2030, "years": 3}})
    vary = [{"path": ["units", "pump", "from_year"], "low": 2030, "high": 2032}]
    designs = client.post("study", json={"kind": "size", "vary": vary}).json()["designs"]
    assert [design["values"] for design in designs] == [[2030], [2031], [2032]]
    assert "2,030" not in client.post("download/size").text.partition("<h3>Sizes</h3>")[2].partition("</table>")[0]


def test_an_example_leaves_the_folders_files_alone(client, plant):
    plant.with_name("year.csv").write_text("mine")
    client.post("open", json={"example": "district"})
    save(client)
    assert plant.with_name("year.csv").read_text() == "mine"
    heatshift.check(example := plant.parent / "district-1" / "scenario.yaml")  # which reads all its files
    assert len(heatshift.run_demand(example).series) >= 8760


def test_real_exports_give_their_columns_and_a_chart(client, data):
    for name in ("entsoe_new_FI_2025_15min_autumn.csv", "energinet_elspotprices_2023_autumn.csv", "fmi_2023_01.csv"):
        client.put("files", params={"name": name}, content=(data / "exports" / name).read_bytes())
        asked = {"file": name, "options": {}, "zone": "Europe/Berlin"}
        asked["options"]["column"] = client.post("read", json=asked).json()["choices"]["column"][0]
        found = client.post("read", json=asked).json()
        assert found["chart"]["clock"]["steps"] == found["column"]["steps"] > 100


def test_a_select_of_another_form_is_the_users_error(client):
    answer = client.post("read", json={"file": "prices.csv", "options": {"select": 3}, "zone": "UTC"})
    assert "select cannot be 3" in answer.text and "report" not in answer.text
