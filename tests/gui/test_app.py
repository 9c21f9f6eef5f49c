"""The command, the help, the look and the keyboard."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sae_engine.estimators import ESTIMATORS
from sae_engine.workflow.opening import open_file
from sae_gui.state.origin import Origin


def test_self_test_needs_no_display_or_console_and_leaves_no_settings(isolated_settings):
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    code = "import sys, sae_gui.app as a; sys.stdout = None; sys.exit(a.main(['--self-test']))"
    root = Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, cwd=root, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert not list(isolated_settings.iterdir())


def test_help_describes_every_estimator(user):
    user.press("F1")
    assert user.window.help.isVisible()
    user.window.help.contents.setCurrentRow(1)
    text = user.window.help.page.toPlainText()
    for estimator in ESTIMATORS.values():
        assert estimator.label in text
        assert estimator.formula in text


def test_an_open_window_follows_the_system_colours(user, monkeypatch):
    hints = QApplication.styleHints()
    for scheme in (Qt.ColorScheme.Dark, Qt.ColorScheme.Light):
        monkeypatch.setattr(hints, "colorScheme", lambda scheme=scheme: scheme)
        hints.colorSchemeChanged.emit(scheme)
        image = user.window.grab().toImage()
        dark = image.pixelColor(image.width() - 20, 40).lightness() < 128
        assert dark == (scheme == Qt.ColorScheme.Dark)


def test_tab_goes_down_the_steps_and_then_the_settings(opened):
    opened.press("Ctrl+1")
    visited = []
    for _ in range(13):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        visited.append(QApplication.focusWidget())
    rail, panel = opened.workspace.rail, opened.workspace.population
    expected = [
        *(rail.steps[opened.workspace.domains], rail.run, rail.steps[opened.workspace.results]),
        *(panel.parts["y"].editor, panel.auxiliary.editor, panel.parts["domain"].editor),
    ]
    assert [widget for widget in visited if widget in expected] == expected


@pytest.mark.parametrize("stages", [1, 4])
def test_a_file_opens_while_the_workspace_is_half_built(user, villages, write, stages, monkeypatch):
    frozen = []
    monkeypatch.setattr("gc.freeze", lambda: frozen.append(True))
    for _ in range(stages):
        user.window.warm_up()
    assert user.window.start.isVisible()
    user.document.open(open_file(write(villages)), Origin("villages"))
    user.wait()
    assert user.run().isVisible()
    assert user.window.pages.count() == 2
    assert frozen
