"""Layouts that publishers and loggers use, each written here from a series that is known."""

import datetime as dt
import gzip
import io
import zipfile
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from pytest import approx

from heatshift import read_series
from heatshift.errors import InputError
from heatshift.series import decoding
from heatshift.series.units import parse_unit

BERLIN = "Europe/Berlin"


def hours(start, count=72, zone=BERLIN, freq="h"):
    return pd.date_range(start, periods=count, freq=freq, tz=zone)


def value(time):
    """Tells the instant, so that a row in the wrong place shows."""
    return float(time.timestamp() // 900 % 97)


def assert_placed(series, index):
    assert list(series.index) == list(index)
    assert list(series) == [value(time) for time in index]


def rows(index, form, shift="0h"):
    return [(time + pd.Timedelta(shift)).strftime(form).format(f"{value(time):g}") for time in index]


@pytest.mark.parametrize("start", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Start date;Germany/Luxembourg [€/MWh] Original resolutions", "%b %d, %Y %I:%M %p;{}"),
        ("Delivery Start (CET);SE3 Price (EUR)", "%d.%m.%Y %H:%M:%S;{}"),
        ("Station,Year,Month,Day,Time [Local time],Temperature [°C]", "Oulu,%Y,%m,%d,%H:%M,{}"),
        ("Jahr;Monat;Tag;Stunde;Last", "%Y;%m;%d;%H;{}"),
        ("Datum;Anfang;Ende;Last", "%d.%m.%Y;%H:%M;%H:59;{}"),
        ("Date  Time  Load", "%Y-%m-%d %H:%M   {}"),
        ("time load", "%Y-%m-%d %H:%M {}"),
        ("t|v", "%Y-%m-%d %H.%M|{}"),
        ("time,v", "%Y-%m-%d %H:%M:%S.000 %Z,{}"),
        ("Tid;v", "%d.%m.%Y kl. %H:%M;{}"),
        ("id,Zeit,v", "7,%d.%m.%Y %H:%M Uhr,{}"),
        ("# logger 4", "%Y-%m-%d %H:%M,{}"),
    ],
)
def test_stamps_across_a_clock_change(write, start, heading, form):
    index = hours(start)
    assert_placed(read_series(write(heading, *rows(index, form)), timezone=BERLIN), index)


@pytest.mark.parametrize("scale", [1, 1000])
def test_unix_times(write, scale):
    index = hours("2023-10-28")
    assert_placed(
        read_series(write("timestamp,v", *(f"{int(t.timestamp()) * scale},{value(t)}" for t in index))), index
    )


def test_a_spreadsheets_day_numbers(write):
    index = hours("2023-01-01", zone="UTC")  # day 44927
    assert_placed(
        read_series(
            write("Datum;v", *(f"{44927 + n / 24:.8f};{value(t)}".replace(".", ",") for n, t in enumerate(index)))
        ),
        index,
    )


@pytest.mark.parametrize("start", ["2023-03-25", "2023-10-28"])
def test_stamps_that_end_their_intervals_in_either_convention(write, start):
    index = hours(start, 288, freq="15min")
    assert_placed(read_series(write("Ende;v", *rows(index, "%d.%m.%Y %H:%M;{}", "15min")), timezone=BERLIN), index)
    old_time = [f"{t.tz_localize(None) + pd.Timedelta('15min'):%d.%m.%Y %H:%M};{value(t)}" for t in index]
    assert_placed(read_series(write("Zeit;v", *old_time), timezone=BERLIN, stamps="end"), index)


@pytest.mark.parametrize("midnight", ["24:00", "00:00"])
def test_a_day_that_ends_with_midnight_has_ending_stamps(write, midnight):
    index = hours("2023-01-14")
    lines = [f"{t:%d.%m.%Y};{f'{t.hour + 1:02d}:00' if t.hour < 23 else midnight};{value(t)}" for t in index]
    assert_placed(read_series(write("Datum;Zeit;v", *lines), timezone=BERLIN), index)


