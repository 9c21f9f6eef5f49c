"""Clusters, several variables and larger areas, by pointing and clicking."""

import json

import openpyxl
import pytest

from tests.helpers import REFERENCE, SEASON, section


def by_domain(user, key, place=0):
    table = user.report.sections[0].tables[place]
    return dict(zip(table["domain"], table[key], strict=True))


def test_a_household_survey_opened_alone(user):
    user.open(SEASON / "households.xlsx")
    assert (user.study.job, user.study.shape) == ("estimate", "survey")
    population, questions = user.workspace.population, user.workspace.questions
    user.choose(population.parts["y"].editor, "Production")
    user.click(population.unfold.link)
    for name in ("Yield (qtl/ha)", "Has KCC"):
        user.tick_in(population.further.more.editor, name)
    user.run()
    assert "Publish" not in by_domain(user, "flag").values()
    assert questions.action.text() == "Yes, by Village Code"
    assert not user.workspace.results.overview.notes.cures
    user.click(questions.action)
    assert not questions.isVisible()
    assert not user.document.stale
    assert user.report.sections[0].tables[2].title == "Estimates of Has KCC = Yes"
    estimators = user.step("estimators")
    assert "clusters" in user.document.check.unavailable["eblup-unit"]
    user.choose(estimators.release.published.editor, "Direct mean")
    user.run()
    assert round(by_domain(user, "total")["Asafpur"]) == 286_084
    assert by_domain(user, "cv", 1)["Asafpur"] == pytest.approx(22, abs=1)


def test_the_same_survey_beside_its_circles(user):
    user.open(SEASON / "households-by-circle.xlsx")
    population = user.workspace.population
    user.will_pick(SEASON / "households.xlsx")
    user.click(population.add_sample)
    user.choose(user.step("population").parts["y"].editor, "Production")
    user.click(user.workspace.questions.action)
    user.click(population.unfold.link)
    user.choose(population.further.per.editor, "Wheat area")
    user.run()
    assert user.study.designs[0].cluster == "Village Code"
    assert all(25 < value < 50 for value in by_domain(user, "estimate").values())


def test_two_rampurs(user):
    user.open(SEASON / "two-rampurs.xlsx")
    questions = user.workspace.questions
    assert "Rampur lies in more than one Tehsil" in questions.message.text()
    user.click(questions.action)
    assert not questions.isVisible()
    assert sum(name.startswith("Rampur (") for name in user.document.check.domains) == 2
    user.run()
    assert "Tehsil" in section(user.report, "Larger areas").tables[0]["level"]


def test_lists_offer_what_fits_and_a_text_column_is_an_auxiliary(user):
    user.open(SEASON / "villages.xlsx")
    population = user.workspace.population
    assert not {"Village", "Village Code", "S.No."} & set(population.column_names("y"))
    assert "Wheat 2024-25" not in population.column_names("domain")
    user.tick_in(population.more.editor, "Irrigation source")
    assert user.study.columns.factors == ("Irrigation source",)
    user.run()
    details = user.step("population").previews.currentWidget().details
    details.setCurrentWidget(details.types)
    user.wait()
    assert details.types.choices["Village Code"].currentText() == "Code"
    user.choose(details.types.choices["Village Code"], "Number")
    assert "Village Code" in population.column_names("y")


def test_two_stage_from_compare_to_the_field_sheet(opened):
    design = opened.step("design")
    opened.click(design.ticks["two-stage"])
    assert "no-column" in opened.problems()
    opened.choose(design.details.cluster.editor, "Wells")
    for field, text in (
        (design.details.per_cluster, "2"),
        (design.details.cluster_cost, "90"),
        (design.details.unit_cost, "10"),
    ):
        opened.type(field.editor, text)
    opened.run()
    assert any(
        "6 clusters of 2 cost about 660" in words for words in opened.report.sections[0].paragraphs
    )


def test_several_crops_go_on_to_draw(user):
    user.open(SEASON / "villages.xlsx")
    population = user.workspace.population
    user.choose(population.parts["y"].editor, "Wheat 2024-25")
    user.click(population.unfold.link)
    user.tick_in(population.further.more.editor, "Gram 2024-25")
    assert population.further.auxiliaries["Gram 2024-25"].editor.currentText() == "Gram 2023-24"
    user.click(user.run().to_draw)
    assert user.study.variables.own_x == (("Gram 2025-26", "Gram 2024-25"),)
    user.run()
    titles = [column.title for column in user.report.sections[0].tables[0].columns]
    assert titles[-4:-1] == ["Wheat 2025-26", "Gram 2025-26", "Remarks"]


