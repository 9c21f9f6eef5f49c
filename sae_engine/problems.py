"""What is wrong with an input, said so that the user can mend it."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault or doubt. The message gives the cause, the place and the cure, as plain text."""

    name: str
    """A fixed name for tests and for the window, such as `missing-values`."""
    message: str
    setting: str = "file"
    """What to show it beside: `file`, `sample`, or a field of `Study` or of its parts."""
    blocking: bool = True
    """False for a warning, which does not stop a run."""


class InputError(Exception):
    """The data or the settings cannot be used as they are."""

    def __init__(self, name: str, message: str, setting: str = "file") -> None:
        super().__init__(message)
        self.problem = Problem(name, message, setting)


def listing(items: Sequence[object], most: int = 10) -> str:
    """Join items for a sentence: `a, b and c`, or the first few and a count of the rest."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun: `1 row`, `2,000 rows`."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def named(items: Sequence[object], singular: str, plural: str = "", most: int = 10) -> str:
    """Items with their noun: `row 4`, `domains Keru and Luni`."""
    return f"{singular if len(items) == 1 else plural or singular + 's'} {listing(items, most)}"
