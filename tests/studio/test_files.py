"""Data files on their way in: what is previewed is what runs, and what cannot run replaces nothing."""

import json

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

import heatshift
from tests.studio.steps import bring, drop, figure, press, read, saved, settle, type_in, use_file, visit


@pytest.fixture
def written(tmp_path):
    def write(name, columns, start="2024-01-01", end="2024-01-03"):
        times = pd.date_range(start, end, freq="h", tz="UTC", name="time", inclusive="left")
        values = {title: own(times) if callable(own) else own for title, own in columns.items()}
        pd.DataFrame(values, times).to_csv(tmp_path / name)
        return tmp_path / name

    return write


def test_the_weather_column_and_unit_that_were_previewed_run(page, studio, plant, written):
    visit(page, studio, "data")
    file = written("station.csv", {"temperature": 1.0, "temperature roof": 50.0, "wind speed [m/s]": 3.0})
    bring(page, "Weather", file, column="temperature roof", unit="°F")
    use_file(page)
    saved(page, plant)
    assert heatshift.run(plant).series["weather.air_c"].to_numpy() == approx(10)


def test_a_file_that_cannot_run_replaces_nothing_and_the_use_follows_the_column(page, studio, plant, written):
    visit(page, studio, "data")
    card = bring(page, "Heat demand", written("spot.csv", {"price [EUR/MWh]": 30.0}))
    expect(card.locator(".notice.error")).to_contain_text("EUR/MWh")
    expect(card.get_by_role("button", name="Use this file")).to_be_disabled()
    (unreadable := plant.parent.parent / "notes.txt").write_text("No table at all.")
    bring(page, "Heat demand", unreadable)
    assert sorted(own.name for own in plant.parent.iterdir()) == ["plant.yaml", "prices.csv"]

    drop(page, written("meter.csv", {"air temperature [°C]": 4.0, "heat [kW]": 500.0}))
    page.wait_for_selector('.file[aria-label="meter.csv"]')
    expect(read(page).get_by_label("Use it as")).to_have_value("Heat demand")
    expect(read(page, column="air temperature [°C]").get_by_label("Use it as")).to_have_value("Air temperature")
    read(page, column="heat [kW]")
    use_file(page)
    assert figure(page) == 720
    press(page, "Look at Heat demand")
    press(read(page), "Close")
    assert plant.with_name("meter.csv").exists()


def test_the_load_sets_the_period_and_other_files_are_laid_on_it(page, studio, plant, written):
    visit(page, studio, "data")
    prices = written("spot.csv", {"price [EUR/MWh]": lambda times: 20.0 * (times.year - 2020)}, "2021", "2023")
    bring(page, "Electricity price", prices)
    use_file(page)
    load = written("load.csv", {"heat [MW]": lambda times: np.where(times.day_of_week == 1, 2, 1)}, "2019", "2020")
    card = bring(page, "Heat demand", load)
    expect(card.get_by_label("Period")).to_have_value("Simulate the file's dates, 1 Jan 2019 to 31 Dec 2019")
    expect(card).to_contain_text("spot.csv is laid onto the period by weekday, from 1 Jan 2022")
    # Tuesdays count double. 2019 has 53 of them, and 2022 has 52.
    card = read(page, period="Keep the period, 1 Jan 2022 to 31 Dec 2022, and lay the file onto it by weekday")
    expect(card).to_contain_text("Its total changes from 10,032 to 10,008 MWh (-0.2 %)")
    read(page, period="Simulate the file's dates, 1 Jan 2019 to 31 Dec 2019")
    use_file(page)
    assert figure(page) == 10_032 / 2 * 40
    press(page, "Look at Electricity price")
    read(page, period="Keep the period, 1 Jan 2019 to 31 Dec 2019, and lay the file's 2021 onto it by weekday")
    use_file(page)
    assert figure(page) == 10_032 / 2 * 20


def test_a_file_dropped_on_the_start_page_begins_a_study_whose_place_is_shown(page, server, studio, plant, written):
    plant.rename(plant.with_name("scenario.yaml"))
    server.session.workbenches.clear()
    page.goto(studio)
    page.get_by_role("button", name="Start with my own files").wait_for()
    drop(page, written("meter.csv", {"heat [kW]": 500.0}))
    read(page)
    use_file(page)
    expect(page.locator("#title")).to_contain_text("demo-1/scenario.yaml")
    press(page, "File")
    page.get_by_role("button", name="Under another name").click()
    type_in(page, "File name", "mine.json")
    expect(page.locator("#tray")).to_contain_text(f"Saved as {(file := plant.parent / 'demo-1' / 'mine.json')}.")
    assert json.loads(file.read_text())["demand"]["heat_mw"]["file"] == "meter.csv"
    settle(page)
