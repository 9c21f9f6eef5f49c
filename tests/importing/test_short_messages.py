"""A refusal or a note is three lines at most, however much is wrong, and says what to do."""

import re
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

import sae_engine.importing
from sae_engine.importing import ImportOptions, parse_rows, read_neighbours, read_pasted, read_table
from sae_engine.support import InputError, Locale, in_locale
from tools.make.catalogue import find_texts

LONG = "Area under the second crop of the season in hectares as the field team gave it " * 3
MANY = range(500)
CURE = re.compile(
    r"\b(choose|check|correct|copy|get|give|leave|mend|open|put|remove|save|say|set|try|use|write)\b",
    re.IGNORECASE,
)


@pytest.fixture(params=["en", "hi"])
def check(request):
    def short_and_with_a_cure(message):
        assert len(message) < 300, message
        assert "\n" not in message
        assert request.param != "en" or CURE.search(message), message

    with in_locale(Locale(request.param)):
        yield short_and_with_a_cure


def pasted(rows, **options):
    sound = [f"Sound {k},{7 + k * k % 89}.5" for k in range(900)]
    lines = [f"{LONG} name,{LONG}", *sound, *rows]
    return read_pasted("\n".join(lines), ImportOptions(header_rows=(1,), **options))


BAD_ROWS = {
    "words": [f"V{k},{LONG}{k}" for k in MANY],
    "formulas": [f"V{k},={'A1+' * k}1" for k in MANY],
    "errors": [f"V{k},#DIV/0!" for k in MANY],
    "other marks": [f'V{k},"1.{k:03},5"' for k in MANY],
    "slipped": [f"V{k},1,{k:03}" for k in MANY],
}
NOTED_ROWS = BAD_ROWS | {
    "totals": [line for k in MANY for line in (f"A{k},{k}", f"B{k},3.25", f"Total,{k + 3.25}")],
    "a few totals": [line for k in range(15) for line in (f"A{k},{k}", f"Total {LONG[:30]},{k}")],
    "nameless": [line for k in MANY for line in (f"A{k},{k}", f",{k * k}")],
    "spellings": [f"{name}{k},{k * k}" for k in MANY for name in (LONG, LONG.upper())],
    "negatives": [f"V{k},({k}.5)" for k in MANY],
}


@pytest.mark.parametrize("kind", BAD_ROWS)
def test_five_hundred_bad_cells(check, kind):
    table = pasted(BAD_ROWS[kind])
    with pytest.raises(InputError) as caught:
        table.numbers(table.columns[1])
    check(str(caught.value))
    listed = len(re.findall(r"\b9\d\d\b", str(caught.value)))
    assert str(500 - listed) in str(caught.value)


@pytest.mark.parametrize("apart", [False, True])
@pytest.mark.parametrize("kind", NOTED_ROWS)
def test_notes_on_five_hundred_rows(check, kind, apart):
    table = pasted(NOTED_ROWS[kind], spellings=((f"{LONG} name", "apart"),) * apart)
    names, figures = table.columns[:2]
    notes = (*table.notes, *table.column_notes(figures), *table.labels(names).notes)
    assert notes or kind in BAD_ROWS
    for note in notes:
        check(note)


def test_notes_on_many_columns_and_sheets(check, write_xlsx, tmp_path):
    def more_sheets(book):
        for k in range(60):
            book.create_sheet(f"{k} {LONG[:26]}")

    rows = [[LONG, *[LONG, None] * 40], *([f"V{k}", "#REF!", *range(k, k + 79)] for k in MANY)]
    book = read_table(write_xlsx(rows, finish=more_sheets), ImportOptions(header_rows=(1,)))
    data = pd.DataFrame({f"v{k}": [1, 2] for k in MANY})
    labels = {name: {1: "One", 2: "Two"} for name in data}
    pyreadstat.write_sav(
        data, tmp_path / "f", column_labels=[LONG] * 500, variable_value_labels=labels
    )
    notes = book.notes + read_table(tmp_path / "f").notes
    assert len(notes) > 5
    assert max(map(len, notes)) < 300
    for wrong in (lambda: book.find(LONG[:-9]), lambda: book.reread(ImportOptions(sheet=LONG))):
        with pytest.raises(InputError) as caught:
            wrong()
        check(str(caught.value))


@pytest.mark.parametrize(
    "options",
    [
        *({name: LONG} for name in ("separator", "decimal", "encoding")),
        *({name: ((LONG, LONG),)} for name in ("markers", "types", "spellings")),
        {"fill_down": (LONG,)},
        {"header_rows": range(1, 500)},
        {"leave_out": range(1, 500)},
        {"grid": True},
    ],
    ids=lambda options: next(iter(options)),
)
def test_bad_choices(check, read_bytes, options):
    with pytest.raises(InputError) as caught:
        read_bytes(b"a,b\np,q\nr,s\n", **options)
    check(str(caught.value))


@pytest.mark.parametrize(
    "data", [None, b"", b"%PDF", b"PK\3\4", b"$FL2", b"\1\2\0" * 99, b"<html>", b'a,b\n"c,1\nd,2\n']
)
@pytest.mark.parametrize("read", [read_table, read_neighbours, lambda _: parse_rows(LONG[:4] * 99)])
def test_bad_files(check, tmp_path, read, data):
    path = tmp_path / f"{LONG}.kml"
    if data is not None:
        path.write_bytes(data)
    with pytest.raises(InputError) as caught:
        read(path)
    check(str(caught.value))


def test_every_text_leaves_room_for_what_fills_it_in():
    texts = find_texts(list(Path(sae_engine.importing.__file__).parent.rglob("*.py"))).texts
    assert len(texts) > 100
    assert [text for text in texts if len(text) > 210] == []
