"""Undo and redo. A study is a value, so the history is simply the earlier ones."""

from sae_engine.core import Study
from sae_engine.frames import Inputs

MOST_STEPS = 100
State = tuple[Study, Inputs]


class History:
    """The states before the current one, and those that were undone."""

    def __init__(self) -> None:
        self.past: list[State] = []
        self.future: list[State] = []

    def record(self, state: State) -> None:
        """Note the state that an edit is about to replace."""
        self.past, self.future = [*self.past[1 - MOST_STEPS :], state], []

    def back(self, current: State) -> State:
        """The state before `current`."""
        self.future.append(current)
        return self.past.pop()

    def forward(self, current: State) -> State:
        """The state that was last undone."""
        self.past.append(current)
        return self.future.pop()
