"""Cells put on the clipboard so that a spreadsheet takes numbers as numbers, and text as text."""

import csv
import io
from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QGuiApplication

from sae_engine.core import Column
from sae_engine.export import exact_text, holds_text
from sae_engine.support import Ints

_MOST_MARKED_CELLS = 200_000
_AS_TEXT = ' style="mso-number-format:\'\\@\'" sdnum="1033;0;@"'
"""How Excel, and then LibreOffice, are told to leave a code such as 007 alone."""


def copy_cells(columns: Sequence[Column], rows: Ints, with_header: bool) -> None:
    """Copy at full precision, with the decimal mark that the system's spreadsheet expects."""
    mark = QLocale.system().decimalPoint()
    titles = [column.title for column in columns]
    wordy = [holds_text(column) for column in columns]
    cells = [_texts(column, rows, mark) for column in columns]
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([map(_inert, titles)] * with_header)
    inert = [map(_inert, each) if words else each for each, words in zip(cells, wordy, strict=True)]
    writer.writerows(zip(*inert, strict=True))
    content = QMimeData()
    content.setText(text.getvalue())
    if len(rows) * len(columns) <= _MOST_MARKED_CELLS and any(wordy):
        lines = [_marked_row(titles, [True] * len(titles))] * with_header
        lines += [_marked_row(row, wordy) for row in zip(*cells, strict=True)]
        content.setHtml(f'<meta charset="utf-8"><table>{"".join(lines)}</table>')
    QGuiApplication.clipboard().setMimeData(content)


def _texts(column: Column, rows: Ints, mark: str) -> list[str]:
    values = column.values[rows].tolist()
    if holds_text(column):
        return values
    return [exact_text(value, column.kind).replace(".", mark) for value in values]


def _inert(text: str) -> str:
    """Plain text has no types, so a leading apostrophe keeps a name from being run as a formula."""
    return "'" + text if len(text) > 1 and text[0] in "=+-@" else text


def _marked_row(texts: Sequence[str], wordy: Sequence[bool]) -> str:
    pairs = zip(texts, wordy, strict=True)
    return (
        f"<tr>{''.join(f'<td{_AS_TEXT * words}>{escape(text)}</td>' for text, words in pairs)}</tr>"
    )
