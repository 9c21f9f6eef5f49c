"""Each panel edits the study, and shows problems beside their settings."""

from dataclasses import fields
from unittest.mock import Mock

import pytest
from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sae_engine.core.study import Columns, DesignChoice, Domains, Reading, Release, Study, Variables
from sae_engine.estimators import parse_spec
from sae_engine.jobs.compare import cases
from sae_engine.support.problems import Problem
from sae_gui.panels.domains.row_filter import RowFilterDialog


def test_every_setting_belongs_to_exactly_one_panel(opened):
    declared = [setting for panel in opened.workspace.panels for setting in panel.settings]
    parts = (Study, Columns, Domains, DesignChoice, Reading, Release, Variables)
    expected = ["file", "sample", *(field.name for part in parts for field in fields(part))]
    assert sorted(declared) == sorted(expected)


def test_a_count_of_the_rows_is_not_guessed_to_be_the_variable(user, write):
    user.open(write([{"Home": k + 1, "Block": "AB"[k % 2], "Cows": k % 7} for k in range(40)]))
    assert user.study.columns.y == "Cows"


def test_a_guess_is_marked_until_it_is_changed(user, villages, write):
    user.open(write(villages))
    field = user.workspace.population.parts["y"]
    assert field.guess.isVisible()
    user.choose(field.editor, "Wells")
    assert not field.guess.isVisible()
    user.press("Ctrl+Z")
    assert user.study.columns.y != "Wells"
    user.press("Ctrl+Y")
    assert user.study.columns.y == "Wells"


def test_further_auxiliaries_follow_the_first(opened):
    opened.tick_in(opened.workspace.population.more.editor, "Wells")
    assert opened.study.columns.x == ("Area last", "Wells")


def test_missing_values_are_cured_in_one_click(opened, villages, write):
    villages[3]["Area now"] = ""
    panel = opened.workspace.population
    opened.will_pick(write(villages, "gaps.csv"))
    opened.click(panel.change_file)
    assert "missing-values" in opened.problems(panel)
    opened.click(panel.unplaced.leave_out)
    opened.run()
    assert opened.document.check.units == 59


def test_run_leads_to_the_problem_beside_its_setting(opened):
    panel = opened.step("design")
    size = panel.sizes.editor.rows[0]
    opened.choose(size.unit, "units")
    assert opened.study.sizes == ("12",)
    opened.type(size.count, "61")
    opened.step("population")
    assert opened.workspace.rail.steps[panel].mark.property("mark") == "problem"
    opened.click(opened.workspace.rail.run)
    assert opened.problems(panel.sizes) == ["size-too-large"]
    assert opened.document.project.outcome is None


def test_a_problem_of_no_known_setting_still_shows(opened):
    opened.document.refuse(Problem("odd", "<b>Odd</b>", "unheard-of"))
    assert opened.problems(opened.workspace.rail) == ["odd"]
    assert opened.workspace.rail.unclaimed.textFormat() == Qt.TextFormat.PlainText


def test_what_is_still_being_typed_is_run(opened):
    design = opened.step("design")
    opened.click(design.unfold.link)
    opened.type(design.seed.editor, "77", enter=False)
    opened.press("F5")
    assert opened.document.project.outcome.study.seed == 77


def test_domains_are_dropped_renamed_merged_and_grouped(opened):
    panel = opened.step("domains")
    opened.click(panel.unfold.link)
    sheet = panel.list.sheet
    opened.tick_row(sheet, "Dhava")
    opened.type_cell(sheet, "Bisalpur", 3, "dry")
    opened.type_cell(sheet, "Bisalpur", 2, "<East>")
    opened.point_at(sheet, "Keru")
    sheet.selectionModel().select(sheet.cells.index(3, 0), QItemSelectionModel.SelectionFlag.Select)
    opened.click(panel.list.merge)
    assert set(opened.document.check.domains) == {"<East>", "Keru + Luni"}
    assert opened.study.domains.groups == (("<East>", "dry"),)
    opened.choose(opened.step("population").parts["domain"].editor, "Tehsil")
    assert opened.study.domains == Domains()


def test_look_alikes_merge_in_one_click_and_never_unasked(opened, villages, write):
    next(row for row in villages if row["Circle"] == "Dhava")["Circle"] = "Dhawa"
    opened.will_pick(write(villages, "near.csv"))
    opened.click(opened.workspace.population.change_file)
    panel = opened.step("domains")
    assert len(opened.document.check.domains) == 5
    opened.click(panel.look_alikes.merge)
    assert opened.study.domains.renamed == (("Dhawa", "Dhava"),)
    assert not panel.look_alikes.isVisible()


def test_rare_settings_are_folded_away_until_they_are_in_use(opened, villages, write):
    assert not opened.step("design").seed.isVisible()
    panel = opened.step("domains")
    assert not panel.region.isVisible()
    opened.document.choose_columns(region="Tehsil")
    opened.wait()
    assert not panel.unfold.isVisible()
    opened.choose(panel.region.editor, "None")
    assert panel.region.isVisible()
    opened.open(write(villages[:40], "others.csv"))
    assert not opened.step("domains").region.isVisible()


def test_only_some_rows_are_used(opened):
    panel = opened.step("domains")
    opened.click(panel.unfold.link)
    opened.click(panel.filter)
    dialog = panel.findChild(RowFilterDialog)
    opened.choose(dialog.column, "Tehsil")
    opened.tick_row(dialog.sheet, "North")
    opened.click(dialog.ok)
    assert opened.document.check.domains == ("Keru", "Luni")
    opened.click(panel.unfilter)
    assert opened.document.check.units == 60


