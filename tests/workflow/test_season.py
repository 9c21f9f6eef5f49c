"""The examples of an office's work, in the invented district."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sae_engine.core import DesignChoice
from sae_engine.frames import Inputs
from sae_engine.importing import read_table
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage import Project, project_from_bytes, project_to_bytes
from sae_engine.support import InputError
from sae_engine.workflow import (
    field_reply,
    run_study,
    with_example_returns,
)
from sae_engine.workflow.district import VILLAGES, data_file, households
from tests.helpers import season_drawn, season_estimated
from tools.make import circles as make_circles
from tools.make import district as make_district

DESIGNS = [
    *map(DesignChoice, ("srswor", "stratified", "systematic", "lahiri-midzuno", "pps", "take-all")),
    DesignChoice("two-stage", cluster="Circle", per_cluster=15),
]


@pytest.fixture(scope="module")
def drawn():
    return season_drawn()


def test_the_data_are_what_the_script_writes(tmp_path, monkeypatch):
    for script in (make_district, make_circles):
        monkeypatch.setattr(script, "DATA", tmp_path)
        script.main()
    assert len([*tmp_path.iterdir()]) == 10
    for file in tmp_path.iterdir():
        assert file.read_text("utf-8") == data_file(file.name).read_text("utf-8")


def test_each_tehsil_is_one_piece_of_land():
    tehsils = {}
    for each in json.loads(data_file("invented-circles.geojson").read_bytes())["features"]:
        shape = shapely.geometry.shape(each["geometry"])
        tehsils.setdefault(each["properties"]["Tehsil"], []).append(shape)
    assert [len(circles) for circles in tehsils.values()] == [5] * 5
    assert {shapely.union_all(own).geom_type for own in tehsils.values()} == {"Polygon"}


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.name)
@pytest.mark.parametrize(("seed", "size"), [(1, "114"), (2, "60"), (3, "300")])
def test_any_sample_comes_back_with_blanks_and_one_slip(drawn, design, seed, size):
    study = replace(drawn.study, designs=(design,), seed=seed, sizes=(size,))
    filled = with_example_returns(Project(study, drawn.inputs))
    [query] = Preparation(filled.study, filled.inputs).queries()
    assert query.reported[0] == pytest.approx(10 * field_reply(filled, query.unit, query.variable))
    assert 1 <= np.isnan(filled.inputs.sample.numbers("Wheat 2025-26")).sum() <= 3


def test_the_slip_keeps_its_circle_from_publication_until_it_is_corrected():
    slipped, mended = season_estimated(corrected=False), season_estimated()
    [query] = Preparation(slipped.study, slipped.inputs).queries()
    flags = [each.outcome.report.records["flag"][query.domain] for each in (slipped, mended)]
    assert flags[0] != flags[1] == "publish"
    records = mended.outcome.report.records
    total = records["total"][records["estimator"] == mended.study.estimators[0]].sum()
    truth = read_table(data_file("invented-field.csv")).numbers("Wheat 2025-26").sum()
    assert total == pytest.approx(truth, rel=0.03)


def test_a_saved_season_is_still_labelled_as_invented_and_keeps_its_map():
    study = project_from_bytes(project_to_bytes(season_estimated())).study
    assert "invented" in study.masthead.whole
    assert dict(study.masthead.units)[study.columns.y] == "hectares"
    assert len(study.mapped.areas) == 25


def test_a_list_that_only_has_the_examples_name_gets_no_invented_returns(drawn, tmp_path):
    lines = data_file(VILLAGES).read_text("utf-8").splitlines()
    (tmp_path / VILLAGES).write_text("\n".join([*lines[:-1], lines[-1] + "1"]), "utf-8")
    with pytest.raises(InputError, match="only with a sample drawn from the invented"):
        with_example_returns(Project(drawn.study, Inputs(read_table(tmp_path / VILLAGES))))


def test_most_of_the_households_figures_can_be_published_and_a_few_cannot():
    project = households()
    prepared = Preparation(project.study, project.inputs)
    assert not prepared.all_queries()
    records = run_study(project.study, project.inputs).report.records
    circles = (records["level"] == "") & (records["group"] == "")
    flags = records["flag"][(records["estimator"] == "auto") & circles]
    assert len(flags) == 100
    assert 0.6 < np.mean(flags == "publish") < 0.95
