import io
import json
import zipfile

import numpy as np
import pytest

from sae_engine.core import report as model
from sae_engine.core.study import Artificial, Columns, DesignChoice, Domains, Release, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import table_from_columns
from sae_engine.storage import project_to_bytes
from sae_engine.storage.project import Outcome, Project

TEXTS = ("", " a ", 'say "hi", twice', "two\nlines\r\n\r", "=1+1", "nan", "007", "जिला\0\ud800")
NUMBERS = (0.1 + 0.2, -0.0, np.nan, np.inf, -np.inf, 5e-324, 1.7976931348623157e308, 2.0**53 + 2)


def awkward_report():
    numbers, places = np.array(NUMBERS), np.arange(8)
    listing = model.Listing(
        "Results",
        (
            model.Column("domain", "Domain", np.array(TEXTS, object), "text"),
            model.Column("mse", "MSE", numbers, tones=places % 4),
        ),
    )
    empty = model.Listing("Empty", (model.Column("n", "n", np.empty(0), "count"),))
    blank = model.Listing("Blank", (model.Column("y", "y", np.full(3, "", object), "entry"),))
    lines = (
        model.Series("a", numbers, x=numbers, labels=TEXTS),
        model.Series("b", numbers[:3], x=numbers[2:5], line=True),
    )
    whiskers = (model.Series("c", numbers, lower=numbers, upper=numbers),)
    charts = (
        model.XYChart("XY", "x", "y", lines, (model.Guide("none", np.nan),)),
        model.CategoryChart("Bars", "", "", TEXTS, whiskers, "bars"),
        model.HeatMap("Heat", "", "", "", TEXTS[:4], TEXTS[:2], numbers.reshape(2, 4).T),
        model.GridMap("Grid", "", places, places, numbers, places - 1, places % 4),
    )
    section = model.Section("Answer", TEXTS, charts, (listing, empty, blank))
    handover = model.Handover(DesignChoice(), 30, "direct-mean")
    return model.Report("Report", (section,), listing, handover=handover)


@pytest.fixture
def project():
    """A project with every kind of chart, and awkward text and numbers throughout."""
    study = Study(
        job="estimate",
        columns=Columns(y="y", x=TEXTS),
        domains=Domains(renamed=(("a", "b"),), keep=(("k", TEXTS),)),
        designs=(DesignChoice(), DesignChoice("stratified", "", "typed", (("a", 2),))),
        seed=2**70,
        artificial=Artificial(sweep=(0.1, 1 / 3)),
        release=Release(official_totals=(("", np.nan),)),
    )
    table = table_from_columns(
        "frame.csv", {"id": ["01", "=2", "जि,ला"], "y": [0.1, np.nan, 1 / 3]}
    )
    inputs = Inputs(table, table_from_columns("sample.csv", {"id": ["01"], "y": [4.0]}))
    return Project(study, inputs, Outcome(study, inputs, awkward_report()))


@pytest.fixture
def edited(project):
    """The project's file after `change(document, files)` has altered its JSON or its members."""

    def edit(change):
        with zipfile.ZipFile(io.BytesIO(project_to_bytes(project))) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        document = json.loads(files.pop("study.json"))
        change(document, files)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in {"study.json": json.dumps(document), **files}.items():
                archive.writestr(name, content)
        return stream.getvalue()

    return edit
