import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatshift import InputError
from heatshift.report.outputs import csv_text, json_text, write_outputs


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_files_are_written_replaced_and_removed(tmp_path):
    write_outputs(tmp_path / "a" / "b", {"one": "old", "two": "old", "mine": "kept"})
    written = write_outputs(tmp_path / "a" / "b", {"one": "°C", "two": None, "three": b"\0"})
    assert [path.name for path in written] == ["one", "three"]
    assert contents(tmp_path / "a" / "b") == {"one": "°C".encode(), "three": b"\0", "mine": b"kept"}


@pytest.mark.parametrize("failing_move", range(4))
def test_a_failure_leaves_the_earlier_results(tmp_path, monkeypatch, failing_move):
    write_outputs(tmp_path, {"one": "old", "two": "old"})
    moves, replace = iter(range(100)), Path.replace

    def locked(path, target):
        if next(moves) == failing_move:
            raise PermissionError(13, "Permission denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="open in another program"):
        write_outputs(tmp_path, {"one": "new", "two": "new"})
    assert contents(tmp_path) == {"one": b"old", "two": b"old"}


def test_an_input_is_neither_overwritten_nor_removed(tmp_path):
    (tmp_path / "timeseries.csv").write_text("mine")
    (tmp_path / "sub").mkdir()
    inputs = [tmp_path / "sub" / ".." / "timeseries.csv"]
    with pytest.raises(InputError, match="is an input"):
        write_outputs(tmp_path, {"summary.json": "{}", "timeseries.csv": "new"}, inputs)
    write_outputs(tmp_path, {"timeseries.csv": None}, inputs)
    assert (tmp_path / "timeseries.csv").read_text() == "mine"
    assert not (tmp_path / "summary.json").exists()


def test_a_file_in_the_folders_place_is_named(tmp_path):
    (tmp_path / "out").touch()
    with pytest.raises(InputError, match="out is a file"):
        write_outputs(tmp_path / "out" / "run", {"one": "1"})


def test_json_is_strict():
    text = json_text({"a": np.float64("nan"), "b": np.array([1, np.inf]), "c": np.int64(2), "d": np.True_, "e": "ø"})
    assert text.isascii()
    assert json.loads(text) == {"a": None, "b": [1, None], "c": 2, "d": True, "e": "ø"}


def test_times_keep_their_offset_through_a_clock_change():
    times = pd.date_range("2025-10-26 00:00", periods=2, freq="h", tz="UTC")
    table = pd.DataFrame({"a": [-0.0, np.nan]}, times.tz_convert("Europe/Berlin"))
    assert csv_text(table) == "time,a\n2025-10-26T02:00:00+02:00,0\n2025-10-26T02:00:00+01:00,\n"
    assert "2025-10-25T21:30:00-02:30" in csv_text(table.tz_convert("America/St_Johns"))


def test_names_stay_text_and_negative_numbers_stay_numbers():
    text = csv_text(pd.DataFrame({"=1+1.heat_mw": [-1.5], 'a,"b"': ["@sum"], "count": [-2]}))
    assert list(csv.reader(io.StringIO(text))) == [["'=1+1.heat_mw", 'a,"b"', "count"], ["-1.5", "'@sum", "-2"]]


@given(st.lists(st.floats(-1e300, 1e300), min_size=1))
def test_numbers_keep_eleven_digits(values):
    read = [float(line) for line in csv_text(pd.DataFrame({"a": values})).split()[1:]]
    assert read == pytest.approx(values, rel=1e-11)
