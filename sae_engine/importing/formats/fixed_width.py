"""Text whose fields stand at fixed places on each line, as a layout table gives them."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from sae_engine.importing.cells.limits import check_size, cut_short
from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.importing.cells.record_layout import RecordField, RecordLayout
from sae_engine.importing.cells.sheet import Sheet, gather
from sae_engine.importing.formats.decoding import choose_encoding
from sae_engine.importing.formats.layout_table import bad_layout
from sae_engine.importing.formats.workbook import named_sheet
from sae_engine.support import Watch, later, quoted, tr
from sae_engine.support.vocabulary import any_of, spells

_LEVEL = re.compile(rf"\b{any_of('level')}\W*(\d{{1,3}})\b", re.IGNORECASE)
_DIGITS = re.compile(r"-?\d{1,15}")


def read_fixed_width(data: bytes, options: ImportOptions, watch: Watch) -> Sheet:
    """The fields under their names, by the chosen layout or else the one that fits best."""
    data = data.removesuffix(b"\x1a")
    check_size(data.count(b"\n"), 1)
    encoding, notes = choose_encoding(data, options.encoding)
    text = data.decode(encoding).lstrip("\ufeff")
    lines = [line for line in re.split(r"\r\n?|\n", text) if line.strip()]
    in_bytes = encoding == "utf-8" and not text.isascii() and len(set(map(len, lines))) > 1
    in_bytes = in_bytes and len({len(line.encode()) for line in lines}) == 1
    if in_bytes:
        lines = [line.encode().decode("latin-1") for line in lines]
    lengths = set(map(len, lines[:-1]))
    unended = len(lines) > 2 and not text.endswith(("\n", "\r"))
    if unended and len(lengths) == 1 and len(lines[-1]) < min(lengths):
        raise cut_short()
    layout, own, more = _choose(options, lines)
    fields = [field for field in layout.fields if not spells(field.name, "field_unused")]
    names: list[str | float] = [field.name for field in fields]
    rows = chain([names], _records(own, fields, in_bytes))
    implied = any(field.decimals for field in fields)
    titles = tuple(each.title for each in options.record_layouts)
    return Sheet(
        gather(rows, len(own) + 1, watch, only_text=not implied)[0],
        name=layout.title if titles[1:] else None,
        sheet_names=titles if titles[1:] else (),
        encoding=encoding,
        notes=(*notes, *more),
        plain=True,
    )


def fixed_width_advice(head: Sequence[str]) -> tuple[Note, ...]:
    """A note for lines of one length, with long runs of digits and nothing to part the fields."""
    lines = [line.rstrip("\r\n") for line in head if line.strip()]
    run_together = (len(line) > 19 and re.search(r"\d{8}", line) for line in lines)
    if len(lines) < 3 or len(set(map(len, lines))) > 1 or not all(run_together):
        return ()
    text = later(
        "This looks like fixed-width text. If a layout table came with it, choose that under "
        "Layout (--layout on the command line)."
    )
    return (Note(text),)


def _choose(options: ImportOptions, lines: list[str]) -> tuple[RecordLayout, list[str], list[Note]]:
    """The layout, the lines that it describes, and what should be said of that."""
    layouts = {layout.title: layout for layout in options.record_layouts}
    several = len(layouts) > 1
    if options.sheet is not None and several:
        title = named_sheet(tuple(layouts), options.sheet)
        layouts = {title: layouts[title]}
    marker = (
        next(filter(None, map(_level_field, options.record_layouts)), None) if several else None
    )
    own = {title: _of_level(layout, marker, lines) for title, layout in layouts.items()}
    fitting = [layout for title, layout in layouts.items() if _fits(layout, own[title])]
    if not fitting:
        first = next(iter(layouts.values()))
        raise bad_layout(
            tr(
                "The layout {title} describes lines of {wanted:,} characters, which this file "
                "lacks; its longest has {found:,}. Choose the layout that came with it.",
                title=quoted(first.title),
                wanted=first.length,
                found=max(map(len, lines), default=0),
            )
        )
    exact = [layout for layout in fitting if layout.length == len(own[layout.title][0])]
    best, *others = exact or fitting
    notes = []
    if others:
        text = later(
            "The layout “{name}” was used, but the lines would also fit {others}. Check the "
            "columns, and choose another sheet if they are wrong."
        )
        notes.append(Note(text, name=best.title, others=Listed([quoted(o.title) for o in others])))
    if passed := len(lines) - len(own[best.title]):
        note = Note.counted(
            passed,
            "{count:,} line of another level was not read. For that, choose another sheet.",
            "{count:,} lines of other levels were not read. For those, choose another sheet.",
        )
        notes.append(note)
    return best, own[best.title], notes


def _level_field(layout: RecordLayout) -> RecordField | None:
    return next((field for field in layout.fields if spells(field.name, "level")), None)


def _of_level(layout: RecordLayout, marker: RecordField | None, lines: list[str]) -> list[str]:
    """The lines whose field Level holds the number in the layout's title, if there are both."""
    field, stated = _level_field(layout) or marker, _LEVEL.search(layout.title)
    if not (marker and field and stated):
        return lines
    level, place = stated[1].lstrip("0"), slice(field.first - 1, field.last)
    return [line for line in lines if line[place].strip().lstrip("0") == level]


def _fits(layout: RecordLayout, lines: list[str]) -> bool:
    """Nothing may stand beyond the last field. Lines may have lost their trailing spaces."""
    used = [field for field in layout.fields if not spells(field.name, "field_unused")]
    lengths = set(map(len, lines))
    if not used or not lines:
        return False
    needed = max(field.last if len(lengths) == 1 else field.first for field in used)
    longer = max(lengths) > layout.length and any(line[layout.length :].strip() for line in lines)
    return max(lengths) >= needed and not longer


def _records(
    lines: list[str], fields: list[RecordField], in_bytes: bool
) -> Iterator[list[str | float]]:
    places = [slice(field.first - 1, field.last) for field in fields]
    implied = [(at, 10**field.decimals) for at, field in enumerate(fields) if field.decimals]
    for line in lines:
        if in_bytes:
            raw = line.encode("latin-1")
            texts = [raw[place].decode("utf-8", "replace").strip() for place in places]
        else:
            texts = [line[place].strip() for place in places]
        cells: list[str | float] = [*texts]
        for at, scale in implied:
            if _DIGITS.fullmatch(texts[at]):
                cells[at] = int(texts[at]) / scale
        yield cells
