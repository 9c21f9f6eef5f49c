"""The table that comes with a fixed-width file: field names, with byte positions or lengths."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sae_engine.importing.cells.record_layout import RecordField, RecordLayout
from sae_engine.importing.cells.sheet import Sheet
from sae_engine.importing.values.marker_words import is_label, is_numbering, names_a_total
from sae_engine.support import InputError, quoted, tidy, tr
from sae_engine.support.vocabulary import mentions, ranks, words_of

_MOST_ROWS = 20_000
_LONGEST_LINE = 100_000
_WHOLE = re.compile(r"\d{1,9}")


class NoLayoutError(InputError):
    """A table describes no fields at all."""


class _Columns(NamedTuple):
    """The sheet's columns for each part of a field's description."""

    names: list[int]
    positions: list[int]
    lengths: list[int]
    decimals: list[int]


def record_layouts(sheets: Sequence[Sheet]) -> tuple[RecordLayout, ...]:
    """Every layout in the sheets. One starts where the positions do, or under a new title."""
    layouts: dict[str, RecordLayout] = {}
    for sheet in sheets:
        for heading, fields in _sections(sheet):
            name = sheet.name if len(sheets) > 1 else ""
            title = tidy(" ".join(filter(None, (name, heading))))[:100] or str(len(layouts) + 1)
            while title in layouts:
                title = f"{title} ({len(layouts) + 1})"
            layouts[title] = RecordLayout(title, tuple(fields))
    if not layouts:
        raise NoLayoutError(
            "bad-layout",
            tr(
                "That is no layout table. It needs a row for each field, under headers such as "
                "Name with Length, or with Start and End. Choose another file."
            ),
        )
    return tuple(layouts.values())


def bad_layout(message: str) -> InputError:
    """The error for a layout that cannot be used."""
    return InputError("bad-layout", message)


def _sections(sheet: Sheet) -> Iterator[tuple[str, list[RecordField]]]:
    columns, heading = None, ""
    fields: list[RecordField] = []
    above: list[str] = []
    rows = sheet.shown(range(min(sheet.height, _MOST_ROWS))) if sheet.columns else []
    for row, cells in enumerate(rows, 1):
        filled = [cell for cell in cells if cell]
        header = _header(cells)
        end = fields[-1].last if fields else 0
        field = _field(cells, columns, end, row) if columns and not header else None
        # Without positions, a header that is only printed again on a new page has no title.
        anew = field.first == 1 if field else header and not header.positions and above
        if fields and anew:
            yield heading, fields
            fields = []
        columns = header or columns
        if field:
            heading = heading if fields else " ".join(above[-2:])
            fields.append(field)
            above = []
        elif not header and any(map(is_label, filled)) and not _is_subheader(filled):
            above.append(" ".join(filled))
    if fields:
        yield heading, fields


def _is_subheader(cells: Sequence[str]) -> bool:
    return all(mentions(cell, "field_position") and len(cell.split()) < 3 for cell in cells)


def _header(cells: Sequence[str]) -> _Columns | None:
    if any(map(_WHOLE.fullmatch, cells)):
        return None
    kinds = ("field_decimals", "field_position", "field_length")
    kind = [
        next((k for k in kinds if mentions(c, k) and len(c) < 30), c and "other") for c in cells
    ]
    for at in range(1, len(kind)):  # `Byte position` stands over the first, a dash and the last.
        kind[at] = kind[at] or (kind[at - 1] if kind[at - 1] == "field_position" else "")
    decimals, positions, lengths = ([at for at, k in enumerate(kind) if k == own] for own in kinds)
    known = ranks("field_name")
    named = [(known.get(" ".join(words_of(cell))), at) for at, cell in enumerate(cells)]
    named = [
        (len(known) if rank is None else rank, at)
        for rank, at in named
        if rank is not None or (kind[at] == "other" and mentions(cells[at], "field_name"))
    ]
    if not named or not (positions or lengths):
        return None
    return _Columns([at for _, at in sorted(named)], positions, lengths[:1], decimals[:1])


def _field(cells: Sequence[str], columns: _Columns, end: int, row: int) -> RecordField | None:
    """The field that a row describes, if it does. `end` is where the one before it ended."""
    cells = [re.sub(r"\.0+$", "", cell) for cell in cells]
    name = next((tidy(cells[at]) for at in columns.names if any(map(str.isalpha, cells[at]))), "")
    written = [cells[at] for at in columns.positions if cells[at].strip("-–— ")]
    lengths = [cells[at] for at in columns.lengths if cells[at]]
    if not name or is_numbering([cell for cell in cells if cell]) or _is_subheader([name]):
        return None
    places = sorted(int(number) for text in written for number in _WHOLE.findall(text))
    length = int(lengths[0]) if lengths and _WHOLE.fullmatch(lengths[0]) else None
    if not places and (length is None or (length == end and names_a_total(name))):
        if not any(text.startswith(("=", "#")) for text in written + lengths):
            return None
    elif not any(map(is_label, (text.replace("to", "-") for text in written))):
        first = places[0] if places else end + 1
        last = places[1] if places[1:] else first + (length or 1) - 1
        agree = len(places) < 3 and length in (None, last - first + 1)
        lone = len(places) == 1 and length is None and len(columns.positions) == 1
        lone = lone and first != end + 1  # A list of starts alone does not say where each ends.
        if agree and not lone and 1 <= first <= last <= _LONGEST_LINE:
            decimals = [int(cells[at]) for at in columns.decimals if re.fullmatch(r"\d", cells[at])]
            return RecordField(name, first, last, *decimals)
    raise bad_layout(
        tr(
            "In row {row} of the layout, {name} has no clear place. Give it a first and a last "
            "position, counted from 1, or a length that agrees with them.",
            row=row,
            name=quoted(name),
        )
    )
