"""The first screen of a file: its meaning in sentences, changed where they stand."""

import random
import re
from pathlib import Path

import pytest
from PySide6.QtWidgets import QInputDialog, QPlainTextEdit

from sae_gui.widgets.form import ProblemLabel

FILES = Path(__file__).parents[1] / "survey-files"


def figures(user):
    user.run()
    records = user.report.records
    first = records["estimator"] == user.study.estimators[-1]
    rows = zip(records["estimate"][first], records["flag"][first], strict=True)
    return dict(zip(records["domain"][first], rows, strict=True))


def reply(user, words):
    questions = user.workspace.questions
    user.click(next(each for each in questions.buttons if each.text().startswith(words)))


def as_survey(user, file, y, domain="area", weight="w", cluster="psu"):
    user.open_in_words(FILES / file)
    user.reword("shape", "One sampled unit")
    for setting, column in (("domain", domain), ("weight", weight), ("y", y)):
        user.reword(setting, column)
    if cluster:
        user.reword("cluster", cluster)


def test_a_household_survey_is_called_one_and_runs_from_the_first_screen(user):
    user.open_in_words(FILES / "district-households.xlsx")
    assert user.workspace.rail.run.property("role") == "primary"
    user.reword("y", "Poor")
    reply(user, "Yes, by Village")
    for words in (
        "708 households",
        "13 blocks",
        "4 by Stratum (Tehsil)",
        "59 by Village",
        "211 Yes",
    ):
        assert words in user.sentences
    user.reword("report", "Its total")
    user.run()
    assert user.report.findings[0].scale == "total"
    assert "We report its total." in " ".join(user.report.read_back)


def test_the_unit_can_be_given_any_name(user, monkeypatch):
    user.open_in_words(FILES / "district-households.xlsx")
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("<b>family", True))
    user.reword("unit_name", "Other")
    assert "708 <b>families" in user.sentences
    assert "&lt;b&gt;families" in user.workspace.population.words.view.links[0][1].text()
    user.press("Ctrl+Z")
    assert "708 households" in user.sentences


def test_codes_are_seen_asked_about_and_can_be_ticked(user):
    as_survey(user, "missing-codes.csv", "head_age")
    assert "98 (5 times) and 99 (5 times)" in user.sentences
    reply(user, "Yes")
    assert "from 25 to 60" in user.sentences
    assert figures(user)["Hills"][0] == pytest.approx(46.936, abs=1e-3)
    user.click(user.workspace.rail.steps[user.workspace.population])
    user.reword("no_answer", "98")
    assert "from 25 to 98" in user.sentences
    assert user.workspace.questions.isHidden()


def test_scaled_weights_can_be_divided_from_the_question(user):
    as_survey(user, "scaled-weights.dta", "v201", "v024", "v005", "v021")
    assert figures(user)["Coast"] == (pytest.approx(2.8299, abs=1e-4), "caution")
    reply(user, "Divide them")
    assert user.document.inputs.table.description("v005") in user.sentences
    user.pick("Divide them by 1,000,000")
    assert "add up to 54 units, and are taken as relative" in user.sentences
    assert figures(user)["Coast"] == (pytest.approx(2.8299, abs=1e-4), "publish")


def test_districts_that_share_their_codes_are_told_apart(user):
    as_survey(user, "namesake-districts.csv", "Spend", "District", "Weight", "FSU")
    assert "5 districts" in user.sentences
    reply(user, "They are different")
    assert "10 districts" in user.sentences
    assert figures(user)["01 (08)"][0] == pytest.approx(9133.07, abs=0.01)


@pytest.mark.parametrize(
    ("file", "y", "counted", "asked", "right"),
    [
        ("no-answer-as-no.sav", "vacc", (), "Yes: leave", 0.909906),
        ("select-multiple.csv", "farm/crops", ("maize",), "Yes: several", 0.865561),
        ("flag-twice.csv", "certificate", ("Seen", "Not seen"), "", 0.757372),
    ],
)
def test_what_counts_as_yes(user, file, y, counted, asked, right):
    as_survey(user, file, y, cluster="")
    for value in counted:
        user.reword("counted", value)
    reply(user, "Yes, by psu")
    if asked:
        reply(user, asked)
    assert user.workspace.questions.isHidden()
    assert figures(user)["North"][0] == pytest.approx(right, abs=1e-6)


