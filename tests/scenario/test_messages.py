import pytest

import heatshift

FLATS = {"type": "mid_floor_flat", "age": "post_2007", "count": 10}
SCENARIO = {"demand": {"heat_mw": 1}, "units": {"bought": {"type": "heat_supply", "capacity_mw": 1}}}
TANK = {"type": "two_layer", "volume_m3": 10}


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("demand.heat_mw", {"model": "residential", "dwellings": [FLATS | {"type": "flat"}]}, "from: detached, semi"),
        ("demand.heat_mw", {"model": "residential", "dwellings": [FLATS | {"age": 1990}]}, "from: pre_1983"),
        ("demand.heat_mw", {"model": "residential", "dwellings": 10}, "Its keys are: type, age, count"),
        ("demand.heat_mw", {"model": "degree_hours", "base_temperature_c": 15}, "Did you mean base_c?"),
        ("demand.electricity_mw", {"model": "residential"}, "model cannot be 'residential'"),
        ("demand.electricity_mw", {"model": "standard_profile", "type": "comercial"}, "Did you mean commercial?"),
        ("stores.tank", TANK | {"location": "indoors"}, "Choose from: type, nodes, volume_m3"),
        ("stores.tank", TANK | {"insulation": {"thickness_m": 0.3}}, "glasswool, rockwool, a number"),
    ],
)
def test_a_guessed_key_gives_one_fault_that_leads_to_the_right_one(key, value, words):
    with pytest.raises(heatshift.InputError) as raised:
        heatshift.load(SCENARIO, set={key: value})
    assert len(raised.value.faults) == 1
    assert words in str(raised.value)
