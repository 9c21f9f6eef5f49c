"""Sentences on the header, the levels and the shape of a table."""

from collections.abc import Sequence

from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.options import row_spans
from sae_engine.importing.layout.decisions import SheetLayout
from sae_engine.support import later


def header_notes(layout: SheetLayout, on_names: list[Note]) -> list[Note]:
    """Where the column names came from. `on_names` are the notes on those that were made up."""
    if not layout.header_rows:
        return [Note(later("There is no header row, so the columns are named by their letters."))]
    if len(layout.header_rows) == 1:
        return on_names
    spans = Listed(row_spans(row + 1 for row in layout.header_rows))
    return [Note(later("Rows {rows} were joined to make the column names."), rows=spans), *on_names]


def level_notes(layout: SheetLayout) -> list[Note]:
    """Which level was taken, for each column that mixes them."""
    text = later(
        "“{column}” mixes levels ({levels}), so only the rows of {units} are units. "
        "Another level can be chosen."
    )
    return [
        Note(text, column=level.column, levels=", ".join(level.values), units=Listed(level.units))
        for level in layout.levels
    ]


def closing_notes(layout: SheetLayout, names: Sequence[str]) -> list[Note]:
    """On a column made of headings, lines that are too long, and a table without rows."""
    notes = []
    if layout.headings:
        text = later("The group headings make one more column, “{name}”.")
        notes.append(Note(text, name=names[-1]))
    if layout.overlong:
        notes.append(
            Note.counted(
                len(layout.overlong),
                "More cells than headers in {count:,} row: {rows}.",
                "More cells than headers in {count:,} rows: {rows}.",
                rows=Listed(row_spans(row + 1 for row in layout.overlong)),
                cure=Note(later("Mend those lines in the file, or leave them out.")),
            )
        )
    if not len(layout.rows):
        text = later(
            "No rows are left under the header. Check the header row and the rows left out."
        )
        notes.append(Note(text))
    return notes
