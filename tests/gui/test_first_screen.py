"""What a newcomer sees after Run, and where its buttons lead."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from tests.helpers import OFFICE_JOBS, SEASON


def strongest(user):
    buttons = user.workspace.findChildren(QPushButton)
    return [each for each in buttons if each.isVisible() and each.property("role") == "primary"]


def test_compare_opens_on_one_sentence_with_the_rest_behind_details(opened):
    rail = opened.workspace.rail
    assert strongest(opened) == [rail.run]
    results = opened.run()
    assert results.overview.headline.text() == opened.report.sections[0].headline
    assert results.overview.exhibit.chart_view.chart is opened.report.sections[0].charts[0]
    assert strongest(opened) == [results.to_draw]
    behind = results.view, results.totals, results.options
    assert not any(each.isVisible() for each in behind)
    opened.click(results.details)
    opened.choose(results.totals, "Totals")
    assert all(each.isVisible() for each in behind)
    assert not results.overview.isVisible()
    opened.document.edit(seed=9)
    opened.wait()
    assert strongest(opened) == [rail.run]
    opened.run()
    assert results.overview.isVisible()


def test_the_size_is_searched_for_from_the_first_screen(opened):
    results = opened.run()
    opened.click(results.overview.notes.cures["find_size"])
    assert results.overview.headline.text().startswith(
        f"Visit at least {opened.report.handover.size}"
    )
    assert "find_size" not in results.overview.notes.cures


def test_a_report_of_an_earlier_version_opens_on_its_tabs(opened):
    results = opened.run()
    outcome = opened.document.project.outcome
    opened.document.set_outcome(replace(outcome, report=replace(outcome.report, overviews=())))
    opened.wait()
    assert results.view.tabs.currentWidget().chart_view.isVisible()
    assert results.options.isVisible()
    assert not results.details.isVisible()
    assert not results.overview.isVisible()


def test_estimate_leads_to_the_returns_and_has_the_table_one_click_away(user):
    user.open(SEASON / "team-a.xlsx")
    results = user.run()
    overview = results.overview
    table = next(each for each in overview.choices.buttons() if each.text() == "Table")
    user.click(table)
    assert overview.exhibit.listing_view.listing is user.report.sections[0].tables[0]
    user.click(overview.choices.button(0))
    user.click(overview.notes.cures["answers"])
    assert user.workspace.current is user.workspace.returns


def test_each_variable_is_named_beside_its_figure(user):
    user.click(user.window.start.examples["households"])
    results = user.workspace.results
    assert strongest(user) == [results.steps.bulletin]
    for overview in user.report.overviews[::-1]:
        user.choose(results.variable, overview.subject)
        assert results.overview.headline.text() == overview.headline
        assert overview.subject in results.overview.exhibit.chart_view.chart.title


def test_the_plot_has_the_whole_width_between_the_figures_and_the_footnotes(user):
    user.open(OFFICE_JOBS / "list-2023-24.xlsx")
    view = user.run().overview
    assert view.exhibit.width() == view.width()
    assert view.figures.y() < view.exhibit.y() < view.footnotes.y()
    assert view.exhibit.height() > view.height() / 2
    assert view.exhibit.chart_view.chart.category_label == "Block"
    assert not view.notes.isVisible()


def test_each_variables_map_has_its_areas_listed_beside_it(user):
    user.click(user.window.start.examples["households"])
    results = user.workspace.results
    view = results.overview
    for overview in user.report.overviews:
        user.choose(results.variable, overview.subject)
        listed = view.beside.listing
        assert [each.key for each in listed.columns] == ["domain", "estimate", "margin", "flag"]
        assert overview.subject in listed.title
        assert view.beside.table.horizontalScrollBar().maximum() == 0
    user.click(view.choices.button(1))
    assert not view.beside.isVisible()


def test_a_sheet_opened_alone_has_no_note_on_the_names_that_it_hides(user):
    user.open(OFFICE_JOBS / "returned-2024-25.xlsx")
    assert not [note for note in user.report.notes if "mostly blank" in note]


def test_a_share_is_listed_as_a_percentage_as_on_its_map(user):
    user.open_in_words(OFFICE_JOBS / "households.xlsx")
    user.reword("y", "Poor")
    user.run()
    columns = {each.key: each for each in user.report.sections[0].tables[0].columns}
    assert {columns[key].kind for key in ("estimate", "lower", "upper")} == {"share"}
    assert user.workspace.rail.steps[user.workspace.domains].state.text() == "13 blocks"
