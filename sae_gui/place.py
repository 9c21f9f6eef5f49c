"""Where the user is in a study, so that a change of language can put them back."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton, QTabBar, QWidget

if TYPE_CHECKING:
    from sae_gui.workspace import Workspace


@dataclass(frozen=True)
class Place:
    """A step and its open tabs; and how the results are being looked at."""

    step: int
    tabs: tuple[int, ...]
    details: bool
    options: bool
    variable: str
    pressed: tuple[bool, ...]
    """The buttons that choose between the map, the plot and the table."""

    @classmethod
    def of(cls, workspace: "Workspace") -> "Place":
        """The place that a workspace shows."""
        results = workspace.results
        return cls(
            workspace.panels.index(workspace.current),
            tuple(bar.currentIndex() for bar in _tab_bars(workspace.current)),
            results.details.isChecked(),
            results.options.isChecked(),
            results.variable.currentText(),
            tuple(choice.isChecked() for choice in _choices(results.overview)),
        )

    def return_to(self, workspace: "Workspace") -> None:
        """Show this place. Opening one tab may bring the next bar into being."""
        results = workspace.results
        workspace.go_to(workspace.panels[self.step])
        results.details.setChecked(self.details)
        results.options.setChecked(self.options)
        results.variable.edited.emit(self.variable)
        for choice, pressed in zip(_choices(results.overview), self.pressed, strict=False):
            if pressed and not choice.isChecked():
                choice.click()
        for number, tab in enumerate(self.tabs):
            for bar in _tab_bars(workspace.current)[number : number + 1]:
                bar.setCurrentIndex(tab)


def _choices(root: QWidget) -> list[QPushButton]:
    return [
        one for one in root.findChildren(QPushButton) if one.isCheckable() and not one.isHidden()
    ]


def _tab_bars(root: QWidget) -> list[QTabBar]:
    return [bar for bar in root.findChildren(QTabBar) if bar.isVisible()]
