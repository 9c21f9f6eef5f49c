"""The three jobs, from a file to a workbook, by clicking."""

from statistics import fmean

import openpyxl
import pytest

from sae_engine.workflow.examples import EXAMPLES
from sae_engine.workflow.running import run_study
from tests.helpers import SEASON


def cells(path):
    book = openpyxl.load_workbook(path)
    return {sheet.title: [cell.value for row in sheet for cell in row] for sheet in book}


def holds(values, number):
    return any(value == pytest.approx(number) for value in values if isinstance(value, int | float))


def test_from_import_to_export(opened, villages, tmp_path):
    opened.step("domains")
    design = opened.step("design")
    opened.type(design.sizes.editor.rows[0].share, "40")
    opened.click(design.unfold.link)
    opened.type(design.replicates.editor, "300")
    results = opened.run()
    assert opened.study.coverage
    assert results.isVisible()
    opened.will_pick(tmp_path / "report")
    results.steps.usual_export.trigger()
    opened.wait()

    sheets = cells(tmp_path / "report.xlsx")
    values = [value for sheet in sheets.values() for value in sheet]
    assert list(sheets)[:2] == ["Sampling plan", opened.report.sections[0].title]
    assert holds(values, fmean(row["Area now"] for row in villages if row["Circle"] == "Keru"))
    assert holds(values, run_study(opened.study, opened.document.inputs).report.records["mse"][0])


def test_draw_fill_in_estimate_and_export(opened, villages, write, tmp_path):
    opened.type(opened.step("design").sizes.editor.rows[0].share, "50")
    opened.click(opened.run().to_draw)
    recommended = opened.document.handover
    assert (opened.study.columns.x, opened.study.columns.y) == (("Area now",), "Area now (new)")
    opened.click(opened.banner.other)
    opened.type(opened.workspace.population.y_name.editor, "Area next")
    opened.will_pick(write(villages, "this season.csv", without=["Area last"]))
    opened.click(opened.banner.action)
    assert (opened.document.origin.name, opened.study.job) == ("this season", "draw")
    assert opened.study.sizes == (str(recommended.size),)
    opened.choose(opened.step("population").parts["id"].editor, "Code")
    results = opened.run()
    opened.will_pick(tmp_path / "sheet.xlsx")
    opened.click(results.export)

    book = openpyxl.load_workbook(tmp_path / "sheet.xlsx")
    form = next(sheet for sheet in book if "Area next" in [cell.value for cell in sheet[1]])
    headers = [cell.value for cell in form[1]]
    by_code, visited = {row["Code"]: row for row in villages}, []
    for row in form.iter_rows(min_row=2):
        visited.append(by_code[row[headers.index("Code")].value])
        row[headers.index("Area next")].value = visited[-1]["Area now"] + 9
    book.save(tmp_path / "sheet.xlsx")
    assert len(visited) == 30

    opened.click(results.steps.open_filled)
    assert opened.study.job == "estimate"
    assert opened.study.estimators[0] == recommended.estimator
    opened.choose(opened.step("estimators").release.published.editor, "Direct ratio")
    opened.will_pick(tmp_path / "estimates.xlsx")
    opened.click(opened.run().export)
    published = cells(tmp_path / "estimates.xlsx")["Estimates"]
    luni = sum(row["Area now"] + 9 for row in villages if row["Circle"] == "Luni")
    [rounded] = opened.report.for_publication().sections[0].tables[0]["total"][3:]
    assert rounded == pytest.approx(opened.report.records["total"][3], rel=0.005)
    assert holds(published, rounded)
    low, high, size = (opened.report.records[key][3] for key in ("lower", "upper", "N"))
    assert low < luni / size < high


def test_units_not_sampled_are_not_shown_as_missing(user, villages, write):
    for row in villages[::2]:
        row["Area now"] = ""
    user.open(write(villages))
    view = user.workspace.population.previews.views[0]
    assert user.study.job == "estimate"
    assert (view.details.models["missing"].rowCount(), view.model.state(1, 6)) == (0, "")
    user.job("compare")
    assert (view.details.models["missing"].rowCount(), view.model.state(1, 6)) == (0, "")
    assert user.run().to_draw.isEnabled()
    assert user.report.plan.from_sample.sampled == 30


def test_a_list_with_no_y_is_drawn_from_as_it_opens(user, villages, write):
    user.open(write(villages, without=["Area now", "Wells"]))
    user.job("draw")
    assert (user.study.columns.y, user.study.columns.x) == ("", ("Area last",))
    user.run()
    assert len(user.report.records) == 12


def test_estimate_from_a_separate_sample_file_with_an_official_total(user, villages, write):
    user.open(write(villages, without=["Area now"]))
    user.job("estimate")
    panel = user.step("population")
    user.will_pick(write(villages[::2], "sample.csv", without=["Tehsil", "Area last", "Wells"]))
    user.click(panel.add_sample)
    assert panel.previews.count() == 2
    for part, name in {"y": "Area now", "domain": "Circle", "id": "Code"}.items():
        user.choose(panel.parts[part].editor, name)
    user.choose(panel.auxiliary.editor, "Area last")
    release = user.step("estimators").release
    user.choose(release.benchmark.editor, "An official total")
    user.type(release.total, "36000")
    user.type(release.publish_limit.editor, "5")
    user.run()
    records = user.report.records
    published = records["estimator"] == user.study.estimators[0]
    assert records["total"][published].sum() == pytest.approx(36000)
    assert user.study.release.publish_limit == 5


