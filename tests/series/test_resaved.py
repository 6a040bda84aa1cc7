"""A download that was edited or saved again reads as the original does, or says what is in doubt."""

import io

import pandas as pd
import pytest
import xlsxwriter

from heatshift import read_series
from heatshift.series.loading import in_unit
from heatshift.series.options import SeriesOptions
from heatshift.series.reading import read_record

HOURS = [f"2024-01-15 {hour:02d}:00" for hour in range(4)]


def start(series):
    return f"{series.index[0]:%Y-%m-%d %H:%M}"


def reverse(line):
    return ",".join(line.split(",")[::-1])


def quote(line):
    return ",".join(f'"{cell}"' for cell in line.split(","))


EDITS = [str, reverse, quote, str.upper, lambda line: line.replace("_", " "), lambda line: line.replace(",", ";")]


@pytest.mark.parametrize("edit", EDITS)
def test_an_offset_is_found_under_its_heading(write, said, edit):
    place = ["latitude,longitude,elevation,utc_offset_seconds,timezone", "40.7,-74.0,51.0,-14400,America/New_York"]
    rows = ["time,temperature_2m (°C)", *(f"{hour},1.5" for hour in HOURS)]
    assert (start(read_series(write(*map(edit, [*place, *rows])))), said) == ("2024-01-15 04:00", [])


@pytest.mark.parametrize("edit", EDITS)
def test_a_publisher_is_known_by_its_headings(write, edit):
    rows = ["SettlementDate,SettlementPeriod,Price,Volume"]
    rows += [f"2024-07-15,{period},{50 * (period != 2)},{7 * (period != 2)}" for period in range(1, 49)]
    series = read_series(write(*map(edit, rows)), column="Price")
    assert (start(series), series.attrs["unit"], series.count()) == ("2024-07-14 23:00", "GBP/MWh", 47)


@pytest.mark.parametrize("edit", EDITS)
def test_a_legend_gives_the_unit(write, edit):
    legend = "long_name,sun_amount,Global irradiation,kJ/m2"
    rows = [f"{hour}Z,{at}.5" for at, hour in enumerate(HOURS)]
    lines = [legend if edit is reverse else edit(legend), *map(edit, ["time,sun_amount", *rows])]
    assert read_series(write(*lines)).attrs["unit"].lower() == "kj/m2"


@pytest.mark.parametrize("columns", [["time", "local_time"], ["local_time", "time"], ["local_time"], ["stamp"]])
def test_each_time_column_has_the_zone_that_the_legend_gives_it(write, columns):
    times = {"time": HOURS[:3], "stamp": HOURS[:3], "local_time": HOURS[1:]}
    rows = [",".join([*(times[name][row] for name in columns), "2.5"]) for row in range(3)]
    titles = ["# Renewables.ninja Weather", "# Units: time in UTC, local_time in Europe/Copenhagen"]
    assert start(read_series(write(*titles, ",".join([*columns, "temperature"]), *rows))) == HOURS[0]


def side_by_side(heading):
    return [heading, *(f"{at}.5,{hour},{at + 10}.5,{hour.replace('2024', '2023')}" for at, hour in enumerate(HOURS))]


def test_tables_side_by_side_may_end_with_their_time(write, said):
    path = write(*side_by_side("value,time,value,time"))
    starts = [start(read_series(path, column=at, timezone="UTC")) for at in (0, 2)]
    assert (starts, said) == (["2024-01-15 00:00", "2023-01-15 00:00"], [])


def test_a_second_time_that_may_end_a_table_gives_a_warning(write, said):
    read_series(write(*side_by_side("load,time,price,stamp")), column="price", timezone="UTC")
    assert "all its values are given those in time" in said[0]


