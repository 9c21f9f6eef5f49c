"""dBASE tables, and fixed-width text with its layout table."""

import struct

import numpy as np
import pytest

from sae_engine.importing import ImportOptions, read_layout, read_table
from sae_engine.storage import load_project, save_project
from sae_engine.support import InputError
from sae_engine.workflow import open_together
from tests.helpers import estimators
from tests.importing import made

SPEND = [900 + k * k for k in range(12)]
FIELDS = [("State", 1, 2), ("FSU", 3, 7), ("Sector", 8, 8), ("Spend", 9, 14), ("Blank", 15, 17)]
FIELDS += [("Multiplier", 18, 23)]


def test_a_dbase_table(read_bytes):
    table = read_bytes(made.VILLAGES_DBF, "villages.dbf", markers={"*******": "missing"})
    assert {name: table.text(name).tolist() for name in ("CODE", "NAME", "SEEN", "BANK")} == {
        "CODE": ["007", "009", "012"],
        "NAME": ["Café", "Bela", "Chas"],
        "SEEN": ["2024-03-01", "", "2024-03-02"],
        "BANK": ["TRUE", "", "FALSE"],
    }
    np.testing.assert_array_equal(table.numbers("AREA"), [1.25, np.nan, 4.125])
    assert "1 record is marked as deleted" in table.notes[0]
    assert table.reread(ImportOptions(encoding="cp866")).text("NAME")[0] == "CafВ"


def test_foxpros_binary_fields_and_a_total_row(read_bytes, sae, tmp_path):
    fields = [("NAME", "C", 5), ("N", "I", 4), ("NOTE", "M", 4), ("X", "B", 8), ("RS", "Y", 8)]
    rows = [(b"Amra ", 3, 1.5, 12_500), (b"Bela ", 4, 2.25, 20_000), (b"Total", 7, 3.75, 32_500)]
    records = [b" " + struct.pack("<5si4xdq", *row) for row in rows]
    table = read_bytes(made.dbase(fields, records), "fox.dbf")
    assert [table.numbers(name).tolist() for name in table.columns[1:]] == [
        [3, 4],
        [1.5, 2.25],
        [1.25, 2],
    ]
    assert "were not read: “NOTE”" in table.notes[0]
    flags = ("--y", "RS", "--replicates", 0, "--n", "100%", *estimators("direct-mean"))
    assert sae.csv("compare", tmp_path / "fox.dbf", *flags).truth[0] == 1.625


def test_a_text_field_of_over_255_letters(read_bytes):
    data = made.dbase([("NOTE", "C", 300), ("Y", "N", 3)], [b" " + b"a" * 300 + b" 12"])
    assert read_bytes(data).numbers("Y").tolist() == [12]


def test_a_dbase_table_that_is_cut_short(read_bytes):
    with pytest.raises(InputError, match="cut short"):
        read_bytes(made.VILLAGES_DBF[:-27])


@pytest.fixture
def text(tmp_path):
    (tmp_path / "HH.TXT").write_bytes(made.FIXED_TEXT)
    return tmp_path / "HH.TXT"


def as_issued(title, fields):
    """With a heading over three cells for the positions, and `Item` twice."""
    header = ["Sl.No.", "Item", "Blk", "Item", "Col", "Length", "Byte position", "", "", "Remarks"]
    rows = (
        [k, name, 1, 4, "", last - first + 1, first, "-", last, "Generated"]
        for k, (name, first, last) in enumerate(fields, 1)
    )
    return [[title], [], header, *rows, ["", "Total", "", "", "", fields[-1][2]], []]


