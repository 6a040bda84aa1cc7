import numpy as np
import pytest
from pytest import approx

from heatshift.errors import InputError
from heatshift.series.heading_units import unit_in
from heatshift.series.units import convert, parse_quantity, parse_unit


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("400 kW", "MW", 0.4),
        ("400kWth", "MW", 0.4),
        ("3.6 GJ", "MWh", 1),
        ("1 MMBtu", "MWh", 0.29307107),
        ("1 Gcal/h", "MW", 1.163),
        ("50 GWh/a", "MWh", 50_000),
        ("212 °F", "C", 100),
        ("283.15 K", "C", 10),
        ("9 °F", "K", 5),
        ("5 ct/kWh", "per_mwh", 50),
        ("€0.05/kWh", "per_mwh", 50),
        ("2.7 EUR/kW/a", "per_mw_year", 2700),
        ("202 gCO2/kWh", "kg_mwh", 202),
        ("3000 l", "m3", 3),
        ("90 min", "hours", 1.5),
        ("36 km/h", "m/s", 10),
        ("92 %", "share", 0.92),
        ("50_000", "MWh", 50_000),
    ],
)
def test_a_quantity_in_its_keys_unit(text, unit, number):
    assert parse_quantity(text, unit=unit) == approx(number)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("400 kWh", "MW", "cannot be converted"),
        ("0,92", "share", "comma"),
        ("3 kW", "", "plain number"),
        ("5 p/kWh", "per_mwh", "currency"),
        ("4 horses", "MW", "not a known unit"),
    ],
)
def test_a_quantity_that_does_not_fit(text, unit, message):
    with pytest.raises(InputError, match=message):
        parse_quantity(text, unit=unit, currency="EUR")


def test_an_amount_per_interval_becomes_a_rate():
    assert convert(np.array([250.0]), "kWh", "MW", hours=0.25) == approx([1])
    assert convert(np.array([3600.0]), "kJ/m²", "W/m2", hours=1) == approx([1000])


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Wärme in kWh", "kWh"),
        ("price_eur_mwh", "EUR/MWh"),
        ("price_eur_per_mwh", "EUR/MWh"),
        ("grid.price_per_mwh", ""),
        ("co2_kg_mwh", "kg/MWh"),
        ("air_c", "degC"),
        ("Global (W m-2)", "W/m2"),
        ("HeatKW", "kW"),
        ("G(h)", ""),
        ("Building C", ""),
        ("Auction (DE-LU)", ""),
    ],
)
def test_the_unit_in_a_heading(name, unit):
    assert parse_unit(unit_in(name)) == parse_unit(unit)
