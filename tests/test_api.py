from dataclasses import fields, replace

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sae_engine
from tests.helpers import MU284, OFFICE, PROPERTY, estimators


def test_the_python_api(sae, tmp_path):
    assert set(sae_engine.__all__) >= {
        "Columns",
        "DesignChoice",
        "Domains",
        "Release",
        "Variables",
        "InputError",
        "Results",
        "Study",
        "run",
    }
    study = sae_engine.Study(
        columns=sae_engine.Columns(y="REV84", x=("P75",), domain="REG"),
        designs=(sae_engine.DesignChoice("stratified"),),
        estimators=("composite",),
    )
    results = sae_engine.run(MU284, study)
    expected = sae.csv("compare", *PROPERTY, "--design", "stratified", *estimators("composite"))
    assert_allclose(results.to_frame().mse, expected.mse)
    results.save(tmp_path / "study.sae")
    results.to_excel(tmp_path / "report.xlsx")
    assert sae_engine.run(tmp_path / "study.sae").summary == results.summary
    assert openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames[0] == "Summary"
    with pytest.raises(sae_engine.InputError):
        sae_engine.run(MU284, replace(study, sizes=("285",)))


def test_a_row_that_may_be_a_total_is_named_on_the_first_page(write):
    data = pd.read_csv(OFFICE / "clean.csv", dtype={"Code": str})
    data.loc[5, "Village"] = "Total"
    assert "Row 7 of data.csv may not belong" in sae_engine.run(write(data)).summary


@pytest.mark.parametrize(
    ("name", "released"),
    [
        (
            "Columns",
            "y x domain region id labels row column weight selected size variance "
            "x_variance correlation",
        ),
        ("DesignChoice", "name stratum allocation typed sort_by condition inclusive neighbours"),
        (
            "Study",
            "job shape columns domains leave_out_incomplete designs sizes estimators "
            "replicates seed coverage artificial reading release",
        ),
    ],
)
def test_released_fields_keep_their_places(name, released):
    names = [each.name for each in fields(getattr(sae_engine, name))]
    assert names[: len(released.split())] == released.split()
