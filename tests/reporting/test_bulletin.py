"""The bulletin's words and figures, against the CSV and the lists that they came from."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sae_engine.core import Masthead, Office
from sae_engine.export import export_report
from sae_engine.guessing.headers import noun_in
from sae_engine.reporting import bulletin_of
from sae_engine.storage import load_project
from sae_engine.support import InputError, Locale, in_locale
from tests.helpers import NIL, PROPERTY, prose, table

SEASON = Path(__file__).parents[1] / "season"
SHEET = ("estimate", SEASON / "returned.xlsx", *NIL)
RETURNED = (*SHEET, "--estimator", "auto")
WHEAT = ("--y", "Wheat 2024-25", "--x", "Wheat 2023-24", "--domain", "Circle")
COMPARED = ("compare", SEASON / "villages.xlsx", *NIL, *WHEAT, "--estimator", "auto")


@pytest.fixture
def saved(sae, tmp_path):
    def run(*arguments):
        sae(*arguments, "--save", tmp_path / "kept.sae")
        return load_project(tmp_path / "kept.sae")

    return run


def pages(project, **typed):
    study = replace(project.study, masthead=Masthead(**typed))
    return bulletin_of(project.outcome.report, study)


def rows(bulletin):
    return {line.entries[0].text: line.entries for line in table(bulletin).lines}


def test_circles_stand_under_their_own_tehsils_above_a_grand_total(saved):
    listed = saved(*COMPARED, "--replicates", 20).inputs.table
    tehsil_of = dict(zip(listed.text("Circle"), listed.text("Tehsil"), strict=True))
    *lines, total = table(pages(saved(*RETURNED))).lines
    found = {}
    for line in lines:
        if line.role == "group":
            tehsil = line.entries[0].text
        else:
            found[line.entries[0].text] = tehsil
    assert found == tehsil_of
    assert [entry.text for entry in total.entries[:2]] == ["Overall", "72 / 573"]


def test_totals_and_their_intervals_are_those_of_the_csv_rounded_to_their_error(sae, saved):
    found = rows(pages(saved(*RETURNED)))
    records = sae.csv(*RETURNED, "--level", "Tehsil", "--level", "all")
    records.loc[records.level == "all", "domain"] = "Overall"
    shown = records[(records.flag != "withhold") & ~records.domain.duplicated(keep=False)]
    assert len(shown) > 20
    for row in shown.itertuples():
        half = row.N * (row.upper - row.lower) / 2
        printed = [entry.value for entry in found[row.domain][2:5]]
        exact = [row.total, row.N * row.lower, row.N * row.upper]
        assert printed == pytest.approx(exact, abs=half / 8)
        assert all(value % 10 ** np.floor(np.log10(half / 4)) == 0 for value in printed)


def test_it_uses_the_tables_own_words_or_those_that_were_typed(saved):
    project = saved(*RETURNED)
    bulletin = pages(project)
    said = " ".join([prose(bulletin), *(head.title for head in table(bulletin).heads)])
    assert "25 circles" in said
    assert "72 villages" in said
    assert not re.search(r"domain|\bunits?\b", said, re.I)
    assert (bulletin.title, dict(bulletin.facts)["Season"]) == ("Wheat", "2025-26")
    typed = pages(project, area_word="halka", units=(("Wheat 2025-26", "bighas"),), whole="Rudra")
    assert "25 halkas" in prose(typed)
    assert {"bighas", "Rudra"} < set(dict(typed.facts).values())


def test_an_open_query_makes_it_provisional_and_keeps_the_circle_from_publish(saved):
    clean = pages(saved(*RETURNED))
    slipped = pages(saved("estimate", SEASON / "returned-with-slip.xlsx", *NIL))
    assert "Provisional" not in prose(clean)
    assert "Provisional. 1 reported value is still being checked." in prose(slipped)
    assert rows(slipped)["Gajraula"][-1].text == "Withhold †"
    assert "Gajraula" not in prose(slipped)


def test_a_withheld_figure_is_a_dash_with_a_footnote_and_is_not_kept(sae, saved):
    arguments = (*SHEET, "--estimator", "direct-mean")
    withheld = sae.csv(*arguments).query("flag == 'withhold'").domain
    project = saved(*arguments)
    bulletin, circles = pages(project), project.outcome.report.findings[0].levels[0]
    assert len(withheld) > 3
    for name in withheld:
        assert [entry[:2] for entry in rows(bulletin)[name][2:5]] == [("–", None)] * 3
        assert rows(bulletin)[name][-1].text == "Withhold †"
        assert np.isnan(circles.estimate[circles.names.index(name)])
    assert any(note.startswith("† A dash") for note in table(bulletin).footnotes)


def test_a_share_is_a_percentage_and_a_yield_has_no_total(sae, saved):
    survey = ("estimate", SEASON / "households.xlsx", "--weight", "Weight", "--domain", "Circle")
    survey += ("--cluster", "Village Code", "--y", "Has KCC", "--y", "Yield (qtl/ha)")
    share, rate = (
        sae.csv(*survey, "--estimator", "auto", "--level", "all").query("level == 'all'").estimate
    )
    said = prose(pages(saved(*survey)))
    printed = re.search(r"Has KCC: an estimated ([\d.]+)% of households", said)[1]
    assert float(printed) == pytest.approx(100 * share, abs=0.5)
    printed = re.search(r"Yield: an estimated ([\d.]+) qtl/ha overall", said)[1]
    assert float(printed) == pytest.approx(rate, abs=0.5)
    assert "in all" not in said
    assert "First villages are selected, and then households within them." in said


def test_one_bulletin_can_be_in_hindi_with_lakhs_and_keep_its_figures(saved):
    survey = ("estimate", SEASON / "households.xlsx", "--weight", "Weight", "--domain", "Circle")
    project = saved(*survey, "--cluster", "Village Code", "--y", "Production (qtl)")
    with in_locale(Locale("hi", lakh=True)):
        hindi = pages(project, subject="उपज")
    english = pages(project)
    values = (
        [[e.value for e in line.entries] for line in table(b).lines] for b in (hindi, english)
    )
    assert next(values) == next(values)
    assert re.search(r"\d,\d\d,\d{3} क्विंटल", prose(hindi))
    names = {*rows(english), "SAE", "Workbench"}
    assert set(re.findall(r"[A-Za-z]+", prose(hindi))) <= {w for n in names for w in n.split()}


def test_the_plan_gives_the_errors_of_the_csv(sae, saved):
    arguments = (*COMPARED, "--n", 100, "--design", "pps", "--replicates", 100)
    errors = sae.csv(*arguments).query("estimator == 'auto'").set_index("domain").srse
    plan = pages(saved(*arguments))
    assert "Visit 100 villages, out of 573." in prose(plan)
    assert f"typically be off by {errors.mean():.1f}%" in prose(plan)
    cells = [line.entries[at : at + 4] for line in table(plan).lines for at in (0, 4)]
    printed = pd.Series({each[0].text: each[3].value for each in cells if each[0].text})
    assert printed[errors.index].to_numpy() == pytest.approx(errors.to_numpy(), abs=0.5)
    assert sum(each[2].value or 0 for each in cells) == 100


@pytest.mark.parametrize("size", [60, 100])
def test_after_a_search_the_plan_gives_the_error_at_the_size_that_it_advises(sae, saved, size):
    common = (*COMPARED, "--design", "pps", "--replicates", 60)
    plan = saved(*common, "--n", size, "--find-size").outcome.report.plan
    assert plan.searched
    errors = sae.csv(*common, "--n", plan.size).query("estimator == 'auto'").srse
    assert plan.forecasts[0].errors == pytest.approx(errors.to_numpy())


def test_a_draw_has_no_bulletin(saved):
    with pytest.raises(InputError, match="nothing to put in a bulletin"):
        pages(saved("draw", *PROPERTY, "--n", 40))


def test_the_workbook_for_publication_opens_on_the_bulletin_and_prints_only_that(saved, tmp_path):
    project = saved(*RETURNED)
    report, office = project.outcome.report, Office("=1+1", "<b>Collectorate</b>")
    bulletin = bulletin_of(report, project.study, office)
    export_report(report, tmp_path / "out.xlsx", "publication", bulletin=bulletin)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    first, *others = book.worksheets
    assert book.active is first
    assert (first.title, first["A1"].value, first["A1"].data_type) == ("Bulletin", "=1+1", "s")
    total = next(row for row in first.values if row[0] == "Overall")
    assert list(total[2:5]) == [entry.value for entry in rows(bulletin)["Overall"][2:5]]
    assert first.print_area.startswith("'Bulletin'!$A$1:$H$")
    assert others
    assert all(sheet.print_area.endswith("!$A$1048576") for sheet in others)


@pytest.mark.parametrize(
    ("flags", "first"), [((), "Summary"), (("--for-publication",), "Sampling plan")]
)
def test_a_comparisons_workbook_prints_only_its_first_sheet(sae, tmp_path, flags, first):
    sae("compare", *PROPERTY, "--replicates", 20, "--out", tmp_path / "out.xlsx", *flags)
    sheets = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets
    assert [sheet.title for sheet in sheets if "$A$1:" in sheet.print_area] == [first]


@pytest.mark.parametrize(
    ("header", "many"),
    [
        ("Village Code", "villages"),
        ("Name of the Tehsil", "tehsils"),
        ("county_name", "counties"),
        ("Gram Panchayat", "gram panchayats"),
        ("हल्का", "हल्का"),
        ("REG", None),
        ("S.No.", None),
    ],
)
def test_a_header_gives_a_noun_only_if_it_holds_a_word(header, many):
    noun = noun_in(header)
    assert (noun and noun.many) == many
