"""Warnings as a client reads them."""

import re

from heatshift.caveats import SERIOUS, make_caveat
from heatshift.report.cautions import in_plain_words
from tests.test_caveats import sites


def said(wording):
    bare = re.sub(r"(?<!\{)\{(\w+)[^{}]*\}", lambda field: "{key}" if field[1].endswith("key") else "X", wording)
    return in_plain_words([make_caveat("any", bare, key="units.river.min_load")], "EUR")[0]


def test_no_warning_of_the_product_shows_a_key_or_an_option():
    wordings = [wording for site in sites() for wording in site.wordings]
    assert len(wordings) > 150
    assert [text for text in map(said, wordings) if re.search(r"\w_\w|--\w|`", text)] == []


def test_the_size_stays_and_the_advice_goes():
    wording = "{key} pays {paid:money}, as min_scop is missed. If your scheme differs, set {key} to all. Give more."
    caveat = make_caveat("any", wording, key="units.river.support", paid=1_047_054.0)
    assert in_plain_words([caveat], "DKK") == [
        "The support of river pays 1.05 million DKK, as the minimum seasonal COP is missed."
    ]
    assert caveat.sentence().startswith("units.river.support pays 1,047,054, as min_scop")


def test_a_users_text_is_never_rewritten():
    caveat = make_caveat("any", "{file} has a gap in {key}.", key="units.my_pump.cop", file="Set a_b. Give --x {y}")
    assert in_plain_words([caveat], "EUR") == ["Set a_b. Give --x {y} has a gap in the COP of my_pump."]


def test_what_is_said_of_several_units_or_of_the_reference_too_is_said_once():
    def peak(unit, minutes):
        return make_caveat(
            "peak", "{key} is on {minutes} minutes.", key=f"units.{unit}.grid.peak_charge", minutes=minutes
        )

    again = make_caveat("peak", "The reference: {caveat}", key="economics.reference", caveat=peak("a", 15))
    worst = make_caveat("unmet", "Heat is unmet.", severity=SERIOUS)
    assert in_plain_words([peak("a", 15), peak("b", 30), peak("c", 15), again, worst], "EUR") == [
        "Heat is unmet.",
        "The peak charge of a and c is on 15 minutes.",
        "The peak charge of b is on 30 minutes.",
    ]


def test_a_design_is_named_in_words():
    design = "units.air_hp.capacity_mw = 0.2, stores.tank.volume_m3 = 320.6"
    assert in_plain_words([make_caveat("any", "The design with {design} is dear.", design=design)], "EUR") == [
        "The design with the capacity of air_hp at 0.2 MW and the volume of tank at 320.6 m³ is dear."
    ]