def test_stamps_that_look_like_ends_are_remarked_on(write, said):
    read_series(write("Zeit;v", *rows(hours("2023-01-14"), "%d.%m.%Y %H:%M;{}", "1h")), timezone=BERLIN)
    assert "stamps: end" in said[0]


@pytest.mark.parametrize(("start", "count"), [("2023-03-25", 71), ("2023-10-28", 73)])
@pytest.mark.parametrize("across", [False, True])
def test_days_of_23_and_25_numbered_hours(write, start, count, across):
    index = hours(start, count)
    days = {day: [value(t) for t in index if t.date() == day] for day in sorted(set(index.date))}
    if across:
        lines = [
            "Date;" + ";".join(f"H{n}" for n in range(1, 26)),
            *(";".join(map(str, [day, *own])) for day, own in days.items()),
        ]
    else:
        lines = ["Data;Ora;PUN", *(f"{day:%Y%m%d};{n};{v}" for day, own in days.items() for n, v in enumerate(own, 1))]
    assert_placed(read_series(write(*lines), timezone=BERLIN), index)
    with pytest.raises(InputError, match="timezone"):
        read_series(write(*lines))


@pytest.mark.parametrize("heading", ["starts", "ends", "ranges", "numbers", "none"])
@pytest.mark.parametrize("minutes", [15, 60])
def test_one_row_a_day(write, heading, minutes):
    count = 1440 // minutes
    index = hours("2023-01-14", 3 * count, freq=f"{minutes}min")
    clock = [f"{n * minutes // 60 % 24:02d}:{n * minutes % 60:02d}" for n in range(count + 1)]
    names = {"starts": clock[:-1], "ends": clock[1:], "numbers": range(1, count + 1), "none": []}
    names["ranges"] = [f"{a}-{b}" for a, b in pairwise(clock)]
    head = [",".join(map(str, ["Day", *names[heading], "Total"]))] * (heading != "none")
    days = [index[n : n + count] for n in range(0, len(index), count)]
    lines = [",".join(map(str, [day[0].date(), *map(value, day), *[999] * len(head)])) for day in days]
    assert_placed(read_series(write(*head, *lines), timezone=BERLIN), index)


@pytest.mark.parametrize("start", ["2019-03-30", "2019-10-26"])
@pytest.mark.parametrize("as_page", [False, True])
def test_nord_pools_yearly_download(write, start, as_page):
    index = hours(start)
    table = [
        [f"{t:%d-%m-%Y}", f"{t.hour:02d}\xa0-\xa0{(t.hour + 1) % 24:02d}", "1,00", f"{value(t):.0f},00"] for t in index
    ]
    if start.endswith("03-30"):
        table.insert(26, ["31-03-2019", "02\xa0-\xa003", "", ""])
    table = [["Elspot Prices in EUR/MWh"], ["Data was last updated 31-12-2019"], ["", "Hours", "SYS", "Tromsø"], *table]
    page = "<html><table>" + "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in table)
    series = read_series(
        write((page if as_page else "\n".join(map(";".join, table))).encode("latin-1")), column="tromsø"
    )
    assert_placed(series, index)
    assert series.attrs["unit"] == "EUR/MWh"


def test_a_date_that_stands_only_in_the_first_row_of_its_day(write):
    index = hours("2023-01-14")
    lines = [f"{f'{t:%d.%m.%Y}' * (t.hour == 0)};{t:%H:%M};{value(t)}" for t in index]
    assert_placed(read_series(write("Datum;Zeit;v", *lines), timezone=BERLIN), index)


def test_a_heading_of_cet_is_settled_by_the_clock_changes(write):
    index = hours("2023-03-25", zone="+01:00")
    assert_placed(read_series(write("Time (CET),v", *rows(index, "%Y-%m-%d %H:%M,{}"))), index)


