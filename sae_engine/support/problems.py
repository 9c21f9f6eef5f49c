"""What is wrong with an input, said so that the user can mend it."""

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
