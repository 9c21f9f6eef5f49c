"""An office's jobs, from its files as they are to the bulletin."""

import pandas as pd
import pytest
from PySide6.QtWidgets import QPushButton

from sae_engine.cli import main
from sae_engine.core import Paragraph, PrintedTable
from sae_gui.panels.domains.name_matching import MatchDialog
from tests.helpers import OFFICE_JOBS, read_excel

CUTS = [OFFICE_JOBS / f"{name}.xlsx" for name in ("block-greenness", "crop-cuts", "block-areas")]


class Clerk:
    """Counts every click. In the file dialog, each file takes one, and Open one more."""

    def __init__(self, user, monkeypatch):
        self.user, self.count, self._monkeypatch = user, 0, monkeypatch

    def click(self, widget):
        self.count += 1
        self.user.click(widget)

    def press(self, words, within=None):
        buttons = (within or self.user.window).findChildren(QPushButton)
        self.click(next(b for b in buttons if b.isVisible() and b.text().startswith(words)))

    def open(self, *paths):
        self.count += 2 + len(paths)
        self.user.open_in_words(*paths)

    def drop(self, *paths):
        """Selecting the files, and dragging them in."""
        self.count += 2
        self.user.window.commands.opening.open(*paths)
        self.user.wait()

    def reword(self, setting, *words, variable=None):
        self.count += 1 + len(words)
        self.user.reword(setting, *words, variable=variable)

    def bulletin(self):
        """Its paragraphs as one text, and the rows of its tables by their names."""
        self.press("Bulletin")
        preview = self.user.window.commands.bulletins.preview
        parts = preview.refresh().bulletin.parts
        preview.reject()
        tables = [part for part in parts if isinstance(part, PrintedTable)]
        rows = {
            line.entries[0].text: dict(
                zip((h.title for h in table.heads), line.entries, strict=True)
            )
            for table in tables
            for line in table.lines
        }
        return " ".join(part.text for part in parts if isinstance(part, Paragraph)), rows


@pytest.fixture
def clerk(user, monkeypatch):
    return Clerk(user, monkeypatch)


def test_crop_cutting_gives_yield_and_production(user, clerk):
    clerk.open(*CUTS)
    assert "With no sample: Bilari, Joya and Mundha." in user.sentences
    clerk.press("Yes, by Village")
    clerk.press("Run")
    said, rows = clerk.bulletin()
    assert clerk.count == 8
    assert rows["Overall"]["Yield (q/ha)"].value == pytest.approx(33.6, abs=0.5)
    assert rows["Overall"]["Production (q)"].value == pytest.approx(5.17e6, rel=0.02)
    assert rows["Joya"]["Crop area (ha)"].value == 20168
    assert rows["Joya"]["Flag"].text == "Caution *"
    assert "a sample survey of 82 plots." in said
    assert "Provisional" not in said


def test_a_household_survey_is_reported_by_block_sex_and_social_group(user, clerk):
    clerk.drop(
        *(OFFICE_JOBS / n for n in ("blocks.geojson", "block-indicators.xlsx", "households.xlsx"))
    )
    clerk.press("Yes, by Village")
    clerk.reword("y", "Poor")
    clerk.reword("another_by", variable="Social group")
    clerk.reword("another_by", variable="Sex of head")
    clerk.press("Run")
    clerk.press("Match the names")
    clerk.press("Apply", user.window.findChild(MatchDialog))
    clerk.click(user.workspace.rail.steps[user.workspace.results])
    said, rows = clerk.bulletin()
    assert clerk.count == 12
    assert [rows[name]["Share (%)"].value for name in ("General", "SC", "ST")] == [19, 39, 53]
    assert {"Female", "Male", "Joya"} < set(rows)
    assert "28% of households" in said
    assert "16 blocks" in said
    assert "SC is clearly above General" in said
    assert user.report.findings[0].map.missing == ()


def test_files_that_come_one_by_one_join_and_can_be_taken_away(user, clerk):
    for path in (CUTS[0], CUTS[2], CUTS[1]):
        clerk.open(path)
    assert (user.study.job, user.study.columns.x) == ("estimate", ("NDVI",))
    assert "Production is that times Wheat area (ha)" in user.sentences
    user.reword("joins", "Remove", variable=CUTS[0].name)
    assert (user.study.columns.x, len(user.document.inputs.areas)) == ((), 1)
    user.will_pick(CUTS[0])
    clerk.press("Add a table")
    assert user.study.columns.x == ("NDVI",)


