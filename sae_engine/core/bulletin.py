"""Pages to hand over, as plain data. The preview, the PDF and the workbook all draw from this."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from sae_engine.core.maps import AreaMap
from sae_engine.support import Locale


@dataclass(frozen=True)
class Office:
    """Who issues the pages."""

    name: str = ""
    address: str = ""
    signatory: str = ""
    logo: bytes = b""
    """A PNG."""


class Paragraph(NamedTuple):
    """A paragraph. A `chapter` is a heading that starts a page."""

    text: str
    role: Literal["chapter", "heading", "lead", "point", "body", "note", "notice", "sign"]


class PrintedCell(NamedTuple):
    """A cell of a table. A number is given both as it is printed and as its rounded value."""

    text: str = ""
    value: float | None = None
    decimals: int = 0
    percent: bool = False


class PrintedRow(NamedTuple):
    """A row of a table."""

    entries: tuple[PrintedCell, ...]
    role: Literal["area", "group", "whole"] = "area"
    depth: int = 0


class Head(NamedTuple):
    """The top of a column."""

    title: str
    share: float
    """Its width, relative to the others."""
    numeric: bool = True


@dataclass(frozen=True)
class PrintedTable:
    """A table, with its footnotes."""

    title: str
    heads: tuple[Head, ...]
    lines: tuple[PrintedRow, ...]
    footnotes: tuple[str, ...] = ()


Part = Paragraph | AreaMap | PrintedTable


@dataclass(frozen=True, eq=False)
class Bulletin:
    """A title block, and what follows it. No table has more columns than the first."""

    kind: str
    """What it is called, such as “Bulletin”."""
    office: Office
    title: str
    facts: tuple[tuple[str, str], ...]
    """Such as the season, the date and the unit, each with its label."""
    parts: tuple[Part, ...]
    locale: Locale

    @property
    def closing(self) -> tuple[Paragraph, ...]:
        """The last heading and the paragraphs under it, which stay with the signature."""
        words: list[Paragraph] = []
        for part in reversed(self.parts):
            if not isinstance(part, Paragraph):
                break
            words.insert(0, part)
            if part.role == "heading":
                break
        return tuple(words)
