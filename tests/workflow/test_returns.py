"""Several teams' sheets, queries and answers, on one district's season."""

import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sae_engine
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.workflow.opening import open_file
from sae_engine.workflow.sheets import changed_files, reloaded
from tests.helpers import (
    NIL,
    POPULATIONS,
    REFERENCE,
    SEASON,
    SEATS,
    estimators,
    published,
    read_excel,
    report_of,
    section,
)

SLIP, RETURNED = SEASON / "returned-with-slip.xlsx", SEASON / "returned.xlsx"
TEAMS = SEASON / "team-a.xlsx", SEASON / "team-b.xlsx"
WHEAT = "Wheat 2025-26"


def same(first, second):
    pd.testing.assert_frame_equal(first, second)


@pytest.fixture
def whole(sae):
    return sae.csv("estimate", RETURNED, *NIL)


def test_the_report_gives_one_verdict(sae, tmp_path):
    report = report_of(sae, tmp_path, "estimate", RETURNED, *NIL)
    assert "Publish" in report.sections[0].tables[0]["flag"]
    assert set(section(report, "Checks").tables[0]["verdict"]) == {"No sign of disagreement"}
    assert "Open queries" not in [table.title for table in section(report, "Returns").tables]


def test_a_slip_is_queried_and_its_circle_waits_for_the_answer(sae, whole, tmp_path):
    found = sae.csv("estimate", SLIP, *NIL, "--queries", tmp_path / "queries.xlsx")
    assert re.search(
        r"Nurkhera: 590, against 54.5 for Wheat 2024-25. It moves Gajraula by \d+%", sae.err
    )
    assert "publish" not in found.flag[found.domain == "Gajraula"].tolist()
    assert read_excel(tmp_path / "queries.xlsx").Id.tolist() == [156]
    confirmed = sae.csv("estimate", SLIP, *NIL, "--confirm", 156)
    assert_allclose(confirmed.estimate, found.estimate)
    assert not confirmed.note.str.contains("query").any()
    same(sae.csv("estimate", SLIP, *NIL, "--confirm", "nurkhera"), confirmed)
    same(sae.csv("estimate", SLIP, *NIL, "--correct", "156=59"), whole)
    assert published(sae.csv("estimate", SLIP, *NIL, "--missing", 156)).nonresponse["Gajraula"] == 1
    assert "No value was reported for “157”" in sae.fails("estimate", SLIP, *NIL, "--confirm", 157)


def test_answers_are_saved_and_listed_and_lapse_when_the_value_changes(sae, whole, tmp_path):
    before = SLIP.read_bytes()
    report = report_of(sae, tmp_path, "estimate", SLIP, *NIL, "--correct", "156=60")
    answers = section(report, "Returns").tables[0]
    assert [answers[key][0] for key in ("name", "reported", "answer")] == [
        "Nurkhera",
        "590",
        "Corrected to 60",
    ]
    assert_allclose(sae.csv("run", tmp_path / "kept.sae").estimate, report.records["estimate"])
    mended = ("--sample", RETURNED, "--sample-marker", "Nil=zero")
    same(sae.csv("estimate", tmp_path / "kept.sae", *mended), whole)
    assert SLIP.read_bytes() == before


def test_teams_together_give_the_whole(sae, whole, tmp_path):
    same(sae.csv("estimate", *TEAMS, *NIL, "--save", tmp_path / "both.sae"), whole)
    same(sae.csv("run", tmp_path / "both.sae"), whole)
    same(sae.csv("estimate", *reversed(TEAMS), RETURNED, RETURNED, *NIL), whole)
    sae("estimate", TEAMS[0], "--save", tmp_path / "first.sae")
    same(sae.csv("estimate", tmp_path / "first.sae", TEAMS[1], *NIL), whole)


def test_one_team_alone_publishes_nothing_where_nobody_has_reported(sae, tmp_path):
    report = report_of(sae, tmp_path, "estimate", TEAMS[0])
    unvisited = report.records["n"] == 0
    assert unvisited.any()
    assert "publish" not in report.records["flag"][unvisited]
    tehsils = section(report, "Returns").tables[0]
    assert tehsils["area"][tehsils["reported"] == 0].tolist() == ["Bisauli", "Dataganj", "Sahaswan"]


