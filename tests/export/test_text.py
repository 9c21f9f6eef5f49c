"""A report as text and as CSV."""

import csv
import io

import numpy as np

from sae_engine.core.report import Report, Section
from sae_engine.export.text import as_text, write_csv


def test_csv_is_exact(make_listing):
    names = ['a, "b"', "two\nlines", "lone\rreturn"]
    listing = make_listing({"n": "count"}, name=names, n=[3, np.nan, 1], y=[0.1 + 0.2, 2, np.nan])
    stream = io.StringIO()
    write_csv(listing, stream)
    assert stream.getvalue().startswith('name,n,y\n"a, ""b""",3,0.30000000000000004\n')
    rows = list(csv.reader(io.StringIO(stream.getvalue(), newline="")))
    assert rows[2:] == [[names[1], "", "2.0"], [names[2], "1", ""]]


def test_only_later_sections_are_cut(make_listing):
    listing = make_listing(name=[f"Block {number}" for number in range(100)], y=range(100))
    sections = (Section("First", tables=(listing,)), Section("Second", tables=(listing,)))
    first, second = as_text(Report("Title", sections, listing)).split("Second")
    assert "Block 99" in first
    assert "Block 99" not in second
    assert "88 more rows" in second


def test_text_has_the_words_and_no_hidden_section(report):
    text = as_text(report)
    assert "Warning: Two domains still fail" in text
    assert "Record" not in text
    assert max(map(len, text.splitlines())) <= 120


def test_a_wide_table_repeats_its_names_and_steers_no_terminal(make_listing):
    listing = make_listing(name=["\x1b[31mRed"], **{f"y{at}": [1e6 + at] for at in range(20)})
    text = as_text(Report("Title", (Section("Wide", tables=(listing,)),), listing))
    assert text.count("[31mRed") == 2
    assert "1,000,019" in text
    assert "\x1b" not in text