def test_day_or_month_first(write, said):
    one_day = write("t,v", *rows(hours("2024-02-01", 24), "%d/%m/%Y %H:%M,{}"))
    with pytest.raises(InputError, match=r"line 2.*01/02/2024[\s\S]*day_first"):
        read_series(one_day)
    assert [read_series(one_day, day_first=first).index[0].month for first in (True, False)] == [2, 1]
    assert read_series(write("t,v", *rows(hours("2024-02-01"), "%m/%d/%Y %H:%M,{}"))).index[0].month == 2
    assert any("month first" in warning for warning in said)


def test_a_mark_that_could_be_either(write):
    path = write("t;v", "2024-01-01T00:00Z;1.234", "2024-01-01T01:00Z;987")
    with pytest.raises(InputError, match=r"line 2.*1\.234[\s\S]*decimal"):
        read_series(path)
    assert [read_series(path, decimal=mark).iloc[0] for mark in ".,"] == [1.234, 1234]
    assert (
        read_series(write("t;v;w", "2024-01-01T00:00Z;1.234;0,5", "2024-01-01T01:00Z;987;1"), column="v").iloc[0]
        == 1234
    )


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("−1,5", -1.5),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,5-", -12.5),
        ("(3.5)", -3.5),
        ("2,5E-02", 0.025),
        ("€ 7", 7),
        (".5", 0.5),
        ("0.1234567890123456789", 0.1234567890123456789),
    ],
)
def test_spellings_of_a_number(write, cell, number):
    assert read_series(write("t;v", f"2024-01-01T00:00Z;{cell}", "2024-01-01T01:00Z;1")).iloc[0] == number


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("2024-01-01 02:00,abc", "line 4: 'abc' in v is not a number"),
        ("2024-01-01 02:00,1e999", "line 4.*too large"),
        ("2024-01-01 02:00,12,5", "line 4 has more cells"),
        ("2024-02-30 02:00,1", "line 4.*not a real date"),
        ("2024-01-01 01:00,7", "lines 3 and 4.*two values"),
        ("2024-01-01 02:00Z,7", "line 4.*offset"),
    ],
)
def test_a_bad_row_is_named(write, line, message):
    with pytest.raises(InputError, match=message):
        read_series(write("t,v", "2024-01-01 00:00,1", "2024-01-01 01:00,2", line, "2024-01-01 03:00,4"))


def test_several_columns_are_listed(write):
    path = write("t,Heat [kW],Power [kW]", "2024-01-01T00:00Z,1,2", "2024-01-01T01:00Z,1,2")
    with pytest.raises(InputError, match=r"column to one of: Heat \[kW\], Power \[kW\]"):
        read_series(path)
    assert [read_series(path, column=column).iloc[0] for column in ("heat", "POWER [KW]", 2)] == [1, 2, 2]


def test_downloads_pasted_together_with_a_sum_between(write, said):
    index = hours("2023-01-14")
    lines = rows(index, "%Y-%m-%d %H:%M%z;{}")
    assert_placed(read_series(write("t;v", *lines[:30], "Sum;12", "t;v", *lines[29:], "Sum;40")), index)
    assert "'Sum;12' has no time" in said[0] and "repeat others" in said[1]


@pytest.mark.parametrize(("unit", "hourly"), [("kWh", 2), ("kW", 8)])
@pytest.mark.parametrize("joined", [False, True])
def test_a_step_that_changes_splits_energy_and_holds_power(write, unit, hourly, joined):
    parts = [
        [f"{t.isoformat()},8" for t in index]
        for index in (hours("2025-09-30", 24), hours("2025-10-01", 96, freq="15min"))
    ]
    paths = [write(f"t,v [{unit}]", *part) for part in (parts if joined else [parts[0] + parts[1]])]
    assert list(read_series(paths)) == [hourly] * 96 + [8] * 96


def test_joined_files_take_the_first_ones_unit(write):
    paths = [
        write(f"t,v [{unit}]", f"2024-01-01T0{n}:00Z,1", f"2024-01-01T0{n + 1}:00Z,2")
        for n, unit in ((0, "kW"), (3, "MW"))
    ]
    assert read_series(paths).to_numpy() == approx([1, 2, np.nan, 1000, 2000], nan_ok=True)