def test_a_unit_reported_twice_with_different_values_is_a_question(sae, whole):
    both = ("estimate", RETURNED, SLIP, *NIL)
    found = published(sae.csv(*both))
    assert "59 in row 39 of returned.xlsx and 590 in row 39 of returned-with-slip.xlsx" in sae.err
    assert (found.flag["Gajraula"], found.n["Gajraula"]) == ("caution", 3)
    assert "--correct" in sae.fails(*both, "--confirm", 156)
    same(sae.csv(*both, "--correct", "156=59"), whole)


def test_a_line_added_again_to_one_sheet_is_a_question_too(sae, tmp_path):
    book = openpyxl.load_workbook(TEAMS[0])
    book.worksheets[0].append(["Gajraula", "156", "Hasanpur", "Nurkhera", 0.14, 95])
    book.save(tmp_path / "twice.xlsx")
    sae("estimate", tmp_path / "twice.xlsx")
    assert "Nurkhera is reported with different values" in sae.err


@pytest.mark.parametrize("hidden", [(), ("--no-hidden-part",)])
def test_a_sheet_from_another_draw_is_refused_by_name(sae, tmp_path, hidden):
    flags = ("--y", WHEAT, "--x", "Wheat 2024-25", "--domain", "Circle", "--id", "S.No.", "--n", 75)
    sae(
        "draw",
        SEASON / "villages.xlsx",
        *flags,
        "--seed",
        9,
        *hidden,
        "--out",
        tmp_path / "other.xlsx",
    )
    assert "other.xlsx comes from another draw" in sae.fails(
        "estimate", TEAMS[0], tmp_path / "other.xlsx"
    )


@pytest.mark.parametrize("name", ["sheet.csv", "pasted.xlsx"])
def test_a_sheet_without_its_hidden_part_is_recognised_and_joined(sae, whole, tmp_path, name):
    table, loose = read_excel(RETURNED, dtype=object), tmp_path / name
    (table.to_csv if name.endswith("csv") else table.to_excel)(loose, index=False)
    assert "without its hidden part" in sae.fails("estimate", loose, "--y", WHEAT, *NIL)
    with pytest.raises(sae_engine.InputError, match="without its hidden part"):
        sae_engine.run(loose)
    same(sae.csv("estimate", loose, TEAMS[0], *NIL), whole)


def test_two_samples_beside_a_table_of_domains(sae, write):
    frame = pd.read_csv(REFERENCE / "mu284_srswor_sample.csv")
    table = write(frame.groupby("REG").agg(N=("CS82", "size"), CS82=("CS82", "mean")).reset_index())
    sample = frame.dropna()
    halves = [word for k in (0, 1) for word in ("--sample", write(sample[k::2], f"{k}.csv"))]
    found = sae.csv("estimate", table, *SEATS, *halves)
    assert_allclose(
        found.mse, sae.csv("estimate", table, *SEATS, "--sample", write(sample, "all.csv")).mse
    )
    again = ("--size", "N", "--id", "LABEL", "--sample", write(sample[:2], "again.csv"))
    assert "are in 0.csv too" in sae.fails("estimate", table, *SEATS, *halves, *again)


def test_with_no_auxiliary_a_value_is_held_against_its_domain(sae, write):
    y = np.where(np.arange(200) % 4, np.nan, np.random.default_rng(1).normal(50, 8, 200).round())
    y[8] = 470
    flags = ("--y", "y", "--domain", "d", *estimators("direct-mean"))
    data = write({"d": np.arange(200) // 40, "y": y})
    sae("estimate", data, *flags)
    assert sae.err.count("Query on") == sae.err.count("Query on row 10. Row 10: 470, against") == 1
    sae("estimate", data, *flags, "--confirm", 10)
    assert "Query" not in sae.err


def test_slips_in_a_real_population_are_queried_and_clean_values_seldom(quiet):
    from tools.accuracy.populations import real_populations
    from tools.accuracy.slips import measured

    case = next(case for case in real_populations(POPULATIONS) if case.name == "us_unemployed")
    counted, caught, clean = measured(case, 60)
    assert caught >= 0.9 * counted > 9
    assert clean < 0.03


def test_reloading_follows_rows_that_were_left_out(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("name,y\na,1\nb,2\nc,5\n")
    project = open_file(path, ImportOptions(leave_out=(3,)))
    assert changed_files(project.inputs) == []
    path.write_text("name,y\nnew,9\na,1\nb,2\nc,5\n")
    assert changed_files(project.inputs) == ["list.csv"]
    assert reloaded(project).table.text("name").tolist() == ["new", "a", "c"]
