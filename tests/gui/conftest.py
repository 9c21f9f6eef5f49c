"""A user at the window, who points, clicks and types."""

import csv
import gc
import random

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog, QMessageBox, QRadioButton

from sae_gui.self_test import settle
from sae_gui.widgets.form import ProblemLabel
from sae_gui.window import MainWindow

LEFT = Qt.MouseButton.LeftButton
CIRCLES = {"Keru": 14, "Luni": 18, "Dhava": 12, "Bisalpur": 16}


class User:
    def __init__(self, folder, monkeypatch):
        self.window = MainWindow(folder)
        self.window.show()
        self.window.activateWindow()
        self.document = self.window.document
        self.banner = self.window.context.banner
        self.questions = []
        self._monkeypatch = monkeypatch
        self.will_answer(QMessageBox.StandardButton.Discard)
        self.wait()

    @property
    def study(self):
        return self.document.study

    @property
    def report(self):
        return self.document.project.outcome.report

    @property
    def workspace(self):
        return self.window.workspace

    def wait(self):
        settle(self.window)
        QApplication.processEvents()

    def will_answer(self, answer):
        def ask(box):
            self.questions.append(box.text())
            return answer

        self._monkeypatch.setattr(QMessageBox, "exec", ask)

    def will_pick(self, path, *more):
        names = [str(each) for each in (path, *more)]
        self._monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (names, ""))
        for dialog in ("getOpenFileName", "getSaveFileName"):
            self._monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))

    def click(self, widget, wait=True):
        assert widget.isVisible()
        assert widget.isEnabled()
        place = widget.rect().center()
        if isinstance(widget, QCheckBox | QRadioButton):
            place.setX(8)
        QTest.mouseClick(widget, LEFT, pos=place)
        if wait:
            self.wait()

    def press(self, keys):
        self.window.activateWindow()
        QApplication.processEvents()
        QTest.keySequence(self.window, keys)
        self.wait()

    def choose(self, choice, words):
        assert choice.isVisible()
        place = choice.findText(words, Qt.MatchFlag.MatchStartsWith)
        assert place >= 0, [choice.itemText(i) for i in range(choice.count())]
        choice.setCurrentIndex(place)
        choice.activated.emit(place)
        self.wait()

    def reword(self, setting, *words, variable=None):
        """Click a setting in the sentences, and pick from its menu and any under that."""
        page = self.workspace.population.words
        assert page.view.isVisible()
        [(place, line), *_] = (
            (place, line)
            for place, (phrase, line) in enumerate(page.view.links)
            if phrase.setting == setting and variable in (None, phrase.variable)
        )
        line.linkActivated.emit(str(place))
        if words:
            self.pick(*words)
        self.wait()

    def pick(self, *words):
        menu = self.workspace.population.words.menu
        assert menu.isVisible()
        actions = menu.actions()
        for each in words:
            action = next(action for action in actions if action.text().startswith(each))
            actions = action.menu().actions() if action.menu() else []
        action.trigger()
        menu.hide()
        self.window.activateWindow()
        self.wait()

    @property
    def sentences(self):
        return " ".join(each.text for each in self.workspace.population.words.view.sentences)

    def tick_in(self, several, name):
        assert several.isVisible()
        several.menu().aboutToShow.emit()
        next(action for action in several.menu().actions() if action.data() == name).trigger()
        self.wait()

    def type(self, editor, text, enter=True):
        assert editor.isVisible()
        editor.setFocus()
        editor.selectAll()
        QTest.keyClicks(editor, text)
        if enter:
            QTest.keyClick(editor, Qt.Key.Key_Tab)
            self.wait()

    def point_at(self, sheet, name, column=0):
        assert sheet.isVisible()
        sheet.setCurrentIndex(sheet.cells.index(list(sheet.cells.names).index(name), column))

    def type_cell(self, sheet, name, column, text):
        self.point_at(sheet, name, column)
        QTest.keyClick(sheet, Qt.Key.Key_F2)
        editor = sheet.indexWidget(sheet.currentIndex())
        editor.selectAll()
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        self.wait()

    def tick_row(self, sheet, name):
        self.point_at(sheet, name)
        QTest.keyClick(sheet, Qt.Key.Key_Space)
        self.wait()

    def tick_estimator(self, id_):
        panel = self.step("estimators")
        if panel.items[id_].isHidden():
            self.click(panel.show_all)
        panel.list.setCurrentItem(panel.items[id_])
        QTest.keyClick(panel.list, Qt.Key.Key_Space)
        self.wait()
        return panel

    def open(self, *paths):
        self.open_in_words(*paths)
        self._look_behind()

    def _look_behind(self):
        if self.document.is_open and (behind := self.workspace.population.words.behind).isVisible():
            self.click(behind)

    def open_in_words(self, *paths):
        self.will_pick(*paths)
        if self.window.start.isVisible():
            self.click(self.window.start.open)
        else:
            self.press("Ctrl+O")

    def step(self, name):
        panel = getattr(self.workspace, name)
        self.click(self.workspace.rail.steps[panel])
        self._look_behind()
        return panel

    def job(self, job):
        self.click(self.workspace.jobs[job])

    def run(self):
        self.click(self.workspace.rail.run)
        assert [problem for problem in self.document.problems if problem.blocking] == []
        assert self.document.project.outcome is not None
        assert not self.document.project.stale
        return self.workspace.results

    def problems(self, within=None):
        """The names of the problems that can be seen."""
        labels = (within or self.window).findChildren(ProblemLabel)
        return [problem.name for label in labels if label.isVisible() for problem in label.problems]


@pytest.fixture
def launch(qapp, isolated_settings, monkeypatch):
    users = []

    def start():
        users.append(User(isolated_settings, monkeypatch))
        return users[-1]

    yield start
    for user in users:
        user.window.shut_down()
        user.window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert gc.isenabled()
    assert not [widget for widget in qapp.topLevelWidgets() if isinstance(widget, MainWindow)]


@pytest.fixture
def user(launch):
    user = launch()
    yield user
    log = user.window.commands.errors.log
    assert not log.exists(), log.read_text("utf-8")


@pytest.fixture
def villages():
    """Sixty invented villages, in four circles and two tehsils."""
    chance, rows = random.Random(4), []
    for circle, count in CIRCLES.items():
        for _ in range(count):
            last = chance.randint(200, 900)
            rows.append(
                {
                    "Code": f"{len(rows) + 1:04}",
                    "Tehsil": "North" if circle in ("Keru", "Luni") else "South",
                    "Circle": circle,
                    "Area last": last,
                    "Wells": chance.randint(1, 40),
                    "Area now": round(last * chance.uniform(0.95, 1.25), 1),
                }
            )
    return rows


@pytest.fixture
def write(tmp_path):
    def write_rows(rows, name="villages.csv", without=()):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            headers = [header for header in rows[0] if header not in without]
            writer = csv.DictWriter(file, headers, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
        return tmp_path / name

    return write_rows


@pytest.fixture
def opened(user, villages, write):
    """The user, with the villages open and their columns set."""
    user.open(write(villages))
    panel = user.workspace.population
    user.choose(panel.parts["y"].editor, "Area now")
    user.choose(panel.auxiliary.editor, "Area last")
    user.choose(panel.parts["domain"].editor, "Circle")
    return user
