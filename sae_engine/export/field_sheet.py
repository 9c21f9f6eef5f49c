"""The field sheet's hidden part: the frame and the design, so that it opens straight into Estimate.

It is a whole study file, in base64, down one column of a hidden sheet. So the field sheet needs no
format of its own, and whatever opens an old study opens an old sheet.
"""

import base64
import binascii
from dataclasses import replace
from pathlib import Path

from sae_engine.core.report import Listing, Report, Section
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import ImportOptions, read_table, sheet_names
from sae_engine.reporting.draw import FORM_SHEET, PROBABILITY
from sae_engine.reporting.parts import text
from sae_engine.storage import project_from_bytes, project_to_bytes
from sae_engine.storage.project import Project
from sae_engine.support.problems import InputError
from sae_engine.support.progress import Watch, part_of

HIDDEN_SHEET = "SAE Workbench study"
_HEADER = "Study"
_CELL = 30_000


def with_hidden_study(report: Report, project: Project) -> Report:
    """A draw's report, with one more sheet that carries a study for Estimate."""
    packed = base64.b64encode(project_to_bytes(project)).decode("ascii")
    # The letter in front keeps a spreadsheet from taking a cell for a number or a formula.
    cells = ["S" + packed[start : start + _CELL] for start in range(0, len(packed), _CELL)]
    hidden = Section(
        HIDDEN_SHEET,
        tables=(Listing(HIDDEN_SHEET, (text("study", _HEADER, cells),)),),
        sheet="hidden",
    )
    return replace(report, sections=(*report.sections, hidden))


def is_field_sheet(path: str | Path) -> bool:
    """Whether a file is a field sheet that Draw made."""
    try:
        return HIDDEN_SHEET in sheet_names(path)
    except InputError:
        return False


def open_field_sheet(path: str | Path, options: ImportOptions, watch: Watch) -> Project:
    """The frame and the settings from the hidden sheet, and the visible one as the sample."""
    hidden = read_table(
        path, ImportOptions(sheet=HIDDEN_SHEET, header_rows=(1,)), part_of(watch, 0, 0.3)
    )
    try:
        packed = "".join(cell[1:] for cell in hidden.text(_HEADER))
        project = project_from_bytes(base64.b64decode(packed, validate=True))
    except (binascii.Error, ValueError, InputError) as error:
        if isinstance(error, InputError) and error.problem.name == "newer-study":
            raise
        raise InputError(
            "damaged-field-sheet",
            f"The hidden sheet of {Path(path).name}, which holds the frame and the design, has "
            "been changed. Draw the sample again with the same seed, and copy the values into "
            "the new sheet.",
        ) from error
    if options.sheet is None and FORM_SHEET in sheet_names(path):
        options = replace(options, sheet=FORM_SHEET)
    sample, study = read_table(path, options, part_of(watch, 0.6, 1)), project.study
    if not sample.has(study.columns.y):
        # The empty column's heading was retyped: it is the one that was not there before.
        known = {*project.inputs.table.columns, PROBABILITY}
        if len(new := [name for name in sample.columns if name not in known]) == 1:
            study = replace(study, columns=replace(study.columns, y=new[0]))
    return Project(study, Inputs(project.inputs.table, sample))