def test_monthly_amounts_are_shared_among_their_days(write):
    series = read_series(write("Month,Heat [MWh]", "2024-01,62", "2024-02,29", "2024-03,93"))
    assert list(series) == [2] * 31 + [1] * 29 + [3] * 31


@pytest.mark.parametrize(
    "heading", ["Heat [MWh/month]", "Heat (MWh per month)", "heat_mwh_per_month", "Wärme [MWh/Monat]"]
)
def test_an_amount_per_month_is_that_of_its_own_month(write, heading):
    series = read_series(write(f"Month,{heading}", "2024-01,62", "2024-02,29", "2024-03,93"))
    assert (list(series), series.attrs["unit"].lower()) == ([2] * 31 + [1] * 29 + [3] * 31, "mwh")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Wärme kWh Tag", "kWh"),
        ("Wärme [kWh] (Tag)", "kWh"),
        ("Wärme in kWh (Monat)", "kWh"),
        ("Preis EUR/MWh Tag", "EUR/MWh"),
        ("Wärme kWh/Tag", "kWh/d"),
        ("Wärme kWh je Woche", "kWh/week"),
        ("waerme_mwh_pro_jahr", "MWh/a"),
        ("Wärme [kWh pro Stunde]", "kW"),
    ],
)
def test_a_german_word_of_time_counts_only_as_a_divisor(write, heading, unit):
    series = read_series(write(f"Zeit;{heading}", "2024-01-01 00:00;1", "2024-01-01 01:00;2"), timezone="UTC")
    assert parse_unit(series.attrs["unit"]) == parse_unit(unit)


def test_an_amount_per_year_is_shared_only_where_each_row_is_a_year(write):
    years = read_series(write("Date,Heat [MWh/a]", "2023-01-01,365", "2024-01-01,732"), timezone="UTC")
    assert (list(years), years.attrs["unit"]) == ([1] * 365 + [2] * 366, "MWh")
    months = read_series(write("Month,Heat [MWh/a]", "2024-01,62", "2024-02,29"))
    assert (list(months), months.attrs["unit"]) == ([62] * 31 + [29] * 29, "MWh/a")


def test_a_name_that_begins_with_a_tilde_is_no_home_folder():
    with pytest.raises(InputError, match="does not exist"):
        read_series("~$prices.xlsx")


def test_a_loggers_stamps_are_moved_to_its_step(write):
    index = hours("2023-01-14", freq="15min")
    lines = [f"{t + pd.Timedelta(seconds=n * 7 % 11 - 5):%Y-%m-%d %H:%M:%S},{value(t)}" for n, t in enumerate(index)]
    assert_placed(read_series(write("t,v", *lines), timezone=BERLIN), index)


def test_a_log_of_changes_is_averaged_over_time(write):
    minutes = {0: 10, 45: 2, 100: 8, 171: 8, 180: 0, 237: 0}
    series = read_series(
        write("t,v [kW]", *(f"2024-01-01T{m // 60:02d}:{m % 60:02d}Z,{v}" for m, v in minutes.items()))
    )
    assert list(series) == approx([8, 4, 8])


def register(write, readings):
    lines = (f"{t.isoformat()},{reading}" for t, reading in zip(hours("2024-01-01"), readings, strict=False))
    return list(read_series(write("t,v [kWh]", *lines), cumulative=True))


def test_a_register_rolls_over_is_changed_and_drops_out(write):
    assert register(write, [9970, 9980, 9995, 5, 15]) == [10, 15, 10, 10]
    assert register(write, [4970, 4980, 4995, 5, 15]) == approx([10, 15, np.nan, 10], nan_ok=True)
    assert register(write, [70, 80, 95, 50005, 50015, 50025]) == approx([10, 15, np.nan, 10, 10], nan_ok=True)
    assert register(write, [4970, 4980, 0, 5000, 5010, 5020]) == approx([10, np.nan, np.nan, 10, 10], nan_ok=True)
    with pytest.raises(InputError, match="no register"):
        register(write, [5, 3, 6, 2, 7, 1])


