"""A doubt that only the user can settle. Nothing that hangs on one is marked Publish."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from sae_engine.core.reasons import CAUTION, Reason
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.support import Flags, later

Change = Callable[[Study], Study]


class Reply(NamedTuple):
    """A button. If it changes nothing, it leads to the question's setting."""

    words: str
    change: Change | None = None
    flags: str = ""
    """The same reply on the command line."""
    reread: Callable[[Inputs], Inputs] | None = None
    """What it changes in how the files are read."""


@dataclass(frozen=True, eq=False)
class Question:
    """One doubt, the figures that it holds back, and the replies that settle it."""

    name: str
    text: str
    request: str
    """The same in a few words, with no unit's value."""
    setting: str
    reason: Reason
    replies: tuple[Reply, ...] = ()
    domains: Flags | bool = True
    holds: tuple[Literal["domains", "larger", "totals"], ...] = ("domains", "larger")
    """Of those domains: their own figures, those of their larger areas, or only the totals."""


def resting_on(guess: str) -> Reason:
    """The reason of a figure that hangs on a guess, which is a `later` sentence."""
    return Reason(CAUTION, guess, later("Answer the question on it."))


def setting(**values: Any) -> Change:
    """The change that sets some fields of the study."""
    return lambda study: replace(study, **values)


def adding(part: str, name: str, *entries: object) -> Change:
    """The change that adds to a list in one part of the study."""

    def change(study: Study) -> Study:
        own = getattr(study, part)
        return replace(
            study, **{part: replace(own, **{name: (*(getattr(own, name) or ()), *entries)})}
        )

    return change
