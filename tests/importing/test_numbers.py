"""Numbers in all their spellings."""

import numpy as np
import pytest

from sae_engine.importing import ImportOptions, read_pasted, read_table, table_from_columns
from sae_engine.support.problems import InputError


def column(*cells, **options):
    lines = (f"V{row}\t{cell}" for row, cell in enumerate(cells))
    return read_pasted("\n".join(["Village\ty", *lines]), ImportOptions(**options))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("1,234.5", "12,34,567", "1,234"), (1234.5, 1234567, 1234)),
        (("1.234,5", "1.234", "0,5"), (1234.5, 1234, 0.5)),
        (("1,234", "0,123"), (1.234, 0.123)),
        (("1 234,5", "1\u00a0234", "1\u202f234\u202f567"), (1234.5, 1234, 1234567)),
        (("1'234.5", "1’000"), (1234.5, 1000)),
        (("१२.५", "১২", "١٢٫٥", "１２"), (12.5, 12, 12.5, 12)),
        (("₹ 1,200.50", "Rs. 500/-", "-$3", "4 €"), (1200.5, 500, -3, 4)),
        (("12.5%", "7 %"), (12.5, 7)),
        (("−3", "(4.5)", "6-", "+7", "1.5E+03", ".5", "'8"), (-3, -4.5, -6, 7, 1500, 0.5, 8)),
    ],
)
def test_spellings(cells, values):
    assert column(*cells).numbers("y").tolist() == list(values)


@pytest.mark.parametrize(
    "cell",
    ["1O", "1_0", "nan", "inf", "1e999", "1,2,3", "12 5", "1.2.24", "2-3", "<5", "5*", "²", "2,5"],
)
def test_nothing_else_is_guessed(cell):
    with pytest.raises(InputError, match="row 4 “"):
        column("1.5", "2.25", cell).numbers("y")


def test_a_two_way_column_says_which_was_taken():
    table = column("1,234", "12,500")
    assert table.numbers("y").tolist() == [1234, 12500]
    assert "1,234 was taken as 1234, not 1.234" in table.column_notes("y")[0]
    assert column("1,234", "12,500", decimal=",").numbers("y").tolist() == [1.234, 12.5]


def test_a_two_way_column_follows_its_neighbours():
    assert read_pasted("x\ty\n2,5\t1,234\n3,75\t5,678").numbers("y").tolist() == [1.234, 5.678]


def test_one_telling_cell_far_down_decides_the_column():
    table = column(*["1,234"] * 1300, "1,5", *["1,234"] * 9000)
    assert set(table.numbers("y")) == {1.234, 1.5}


def test_stored_numbers_ignore_the_decimal_mark_of_texts(write_xlsx):
    table = read_table(write_xlsx([["a", "y"], ["p", 1.234], ["q", "2,5"], ["r", "1.234"]]))
    assert table.numbers("y").tolist() == [1.234, 2.5, 1234]


def test_typed_percent_among_stored_numbers_is_refused(write_xlsx):
    with pytest.raises(InputError, match="12%"):
        read_table(write_xlsx([["a", "y"], ["p", 0.25], ["q", "12%"]])).numbers("y")


def test_unquoted_separator_in_a_number_is_caught():
    table = read_pasted("Village,x,y\nAra,110,12\nBor,1,250,19\nCas,140,17")
    with pytest.raises(InputError, match=r"Row 3 .* more cells than headers"):
        table.numbers("y")
    assert table.reread(ImportOptions(leave_out=(3,))).numbers("y").tolist() == [12, 17]


def test_generated_columns_survive_exactly():
    values = np.array([0.1 + 0.2, np.nan, 1e-300, 1.234])
    table = table_from_columns("made", {"y": values, "d": ["Total", "", "b", "b"], "n": range(4)})
    np.testing.assert_array_equal(table.numbers("y"), values)
    assert table.labels("d").codes.tolist() == [1, -1, 0, 0]
    assert table.text("n").tolist() == ["0", "1", "2", "3"]


def test_a_number_that_may_be_a_marker(read_bytes):
    data = b"v,y\na,-999\nb,5\nc,-999\nd,7\n"
    table = read_bytes(data)
    assert table.numbers("y")[0] == -999
    assert "may be a code" in table.column_notes("y")[0]
    table = read_bytes(data, markers={"-999": "zero"})
    assert table.numbers("y").tolist() == [0, 5, 0, 7]
    assert table.column_notes("y") == ("In “y”, “-999” was read as zero (2 cells).",)
