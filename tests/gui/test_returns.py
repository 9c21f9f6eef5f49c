"""The Returns step, by pointing and clicking."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.helpers import SEASON, cells_of, edited_sheet, read_excel


def say_nil_is_zero(user):
    previews = user.step("population").previews
    user.choose(previews.currentWidget().details.markers.choices["Nil"], "Zero")


def flag_of(user, circle):
    table = user.report.sections[0].tables[0]
    return table["flag"][table["domain"] == circle][0]


@pytest.fixture
def slipped(user, tmp_path):
    user.open(shutil.copy(SEASON / "returned-with-slip.xlsx", tmp_path / "sheet.xlsx"))
    say_nil_is_zero(user)
    return user


def test_a_query_is_answered_exported_and_taken_back(slipped, tmp_path):
    user = slipped
    user.click(user.run().steps.answer)
    panel = user.workspace.returns
    assert flag_of(user, "Gajraula") != "Publish"
    assert panel.cards[0].words.text().startswith("Nurkhera: 590, against 54.5")
    user.will_pick(tmp_path / "queries.xlsx")
    user.click(panel.export)
    assert read_excel(tmp_path / "queries.xlsx").Id.tolist() == [156]
    user.click(panel.cards[0].correct)
    assert panel.cards[0].refusal.isVisible()
    user.type(panel.cards[0].value, "59")
    user.click(panel.cards[0].correct)
    assert (user.workspace.current, user.document.stale) == (user.workspace.results, False)
    assert flag_of(user, "Gajraula") == "Publish"
    user.click(user.step("returns").lines[0].take_back)
    user.click(panel.cards[0].missing)
    assert [answer.verdict for answer in user.study.answers] == ["missing"]


def test_a_changed_file_makes_the_results_stale_until_it_is_reloaded(slipped, tmp_path):
    user = slipped
    user.click(user.step("returns").cards[0].right[0])
    results, study = user.run(), user.study
    before = user.report.records["total"]

    def fill(line):
        if line["Remarks"].value:
            line["Wheat 2025-26"].value = 150

    edited_sheet(tmp_path / "sheet.xlsx", tmp_path / "sheet.xlsx", fill)
    user.window.context.disk.look()
    assert results.summary(study) == "Out of date (stale)"
    assert "sheet.xlsx changed on disk" in user.workspace.on_disk.message.text()
    user.click(user.workspace.on_disk.action)
    assert (user.study, user.document.stale, user.workspace.on_disk.isVisible()) == (
        study,
        False,
        False,
    )
    assert user.report.records["nonresponse"].sum() == 0
    assert not np.allclose(user.report.records["total"], before, equal_nan=True)


def test_sheets_are_added_as_they_come_in(user, tmp_path):
    user.open(SEASON / "team-a.xlsx")
    panel = user.step("returns")
    assert panel.summary(user.study) == "31 of 75 in"
    assert panel.progress.cells.columns[2].text("Bisauli") == "Nothing yet"
    user.will_pick(Path(__file__).parents[1] / "storage/kept/1-field-sheet.xlsx")
    user.click(panel.add)
    assert "1-field-sheet.xlsx comes from another draw" in user.banner.message.text()
    user.will_pick(SEASON / "team-b.xlsx")
    user.click(panel.add)
    assert "Nil" in panel.hint.text()
    say_nil_is_zero(user)
    assert panel.summary(user.study) == "72 of 75 in"


def test_a_sheet_saved_as_csv_is_joined_to_its_study(user, tmp_path):
    read_excel(SEASON / "team-b.xlsx").to_csv(tmp_path / "b.csv", index=False)
    user.open(tmp_path / "b.csv")
    assert not user.document.is_open
    user.will_pick(SEASON / "team-a.xlsx")
    user.click(user.banner.action)
    assert [table.name for table in user.document.inputs.samples] == ["b.csv", "team-a.xlsx"]


def test_the_usual_export_is_for_publication(slipped, tmp_path):
    results = slipped.run()
    slipped.will_pick(tmp_path / "public.xlsx")
    slipped.click(results.export)
    slipped.will_pick(tmp_path / "working.xlsx")
    results.steps.other_export.trigger()
    slipped.wait()
    assert "keep it in the office" in slipped.banner.message.text()
    assert [
        "Nurkhera" in str(cells_of(tmp_path / f"{name}.xlsx")) for name in ("public", "working")
    ] == [False, True]


def test_a_filled_sheet_is_not_overwritten_unasked(opened, tmp_path):
    opened.job("draw")
    results, sheet = opened.run(), tmp_path / "sheet.xlsx"
    opened.will_pick(sheet)
    opened.click(results.export)
    assert "no name or code of a unit that was not selected" in opened.banner.message.text()
    filled = edited_sheet(
        sheet, sheet, lambda line: setattr(line["Remarks"], "value", "away")
    ).read_bytes()
    opened.click(results.export)
    assert sheet.read_bytes() == filled
    opened.click(opened.banner.action)
    assert sheet.read_bytes() != filled
