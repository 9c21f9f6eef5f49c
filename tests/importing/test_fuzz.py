"""Whatever is done to a file, it is read or refused in a few words."""

import random
import re
from pathlib import Path

import pytest

from sae_engine.importing import (
    ImportOptions,
    read_layout,
    read_neighbours,
    read_table,
    table_from_files,
    table_to_files,
)
from sae_engine.support import InputError
from tests.importing import made

ROUNDS = 150
SAMPLES = Path(__file__).parent / "samples"
PIECES = [b"", b"0", b"-1", b"1e999", b"999999999", b"nan", b"null", b"[]", b'"', b"\n", b"\xff"]
PARTS = made.shapefile_parts()
POSITIONS = b"Level 1\nItem,Length,From,To,Decimals\nLevel,2,1,2,\nRest,21,3,23,2\n"


def mangled(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, kind = chance.randrange(len(data) + 1), chance.random()
        if kind < 0.45:
            data[at : at + 1] = chance.randbytes(1)
        elif kind < 0.75 and (numbers := list(re.finditer(rb"\d+", bytes(data)))):
            data[slice(*chance.choice(numbers).span())] = chance.choice(PIECES)
        elif kind < 0.92:
            data[at : at + chance.randint(0, 9)] = chance.choice(PIECES)
        else:
            del data[at:]
    return bytes(data)


def use_table(path, layout=None):
    table = read_table(path, ImportOptions(record_layouts=read_layout(layout) if layout else ()))
    for name in table.columns:
        table.type_of(name), table.labels(name), table.reading(name)
    assert len(table_from_files(table_to_files(table))) == len(table)


def use_fixed(path):
    use_table(path.with_name("text"), path.with_name("layout"))


CASES = {
    "dbase": (use_table, {"t.dbf": made.VILLAGES_DBF}),
    "web page": (use_table, {"t.xls": (SAMPLES / "merged-and-totals.html").read_bytes()}),
    "excel xml": (use_table, {"t.xls": (SAMPLES / "formulas.xml").read_bytes()}),
    "fixed width": (use_fixed, {"text": made.FIXED_TEXT, "layout": made.LAYOUT_CSV}),
    "levels": (use_fixed, {"text": (b"01" + b"7" * 21 + b"\n") * 4, "layout": POSITIONS * 2}),
    "topojson": (read_neighbours, {"m.json": made.topojson()}),
    "kml": (read_neighbours, {"m.kml": made.kml()}),
    "kmz": (read_neighbours, {"m.kmz": made.zipped({"doc.kml": made.kml()})}),
    "geopackage": (read_neighbours, {"m.gpkg": made.geopackage()}),
    "shapefile": (read_neighbours, {"m.shp": PARTS["shp"], "m.dbf": PARTS["dbf"], "m.cpg": b"850"}),
}


@pytest.mark.parametrize("case", CASES)
def test_only_an_input_error_comes_out(tmp_path, case):
    (use, files), chance, refusals = CASES[case], random.Random(case), []
    for _ in range(ROUNDS):
        victim = chance.choice(list(files))
        for name, data in files.items():
            (tmp_path / name).write_bytes(mangled(data, chance) if name == victim else data)
        try:
            use(tmp_path / next(iter(files)))
        except InputError as error:
            refusals.append(str(error))
    assert 0 < max(map(len, refusals)) < 300
