"""The import choices as command-line options."""

from argparse import ArgumentParser, Namespace
from typing import Any

from sae_engine.importing.cells.options import (
    DECIMAL_MARKS,
    MEANINGS,
    SEPARATORS,
    ImportOptions,
    bad_option,
    parse_rows,
)
from sae_engine.importing.reading import read_layout

_SINGLE = {
    "sheet": ("NAME", "the sheet of a workbook, by name or by number"),
    "header-row": ("ROWS", "the row or rows of column names, such as 3 or 3-4; 0 for none"),
    "separator": ("MARK", "comma, semicolon, tab, bar, spaces, or any one character"),
    "encoding": ("NAME", "such as utf-8, utf-16 or cp1252"),
    "decimal": ("MARK", "the decimal mark: point or comma"),
    "layout": ("FILE", "for fixed-width text: a table of field names with positions or lengths"),
}
_REPEATED = {
    "leave-out-rows": ("ROWS", "rows that are not units, such as 14,28,51-53"),
    "keep-rows": ("ROWS", "rows that are units although they look like totals or notes"),
    "marker": ("TEXT=MEANING", "what a text among numbers means: Nil=zero, --marker=-=missing"),
    "fill-down": ("COL", "a column in which a blank means the same as the cell above"),
    "type": ("COL=TYPE", "number, category, yes-no, code or name"),
    "spellings": ("COL=HOW", "apart or merged: names that differ only in case or spacing"),
}


def add_import_arguments(parser: ArgumentParser, prefix: str = "") -> None:
    """Add the options for one file; a prefix such as `sample-` sets those of a second apart."""
    title = f"reading the {prefix.replace('-', ' ')}file (detected unless given)"
    group = parser.add_argument_group(title)
    for options, action in ((_SINGLE, "store"), (_REPEATED, "append")):
        for name, (metavar, text) in options.items():
            help_text = f"as --{name}" if prefix else text
            group.add_argument(f"--{prefix}{name}", action=action, metavar=metavar, help=help_text)
    group.add_argument(f"--{prefix}grid", action="store_true", help="it is a bare grid of counts")


def import_options(namespace: Namespace, prefix: str = "") -> ImportOptions:
    """The choices that were given for one file."""

    def given(name: str) -> Any:
        return getattr(namespace, (prefix + name).replace("-", "_"))

    header = given("header-row")
    if header is not None:
        header = () if header.lower() in ("0", "none") else parse_rows(header)
    return ImportOptions(
        sheet=given("sheet"),
        header_rows=header,
        separator=_mark(given("separator"), SEPARATORS, {"\\t": "\t", "space": " ", "pipe": "|"}),
        encoding=given("encoding"),
        decimal=_mark(given("decimal"), DECIMAL_MARKS, {"dot": "."}),
        leave_out=parse_rows(",".join(given("leave-out-rows") or ())),
        keep=parse_rows(",".join(given("keep-rows") or ())),
        markers=tuple(map(_marker, given("marker") or ())),
        fill_down=tuple(given("fill-down") or ()),
        grid=given("grid"),
        record_layouts=read_layout(given("layout")) if given("layout") else (),
        types=tuple(text.rpartition("=")[::2] for text in given("type") or ()),
        spellings=tuple(text.rpartition("=")[::2] for text in given("spellings") or ()),
    )


def _mark(text: str | None, names: dict[str, str], aliases: dict[str, str]) -> str | None:
    marks = {name: mark for mark, name in names.items()} | aliases
    return text and marks.get(text.lower(), text)


def _marker(text: str) -> tuple[str, str]:
    marker, equals, meaning = text.rpartition("=")
    if not equals or meaning.strip().lower() not in MEANINGS:
        raise bad_option(
            f"“{text}” does not say what a marker means. Write Nil=zero or NA=missing."
        )
    return marker, meaning.strip().lower()