def test_a_bare_column_is_placed_in_a_year(write):
    path = write("Load", *map(str, range(8760)))
    leap = read_series(path, year=2024, timezone=BERLIN)
    assert (len(leap), leap.index[0]) == (8784, pd.Timestamp("2024-01-01", tz=BERLIN))
    assert list(leap.iloc[[58 * 24, 59 * 24, 60 * 24]]) == [58 * 24, 58 * 24, 59 * 24]
    counted = read_series(write(*(f"{n + 1},{n % 7}" for n in range(35040))))
    assert (counted.index.freq, counted.iloc[8]) == (pd.Timedelta("15min"), 1)
    with pytest.raises(InputError, match="8,759 values"):
        read_series(write(*["1.5"] * 8759))


def test_a_workbook_with_real_dates_and_several_sheets(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        book.add_worksheet("Notes").write(0, 0, "Measured at the plant")
        for name in ("North", "South"):
            sheet = book.add_worksheet(name)
            sheet.write_row(2, 1, ["Time", "Heat\n[kW]"])
            for n in range(48):
                sheet.write_row(3 + n, 1, [dt.datetime(2024, 2, 1) + dt.timedelta(hours=n), 1.234 + (name == "South")])
    path = write(content.getvalue(), name="plant.xlsx")
    with pytest.raises(InputError, match="sheet to one of: Notes, North, South"):
        read_series(path)
    series = read_series(path, sheet="south", timezone="UTC")
    assert (list(series.index), set(series), series.attrs["unit"]) == (
        list(hours("2024-02-01", 48, "UTC")),
        {2.234},
        "kW",
    )


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_a_zip_with_metadata_beside_its_table(write):
    table = "t,v\n2024-01-01T00:00Z,1\n2024-01-01T01:00Z,2"
    assert list(read_series(write(zipped(Metadaten_Geographie="x", produkt=table)))) == [1, 2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"time,value\n", "no rows"),
        (bytes(range(256)) * 9, "binary"),
        (b'{"prices": [1, 2]}', "JSON"),
        (gzip.compress(b"1\n" * 8760)[:-20], "cut off"),
        (zipped(a="1\n" * 8760)[:-30], "cut off"),
        (b"\xd0\xcf\x11\xe0" + b"x" * 600, "no workbook"),
        (b"1\n" * 2_000_001, "limit of 2,000,000 lines"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_what_is_no_table_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_series(write(content))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: zipped(a=content)])
def test_the_size_limit_holds_for_what_is_unpacked(write, monkeypatch, pack):
    monkeypatch.setattr(decoding, "MAX_BYTES", 10**6)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_series(write(pack(b"1\n" * 10**6)))


def test_a_far_cell_does_not_take_all_memory(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(10**6, 16000, 1)
    with pytest.raises(InputError, match="stray cells"):
        read_series(write(content.getvalue()))


def test_a_changed_file_is_read_again(write):
    for last in ("2", "33"):
        path = write("t,v", "2024-01-01T00:00Z,1", f"2024-01-01T01:00Z,{last}", name="same.csv")
        assert read_series(path).iloc[1] == float(last)


def test_titles_as_wide_as_the_table_and_a_dated_footer(write):
    index = hours("2023-01-14")
    lines = rows(index, "%d.%m.%Y %H:%M;{}")
    path = write("Plant;North", "From;14.01.2023", "Zeit;Leistung [kW]", *lines, "", "20.05.2023 10:33")
    assert_placed(read_series(path, column="Leistung", timezone=BERLIN), index)


def test_hours_that_count_from_zero_through_a_clock_change(write):
    index = hours("2023-10-29", 49)
    lines = [f"{t:%Y-%m-%d},{n % 25},{value(t)}" for n, t in enumerate(index)]
    assert_placed(read_series(write("Date,Hour,v", *lines), timezone=BERLIN), index)