def test_estimate_from_one_row_for_each_domain(user, write):
    rows = [
        {"Block": f"B{k}", "Direct": 10 + k + k % 3, "Variance": 1 + k / 9, "Last": 9 + k}
        for k in range(12)
    ]
    user.open(write(rows))
    user.job("estimate")
    panel = user.step("population")
    user.choose(panel.shape.editor, "One area: its direct estimate")
    for part, name in {"y": "Direct", "variance": "Variance", "domain": "Block"}.items():
        user.choose(panel.parts[part].editor, name)
    user.choose(panel.auxiliary.editor, "Last")
    assert not user.workspace.rail.steps[user.workspace.design].isVisible()
    user.run()
    assert len(set(user.report.records["domain"])) == 12


def test_a_sample_file_turns_the_guessed_y_of_the_list_into_its_auxiliary(user, villages, write):
    user.open(write(villages, without=["Tehsil", "Wells", "Area now"]))
    user.job("estimate")
    user.will_pick(write(villages[::2], "sample.csv", without=["Tehsil", "Area last", "Wells"]))
    user.click(user.workspace.population.add_sample)
    assert (user.study.columns.y, user.study.columns.x) == ("Area now", ("Area last",))


def test_the_settings_of_direct_estimates_need_no_sideways_scrolling(user, write):
    rows = [
        {"Circle": f"C{n}", "N": 9, "direct": 5 + n, "variance": n, "x": n * n} for n in range(9)
    ]
    user.open(write(rows))
    user.window.resize(1366, 500)
    user.wait()
    assert user.study.shape == "areas"
    area = user.workspace.population.shape.parentWidget().parentWidget().parentWidget()
    assert area.verticalScrollBar().isVisible()
    assert not area.horizontalScrollBar().isVisible()


def test_estimate_from_a_sample_and_a_table_of_domains(user, villages, write):
    lasts = {}
    for row in villages:
        lasts.setdefault(row["Circle"], []).append(row["Area last"])
    rows = [{"Circle": name, "N": len(x), "Area last": fmean(x)} for name, x in lasts.items()]
    user.open(write(rows, "circles.csv"))
    user.job("estimate")
    user.will_pick(write(villages[::2], without=["Code", "Tehsil", "Wells"]))
    user.click(user.workspace.population.add_sample)
    assert (user.study.shape, user.study.columns.y) == ("domains", "Area now")
    user.run()
    assert set(user.report.records["N"]) == {len(x) for x in lasts.values()}


def test_theory_alone_from_a_table_of_summaries(user, write):
    headers = "Domain", "N", "Mean y", "Mean x", "Variance y", "Variance x", "Correlation"
    rows = [("A", 40, 10, 5, 9, 4, 0.8), ("B", 60, 14, 6, 16, 5, 0.7)]
    user.open(write([dict(zip(headers, row, strict=True)) for row in rows]))
    assert user.workspace.population.parts["correlation"].isVisible()
    assert not user.step("design").replicates.isVisible()
    user.run()
    records = user.report.records
    chosen = (records["estimator"] == "direct-mean") & (records["domain"] == "A")
    assert records["theory_mse"][chosen] == pytest.approx([(1 / 8 - 1 / 40) * 9])


def test_constants_are_carried_from_a_saved_comparison(opened, tmp_path):
    panel = opened.tick_estimator("synthetic-power")
    opened.choose(panel.details.versions[0].editors["beta"].kind, "Optimal")
    opened.run()
    [(_, typed)] = opened.report.handover.carried
    opened.will_pick(tmp_path / "last season.sae")
    opened.press("Ctrl+S")
    opened.job("estimate")
    opened.click(opened.step("estimators").release.from_file)
    assert typed in opened.study.estimators
    assert not any("optimal" in spec for spec in opened.study.estimators)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.id)
def test_an_example_gives_results_in_one_click(user, example):
    user.click(user.window.start.examples[example.id])
    workspace = user.workspace
    assert workspace.results.overview.isVisible()
    assert workspace.results.view.tabs.count() > 1
    assert workspace.rail.notice.isVisible() or workspace.guide.isVisible()
    assert workspace.rail.notice.text() == example.notice
    for panel in filter(lambda panel: panel.applies(user.study), workspace.panels):
        user.click(workspace.rail.steps[panel], wait=False)
        assert workspace.current is panel
    assert not user.document.modified
    least = user.window.minimumSizeHint()
    assert least.width() <= 1280
    assert least.height() <= 660


def test_the_auxiliary_follows_the_crop_and_draw_moves_on_a_season(user):
    user.open(SEASON / "villages.xlsx")
    assert [design.name for design in user.study.designs] == ["srswor", "pps", "take-all"]
    user.choose(user.workspace.population.parts["y"].editor, "Wheat 2024-25")
    assert user.study.columns.x == ("Wheat 2023-24",)
    results = user.run()
    user.click(results.overview.notes.cures["find_size"])
    headline = user.report.sections[0].paragraphs[0]
    user.click(results.to_draw)
    assert f"a sample of at least {user.study.sizes[0]} " in headline
    assert (user.study.columns.y, user.study.columns.x) == ("Wheat 2025-26", ("Wheat 2024-25",))
