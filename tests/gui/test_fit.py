"""Nothing is cut off in the office's examples on a small screen, in any language."""

from itertools import combinations

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from sae_engine.support import language_codes
from sae_gui.rail import Step
from sae_gui.widgets.editors import Several
from sae_gui.widgets.text import OneLine

SCALED_LAPTOP = (1092, 560)
"""What 1366 × 768 leaves for a window at 125%."""


def shown(root, *kinds):
    return [
        each for each in root.findChildren(QWidget) if isinstance(each, kinds) and each.isVisible()
    ]


def called(widget):
    return getattr(widget, "text", str)() or widget.accessibleName() or type(widget).__name__


def faults(window):
    for each in shown(window, QAbstractButton, QLabel):
        elides = isinstance(each, OneLine | Several) or (
            isinstance(each, QLabel) and each.wordWrap()
        )
        if each.text() and not elides and each.width() < each.sizeHint().width():
            yield f"“{called(each)}” is squeezed"
    for one, other in combinations(shown(window, QPushButton, QComboBox, QLineEdit), 2):
        if one.parent() is other.parent() and one.geometry().intersects(other.geometry()):
            yield f"“{called(one)}” lies on “{called(other)}”"
    for step in shown(window, Step):
        if step.state.height() < step.state.heightForWidth(step.state.width()):
            yield f"“{step.state.text()}” is cut off"
    for area in shown(window, QScrollArea):
        if area.horizontalScrollBar().maximum():
            yield f"{type(area.parent()).__name__} scrolls sideways"


def faults_of_every_step(user):
    for panel, step in user.workspace.rail.steps.items():
        if step.isVisible():
            user.click(step)
            yield from faults(user.window)
            for tabs in shown(panel, QTabWidget):
                for place in filter(tabs.isTabVisible, range(tabs.count())):
                    tabs.setCurrentIndex(place)
                    user.wait()
                    yield from faults(user.window)


@pytest.mark.parametrize("code", language_codes())
@pytest.mark.parametrize(
    ("example", "jobs"), [("season", 3), ("households", 1), ("crop-cutting", 1)]
)
def test_every_step_fits(user, example, jobs, code):
    user.window.menus.languages[code].trigger()
    user.window.resize(*SCALED_LAPTOP)
    user.wait()
    found = set(faults(user.window))
    user.window.start.examples[example].click()
    for job in range(jobs):
        if job:
            user.click(user.workspace.guide.action)
        user.wait()
        found.update(faults_of_every_step(user))
    assert user.study.job == "estimate"
    assert found == set()
