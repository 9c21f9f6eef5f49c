"""Neighbours from boundary files, and their matching to the domains."""

import json
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

from sae_engine.importing.boundaries import read_boundaries
from sae_engine.support.problems import InputError
from tests.helpers import REFERENCE, estimators, report_of


def pairs_of(neighbours):
    ids = [area[neighbours.fields.index("id")] for area in neighbours.areas]
    return {(ids[a], ids[b]) for a, own in enumerate(neighbours.links) for b in own}


def in_metres(coordinates):
    if isinstance(coordinates[0], list):
        return [*map(in_metres, coordinates)]
    return [111_000 * value for value in coordinates]


@pytest.mark.parametrize("form", ["shp", "geojson", "zip", "metres"])
@pytest.mark.parametrize("name", ["map", "india"])
def test_neighbours_match_r(tmp_path, name, form):
    file = REFERENCE / f"{name}.{form}"
    if form == "zip":
        with zipfile.ZipFile(file := tmp_path / "areas.zip", "w") as archive:
            for part in ("shp", "shx", "dbf", "cpg"):
                archive.write(REFERENCE / f"{name}.{part}", f"folder/{name}.{part.upper()}")
    elif form == "metres":
        areas = json.loads((REFERENCE / f"{name}.geojson").read_text("utf-8"))
        for feature in areas["features"]:
            feature["geometry"]["coordinates"] = in_metres(feature["geometry"]["coordinates"])
        (file := tmp_path / "areas.json").write_text(json.dumps(areas))
    expected = pd.read_csv(REFERENCE / f"{name}_neighbours.csv", dtype=str)
    assert pairs_of(read_boundaries(file)) == set(zip(expected["from"], expected.to, strict=True))


def test_bad_files_are_named(tmp_path):
    shutil.copy(REFERENCE / "map.shp", tmp_path)
    (tmp_path / "cut.geojson").write_bytes((REFERENCE / "map.geojson").read_bytes()[:999])
    (tmp_path / "none.geojson").write_text('{"features": []}')
    for name, words in {
        "map.shp": "lacks its .dbf",
        "cut.geojson": "cannot be read",
        "none.geojson": "no polygons",
    }.items():
        with pytest.raises(InputError, match=words):
            read_boundaries(tmp_path / name)


@pytest.fixture
def counties():
    features = json.loads((REFERENCE / "map.geojson").read_text("utf-8"))["features"]
    data = pd.DataFrame([feature["properties"] for feature in features])
    return data.assign(y=1000 * data.sids74 / data.births74, v=2000 / data.births74)


def test_codes_names_and_pairs_give_one_answer(sae, write, counties):
    flags = (
        "estimate",
        write(counties),
        "--y",
        "y",
        "--variance",
        "v",
        *estimators("eblup-spatial"),
        "--domain",
    )
    by_pairs = sae.csv(*flags, "id", "--adjacency", REFERENCE / "map_neighbours.csv")
    by_name = sae.csv(*flags, "name", "--boundaries", REFERENCE / "map.shp")
    assert np.allclose(sorted(by_name.estimate), sorted(by_pairs.estimate))
    assert not by_name.note.fillna("").str.contains("plain").any()
    wrong = ("name", "--boundaries", REFERENCE / "map.shp", "--boundary-key")
    assert "Choose the field" in sae.fails(*flags, *wrong, "id")
    assert "has no field “nmae”" in sae.fails(*flags, *wrong, "nmae")


def test_a_near_name_is_suggested_and_not_applied(sae, write, tmp_path, counties):
    file = write(counties.replace({"name": {"Alleghany": "Allegany"}}))
    flags = (
        "--y",
        "y",
        "--variance",
        "v",
        "--domain",
        "name",
        "--boundaries",
        REFERENCE / "map.geojson",
    )
    report = report_of(sae, tmp_path, "estimate", file, *flags)
    assert "has no “Allegany” (perhaps Alleghany)" in report.sections[0].warnings[0]
    assert "eblup-spatial" in report.records["estimator"]
    assert sae("run", tmp_path / "kept.sae", "--csv") == sae("estimate", file, *flags, "--csv")
    assert (
        not report_of(sae, tmp_path, "estimate", file, *flags, "--rename", "Allegany=Alleghany")
        .sections[0]
        .warnings
    )
