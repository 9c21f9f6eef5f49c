"""The importer speaks the language in force, and saves the same whatever that is."""

import json

import pytest

from sae_engine.importing import ImportOptions, read_table, table_from_files, table_to_files
from sae_engine.storage import load_project, save_project
from sae_engine.support import InputError, Locale, in_locale
from sae_engine.workflow import open_file

HINDI = Locale("hi", lakh=True)


def words(table):
    return table.notes, table.detected, table.layout.left_out, table.columns


def test_a_bad_file_is_refused_in_hindi(tmp_path):
    path = tmp_path / "list.csv"
    path.write_bytes(b"%PDF-1.7")
    with in_locale(HINDI), pytest.raises(InputError, match="यह फ़ाइल PDF दस्तावेज़ है।") as caught:
        read_table(path)
    assert caught.value.problem.name == "unsupported-format"


def test_the_notes_of_one_table_follow_the_language(office):
    table = read_table(office / "nil-and-dash.csv", ImportOptions(markers={"Nil": "zero"}))
    for _ in range(2):
        assert "“Nil” was read as zero (1 cell)" in " ".join(table.column_notes("Area now"))
        assert ("Markers", "“Nil” is zero") in table.detected
        with in_locale(HINDI):
            assert "“Nil” को शून्य माना गया (1 सेल)" in " ".join(table.column_notes("Area now"))
            assert ("संकेत", "“Nil” का अर्थ शून्य") in table.detected


def test_a_study_saved_in_hindi_opens_the_same_in_english(office, tmp_path):
    path, saved = office / "merged-and-totals.xlsx", tmp_path / "study.sae"
    with in_locale(HINDI):
        project = open_file(path)
        hindi = words(project.inputs.table)
        files = table_to_files(project.inputs.table)
        save_project(project, saved)
    assert "छोड़ी गई (योग या उप-योग): पंक्ति 14 “Total Keru”" in " ".join(hindi[0])
    english, opened = open_file(path), load_project(saved)
    assert files == table_to_files(english.inputs.table)
    assert (opened.study, words(opened.inputs.table)) == (
        english.study,
        words(english.inputs.table),
    )
    with in_locale(HINDI):
        assert words(opened.inputs.table) == hindi


@pytest.mark.parametrize(
    "parts",
    [{}, {"layout": 3}, {"layout": [{"forms": ["{row.real}"], "values": {"row": 1}}]}],
    ids=["none", "damaged", "not-a-plain-field"],
)
def test_notes_without_usable_parts_are_shown_as_they_were_saved(office, parts):
    table = read_table(office / "merged-and-totals.xlsx")
    files = table_to_files(table)
    files["table.json"] = json.dumps(
        json.loads(files["table.json"]) | {"note_parts": parts}
    ).encode()
    with in_locale(HINDI):
        shown = table_from_files(files).notes
    assert shown == table.notes != ()
