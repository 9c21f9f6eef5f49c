"""An office with no two years' census plans its survey, by pressing the blue buttons."""

import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from PySide6.QtWidgets import QPushButton

from sae_engine.core import Paragraph, PrintedTable

OFFICE_JOBS = Path(__file__).parents[1] / "office-jobs"
CENSUS, SEASON = "Wheat area 2023-24 (ha)", "Wheat area 2024-25 (ha)"


def press_blue(user, words):
    buttons = user.window.findChildren(QPushButton)
    [blue] = (b for b in buttons if b.isVisible() and b.property("role") == "primary")
    assert blue.text().startswith(words)
    user.click(blue)


def plan_in_preview(user):
    """Its paragraphs as one text, and the heads of its table."""
    preview = user.window.commands.bulletins.preview
    parts = preview.refresh().bulletin.parts
    preview.reject()
    [table] = (part for part in parts if isinstance(part, PrintedTable))
    said = " ".join(part.text for part in parts if isinstance(part, Paragraph))
    return said, {head.title for head in table.heads}


def range_in(text):
    return [*map(float, re.search(r"off by ([\d.]+)% to ([\d.]+)%", text).groups())]


def fill_in(path):
    """Each village's area, within about a tenth of the year before."""
    listed = pd.read_excel(OFFICE_JOBS / "list-2023-24.xlsx", header=2, engine="calamine")
    last, rng = dict(zip(listed["LGD Code"], listed[CENSUS], strict=True)), np.random.default_rng(1)
    book = openpyxl.load_workbook(path)
    heads, *rows = book.worksheets[0].iter_rows()
    code, y = ([cell.value for cell in heads].index(name) for name in ("LGD Code", SEASON))
    for row in rows:
        row[y].value = round(last[int(row[code].value)] * rng.uniform(0.9, 1.1), 1)
    book.save(path)


def test_a_list_with_one_year_leads_to_figures_for_every_block(user, tmp_path):
    user.open_in_words(OFFICE_JOBS / "list-2023-24.xlsx")
    press_blue(user, "Run")
    [overview] = user.report.overviews
    assert overview.headline == "Visit 164 villages; one season's figures cannot tell the error"
    assert "Design: By size (PPS). Estimator: Automatic." in overview.support
    assert any("One season cannot show" in each.text for each in overview.concerns)
    user.click(user.workspace.results.steps.bulletin)
    said, heads = plan_in_preview(user)
    assert "By size (PPS)" in said
    assert "One season cannot show" in said
    assert "Typical error" not in heads

    press_blue(user, "Draw the sample")
    assert (user.study.columns.x, user.study.designs[0].name) == ((CENSUS,), "pps")
    user.will_pick(sheet := tmp_path / "sheet.xlsx")
    press_blue(user, "Save field sheet")
    fill_in(sheet)
    user.open_in_words(sheet)
    [findings] = user.report.findings
    blocks = findings.levels[0]
    assert (findings.estimator, findings.auxiliaries) == ("auto", (CENSUS,))
    assert (blocks.upper / blocks.estimate < 1.1).tolist() == [True] * 16

    user.job("compare")
    press_blue(user, "Run")
    assert user.study.drawn_by.name == "pps"
    assert range_in(user.report.overviews[0].headline)[1] < 5
    user.job("estimate")
    assert (user.study.designs[0].name, user.document.stale) == ("pps", False)


def test_the_returns_give_a_plan_for_the_whole_list(user):
    user.open_in_words(OFFICE_JOBS / "returned-2024-25.xlsx")
    estimated = user.study
    user.job("compare")
    assert user.document.problems == ()
    press_blue(user, "Run")
    headline, advised = user.report.overviews[0].headline, user.report.handover
    assert (advised.design.name, advised.size, advised.estimator) == ("pps", 164, "auto")
    assert range_in(headline) == pytest.approx([1.1, 2.9], abs=0.5)
    user.click(user.workspace.results.steps.bulletin)
    said, heads = plan_in_preview(user)
    assert "Visit 164 villages, out of 818." in said
    assert range_in(said) == range_in(headline)
    assert "Typical error" not in heads
    user.job("estimate")
    assert user.study == estimated


def test_a_sample_planned_from_the_returns_is_the_next_seasons(user):
    user.open_in_words(OFFICE_JOBS / "returned-2024-25.xlsx")
    published = user.report.findings[0].levels[0].estimate
    user.job("compare")
    press_blue(user, "Run")
    user.will_pick(OFFICE_JOBS / "list-2023-24.xlsx")
    press_blue(user, "Draw the sample")
    study, [past] = user.study, user.document.inputs.past
    assert (study.job, study.designs[0].name, len(user.report.records)) == ("draw", "pps", 164)
    assert study.variables.earlier == (("Wheat area 2025-26 (ha)", SEASON),)
    assert past.published[0].levels[0].estimate == pytest.approx(published, nan_ok=True)


def test_a_weighted_survey_alone_gives_a_plan_for_the_district(user):
    user.open_in_words(OFFICE_JOBS / "last-years-sample.xlsx")
    user.job("compare")
    assert (user.study.columns.weight, user.study.columns.x) == ("Weight", ())
    assert "add up to 818 villages" in user.sentences
    press_blue(user, "Run")
    low, high = range_in(user.report.overviews[0].headline)
    assert 10 < low < 21 < high  # The district's true error is 21%.
    assert user.report.handover.design.name == "stratified"
    assert not user.workspace.results.to_draw.isVisible()
    press_blue(user, "Sampling plan")
    said, _ = plan_in_preview(user)
    assert "Visit 164 villages, out of 818." in said
    assert range_in(said) == [low, high]
