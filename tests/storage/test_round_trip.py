"""What is saved comes back exactly."""

import io
import json
import zipfile
from dataclasses import is_dataclass, replace
from typing import get_args, get_origin

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import read_table
from sae_engine.storage import (
    is_study_file,
    load_project,
    project_from_bytes,
    project_to_bytes,
    save_project,
)
from sae_engine.storage.members import Members
from sae_engine.storage.project import Outcome, Project
from sae_engine.storage.sheets import read_sheet, write_sheet
from sae_engine.storage.values import decode, encode, field_hints
from sae_engine.support.progress import CancelledError, unwatched

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def settings_of(hint):
    """Values of a type, with no field left at its default."""
    if is_dataclass(hint):
        fields = {name: settings_of(kind) for name, kind in field_hints(hint).items()}
        return st.builds(hint, **fields)
    if get_origin(hint) is tuple and get_args(hint)[-1] is Ellipsis:
        return st.lists(settings_of(get_args(hint)[0]), max_size=2).map(tuple)
    return st.from_type(hint)


def again(project):
    return project_from_bytes(project_to_bytes(project))


def test_everything_comes_back(project, plain, tmp_path):
    save_project(project, tmp_path / "अध्ययन 1.sae")
    loaded = load_project(tmp_path / "अध्ययन 1.sae")
    assert plain(loaded) == plain(project)
    assert not loaded.stale
    assert project_to_bytes(again(loaded)) == project_to_bytes(loaded)


def test_no_field_of_a_project_is_overlooked():
    assert [*field_hints(Project)] == ["study", "inputs", "outcome"]
    assert [*field_hints(Outcome)] == ["study", "inputs", "report", "working", "outdated"]


def test_results_stay_stale(project):
    other_settings = again(replace(project, study=Study(seed=5)))
    assert other_settings.stale
    assert other_settings.outcome.study.seed == project.study.seed
    assert other_settings.outcome.inputs is other_settings.inputs
    other_data = again(replace(project, inputs=Inputs(project.inputs.sample)))
    assert other_data.stale
    assert other_data.outcome.inputs is None


def test_results_are_optional_and_the_simulation_is_left_out(project):
    assert again(replace(project, outcome=None)).outcome is None
    working = replace(project, outcome=replace(project.outcome, working=object()))
    assert again(working).outcome.working is None


def test_import_choices_can_be_changed_without_the_source(tmp_path):
    source = tmp_path / "villages.csv"
    source.write_text("village;y\nA;1,500\nB;2,250\n")
    table = read_table(source)
    source.unlink()
    loaded = again(Project(Study(), Inputs(table))).inputs.table
    assert loaded.numbers("y").tolist() == table.numbers("y").tolist()
    assert loaded.reread(loaded.options).text("village").tolist() == ["A", "B"]


def test_the_file_is_strict_json_and_csv(project):
    with zipfile.ZipFile(io.BytesIO(project_to_bytes(project))) as archive:
        assert {name.rpartition(".")[2] for name in archive.namelist()} == {"json", "csv"}
        text = archive.read("study.json").decode()
    assert json.loads(text, parse_constant=pytest.fail)["version"] == 3
    assert "sae_engine" not in text


def test_missing_fields_take_their_defaults(edited):
    data = edited(lambda document, files: document.update(study={"seed": 9, "reading": {}}))
    assert project_from_bytes(data).study == Study(seed=9)


def test_progress_rises_and_cancelling_keeps_the_old_file(project, tmp_path):
    path, saving, loading = tmp_path / "a.sae", [], []
    save_project(project, path, lambda share, doing: saving.append(round(share, 9)))
    load_project(path, lambda share, doing: loading.append(round(share, 9)))
    for shares in (saving, loading):
        assert shares == sorted(shares)
        assert 0 <= shares[0] < 0.8 < shares[-1] <= 1

    def cancel(share, doing):
        if share > 0.5:
            raise CancelledError

    with pytest.raises(CancelledError):
        save_project(replace(project, outcome=None), path, cancel)
    with pytest.raises(CancelledError):
        load_project(path, cancel)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [project_to_bytes(project)]


def test_a_study_is_known_by_name_or_content(project, tmp_path):
    save_project(project, tmp_path / "renamed.zip")
    (tmp_path / "data.csv").write_text("y\n1\n")
    zipfile.ZipFile(tmp_path / "book.xlsx", "w").close()
    names = ["renamed.zip", "BROKEN.SAE", "data.csv", "book.xlsx", "absent.csv", "."]
    assert [name for name in names if is_study_file(tmp_path / name)] == names[:2]


@seeded
@given(settings_of(Study))
def test_any_settings_survive(study):
    members = Members()
    text = json.dumps(encode(study, Study, members), allow_nan=False)
    assert repr(decode(json.loads(text), Study, members, "study")) == repr(study)


@seeded
@given(st.lists(st.tuples(st.floats(), st.text(st.characters()), st.booleans())), st.text())
def test_any_columns_survive(rows, heading):
    kinds = enumerate([float, object, bool])
    arrays = [np.array([row[place] for row in rows], kind) for place, kind in kinds]
    for chosen in (arrays, arrays[:1], arrays[1:2]):
        content = write_sheet([(heading, array) for array in chosen], unwatched)
        found = read_sheet("sheet", content, unwatched)
        assert [repr(array.tolist()) for array in found] == [repr(a.tolist()) for a in chosen]


def test_long_columns_and_long_cells_survive():
    numbers = np.random.default_rng(1).normal(size=25_001)
    text = np.array(["x" * 200_000] + ["y"] * 25_000, object)
    found = read_sheet("sheet", write_sheet([("a", numbers), ("b", text)], unwatched), unwatched)
    assert np.array_equal(found[0], numbers)
    assert np.array_equal(found[1], text)
