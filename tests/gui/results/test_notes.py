"""The figures and the concerns round the first screen's plot."""

from PySide6.QtWidgets import QLabel

from sae_engine.core import Concern, KeyFigure
from sae_gui.results.notes import KeyFigures, Notes


def test_warnings_come_first_stay_plain_text_and_scroll_past_their_room(shown, qtbot):
    notes = shown(Notes())
    news = Concern("A smaller sample may do.", "Find it", "find_size", warns=False)
    notes.display([news, Concern("<b>Keru</b> has not reported.", "See & mend", "answers")])
    assert notes.findChildren(QLabel)[0].text() == "<b>Keru</b> has not reported."
    bar = notes.area.verticalScrollBar()
    notes.fit(notes.width(), 40)
    qtbot.waitUntil(lambda: bar.maximum() > 0)
    notes.fit(notes.width(), 300)
    qtbot.waitUntil(lambda: bar.maximum() == 0)
    assert notes.height() < 100
    with qtbot.waitSignal(notes.cure_wanted) as asked:
        notes.cures["answers"].click()
    assert asked.args == ["answers"]


def test_in_a_narrow_window_the_words_go_under_their_figure(shown, qtbot):
    strip = shown(KeyFigures())
    strip.display([KeyFigure("21 of 25", "circles can be published; 4 with caution")] * 2)
    value, words = strip.findChildren(QLabel)[:2]
    strip.fit(980)
    qtbot.waitUntil(lambda: words.x() > value.geometry().right())
    strip.fit(300)
    qtbot.waitUntil(lambda: words.y() > value.geometry().bottom())
