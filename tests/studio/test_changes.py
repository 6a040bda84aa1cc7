import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatshift import InputError
from heatshift.studio.changes import Change, changed

DATA = {"units": {"a.b": {"cop": 3}, "c": {"cop": 4}}, "control": {"strategy": "rolling", "horizon_hours": 48}}


@given(st.lists(st.text(min_size=1), min_size=1, max_size=4), st.integers())
def test_a_value_is_found_where_it_was_put_and_the_original_stays(path, value):
    before = copy.deepcopy(DATA)
    found = changed(DATA, Change(path=["units", *path], value=value))["units"]
    for key in path:
        found = found[key]
    assert (found, DATA) == (value, before)


def test_a_new_name_keeps_its_place_and_takes_no_other():
    assert list(changed(DATA, Change(path=["units", "a.b"], name="z"))["units"]) == ["z", "c"]
    with pytest.raises(InputError, match="already in use"):
        changed(DATA, Change(path=["units", "a.b"], name="c"))


def test_a_strategys_options_go_with_it():
    assert changed(DATA, Change(path=["control", "strategy"], value="optimal"))["control"] == {"strategy": "optimal"}
