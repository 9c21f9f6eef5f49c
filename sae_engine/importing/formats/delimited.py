"""CSV and its kin."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from sae_engine.importing.cells.column import CellColumn
from sae_engine.importing.cells.limits import check_size
from sae_engine.importing.cells.options import ImportOptions
from sae_engine.importing.cells.sheet import Sheet, gather
from sae_engine.importing.formats.aligned import aligned_records, column_edges
from sae_engine.importing.formats.decoding import choose_encoding
from sae_engine.importing.formats.fixed_width import fixed_width_advice
from sae_engine.importing.values.number_spelling import is_number
from sae_engine.support import InputError, Watch, tr

_HEAD_LINES = 300
_STEP = 1 << 20
_LONGEST_CELL = 10_000_000
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")


def lines_of(data: bytes, encoding: str) -> Iterator[str]:
    """The lines with their ends, decoded as they are needed."""
    csv.field_size_limit(_LONGEST_CELL)
    return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")


def read_delimited(data: bytes, options: ImportOptions, watch: Watch) -> Sheet:
    """The fields of a text file; a row is a record, as it would be in Excel."""
    expected = _line_count(data)
    check_size(expected, 1)
    data = data.removesuffix(b"\x1a")
    encoding, notes = choose_encoding(data, options.encoding)

    def lines() -> Iterator[str]:
        rest = lines_of(data, encoding)
        return chain([next(rest, "").lstrip("\ufeff")], rest)

    head = list(islice(lines(), _HEAD_LINES))
    _refuse_binary(
        "".join(head),
        b"\0" in data and not codecs.lookup(encoding).name.startswith(("utf-16", "utf-32")),
    )
    declared = re.fullmatch(r'"?sep=([^"\r\n])"?\s*', head[0], re.IGNORECASE)
    separator = options.separator or (declared[1] if declared else _separator(head))
    padded = separator == " " or any(f'{separator} "' in line for line in head)
    edges = column_edges(head) if separator == " " and _regularity(head, " ") < 1 else []
    for strict in (True, False):
        rest = islice(lines(), bool(declared), None)
        records = (
            aligned_records(rest, edges) if edges else _records(rest, separator, padded, strict)
        )
        try:
            columns, widths = gather(records, expected, watch, only_text=True)
        except csv.Error:
            continue
        _refuse_swallowed_rows(columns, separator)
        notes += fixed_width_advice(head) if separator == " " or len(columns) == 1 else ()
        return Sheet(columns, widths=widths, separator=separator, encoding=encoding, notes=notes)
    message = tr("The file has a line too long to be a row of a table. Choose another file.")
    raise InputError("damaged-file", message)


def _line_count(data: bytes) -> int:
    end = b"\n" if b"\n" in data else b"\r"
    return sum(data.count(end, start, start + _STEP) for start in range(0, len(data), _STEP))


def _refuse_binary(head: str, zero_bytes: bool) -> None:
    if zero_bytes or len(_CONTROLS.findall(head[:100_000])) > max(len(head[:100_000]) / 100, 2):
        raise InputError(
            "damaged-file",
            tr(
                "This file is damaged, or is not a table: it is neither text nor a workbook. "
                "Get a fresh copy, or save the table as an Excel workbook (.xlsx) or as CSV."
            ),
        )


def _records(
    lines: Iterable[str], separator: str, padded: bool, strict: bool
) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    if strict:
        return csv.reader(lines, delimiter=separator, skipinitialspace=padded, strict=True)
    return _forgiving(lines, separator, padded)


def _forgiving(lines: Iterable[str], separator: str, padded: bool) -> Iterator[list[str]]:
    """Allow text after a closing quotation mark, but never let an open one swallow rows."""
    ended = (line.rstrip("\r\n") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=padded)
    for row, record in enumerate(reader, 1):
        if any("\n" in cell and (separator in cell or cell.endswith("\n")) for cell in record):
            raise _open_quote(row)
        yield record


def _refuse_swallowed_rows(columns: Sequence[CellColumn], separator: str) -> None:
    """Two stray quotation marks, such as ditto marks, make one cell of the rows between them."""
    for position, column in enumerate(columns):
        if not any("\n" in block and separator in block for block in column.blocks):
            continue
        for row, text in column.containing(["\n"]):
            lines = [line.split(separator) for line in (separator * position + text).splitlines()]
            whole = lines[:-1] and all(len(line) == len(columns) for line in lines[:-1])
            figures = any(is_number(field) for line in lines for field in line)
            if whole and figures and separator in text and f"{separator} " not in text:
                raise _open_quote(row + 1)


def _open_quote(row: int) -> InputError:
    return InputError(
        "open-quote",
        tr(
            'A quotation mark (") in row {row} is not closed, so the rows after it cannot '
            "be told apart. Remove or close it; if that is the last row, the file may have "
            "been cut short.",
            row=row,
        ),
    )


def _separator(head: list[str]) -> str:
    """The mark that cuts most lines, the header among them, into the same number of fields."""
    scores = {mark: _regularity(head, mark) for mark in "\t;|,"}
    best = max(scores.values())
    if best == 0:
        spaced = [line.split() for line in head if line.strip()]
        figures = sum(any(map(is_number, fields)) for fields in spaced)
        whole = sum(is_number(line) for line in head)
        regular = _regularity(head, " ") >= 0.9 or column_edges(head)
        if regular and figures > len(spaced) / 2 > whole:
            return " "
        return ","
    # Decimal and grouping commas are regular too, so any rarer mark that does nearly as well wins.
    mark = next(mark for mark, score in scores.items() if score >= 0.7 * best)
    filled = [line.strip() for line in head if line.strip()]
    one_column = mark == "," and "," not in filled[0] and all(map(is_number, filled[1:]))
    return ";" if one_column else mark


def _regularity(head: list[str], mark: str) -> float:
    try:
        reader = csv.reader(
            map(str.strip, head) if mark == " " else head, delimiter=mark, skipinitialspace=True
        )
        widths = Counter(len(record) for record in reader if record)
    except csv.Error:
        return 0
    cut = [count for width, count in widths.items() if width > 1]
    if sum(cut) < min(widths.total() / 4, 20):
        return 0
    return max(cut, default=0) / max(widths.total(), 1)
