"""The figures and the warnings beside the first screen's plot."""

from PySide6.QtWidgets import QLabel

from sae_engine.core import Concern, KeyFigure
from sae_gui.results.side_notes import SideNotes


def test_a_warning_is_never_below_the_fold_and_stays_plain_text(shown, qtbot):
    side = shown(SideNotes())
    side.resize(280, 600)
    figures = [KeyFigure(str(count), "of the figures could be published") for count in range(4)]
    side.display(figures, [Concern("<b>Keru</b> has not reported.", "See & mend", "answers")])
    tops = {label.text(): label for label in side.findChildren(QLabel)}

    def top(text):
        return tops[text].mapTo(side, tops[text].rect().topLeft()).y()

    qtbot.waitUntil(lambda: top("<b>Keru</b> has not reported.") > top("3") > 0)
    side.resize(280, 150)
    qtbot.waitUntil(lambda: top("<b>Keru</b> has not reported.") < top("0"))
    with qtbot.waitSignal(side.cure_wanted) as asked:
        side.cures["answers"].click()
    assert asked.args == ["answers"]