def test_standard_errors_are_found_and_asked_about(user):
    user.open_in_words(FILES / "se-as-variance.csv")
    reply(user, "Standard errors")
    assert "se holds its standard errors" in user.sentences
    user.run()
    records = user.report.records
    assert records["estimate"][records["estimator"] == "eblup-area"][0] == pytest.approx(653.767)


def test_the_share_below_a_negative_line(user):
    as_survey(user, "negative-line.csv", "haz")
    user.reword("report", "The share below")
    further = user.workspace.population.further
    user.choose(further.kind, "The share below")
    user.type(further.line, "-2")
    assert figures(user)["North"][0] == pytest.approx(0.24895, abs=1e-5)


def test_a_problem_takes_three_lines_with_its_cure_and_its_list_behind(user, villages, write):
    rows = [row | {"Code": k} for k, row in enumerate(villages * 30)]
    for row in rows[:500]:
        row["Area last"] = ""
    user.open_in_words(write(rows))
    panel = user.workspace.population
    for strip in (panel.words.problems, panel.unplaced):
        shown = [each for each in panel.findChildren(ProblemLabel) if each.isVisible()]
        assert strip.label in shown
        assert all(each.height() < 4 * each.fontMetrics().lineSpacing() for each in shown)
        assert strip.leave_out.isVisible()
        user.click(strip.details)
        whole = strip.findChild(QPlainTextEdit)
        assert "499, 500 and 501 of" in whole.toPlainText()
        whole.window().accept()
        panel.show_columns(True)
        user.wait()


def test_a_flooded_circle_is_asked_about_and_then_stands_alone(user, write, tmp_path):
    rng, rows = random.Random(2), []
    for place in range(1200):
        circle, last = place // 30, rng.randint(60, 240)
        now = last * rng.uniform(0.74, 1.3) * (0.52 if circle == 3 else 1)
        rows.append({"Village": f"V{place}", "Circle": f"C{circle}", "Wheat 2024": last})
        rows[-1]["Wheat 2025"] = round(now, 1) if place % 30 < 6 else ""
    user.open_in_words(write(rows))
    user.run()
    assert re.fullmatch(
        r"C3: Its own villages show a fall of [45]\d%, where the other circles show a rise "
        r"of \d%\. Did something happen there\?",
        user.workspace.questions.message.text(),
    )
    assert user.report.records["flag"][3] != "publish"
    reply(user, "Yes")
    truth = 0.53 * sum(row["Wheat 2024"] for row in rows[90:120])
    assert user.report.records["total"][3] == pytest.approx(truth, rel=0.12)
    assert user.report.findings[0].events == ("C3",)
    user.click(user.workspace.rail.steps[user.workspace.population])
    assert "since something happened there: C3." in user.sentences
    user.reword("events", "C3")
    assert user.study.domains.events == (("C3", False),)


def test_a_survey_can_be_called_a_list_and_back(user):
    user.open_in_words(FILES / "district-households.xlsx")
    user.reword("shape", "One unit")
    assert user.study.shape == "units"
    user.reword("shape", "One sampled unit")
    assert "4 by Stratum (Tehsil)" in user.sentences
    user.run()


def test_a_row_that_may_be_a_total_holds_the_figures_until_it_is_settled(user, villages, write):
    rows = [
        row | {"Code": f"V{k}", "Area now": row["Area now"] if k % 2 else ""}
        for k, row in enumerate(villages)
    ]
    rows[20]["Code"] = "Total pura"
    user.open_in_words(write(rows))
    assert "Row 22 of villages.csv may not belong" in user.workspace.questions.message.text()
    assert "publish" not in {flag for _, flag in figures(user).values()}
    reply(user, "Keep")
    assert user.document.inputs.table.options.keep == (22,)
    assert "publish" in {flag for _, flag in figures(user).values()}
