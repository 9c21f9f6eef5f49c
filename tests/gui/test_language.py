"""Changing the language and the grouping of digits in the real window."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QFontInfo, QTextLayout
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLineEdit, QMenu, QPushButton

from sae_engine.core import Column, Listing
from sae_engine.jobs.compare import cases
from sae_engine.storage import save_project
from sae_engine.support import Locale, choose_locale, current_locale, language
from sae_gui.language import load_fonts, speak
from sae_gui.place import Place
from sae_gui.results.tables.view import ListingView


def switch(user, code):
    user.window.menus.languages[code].trigger()
    user.wait()


def menu_titles(user):
    return [action.text() for action in user.window.menuBar().actions()]


@pytest.fixture
def ran(opened):
    opened.document.edit(replicates=50)
    opened.wait()
    opened.run()
    return opened


@pytest.mark.parametrize("conjunct", ["क्ष", "त्रि", "ज्ञ", "श्र"])
def test_conjuncts_are_shaped_from_the_bundled_font(qapp, conjunct):
    load_fonts()
    load_fonts()
    assert qapp.font().families().count("Noto Sans Devanagari") == 1
    layout = QTextLayout(conjunct, qapp.font())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    (run,) = layout.glyphRuns()
    assert run.rawFont().familyName() == "Noto Sans Devanagari"
    assert 0 < len(run.glyphIndexes()) < len(conjunct)
    assert 0 not in run.glyphIndexes()


def test_digits_stay_in_the_systems_font(qapp):
    load_fonts()
    assert QFontInfo(qapp.font()).family() != "Noto Sans Devanagari"


def test_an_example_changes_language_and_leaves_nothing_to_save(user):
    user.click(user.window.start.examples["season"])
    choices = user.workspace.results.overview.findChildren(QPushButton)
    user.click(next(choice for choice in choices if choice.text() == "Map"))
    place = Place.of(user.workspace)
    switch(user, "hi")
    assert (user.report.language, user.document.modified) == ("hi", False)
    assert Place.of(user.workspace) == place


def test_qt_has_its_own_words_in_hindi(qapp):
    speak(Locale("hi"))
    buttons, editor = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel), QLineEdit()
    assert buttons.buttons()[0].text() == "रद्द करें"
    texts = [action.text() for action in editor.createStandardContextMenu().actions()]
    assert not [text for text in texts if text and text.isascii()]


def test_a_switch_keeps_the_study_its_history_and_the_place(ran):
    user, document = ran, ran.document
    study, past, before = user.study, list(document.history.past), user.report
    user.click(user.workspace.results.details)
    user.workspace.results.view.tabs.setCurrentIndex(2)
    place, menus = Place.of(user.workspace), len(user.window.findChildren(QMenu))
    switch(user, "hi")
    assert (menu_titles(user)[0], len(menu_titles(user))) == ("फ़ाइल (&F)", 4)
    assert (user.study, document.history.past, document.modified) == (study, past, True)
    assert user.workspace.results.view.isVisible()
    assert Place.of(user.workspace) == place
    assert (user.report.language, document.stale) == ("hi", False)
    np.testing.assert_array_equal(user.report.records["mse"], before.records["mse"])
    switch(user, "en")
    assert user.report.sections[0].paragraphs == before.sections[0].paragraphs
    assert len(user.window.findChildren(QMenu)) == menus
    user.press("Ctrl+Z")
    assert user.study == past[-1][0]


def test_stale_results_stay_until_they_are_current_again(ran):
    ran.document.edit(seed=99)
    old = ran.report
    switch(ran, "hi")
    assert ran.report is old
    assert ran.document.stale
    ran.press("Ctrl+Z")
    assert (ran.report.language, ran.document.stale) == ("hi", False)


def test_a_run_under_way_ends_in_the_new_language(opened):
    opened.click(opened.workspace.rail.run, wait=False)
    switch(opened, "hi")
    assert (opened.report.language, opened.document.stale) == ("hi", False)


def test_a_switch_takes_no_simulation(ran, monkeypatch):
    monkeypatch.setattr(cases, "simulate", None)
    switch(ran, "hi")
    assert ran.report.language == "hi"


def test_a_saved_comparison_waits_for_run(ran, tmp_path):
    save_project(ran.document.project, tmp_path / "study.sae")
    switch(ran, "hi")
    ran.open(tmp_path / "study.sae")
    assert (ran.report.language, ran.document.stale) == ("en", False)
    assert "“चलाएँ”" in ran.banner.message.text()
    ran.run()
    assert ran.report.language == "hi"


def test_a_study_saved_in_english_opens_in_hindi_and_is_still_saved(ran, launch, tmp_path):
    ran.job("draw")
    ran.run()
    save_project(ran.document.project, tmp_path / "study.sae")
    switch(ran, "hi")
    choose_locale(Locale())
    user = launch()
    assert menu_titles(user)[0] == "फ़ाइल (&F)"
    user.open(tmp_path / "study.sae")
    assert (user.report.language, user.document.modified) == ("hi", False)


def test_saved_figures_that_would_change_are_left_alone(ran, tmp_path):
    ran.job("estimate")
    ran.run()
    project, records = ran.document.project, ran.report.records
    columns = [
        replace(c, values=c.values * 2) if c.key == "estimate" else c for c in records.columns
    ]
    report = replace(ran.report, records=replace(records, columns=tuple(columns)))
    outcome = replace(project.outcome, report=report)
    save_project(replace(project, outcome=outcome), tmp_path / "older.sae")
    switch(ran, "hi")
    ran.open(tmp_path / "older.sae")
    assert ran.report.language == "en"
    assert "English" in ran.banner.message.text()


def test_the_help_follows_the_switch_from_the_start_page(user):
    user.window.show_help("keyboard")
    switch(user, "hi")
    assert user.window.start.isVisible()
    assert user.window.help.isVisible()
    assert user.window.help.page.toPlainText().startswith("कीबोर्ड")


def test_a_new_catalogue_alone_adds_a_language(launch, tmp_path, monkeypatch):
    shutil.copy(language.CATALOGUES / "hi.po", tmp_path)
    headers = '"Content-Type: text/plain; charset=UTF-8\\n"\n"X-Language-Name: मराठी\\n"'
    entries = f'msgid ""\nmsgstr ""\n{headers}\n\nmsgid "&File"\nmsgstr "धारिका"\n'
    (tmp_path / "mr.po").write_text(entries, "utf-8")
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    user = launch()
    names = [action.text() for action in user.window.menus.languages.values()]
    assert names == ["English", "हिन्दी", "मराठी"]
    switch(user, "mr")
    assert menu_titles(user)[:2] == ["धारिका", "&Study"]


def test_lakhs_come_and_go_with_hindi(user):
    for locale in (Locale("hi", lakh=True), Locale()):
        switch(user, locale.language)
        assert current_locale() == user.window.context.preferences.locale == locale
        assert user.window.menus.lakh.isChecked() == locale.lakh


@pytest.mark.parametrize(("first", "lakh"), [("hi", False), ("en", True)])
def test_a_grouping_that_the_user_set_outlasts_the_language(user, first, lakh):
    switch(user, first)
    user.window.menus.lakh.trigger()
    user.wait()
    for code in ("en", "hi", "en"):
        switch(user, code)
        assert current_locale() == user.window.context.preferences.locale == Locale(code, lakh)


def test_hindi_that_the_installer_chose_has_lakhs(user):
    user.window.context.preferences.set("language", "hi")
    assert user.window.context.preferences.locale == Locale("hi", lakh=True)


def test_lakhs_are_remembered_shown_filtered_and_copied_as_numbers(user, qtbot):
    user.window.menus.lakh.trigger()
    user.wait()
    assert current_locale() == user.window.context.preferences.locale == Locale(lakh=True)
    assert user.window.menus.lakh.isChecked()
    view = ListingView()
    qtbot.addWidget(view)
    view.set_listing(Listing("T", (Column("total", "Total", np.array([5.0, 1234567.0])),)))
    view.filter_column.setCurrentIndex(1)
    view.filter.setText("> 12,00,000")
    assert view.model.data(view.model.index(0, 0)) == "12,34,567"
    view.copy_table()
    assert float(QApplication.clipboard().text().split()[-1]) == 1234567
    QApplication.clipboard().clear()