def test_borrowing_from_neighbours(user, write):
    features = json.loads((REFERENCE / "map.geojson").read_text("utf-8"))["features"]
    counties = [feature["properties"] for feature in features]
    rows = [
        {
            "County": c["name"],
            "Direct": 1000 * c["sids74"] / c["births74"],
            "Variance": 2000 / c["births74"],
        }
        for c in counties
    ]
    rows[0]["County"] += "e"
    user.open(write(rows))
    neighbours = user.step("domains").neighbours
    user.will_pick(REFERENCE / "map.shp")
    user.click(neighbours.open)
    user.click(neighbours.borrow)
    assert user.problems(neighbours) == ["unplaced-domains"]
    user.choose(neighbours.key, "By id")
    assert user.problems(neighbours) == ["no-match"]
    user.choose(neighbours.key, "By name")
    user.run()
    assert "eblup-spatial" in user.report.records["estimator"]
    user.click(user.step("domains").neighbours.remove)
    assert "eblup-spatial" not in user.study.estimators


def test_the_share_below_a_line(opened):
    population = opened.workspace.population
    opened.click(population.unfold.link)
    opened.choose(population.further.kind, "The share below")
    assert opened.problems() == ["no-line"]
    opened.type(population.further.line, "500")
    opened.document.edit(replicates=10)
    opened.wait()
    opened.run()
    assert opened.study.estimators == ("auto", "ebp", "direct-mean")
    assert opened.report.title.endswith("Area now below 500")


def test_two_rampurs_can_be_told_apart_after_the_draw(user, tmp_path):
    user.open(SEASON / "two-rampurs.xlsx")
    user.choose(user.workspace.population.parts["y"].editor, "Wheat 2024-25")
    user.document.edit(replicates=20)
    user.wait()
    user.click(user.run().steps.to_draw)
    user.window.commands.exporting.export_to(tmp_path / "sheet.xlsx")
    user.wait()
    book = openpyxl.load_workbook(tmp_path / "sheet.xlsx")
    header, *lines = book.worksheets[0].iter_rows()
    for place, line in enumerate(lines):
        line[[cell.value for cell in header].index("Wheat 2025-26")].value = 100 + place % 7
    book.save(tmp_path / "filled.xlsx")
    user.open(tmp_path / "filled.xlsx")
    user.click(user.workspace.questions.action)
    user.run()
    assert sum(name.startswith("Rampur (") for name in user.document.check.domains) == 2
    assert user.document.check.units == 573


@pytest.mark.parametrize("blanks", [0, 2])
def test_a_list_that_may_be_just_the_sample_is_not_published_until_it_is_called_whole(
    user, villages, write, blanks
):
    for village in villages[:blanks]:
        village["Area now"] = ""
    user.open(write(villages))
    user.job("estimate")
    user.run()
    questions = user.workspace.questions
    assert f"{60 - blanks} of the 60 units have a value" in questions.message.text()
    assert set(by_domain(user, "flag").values()) == {"Caution"}
    assert user.report.findings[0].open_question
    user.click(questions.action)
    assert not questions.isVisible()
    assert set(by_domain(user, "flag").values()) == {"Publish"}
    assert "If 0 stands" not in questions.message.text()
    for village in villages[10:]:
        village["Area now"] = 0
    user.will_pick(write(villages[::2], "other.csv"))
    user.window.commands.opening.choose_table("table")
    user.wait()
    assert "Is this the whole list?" in questions.message.text()
    assert "If 0 stands" in questions.message.text()


def test_a_table_of_estimates_goes_by_its_smallest_areas_and_asks_about_a_code(user, write):
    rows = [
        {"Tehsil": f"T{at // 8}", "Circle": f"C{at}", "Estimate": 40 + at % 9, "Variance": 4}
        for at in range(24)
    ]
    rows[3]["Estimate"] = -9
    user.open(write(rows))
    assert user.study.columns.domain == "Circle"
    user.run()
    assert [each.setting for each in user.report.overviews[0].concerns][:1] == ["file"]


def test_hindi_headers_are_guessed_as_english_ones_are(user, villages, write):
    rows = [
        {
            "क्र.सं.": place,
            "राजस्व मंडल": village["Circle"],
            "ग्राम का नाम": f"गाँव {place}",
            "ग्राम कोड": 120_000 + 3 * place,
            "गेहूँ 2023-24 (हेक्टेयर में)": village["Area last"],
            "गेहूँ 2024-25 (हेक्टेयर में)": village["Area now"],
        }
        for place, village in enumerate(villages, 1)
    ]
    user.open(write(rows))
    assert user.study.heading.unit == "हेक्टेयर"
    user.job("draw")
    user.run()
    columns = user.study.columns
    assert (columns.id, columns.domain, columns.x) == ("ग्राम कोड", "राजस्व मंडल", ([*rows[0]][-1],))
    assert user.report.nouns.unit.one == "ग्राम"


def test_an_unrelated_list_takes_a_recommendation_only_when_it_is_asked_to(opened, write):
    other = write([{"Ward": at % 3, "Land": at, "Cows": at % 7} for at in range(40)], "other.csv")
    for job, choose in (("draw", "choose_list"), ("compare", "choose")):
        opened.open(other.with_name("villages.csv"))
        opened.job("compare")
        opened.document.edit(replicates=20)
        opened.wait()
        opened.click(opened.run().steps.to_draw)
        opened.will_pick(other)
        getattr(opened.window.commands.opening, choose)()
        opened.wait()
        assert (opened.document.inputs.table.name, opened.study.job) == ("other.csv", job)
