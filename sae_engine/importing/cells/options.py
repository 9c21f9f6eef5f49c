"""The user's choices on how a file is read."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby

from sae_engine.importing.cells.limits import MOST_ROWS
from sae_engine.importing.cells.record_layout import RecordLayout
from sae_engine.support import InputError, later, shortened, tr

SEPARATORS = {
    ",": later("comma"),
    ";": later("semicolon"),
    "\t": later("tab"),
    "|": later("bar"),
    " ": later("spaces"),
}
DECIMAL_MARKS = {".": later("point"), ",": later("comma")}
MEANINGS = (later("zero"), later("missing"), later("number"))
TYPES = {
    later("number"): later("Number"),
    later("category"): later("Category"),
    later("yes-no"): later("Yes/No"),
    later("code"): later("Code"),
    later("name"): later("Name"),
}
SPELLINGS = (later("apart"), later("merged"))
MOST_HEADER_ROWS = 10


@dataclass(frozen=True)
class ImportOptions:
    """Overrides of what is detected. None means detect; rows are the sheet's own, from 1."""

    sheet: str | None = None
    header_rows: tuple[int, ...] | None = None
    """The rows that hold the column names; empty for a table without any."""
    separator: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    leave_out: tuple[int, ...] = ()
    keep: tuple[int, ...] = ()
    """Rows that are units although they look like totals, headings or notes."""
    markers: Mapping[str, str] | tuple[tuple[str, str], ...] = ()
    """What a text among numbers means, `zero` or `missing`. Held as sorted pairs."""
    fill_down: tuple[str, ...] = ()
    """Columns in which a blank cell means the same as the cell above."""
    grid: bool = False
    """Read a bare grid of counts as a table of `row`, `column` and `count`."""
    types: tuple[tuple[str, str], ...] = ()
    """A key of `TYPES` for the columns whose type is not to be detected."""
    units: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """(a column that mixes levels, the values whose rows are the units)."""
    asked: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """(a column, the values that the study keeps). Their rows are units, even as sums of others."""
    spellings: tuple[tuple[str, str], ...] = ()
    """For a column, whether names that differ only in case or spacing are `apart` or `merged`."""
    record_layouts: tuple[RecordLayout, ...] = ()
    """For fixed-width text. Where there are several, `sheet` chooses one."""

    def __post_init__(self) -> None:
        settle = object.__setattr__
        settle(self, "markers", tuple(sorted(dict(self.markers).items())))
        settle(self, "types", tuple(sorted(dict(self.types).items())))
        if unknown := set(dict(self.types).values()) - TYPES.keys():
            raise bad_option(
                tr(
                    "There is no type “{kind}”. Use {kinds}.",
                    kind=shortened(unknown.pop(), 40),
                    kinds=", ".join(TYPES),
                )
            )
        settle(self, "spellings", tuple(sorted(dict(self.spellings).items())))
        if set(dict(self.spellings).values()) - set(SPELLINGS):
            raise bad_option(tr("Spellings are “apart” or “merged”. Write COLUMN=apart."))
        settle(self, "record_layouts", tuple(map(RecordLayout.of, self.record_layouts)))
        for field in ("units", "asked"):
            pairs = dict(getattr(self, field)).items()
            settle(self, field, tuple((name, tuple(own)) for name, own in pairs))
        settle(self, "fill_down", tuple(self.fill_down))
        for field in ("header_rows", "leave_out", "keep"):
            if (rows := getattr(self, field)) is not None:
                settle(self, field, tuple(sorted({int(row) for row in rows})))
        if len(self.header_rows or ()) > MOST_HEADER_ROWS:
            raise bad_option(
                tr("A header can have at most {most} rows. Give fewer.", most=MOST_HEADER_ROWS)
            )
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise bad_option(
                tr(
                    "The decimal mark cannot be “{mark}”. Choose a point or a comma.",
                    mark=shortened(self.decimal or "", 40),
                )
            )
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise bad_option(
                tr(
                    "“{mark}” cannot be the separator. Give one character, such as ; or |.",
                    mark=shortened(self.separator, 40),
                )
            )
        for text, meaning in dict(self.markers).items():
            if meaning not in MEANINGS:
                raise bad_option(
                    tr(
                        "“{text}” cannot mean “{meaning}”. Choose zero, missing or number.",
                        text=shortened(text, 40),
                        meaning=shortened(meaning, 40),
                    )
                )


DETECT = ImportOptions()


def bad_option(message: str) -> InputError:
    """The error for an import choice that cannot be followed."""
    return InputError("bad-import-option", message)


def parse_rows(text: str) -> tuple[int, ...]:
    """Row numbers from a list such as `3, 7-9`."""
    rows: list[int] = []
    for part in re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").split():
        found = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= MOST_ROWS:
            raise bad_option(
                tr(
                    "“{part}” is not a row number. Write rows like this: 3, 7-9.",
                    part=shortened(part, 40),
                )
            )
        rows.extend(range(first, last + 1))
    return tuple(rows)


def row_spans(rows: Iterable[int]) -> list[str]:
    """Ascending row numbers with each run written once: `3`, `7-9`."""
    spans = []
    for _, pairs in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
        run = [row for _, row in pairs]
        spans.append(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]))
    return spans
