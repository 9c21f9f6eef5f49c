"""How long work reports its progress and learns that it was cancelled."""

from collections.abc import Callable

Watch = Callable[[float, str], None]
"""Called often with the share done (0 to 1) and what is being done; may raise `CancelledError`."""


class CancelledError(Exception):
    """Raised by a watch to stop the work that called it."""


def unwatched(share: float, doing: str) -> None:
    """The watch for work that nobody follows."""


def part_of(watch: Watch, start: float, end: float) -> Watch:
    """A watch for one stage, whose progress fills `start` to `end` of the whole."""
    return lambda share, doing: watch(start + (end - start) * share, doing)