def test_a_meter_number_before_the_time_makes_no_table(write, said):
    rows = [f"4711,{hour},{at}.5,2024-02-01 08:0{at}" for at, hour in enumerate(HOURS)]
    series = read_series(write("meter,time,kW,stored", *rows), column="kW", timezone="UTC")
    assert (start(series), said) == (HOURS[0], [])


def test_full_width_digits_are_digits(write):
    wide = {code: code + 0xFEE0 for code in map(ord, "0123456789.-:kW")}
    lines = ["time,kW", *(f"{hour},-{at}.5" for at, hour in enumerate(HOURS))]
    series = read_series(write(*(line.translate(wide) for line in lines)), timezone="UTC")
    assert (start(series), series.tolist(), series.attrs["unit"]) == (HOURS[0], [-0.5, -1.5, -2.5, -3.5], "kW")


@pytest.mark.parametrize("marks", [",.", ";,"])
def test_records_with_whole_numbers_written_as_decimals(write, marks):
    lines = ["200.0,QB01,E1,E1,E1,,1.0,KWH,30.0,", "300.0,20231019.0," + "10.0,0.05," * 24 + "A,,,"]
    series = read_series(write(*(line.translate(str.maketrans(",.", marks)) for line in lines)))
    assert (start(series), series.tolist()) == ("2023-10-18 14:00", [10, 0.05] * 24)


def test_day_numbers_count_from_the_workbooks_own_first_day(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": True, "in_memory": True}) as book:
        day = (pd.Timestamp("2024-01-15") - pd.Timestamp("1904-01-01")).days
        sheet = book.add_worksheet()
        for at, row in enumerate([("time", "MW"), *((day + hour / 24, 1.5) for hour in range(4))]):
            sheet.write_row(at, 0, row)
    assert start(read_series(write(content.getvalue(), name="mac.xlsx"), timezone="UTC")) == HOURS[0]


def test_an_empty_last_column_does_not_hide_that_names_are_short(write):
    rows = [f"50.1,5.2,{hour},1.5,7.5," for hour in HOURS]
    assert read_series(write("place,time,air,sun,", *rows), column="sun", timezone="UTC").tolist() == [7.5] * 4


def test_a_first_row_without_its_time_is_no_heading(write, said):
    rows = [f"44,{stamp},{at}.5,eor" for at, stamp in enumerate(["", "2024011501", "2024011502", "2024011503"])]
    series = read_series(write("STATIONS_ID,MESS_DATUM,TT_TU,eor", *rows), column="TT_TU")
    assert series.attrs["unit"] == "degC" and "line 2" in said[0]


def test_a_column_that_was_split_at_its_decimal_commas_gives_a_warning(write, said):
    read_series(write(*(f'"{row % 3}","{row * 7}"' for row in range(365))), column=0)
    assert "split at its decimal commas" in said[0]


def test_whole_days_after_an_empty_row_give_a_warning_on_any_clock(write, said):
    times = pd.date_range("2024-01-14 23:00", periods=97, freq="15min", tz="UTC")
    read_series(write("time,kWh", *(f"{time},{at % 5 if at else ''}" for at, time in enumerate(times))))
    assert "as if each stamp ended its interval" in said[0]


def test_large_whole_numbers_are_not_tried_as_the_hour(write):
    rows = [f"2024-01-{day},{20000 + hour},{hour}" for day in (15, 16) for hour in range(1, 25)]
    series = read_series(write("date,load,slot", *rows), column="load", timezone="UTC")
    assert (start(series), series.iloc[23]) == (HOURS[0], 20024)


@pytest.mark.parametrize(("currency", "warns"), [("£", True), ("GBP.", True), ("€", False), ("Euro", False)])
def test_a_currency_that_is_not_given_by_its_code_is_checked_too(write, said, currency, warns):
    record = read_record([write("time,EUR/MWh", *(f"{hour}Z,50.5" for hour in HOURS))], SeriesOptions())
    in_unit(record, "per_mwh", currency)
    assert ["nothing is converted" in text for text in said] == [True] * warns
