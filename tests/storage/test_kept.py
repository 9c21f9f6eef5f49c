"""Files that a release wrote, named by format version. Every later release must open them whole."""

from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.bulletin import PrintedTable
from sae_engine.core.maps import AreaMap
from sae_engine.export.workbook import write_workbook
from sae_engine.storage.versions import VERSION
from sae_engine.workflow.handing_over import pages_of
from sae_engine.workflow.opening import open_file
from sae_engine.workflow.running import run_study

KEPT = Path(__file__).parent / "kept"


def test_a_file_of_every_version_is_kept():
    for kind in ("*.sae", "*.xlsx"):
        versions = {int(path.name.split("-")[0]) for path in KEPT.glob(kind)}
        assert versions == set(range(1, VERSION + 1))


@pytest.mark.parametrize("path", sorted(KEPT.glob("*.sae")), ids=lambda path: path.name)
def test_a_kept_study_opens_exports_and_runs_again(path, tmp_path):
    project = open_file(path)
    assert project.stale == project.outcome.outdated == path.name.startswith("1-")
    write_workbook(project.outcome.report, tmp_path / "report.xlsx")
    saved, again = (
        project.outcome.report.records,
        run_study(project.study, project.inputs).report.records,
    )
    assert saved["domain"].tolist() == again["domain"].tolist()
    named = saved["estimator"] != "auto"  # It alone may improve from one release to the next.
    for key in ("truth", "theory_mse") if project.study.job == "compare" else ("estimate", "n"):
        same = named | (key != "estimate")
        assert_allclose(again[key][same], saved[key][same], rtol=1e-6)
        assert_allclose(again[key], saved[key], rtol=0.01)


def test_version_1_keeps_its_settings_and_import_choices():
    project = open_file(KEPT / "1-compare.sae")
    study, options = project.study, project.inputs.table.options
    assert (study.seed, study.sizes, study.designs[0].allocation) == (7, ("16",), "neyman")
    assert study.estimators == ("synthetic-log:beta=optimal", "composite")
    assert (study.domains.renamed, study.reading.totals) == ((("Keru", "Kheru"),), True)
    assert (dict(options.markers), options.leave_out) == ({"Nil": "zero", "-": "missing"}, (32,))
    assert project.inputs.table.text("Code")[0] == "000031"
    assert project.outcome.report.handover.carried[0][0] == "synthetic-log:beta=optimal"


def test_a_version_1_field_sheet_goes_straight_to_estimate():
    project = open_file(KEPT / "1-field-sheet.xlsx")
    assert (project.study.job, project.study.designs[0].name) == ("estimate", "stratified")
    found = run_study(project.study, project.inputs).report.records
    direct, sheet = (
        found["estimator"] == "direct-mean",
        pd.read_excel(KEPT / "1-field-sheet.xlsx", engine="openpyxl"),
    )
    assert_allclose(found["estimate"][direct], sheet.groupby("Circle")["Area now"].mean())
    assert found["N"][direct].tolist() == [11, 8, 9, 12]
    assert found["nonresponse"][direct].tolist() == [1, 0, 0, 0]


def test_version_2_keeps_its_map_its_answers_and_its_bulletin():
    project = open_file(KEPT / "2-season.sae")
    [answer] = project.study.answers
    assert (answer.unit, answer.verdict, answer.value) == ("990400", "corrected", 150.2)
    pages = pages_of(project)
    assert pages.title == "Area under wheat"
    assert {"Kalpana district (invented)", "Rabi 2025-26", "hectares"} < {
        *dict(pages.facts).values()
    }
    [drawn] = [part for part in pages.parts if isinstance(part, AreaMap)]
    [table] = [part for part in pages.parts if isinstance(part, PrintedTable)]
    assert (len(drawn.shapes), len(drawn.outlines), len(table.lines)) == (25, 5, 25 + 5 + 1)
    assert table.lines[-1].entries[2].value == 82_500


def test_version_3_keeps_the_season_before_as_it_was_published():
    project = open_file(KEPT / "3-seasons.sae")
    [past], rotation = project.inputs.past, project.study.rotation
    assert project.study.variables.earlier == (("Wheat 2026-27", "Wheat 2025-26"),)
    assert (past.columns, len(past.returns)) == (("Wheat 2025-26",), 1)
    assert_allclose(past.published[0].levels[-1].estimate[:2], [12450.96391, 18563.52074])
    assert rotation.share == 0.5
    assert project.inputs.table.has(rotation.column)
