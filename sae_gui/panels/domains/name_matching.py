"""The dialog that says which area of a boundary file or a table each unmatched domain is."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QStringListModel
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from sae_engine.support import near_matches, shortened
from sae_gui.widgets.dialog import Dialog
from sae_gui.widgets.layout import scrolled
from sae_gui.widgets.text import label, show_text

_MOST_AT_ONCE = 40


class MatchDialog(Dialog):
    """Near names are filled in, for the user to accept. `pair` is given the domain of each area."""

    def __init__(
        self,
        parent: QWidget,
        lost: Sequence[str],
        spare: Sequence[str],
        pair: Callable[[dict[str, str]], None],
        source: str,
        absent: str,
    ) -> None:
        super().__init__(parent, self.tr("Match the names"), self.tr("Apply"))
        self._pair = pair
        form, options = QFormLayout(), QStringListModel([absent, *spare], self)
        self.choices: dict[str, QComboBox] = {}
        for domain in lost[:_MOST_AT_ONCE]:
            choice = self.choices[domain] = QComboBox(minimumContentsLength=18)
            choice.setSizeAdjustPolicy(
                choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            choice.setModel(options)
            choice.setAccessibleName(domain)
            for near in near_matches(domain, spare)[:1]:
                choice.setCurrentIndex(1 + spare.index(near))
            form.addRow(label(shortened(domain, 30), wrap=False), choice)
        self.problem = label(role="problem")
        self.problem.hide()
        how = self.tr("Check what {0} calls each one. Your own names are kept.").format(source)
        self.arrange(label(how), (scrolled(form), 1), self.problem)
        self.resize(480, min(170 + 38 * len(self.choices), 480))

    def accept(self) -> None:
        domains: dict[str, str] = {}
        for domain, choice in self.choices.items():
            if not choice.currentIndex():
                continue
            if (area := choice.currentText()) in domains:
                twice = self.tr("“{0}” is chosen for both {1} and {2}. Change one of them.")
                show_text(self.problem, twice.format(area, domains[area], domain))
                return
            domains[area] = domain
        self._pair(domains)
        super().accept()
