"""The field sheet's hidden part: the frame and the design, so that it opens straight into Estimate.

It is a whole study file, in base64, down one column of a hidden sheet. So the field sheet needs no
format of its own, and whatever opens an old study opens an old sheet.
"""

import base64
import binascii
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from sae_engine.core.report import Listing, Report, Section
from sae_engine.importing import ImportOptions, read_table, sheet_names
from sae_engine.importing.cells.options import DETECT
from sae_engine.importing.table import Table
from sae_engine.jobs.carried_frame import PROBABILITY, ROW
from sae_engine.reporting.draw import FORM_SHEET
from sae_engine.reporting.parts import text
from sae_engine.storage import project_from_bytes, project_to_bytes
from sae_engine.storage.project import Project
from sae_engine.support import InputError, Watch, name_key, unwatched
from sae_engine.support.language import in_every_language, tr
from sae_engine.support.vocabulary import spells

HIDDEN_SHEET = "SAE Workbench study"
_HEADER = "Study"
_CELL = 30_000


def with_hidden_study(report: Report, project: Project, contents: str) -> Report:
    """A draw's report, with one more sheet that carries a study for Estimate."""
    packed = base64.b64encode(project_to_bytes(project)).decode("ascii")
    # The letter in front keeps a spreadsheet from taking a cell for a number or a formula.
    cells = ["S" + packed[start : start + _CELL] for start in range(0, len(packed), _CELL)]
    hidden = Section(
        HIDDEN_SHEET,
        (contents,),
        tables=(Listing(HIDDEN_SHEET, (text("study", _HEADER, cells),)),),
        sheet="hidden",
    )
    return replace(report, sections=(*report.sections, hidden))


def hidden_part(report: Report) -> Section | None:
    """A field sheet's hidden section."""
    return next((section for section in report.sections if section.sheet == "hidden"), None)


def carried_by(report: Report) -> Project | None:
    """The study for Estimate that a draw's report carries."""
    hidden = hidden_part(report)
    return _unpacked(hidden.tables[0]["study"], report.title) if hidden else None


def is_field_sheet(path: str | Path) -> bool:
    """Whether a file is a field sheet with its hidden part."""
    try:
        return HIDDEN_SHEET in sheet_names(path)
    except InputError:
        return False


def read_hidden(path: str | Path, watch: Watch = unwatched) -> Project:
    """The frame and the settings in a field sheet."""
    hidden = read_table(path, ImportOptions(sheet=HIDDEN_SHEET, header_rows=(1,)), watch)
    return _unpacked(hidden.text(_HEADER), Path(path).name)


def read_form(path: str | Path, options: ImportOptions = DETECT, watch: Watch = unwatched) -> Table:
    """The table that the field fills in; for any other file, its usual table."""
    if options.sheet is None:
        forms = in_every_language(FORM_SHEET)
        named = (s for s in sheet_names(path) if s in forms or spells(s, "former_field_sheet"))
        options = replace(options, sheet=next(named, None))
    return read_table(path, options, watch)


def written_in(table: Table, last_printed: str = PROBABILITY) -> list[str] | None:
    """A field sheet's columns after the printed ones, y first; None for another kind of table."""
    header = printed_as(last_printed, table.columns)
    return list(table.columns[table.columns.index(header) + 1 :]) if header else None


def printed_as(heading: str, headers: Iterable[str]) -> str:
    """The first of `headers` that is one of the product's own headings, in any language."""
    spellings = in_every_language(heading)
    # Excel's plain CSV has a question mark for each letter that its code page lacks.
    spellings += [text.encode("ascii", "replace").decode() for text in spellings]
    keys = set(map(name_key, spellings))
    return next((name for name in headers if name_key(name.replace("_", " ")) in keys), "")


def with_id_header(sheet: Table, wanted: str) -> Table:
    """A sheet whose column of row numbers is headed as a study in another language has it."""
    found = printed_as(ROW, sheet.columns)
    if not found or sheet.has(wanted) or not printed_as(ROW, [wanted]):
        return sheet
    names = tuple(wanted if name == found else name for name in sheet.columns)
    return replace(sheet, layout=replace(sheet.layout, names=names))


def _unpacked(cells: Iterable[str], name: str) -> Project:
    try:
        packed = "".join(cell[1:] for cell in cells)
        project = project_from_bytes(base64.b64decode(packed, validate=True))
    except (binascii.Error, ValueError, InputError) as error:
        if isinstance(error, InputError) and error.problem.name == "newer-study":
            raise
        raise InputError(
            "damaged-field-sheet",
            tr(
                "The hidden sheet of {name}, which holds the list and the design, has been "
                "changed. Delete that sheet, and open the file together with the study that drew "
                "it, or draw the sample again with the same seed.",
                name=name,
            ),
        ) from error
    # Its names are blank on purpose, which the notes on its layout would take for a fault.
    table = project.inputs.table
    table = replace(table, layout=replace(table.layout, notes=(), written_once=()))
    return replace(project, inputs=replace(project.inputs, table=table))
