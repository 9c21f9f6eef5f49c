"""Where each field stands on the lines of a fixed-width file."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class RecordField(NamedTuple):
    """Positions count from 1, and both ends are included."""

    name: str
    first: int
    last: int
    decimals: int = 0
    """Places of decimals that are meant, though no point is written."""


class RecordLayout(NamedTuple):
    """The fields of one kind of line. A layout table may describe several."""

    title: str
    fields: tuple[RecordField, ...]

    @classmethod
    def of(cls, stored: Sequence[Any]) -> "RecordLayout":
        """A layout from plain lists, as a saved study has it."""
        fields = (RecordField(str(name), *map(int, numbers)) for name, *numbers in stored[1])
        return cls(str(stored[0]), tuple(fields))

    @property
    def length(self) -> int:
        """How long a whole line is."""
        return max(field.last for field in self.fields)
