import pytest
from pytest import approx

from heatshift.errors import InputError
from heatshift.series.tables import read_table


@pytest.mark.parametrize(
    "lines",
    [
        ["Zone,Heat [kW]", "Old town,1500.5", "North,", "# a note"],
        ["Zones of 2024", "", "ZONE;HEAT", ";kW", "Old town;1.500,5", "", "North;-", "Source: the city"],
        ["zone\theat_kw\t", '"Old town"\t1 500,5\t', "North\t\t"],
    ],
)
def test_a_table_in_any_dialect(write, lines):
    table = read_table(write(*lines))
    assert table.text("zone") == ["Old town", "North"]
    assert table.numbers("heat", unit="MW", blanks=True) == approx([1.5005, float("nan")], nan_ok=True)
    with pytest.raises(InputError, match=f"line {[line[:5] for line in lines].index('North') + 1}: heat has no value"):
        table.numbers("heat")


def test_an_unknown_column_gets_the_nearest_name(write):
    with pytest.raises(InputError, match="Did you mean cop"):
        read_table(write("air_c,cop", "0,2", "5,3")).numbers("cops")


def test_neither_a_commented_row_nor_a_spreadsheet_error_passes_in_silence(write, said):
    table = read_table(write("zone,flats", "#1 North,30", "South,#REF!", "West,12"))
    assert table.text("zone") == ["South", "West"]
    assert any("#1 North" in warning for warning in said)
    with pytest.raises(InputError, match="line 3: flats holds the spreadsheet error #REF!"):
        table.numbers("flats", blanks=True)


def test_two_columns_of_whole_numbers_under_units_in_brackets(write):
    table = read_table(write("wind (m/s),power (kW)", "3,0", "8,900", "12,2000"))
    assert table.numbers("power", unit="MW").tolist() == [0, 0.9, 2]