LAYOUTS = {
    "as issued": as_issued("Household file", FIELDS),
    "lengths": [["Field name", "Field Length"], *([n, b - a + 1] for n, a, b in FIELDS)],
    "start and end": [["Start", "End", "Variable"], *([a, b, n] for n, a, b in FIELDS)],
    "end first, as text": [
        ["End", "Start", "Name"],
        *([f"{b}.0", f"{a}.0", n] for n, a, b in FIELDS),
    ],
    "start and width": [["Name", "Start", "Width"], *([n, a, b - a + 1] for n, a, b in FIELDS)],
    "spans": [["Full Name", "Bytes position"], *([n, f"{a} - {b}"] for n, a, b in FIELDS)],
    "two header rows": [
        ["Full Name", "Byte Position", None],
        [None, "From", "To"],
        ["(1)", "(2)", "(3)"],
        *map(list, FIELDS),
    ],
    "after another": as_issued("Persons", [("State", 1, 2), ("Age", 3, 5)])
    + as_issued("Households", FIELDS),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_fixed_width_text(text, write_xlsx, layout):
    options = ImportOptions(record_layouts=read_layout(write_xlsx(LAYOUTS[layout])))
    table = read_table(text, options)
    assert (table.columns, table.notes) == (("State", "FSU", "Sector", "Spend", "Multiplier"), ())
    assert (table.labels("State").names, table.numbers("Spend").tolist()) == (("08", "09"), SPEND)


def test_the_flag_and_the_saved_study(sae, text, tmp_path):
    (layout := tmp_path / "layout.csv").write_bytes(made.LAYOUT_CSV)
    flags = ("--y", "Spend", "--domain", "State", "--weight", "Multiplier", "--layout", layout)
    saved = tmp_path / "study.sae"
    found = sae.csv("estimate", text, *flags, *estimators("direct-mean"), "--save", saved)
    assert found.estimate.tolist() == pytest.approx([np.mean(SPEND[:6]), np.mean(SPEND[6:])])
    save_project(open_together([layout, text]), tmp_path / "together.sae")
    assert "layout table came with it" in read_table(text).notes[0]
    layout.unlink()
    text.unlink()
    assert sae.csv("run", saved).equals(found)
    table = load_project(tmp_path / "together.sae").inputs.table
    again = table.reread(
        ImportOptions(encoding="cp1252", record_layouts=table.options.record_layouts)
    )
    assert again.numbers("Spend").tolist() == SPEND


def test_each_level_has_its_own_layout_and_lines(read_bytes, write_xlsx):
    common = [("FSU", 1, 3), ("Level", 4, 5)]
    first = as_issued("Sch. 1.0 LEVEL - 01 (Blocks 1 and 2)", [*common, ("Size", 6, 9)])
    second = as_issued("Sch. 1.0 LEVEL - 02", [*common, ("Sex", 6, 6), ("Age", 7, 9)])
    layouts = read_layout(write_xlsx(first + second))
    persons = b"311021 34\n311022  7\n"
    assert read_bytes(persons, record_layouts=layouts).numbers("Age").tolist() == [34, 7]
    both = read_bytes(b"31101   2\n" + persons, record_layouts=layouts)
    assert both.numbers("Size").tolist() == [2]
    assert "would also fit" in both.notes[0]
    assert "2 lines of other levels" in both.notes[1]
    assert len(both.reread(ImportOptions(sheet="2", record_layouts=layouts))) == 2


@pytest.mark.parametrize("encoded", [True, False])
def test_implied_decimals_and_letters_of_several_bytes(read_bytes, write_xlsx, encoded):
    layout = write_xlsx([["Name", "Length", "Decimals"], ["Village", 12, None], ["Area", 5, 2]])
    names = [n.encode().ljust(12) if encoded else n.ljust(12).encode() for n in ("केरू", "Luni")]
    table = read_bytes(b"%s 1250\n%s  3.5\n" % (*names,), record_layouts=read_layout(layout))
    assert table.text("Village").tolist() == ["केरू", "Luni"]
    assert table.numbers("Area").tolist() == [12.5, 3.5]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Village", "Area"], ["Keru", 3]], "no layout table"),
        ([["Name", "Length"], ["State", 2], ["Rest", 20]], "lines of 22 characters"),
        ([["Name", "Length"], ["State", 2], ["Rest", 22]], "lines of 24 characters"),
        ([["Name", "Length", "From", "To"], ["State", 2, 1, 3]], "row 2 of the layout"),
        ([["Name", "Start"], ["State", 1], ["Rest", 3]], "row 3 of the layout"),
        ([["Name", "Start", "End"], ["State", 0, 1]], "counted from 1"),
    ],
)
def test_a_layout_that_does_not_fit_is_refused(text, write_xlsx, rows, words):
    with pytest.raises(InputError, match=words):
        read_table(text, ImportOptions(record_layouts=read_layout(write_xlsx(rows))))


def test_fixed_width_text_that_is_cut_short(read_bytes, write_xlsx):
    with pytest.raises(InputError, match="cut short"):
        read_bytes(made.FIXED_TEXT[:-5], record_layouts=read_layout(write_xlsx(LAYOUTS["lengths"])))
