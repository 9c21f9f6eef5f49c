"""Tabs, words and the choice of plot or table."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from sae_gui.results import ReportView


@pytest.fixture
def view(shown, report):
    view = shown(ReportView())
    view.set_report(report)
    return view


def test_a_tab_for_each_visible_section_drawn_when_opened(view):
    titles = [view.tabs.tabText(place) for place in range(view.tabs.count())]
    assert titles == ["Answer", "Plots", "Results", "Methods"]
    assert view.tabs.widget(2).listing_view is None
    view.tabs.setCurrentIndex(2)
    assert view.tabs.widget(2).listing_view.model.rowCount() == 48
    view.set_report(None)
    assert view.tabs.count() == 0


def test_the_answer_is_plain_text_in_full_view_above_its_plot(view, qapp):
    qapp.processEvents()
    page = view.tabs.currentWidget()
    assert "<b>8.1%</b> & no more" in page.prose.text.toPlainText()
    assert "Warning: Two domains" in page.prose.text.toPlainText()
    assert page.prose.text.verticalScrollBar().maximum() == 0
    assert page.chart_view.height() > 350
    assert not page.chooser.isVisible()


def test_words_fold_away_until_the_next_report(view, make_report, qtbot):
    page = view.tabs.currentWidget()
    view.resize(980, 450)
    qtbot.waitUntil(page.fold.isVisible)
    qtbot.mouseClick(page.fold, Qt.MouseButton.LeftButton)
    assert not page.prose.isVisible()
    view.set_report(make_report())
    assert page.prose.isVisible()


def test_a_page_of_words_scrolls(view, qtbot):
    view.tabs.setCurrentIndex(3)
    text = view.tabs.currentWidget().prose.text
    qtbot.waitUntil(lambda: text.height() > 500 and text.verticalScrollBar().maximum() > 0)


def test_the_reader_keeps_their_place_in_a_like_report(view, make_report):
    view.tabs.setCurrentIndex(1)
    view.tabs.currentWidget().chooser.choose(2)
    newer = make_report(20)
    view.set_report(newer)
    assert view.tabs.currentWidget().chart_view.chart is newer.sections[1].charts[2]
    view.tabs.setCurrentIndex(0)
    assert view.tabs.currentWidget().chart_view.chart is newer.sections[0].charts[0]
    view.tabs.setCurrentIndex(1)
    view.set_report(replace(newer, sections=newer.sections[:2]))
    assert view.tabs.currentIndex() == 0


def test_few_choices_are_buttons_and_many_a_list(view, report, qtbot):
    plots = report.sections[1]
    view.set_report(replace(report, sections=(replace(plots, charts=plots.charts[:2]),)))
    page = view.tabs.currentWidget()
    qtbot.waitUntil(page.chooser.buttons.button(2).isVisible)
    qtbot.mouseClick(page.chooser.buttons.button(2), Qt.MouseButton.LeftButton)
    assert (page.listing_view.isVisible(), page.chart_view.isVisible()) == (True, False)
    view.set_report(replace(report, sections=(replace(plots, charts=plots.charts * 2),)))
    assert page.chooser.list.isVisible()
    assert page.chooser.list.currentText() == "Table: Ranking"
    qtbot.keyClick(page.chooser.list, Qt.Key.Key_Up)
    assert page.chart_view.isVisible()
    assert page.chart_view.chart is plots.charts[-1]
