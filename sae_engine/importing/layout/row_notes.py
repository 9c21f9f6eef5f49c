"""Sentences on the rows that were left out, or kept in doubt."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.options import row_spans
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.layout.decisions import DOUBTS, REASONS, Remark
from sae_engine.importing.values.marker_words import is_label, names_a_summary
from sae_engine.support import later, quoted

_MOST_LISTED = 20
_IN_BRACKETS = DOUBTS | {"total": later("named like a total")}
_USE = later("If one is a unit, choose to use that row.")
_GUESSED = ("total", "sum", "companion", "numbering", "other-table")
"""The reasons for which a row with figures is left out unasked."""


def row_notes(sheet: Sheet, left_out: Sequence[Remark], doubts: Sequence[Remark]) -> list[Note]:
    """A sentence for each reason why rows were left out, or kept in doubt."""
    notes = [
        Note(
            later("Left out ({why}): {rows}."),
            why=Note(REASONS[reason]),
            rows=_rows(sheet, rows),
            cure=Note(_USE) if reason in _GUESSED else "",
        )
        for reason, rows in _by_reason(left_out).items()
    ]
    return notes + [
        Note(
            later("Kept, but please check ({why}): {rows}. Leave out any row that is not a unit."),
            why=Note(_IN_BRACKETS[reason]),
            rows=_rows(sheet, rows),
        )
        for reason, rows in _by_reason(doubts).items()
    ]


def row_captions(sheet: Sheet, rows: Sequence[int]) -> list[str]:
    """The cell that best tells each row apart: a word for total, a name, or else a number."""
    filled = ([cell for cell in cells if cell] for cells in sheet.shown(rows))
    return [max(cells, key=_telling, default="") for cells in filled]


def listed_rows(rows: Iterable[int]) -> Listed | Note:
    """Rows counted from 0, by the sheet's own numbers: `3 and 7-9`."""
    spans = row_spans(row + 1 for row in rows)
    return Listed(spans, 50) if spans else Note(later("none"))


def _telling(cell: str) -> tuple[bool, bool]:
    return names_a_summary(cell), is_label(cell)


def _by_reason(remarks: Sequence[Remark]) -> dict[str, list[int]]:
    grouped = defaultdict(list)
    for row, reason in remarks:
        grouped[reason].append(row)
    return grouped


def _rows(sheet: Sheet, rows: list[int]) -> Listed | Note:
    if len(rows) > _MOST_LISTED:
        return Note(
            later("{count:,} rows, numbered {rows}"), count=len(rows), rows=listed_rows(rows)
        )
    pairs = zip(rows, row_captions(sheet, rows), strict=True)
    named = [
        Note(later("row {row} {text}"), row=int(row) + 1, text=quoted(text)) for row, text in pairs
    ]
    return Listed(named, _MOST_LISTED)
