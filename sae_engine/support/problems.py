"""What is wrong with an input, said so that the user can mend it."""

from dataclasses import dataclass, field

LONGEST = 300
"""Three lines. A longer message names fewer of the things that it lists."""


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
    details: str = field(default="", init=False, compare=False)
    """The message with its lists in full, if it cuts any short."""

    def __post_init__(self) -> None:
        given = self.message
        shown = getattr(given, "brief", given) if len(given) > LONGEST else given
        whole = getattr(given, "whole", given)
        object.__setattr__(self, "message", str(shown))
        object.__setattr__(self, "details", str(whole) * (whole != shown))


class InputError(Exception):
    """The data or the settings cannot be used as they are."""

    def __init__(self, name: str, message: str, setting: str = "file") -> None:
        self.problem = Problem(name, message, setting)
        super().__init__(self.problem.message)
