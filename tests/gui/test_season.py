"""A season from list to bulletin, in the example and with the user's own files."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QScrollArea

from sae_engine.core import Masthead
from sae_engine.storage import load_project
from sae_engine.support import Locale
from sae_engine.workflow import has_example_returns
from sae_engine.workflow.district import data_file
from tests.helpers import SEASON, edited_sheet

WHEAT = "Wheat 2025-26"


class Counter:
    """Counts every click, those in drop-downs and file dialogs too."""

    def __init__(self, user, monkeypatch, folder):
        self.user, self.count, self.wanted, self.saved = user, 0, None, None
        user.window.context.preferences.set("folder", str(folder))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", self._open)
        monkeypatch.setattr(QFileDialog, "getSaveFileName", self._save)

    def click(self, widget):
        self.count += 1
        self.user.click(widget)

    def choose(self, setting, words):
        self.count += 2
        self.user.reword(setting, words)

    def correct(self, value):
        panel = self.user.workspace.returns
        assert self.user.window.focusWidget() is panel.cards[0].value
        QTest.keyClicks(panel.cards[0].value, str(value))
        self.click(panel.cards[0].correct)

    def save_pdf(self):
        preview = self.user.window.commands.bulletins.preview
        self.click(preview.save_pdf)
        preview.reject()
        assert self.saved.read_bytes().startswith(b"%PDF")

    def _open(self, _window, _title, start, _kinds):
        self.count += 1 + (Path(start) != self.wanted)
        return [str(self.wanted)], ""

    def _save(self, _window, _title, proposed, _kinds):
        self.count += 1
        self.saved = Path(proposed)
        return proposed, ""


def fill_in(sheet, target):
    """Write the true values, one of them ten times too large, and return that one."""
    truth, written = pd.read_csv(SEASON / "truth.csv"), []
    values = dict(zip(truth.iloc[:, 0].astype(str), truth[WHEAT], strict=True))

    def fill(line):
        value = values[str(line[truth.columns[0]].value)]
        slips = value > 100 and not written
        written.extend([value] * slips)
        line[WHEAT].value = 10 * value if slips else value

    edited_sheet(sheet, target, fill)
    return written[0]


@pytest.fixture
def clicks(user, monkeypatch, tmp_path):
    return Counter(user, monkeypatch, tmp_path)


@pytest.fixture
def drawn(user, clicks, tmp_path):
    """The user's own list, compared and drawn, with the field sheet saved."""
    clicks.wanted = Path(shutil.copy(SEASON / "villages.xlsx", tmp_path))
    clicks.click(user.window.start.open)
    clicks.choose("y", "Wheat 2024-25")
    clicks.click(user.workspace.rail.run)
    clicks.click(user.workspace.results.steps.to_draw)
    clicks.click(user.workspace.results.steps.export)
    return clicks.saved


@pytest.fixture
def returned(user):
    """The example, as far as its slip."""
    user.click(user.window.start.examples["season"])
    for _ in range(2):
        user.click(user.workspace.guide.action)
    return user.workspace.guide


@pytest.mark.parametrize("name", ["", "filled in.xlsx"])
def test_the_users_own_season_takes_fifteen_clicks(user, clicks, drawn, name):
    steps = user.workspace.results.steps
    clicks.wanted = drawn.with_name(name) if name else drawn
    right = fill_in(drawn, clicks.wanted)
    clicks.click(steps.open_filled)
    clicks.correct(right)
    assert (user.workspace.current, user.document.stale) == (user.workspace.results, False)
    clicks.click(steps.bulletin)
    clicks.save_pdf()
    assert (clicks.count, user.questions) == (15, [])
    assert [answer.value for answer in user.study.answers] == [right]


def test_the_example_season_is_walked_by_its_guide(user, clicks):
    clicks.click(user.window.start.examples["season"])
    guide, jobs = user.workspace.guide, []
    for _ in range(4):
        jobs.append(user.document.project.outcome.study.job)
        assert "replies" not in guide.words.text()
        clicks.click(guide.action)
    assert jobs == ["compare", "draw", "estimate", "estimate"]
    reply = user.document.check.queries[0].reported[0] / 10
    assert f"has {reply:g}." in guide.words.text()
    clicks.correct(reply)
    clicks.click(guide.action)
    clicks.save_pdf()
    assert (clicks.count, user.document.modified) == (9, False)
    assert user.workspace.invented.isVisible()
    for words in ("Next season", "Bring in the returns"):
        assert guide.action.text() == words
        user.click(guide.action)
    assert user.report.findings[0].series.seasons == ("2024-25", "2025-26", "2026-27")
    assert "Change" in [each.name for each in user.report.overviews[0].exhibits]


