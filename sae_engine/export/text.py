"""A report as text for a terminal, and a table as CSV for other programs."""

import re
import textwrap
import unicodedata
from dataclasses import replace
from typing import TextIO

from sae_engine.core.report import Column, Listing, Report, Section
from sae_engine.export.number_formats import cell_texts, exact_text, holds_text
from sae_engine.support import shortened, tr, tr_count

_WIDTH = 100
_TABLE_WIDTH = 120
_MOST_ROWS = 12
_CSV_BLOCK = 5_000
_GAP = "  "


def as_text(report: Report) -> str:
    """What the data mean, the first section in full, and the others with long tables cut short."""
    blocks = [_underlined(report.title, "=")]
    blocks += ["\n".join(map(_filled, report.read_back))] * bool(report.read_back)
    shown = [
        replace(section, paragraphs=()) if section.paragraphs == report.read_back else section
        for section in report.sections
        if section.sheet != "hidden"
    ]
    for place, section in enumerate(shown):
        if content := _section_blocks(section, _MOST_ROWS if place else None):
            blocks += [_underlined(section.title, "-"), *content]
    return "\n\n".join(blocks) + "\n"


def write_csv(listing: Listing, stream: TextIO) -> None:
    """Write a table under its keys, at full precision, with an empty cell for no value."""
    stream.write(",".join(_quoted(column.key) for column in listing.columns) + "\n")
    for start in range(0, len(listing), _CSV_BLOCK):
        cells = [_exact(column, slice(start, start + _CSV_BLOCK)) for column in listing.columns]
        stream.writelines((",".join(row) or '""') + "\n" for row in zip(*cells, strict=True))


def display_width(text: str) -> int:
    """How many character cells a text takes: none for an accent, two for a wide character."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
        if unicodedata.category(letter) not in ("Mn", "Me", "Cf")
    )


def _exact(column: Column, rows: slice) -> list[str]:
    values = column.values[rows].tolist()
    if holds_text(column):
        return [_quoted(str(value)) for value in values]
    return [exact_text(value, column.kind) for value in values]


def _quoted(text: str) -> str:
    """Quote where CSV needs it. The csv module would leave a carriage return bare."""
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,"\r\n]', text) else text


def _section_blocks(section: Section, most_rows: int | None) -> list[str]:
    words = [*section.paragraphs, *(tr("Warning: {text}", text=text) for text in section.warnings)]
    prose = ("\n" if most_rows else "\n\n").join(_filled(text) for text in words)
    tables = [_table(listing, most_rows) for listing in section.tables]
    return [prose, *tables] if prose else tables


def _table(listing: Listing, most_rows: int | None) -> str:
    """A table in as many panels as its width needs, each led by the identifying columns."""
    count = len(listing)
    shown = count if most_rows is None or count <= 2 * most_rows else most_rows
    lines = [_one_line(listing.title)]
    columns = [_column_lines(column, shown) for column in listing.columns]
    depth = max(len(column) for column in columns)
    columns = [[" " * display_width(each[0])] * (depth - len(each)) + each for each in columns]
    leading = columns[: listing.frozen]
    panels = [list(leading)]
    for column in columns[listing.frozen :]:
        width = display_width(_GAP.join(each[0] for each in [*panels[-1], column]))
        if width > _TABLE_WIDTH and len(panels[-1]) > len(leading) + 1:
            panels.append(list(leading))
        panels[-1].append(column)
    for place, panel in enumerate(panels):
        rows = [_GAP.join(cells).rstrip() for cells in zip(*panel, strict=True)]
        lines += [""] * bool(place) + [row for row in rows if row]
    if shown < count:
        lines.append(
            tr_count(
                "... and {count:,} more row; the workbook has them all.",
                "... and {count:,} more rows; the workbook has them all.",
                count - shown,
            )
        )
    if listing.note:
        lines.append(_filled(listing.note))
    return "\n".join(lines)


def _column_lines(column: Column, shown: int) -> list[str]:
    """A column's wrapped heading, a rule and its cells, all of one width."""
    cells = [_one_line(shortened(text)) for text in cell_texts(column, slice(shown))]
    room = max([10, *map(display_width, cells)])
    heading = textwrap.wrap(_one_line(column.title), room, break_long_words=False)
    width = max(map(display_width, ["-", *heading, *cells]))
    lines = [*heading, "-" * width, *cells]
    gaps = [" " * (width - display_width(line)) for line in lines]
    parts = zip(lines, gaps, strict=True) if holds_text(column) else zip(gaps, lines, strict=True)
    return ["".join(pair) for pair in parts]


def _one_line(text: str) -> str:
    """The text without line ends, or any other character that would steer a terminal."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


def _filled(text: str) -> str:
    lines = [_one_line(line) for line in text.splitlines()]
    return "\n".join(textwrap.fill(line, _WIDTH, break_on_hyphens=False) for line in lines)


def _underlined(title: str, rule: str) -> str:
    return f"{_one_line(title)}\n{rule * min(display_width(title), _WIDTH)}"
