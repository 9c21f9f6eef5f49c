"""The words that are recognised, and that every language's are recognised alike."""

import tomllib

import pandas as pd
import pytest

from sae_engine import Columns, Domains, Release, Study, Variables, run
from sae_engine.support.vocabulary import FOLDER, mentions, spells
from tests.helpers import section


def test_english_describes_every_kind():
    kinds = {path.stem: tomllib.loads(path.read_text("utf-8")).keys() for path in FOLDER.iterdir()}
    assert all(own <= kinds["en"] for own in kinds.values())


def test_terms_count_only_as_whole_words():
    assert mentions("Sub_Total (all)", "total")
    assert mentions("विकास खण्ड का नाम", "area")
    assert not mentions("Totalpur", "total")
    assert not mentions("खण्डवा", "area")
    assert spells("Grid_Row", "grid_row")
    assert not spells("Row crops", "grid_row")


@pytest.fixture
def villages(tmp_path):
    def write(block, y="Wheat"):
        rows = [
            {
                block: f"B{k % 6 // 3}",
                "d": f"C{k % 6}",
                y: 10 + k % 7 if k < 30 else None,
                "z": k % 5,
            }
            for k in range(90)
        ]
        pd.DataFrame(rows).to_csv(path := tmp_path / "list.csv", index=False)
        return path

    return write


@pytest.mark.parametrize("header", ["Block", "ब्लॉक", "विकास खण्ड", "सर्कल", "मंडल"])
def test_an_area_becomes_a_level_in_any_language(villages, header):
    results = run(villages(header), Study("estimate", columns=Columns("Wheat", domain="d")))
    [table] = section(results._report, "Larger areas").tables
    assert table["level"].tolist() == ["Overall", header, header]


def test_a_setting_takes_the_place_of_what_a_header_suggests(villages):
    def scale(y, *report):
        study = Study(
            "estimate", columns=Columns(y, domain="d"), variables=Variables(report=report)
        )
        return run(villages("Block", y), study)._report.findings[0].scale

    assert (scale("Wheat"), scale("Yield")) == ("total", "rate")
    assert (scale("Wheat", ("wheat", "mean")), scale("Yield", ("Yield", "total"))) == (
        "rate",
        "total",
    )


def test_levels_several_variables_and_limits_need_only_public_names(villages):
    study = Study(
        "estimate",
        columns=Columns("Wheat", domain="d"),
        domains=Domains(levels=("Block",)),
        variables=Variables(("z",)),
        release=Release(0, 0),
        estimators=("direct-mean",),
    )
    found = run(villages("Block"), study).to_frame()
    assert found.groupby(["variable", "level"]).size().tolist() == [6, 2, 6, 2]
    assert set(found[found.variable == "Wheat"].flag) == {"withhold"}