def test_a_design_shows_only_its_own_settings(opened):
    panel = opened.step("design")
    details = panel.details
    watched = details.stratum, details.sort_by, details.rule, details.row
    assert [field.isVisible() for field in watched] == [False, False, False, False]
    opened.click(panel.ticks["systematic"])
    assert [field.isVisible() for field in watched] == [True, True, False, False]
    opened.click(panel.ticks["adaptive"])
    assert [field.isVisible() for field in watched] == [False, False, True, True]
    assert opened.problems(panel)


def test_an_allocation_is_pasted_and_typed(opened):
    panel = opened.step("design")
    opened.click(panel.ticks["stratified"])
    for name in ("srswor", "pps", "take-all"):
        opened.click(panel.ticks[name])
    opened.choose(panel.details.allocation.editor, "As typed")
    strata = panel.details.strata
    QApplication.clipboard().setText("luni\t5\nKeru\t4\n")
    QTest.keySequence(strata.editor.sheet, "Ctrl+V")
    opened.type_cell(strata.editor.sheet, "Dhava", 2, "two")
    assert "two" in strata.editor.refusal.text()
    opened.type_cell(strata.editor.sheet, "Dhava", 2, "99")
    assert opened.problems(strata) == ["bad-allocation"]
    opened.type_cell(strata.editor.sheet, "Dhava", 2, "2")
    assert dict(opened.study.designs[0].typed) == {"Bisalpur": 3, "Dhava": 2, "Keru": 4, "Luni": 5}
    assert not panel.sizes.isVisible()
    opened.run()
    assert set(opened.report.records["n"]) == {14}


def test_one_design_is_compared_under_two_allocations(opened):
    panel = opened.step("design")
    opened.click(panel.ticks["stratified"])
    opened.click(panel.again)
    opened.choose(panel.details.allocation.editor, "Equally")
    assert [design.allocation for design in opened.study.designs[3:]] == ["proportional", "equal"]
    opened.run()
    assert len(opened.report.cases) == 5
    opened.click(opened.step("design").remove)
    assert [each.name for each in opened.study.designs] == [
        "srswor",
        "pps",
        "take-all",
        "stratified",
    ]


def test_a_second_copy_of_a_design_has_strata_of_its_own(opened):
    panel = opened.step("design")
    opened.click(panel.ticks["stratified"])
    opened.click(panel.again)
    opened.choose(panel.details.allocation.editor, "Equally")
    assert panel.details.strata.isVisible()
    opened.choose(panel.details.allocation.editor, "As typed")
    opened.type_cell(panel.details.strata.editor.sheet, "Luni", 2, "5")
    first, second = opened.study.designs[3:]
    assert first.typed == ()
    assert dict(second.typed) == {"Bisalpur": 3, "Dhava": 3, "Keru": 3, "Luni": 5}


def test_one_form_is_used_twice_with_different_constants(opened):
    details = opened.tick_estimator("synthetic-factor").details
    opened.click(details.add)
    opened.type(details.versions[1].editors["alpha"].number, "3")
    alpha = details.versions[0].editors["alpha"]
    opened.choose(alpha.kind, "A number for each area")
    opened.type_cell(alpha.by_domain.sheet, "Luni", 1, "2.5")
    first, second = (parse_spec(spec).constants["alpha"] for spec in opened.study.estimators[-2:])
    assert (first["Luni"], first["Keru"], second) == (2.5, 1, 3)
    opened.run()
    assert set(opened.study.estimators) <= set(opened.report.records["estimator"])


def test_an_estimator_that_cannot_run_is_greyed_with_the_reason(opened):
    panel = opened.tick_estimator("direct-two-auxiliary")
    assert "direct-two-auxiliary" not in opened.study.estimators
    reason = opened.document.check.unavailable["direct-two-auxiliary"]
    assert panel.details.unavailable.text() == reason


def test_results_go_stale_and_a_new_reading_applies_at_once(opened, monkeypatch):
    design = opened.step("design")
    opened.click(design.sizes.editor.add)
    results = opened.run()
    simulate = Mock(wraps=cases.simulate)
    monkeypatch.setattr(cases, "simulate", simulate)
    opened.click(results.details)
    opened.click(results.options)
    opened.choose(results.totals, "Totals")
    opened.choose(results.case, opened.report.cases[0])
    opened.type(results.reading.srse_limit.editor, "4")
    opened.choose(results.reading.baseline.editor, "Direct ratio")
    opened.choose(results.reading.first, "Synthetic ratio")
    outcome = opened.document.project.outcome
    reading = outcome.study.reading
    assert (reading.totals, reading.srse_limit, reading.baseline) == (True, 4, "direct-ratio")
    assert (reading.pair[0], reading.case) == ("synthetic-ratio", opened.report.cases[0])
    assert not results.stale.isVisible()
    assert not simulate.called
    opened.tick_estimator("direct-ratio")
    assert opened.step("results").stale.isVisible()
    opened.run()
    assert not results.stale.isVisible()


def test_the_sample_size_is_found(opened):
    results = opened.run()
    before = opened.report.sections[0].paragraphs
    opened.click(results.overview.notes.cures["find_size"])
    assert opened.document.project.outcome.study.reading.find_size
    assert opened.report.sections[0].paragraphs != before


@pytest.mark.parametrize("job", ["draw", "estimate"])
def test_a_look_at_another_job_loses_nothing(opened, job):
    opened.click(opened.step("design").ticks["systematic"])
    opened.run()
    study = opened.study
    opened.job(job)
    assert opened.study.job == job
    opened.job("compare")
    assert opened.study == study
    assert not opened.document.project.stale
