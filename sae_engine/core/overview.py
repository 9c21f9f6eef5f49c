"""The first screen of a report, as plain data: the answer, and what stands in its way."""

from dataclasses import dataclass


@dataclass(frozen=True)
class KeyFigure:
    """A number, and the words that follow it."""

    value: str
    label: str
    help: str = ""


@dataclass(frozen=True)
class Concern:
    """Something that the reader should know, or do, before acting on the answer."""

    text: str
    cure: str = ""
    """The words of the button that leads to `setting`; empty if there is nothing to do."""
    setting: str = ""
    """As in `Problem.setting`."""
    help: str = ""
    warns: bool = True
    """False for what is only good to know."""

    @property
    def is_pressing(self) -> bool:
        """Whether it stands above the plot. The others are footnotes."""
        return self.warns or bool(self.cure)


@dataclass(frozen=True)
class Exhibit:
    """One of the report's charts or tables, offered under a short name."""

    name: str
    title: str
    """That of the chart or table, by which it is found."""
    is_table: bool = False
    beside: str = ""
    """For a map: the title of a table whose `columns`, by their keys, stand beside it."""
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Overview:
    """What is seen first, for one variable."""

    subject: str
    headline: str
    support: str = ""
    """A line under the headline."""
    figures: tuple[KeyFigure, ...] = ()
    concerns: tuple[Concern, ...] = ()
    exhibits: tuple[Exhibit, ...] = ()
    """The first is on show."""
    flag: str = ""
    """The release flag of the headline's figure, in words."""
    tone: int = 0
    """That flag's tone, as for a cell of a table."""