def test_the_guide_notices_a_slip_that_was_passed_as_right(user, returned):
    user.click(returned.action)
    user.click(user.workspace.returns.cards[0].right[0])
    assert "disagrees" in returned.words.text()
    user.click(returned.action)
    user.click(user.workspace.returns.lines[0].take_back)
    assert returned.action.text() == "Ask the field"


def test_nothing_invented_goes_with_a_real_list(user, returned):
    user.will_pick(SEASON / "villages.xlsx")
    user.click(user.step("population").change_file)
    assert (user.study.masthead, user.study.mapped) == (Masthead(), None)
    assert user.document.inputs.samples == []
    assert not returned.isVisible()


def test_a_sheet_takes_the_place_of_the_examples_returns(user, returned, write):
    codes = user.document.inputs.sample.text("Village code")
    user.will_pick(write([{"Village code": code, WHEAT: 100} for code in codes], "own.csv"))
    user.click(user.step("returns").add)
    assert not has_example_returns(user.document.inputs)
    assert [sheet.name for sheet in user.document.inputs.samples] == ["own.csv"]


def test_every_step_stays_under_its_job_with_the_map_and_the_answers(user, clicks, drawn, tmp_path):
    reports = {job: user.document.outcome_of(job).report for job in ("compare", "draw")}
    user.document.set_masthead(Masthead(whole="Our district"))
    clicks.wanted, right = drawn, fill_in(drawn, drawn)
    clicks.click(user.workspace.results.steps.open_filled)
    clicks.correct(right)
    reports["estimate"] = user.report
    for job in ("compare", "draw", "estimate", "draw"):
        user.job(job)
        assert (user.report, user.document.stale) == (reports[job], False)
        assert (user.study.masthead.whole, len(user.study.answers)) == ("Our district", 1)
    user.will_answer(QMessageBox.StandardButton.Cancel)
    user.window.close()
    assert len(user.questions) == 1


def test_a_saved_draw_is_not_written_over_by_its_returns(user, clicks, drawn):
    user.press("Ctrl+S")
    study, clicks.wanted = clicks.saved, drawn
    fill_in(drawn, drawn)
    clicks.click(user.workspace.results.steps.open_filled)
    user.press("Ctrl+S")
    assert [load_project(path).study.job for path in (study, clicks.saved)] == ["draw", "estimate"]


def test_a_sheet_of_another_draw_asks_before_it_replaces_the_study(user, drawn):
    user.will_answer(QMessageBox.StandardButton.Cancel)
    user.open(SEASON / "returned.xlsx")
    assert (len(user.questions), user.study.job) == (1, "draw")


def test_boundaries_are_opened_like_any_file_and_go_on_to_the_returns(user, tmp_path):
    listed = shutil.copy(data_file("invented-villages.csv"), tmp_path / "ours.csv")
    user.open(listed)
    user.open(data_file("invented-circles.geojson"))
    user.click(user.run().to_draw)
    user.will_pick(sheet := tmp_path / "sheet.xlsx")
    user.click(user.workspace.results.export)
    edited_sheet(sheet, sheet, lambda line: setattr(line[WHEAT], "value", 100))
    user.click(user.workspace.results.steps.open_filled)
    assert (user.study.job, len(user.study.mapped.areas), user.questions) == ("estimate", 25, [])
    assert not user.workspace.guide.isVisible()


def test_enter_corrects_a_value_too(user, returned):
    user.click(returned.action)
    box = user.workspace.returns.cards[0].value
    QTest.keyClicks(box, "100")
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.wait()
    assert (user.workspace.current, user.document.stale) == (user.workspace.results, False)


@pytest.mark.parametrize("language", ["en", "hi"])
def test_the_start_page_needs_no_scrolling(user, language):
    user.window.commands.language.choose(Locale(language))
    user.window.resize(1366, 690)
    user.wait()
    QApplication.processEvents()
    for area in user.window.start.findChildren(QScrollArea):
        assert area.verticalScrollBar().maximum() == area.horizontalScrollBar().maximum() == 0
    assert list(user.window.start.examples)[:3] == ["season", "households", "crop-cutting"]


def test_an_examples_masthead_follows_the_language(user):
    user.click(user.window.start.examples["households"])
    user.window.commands.language.choose(Locale("hi"))
    user.wait()
    assert "काल्पनिक" in user.study.masthead.whole
    assert not user.document.modified
