"""The offer to merge two domains whose names look like one name misspelt."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFrame

from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import column, row
from sae_gui.widgets.text import button, label


class LookAlikes(QFrame):
    """One pair at a time. `merge` is given the rarer spelling and the commoner."""

    def __init__(self, merge: Callable[[str, str], None]) -> None:
        super().__init__()
        self.question, self.pair = label(), Choice()
        self.pair.setAccessibleName(self.tr("Names that look alike"))
        self.merge = button(self.tr("Merge"), lambda: merge(*self.pair.value()))
        self.setProperty("banner", "warning")
        row((column(self.question, self.pair, gap=4), 1), self.merge, on=self, margin=8)

    def display(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Ask about the (rarer, commoner) pairs; hidden if there are none."""
        self.setVisible(bool(pairs))
        if not pairs:
            return
        self.pair.display(pairs[0], [(pair, " → ".join(pair)) for pair in pairs])
        self.pair.setVisible(len(pairs) > 1)
        one = self.tr("Is “{0}” another spelling of “{1}”?").format(*pairs[0])
        several = self.tr("{0} pairs of names look alike. Merge any that are one area.")
        self.question.setText(several.format(len(pairs)) if len(pairs) > 1 else one)