def test_a_table_that_was_joined_can_be_opened_by_itself(user, clerk):
    clerk.open(OFFICE_JOBS / "households.xlsx")
    clerk.open(OFFICE_JOBS / "block-indicators.xlsx")
    assert user.study.columns.size == "Households"
    clerk.press("Open it by itself")
    assert [table.name for table in user.document.inputs.files] == ["block-indicators.xlsx"]


def test_a_near_name_in_a_table_is_paired_in_a_dialog(user, clerk, tmp_path):
    table = pd.read_excel(CUTS[2], header=2, engine="calamine").replace("Amarpur", "Amerpur")
    table.to_csv(tmp_path / "areas.csv", index=False)
    clerk.open(CUTS[1], tmp_path / "areas.csv")
    assert "unmatched-areas" in user.problems()
    clerk.press("Mend it")
    dialog = user.window.findChild(MatchDialog)
    assert dialog.choices["Amarpur"].currentText() == "Amerpur"
    clerk.press("Apply", dialog)
    assert (user.problems(), len(user.document.check.domains)) == ([], 16)


def test_a_level_that_cuts_across_the_blocks_is_offered_as_groups(user, clerk):
    clerk.open(OFFICE_JOBS / "households.xlsx")
    clerk.press("Yes, by Village")
    user.reword("levels", "Social group")
    clerk.press("Yes, as groups")
    assert (user.study.by, len(user.document.check.domains)) == (("Social group",), 13)


@pytest.fixture
def last_year(user, clerk, tmp_path):
    """A study of the first season, as the sheet alone gave it."""
    main(
        [
            "estimate",
            str(OFFICE_JOBS / "returned-2024-25.xlsx"),
            "--save",
            str(tmp_path / "wheat.sae"),
        ]
    )
    user.open_in_words(tmp_path / "wheat.sae")
    return tmp_path / "wheat.sae"


def test_a_sheet_that_came_with_the_direct_mean_points_to_automatic(user, last_year):
    [concern] = user.report.overviews[0].concerns
    assert concern.text == "With Automatic, 16 of 16 blocks could be published."
    user.click(user.workspace.results.overview.notes.cures["estimators"])
    assert user.workspace.current is user.workspace.estimators


def test_the_second_season_follows_from_the_reopened_study(user, clerk, last_year):
    assert user.workspace.results.steps.next_season.property("role") == "primary"
    user.will_pick(OFFICE_JOBS / "list-updated.xlsx")
    clerk.press("Next season")
    clerk.count += 2
    assert "gave a value last season" in user.report.overviews[0].concerns[0].text
    clerk.open(OFFICE_JOBS / "returned-2025-26.xlsx")
    clerk.press("Yes, a substitute")
    said, rows = clerk.bulletin()
    assert clerk.count == 8
    assert "no clear change from the 155," in said
    assert "ha (as revised) of 2024-25." in said
    assert "Visited in the place of a selected one: 2." in said
    assert "out of 821" in said
    assert "Dhanaura (new) have changed" in said
    assert "last season" not in said.lower()
    falls = said.partition("A clear fall since 2024-25:")[2].partition(".")[0]
    assert "Islamnagar" in falls
    assert not {"Amarpur", "Rajpura"} & {*falls.replace(",", "").split()}
    assert list(rows["Joya"]) == ["Block", "2023-24 (ha)", "2024-25 (ha)", "2025-26 (ha)"]


def test_the_second_sheet_and_then_the_list_can_simply_be_opened(user, clerk, last_year):
    clerk.open(OFFICE_JOBS / "returned-2025-26.xlsx")
    assert [p.name for p in user.document.problems if p.blocking] == ["unselected-ids"]
    clerk.open(OFFICE_JOBS / "list-updated.xlsx")
    assert user.report.findings[0].since == "2024-25"


def test_draw_and_the_list_both_lead_to_the_next_sample(user, clerk, last_year):
    user.will_pick(OFFICE_JOBS / "list-2023-24.xlsx")
    user.job("draw")
    drawn = user.report.records["LGD Code"].tolist()
    user.open_in_words(last_year)
    clerk.open(OFFICE_JOBS / "list-2023-24.xlsx")
    assert user.report.records["LGD Code"].tolist() == drawn
    user.choose(user.step("design").rotation.editor, "Keep all")
    user.run()
    before = read_excel(OFFICE_JOBS / "returned-2024-25.xlsx", dtype=str)["LGD Code"]
    assert set(user.report.records["LGD Code"]) == set(before)
    clerk.open(OFFICE_JOBS / "returned-2024-25.xlsx")
    assert "is the sheet for “Wheat area 2024-25 (ha)”" in user.banner.message.text()
    assert user.study.job == "draw"
