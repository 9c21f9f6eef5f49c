"""The offline help: Markdown pages from `resources/help`, with the estimators filled in."""

import re

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QTextBlockFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from sae_engine.estimators import ESTIMATORS
from sae_engine.support import tr
from sae_engine.version import __version__
from sae_engine.workflow import EXAMPLES
from sae_gui.help_pages import PAGES, page_in
from sae_gui.widgets.layout import column, row


class HelpWindow(QDialog):
    """The list of pages beside the page being read."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(self.tr("Help"))
        self._texts = [self._read(page) for page in PAGES]
        self.contents = QListWidget()
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts])
        self.contents.setFixedWidth(190)
        self.contents.setSpacing(2)
        self.find_box = QLineEdit(placeholderText=self.tr("Find on this page"))
        self.find_box.setFixedWidth(190)
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDocumentMargin(20)
        row(column(self.contents, self.find_box), (self.page, 1), on=self, margin=10)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.find_box.returnPressed.connect(self._find)
        self.resize(QSize(900, 620).boundedTo(self.screen().availableSize() * 0.9))

    @property
    def current(self) -> str:
        """The page being read."""
        return PAGES[self.contents.currentRow()]

    def show_page(self, page: str) -> None:
        """Bring the window up on one of `PAGES`."""
        self.contents.setCurrentRow(PAGES.index(page))
        self.show()
        self.raise_()
        self.activateWindow()

    def _read(self, page: str) -> str:
        text = page_in(page, tr)
        credits = dict.fromkeys(f"- {_literal(tr(example.credit))}" for example in EXAMPLES)
        fillings = {
            "{estimators}": self._estimators(),
            "{credits}": "\n".join(credits),
            "{version}": __version__,
        }
        for mark, filling in fillings.items():
            text = text.replace(mark, filling)
        return text

    def _estimators(self) -> str:
        entries = []
        for estimator in ESTIMATORS.values():
            facts = [
                estimator.formula,
                *(f"{constant.symbol}: {constant.help}" for constant in estimator.constants),
                self.tr("Needs: {0}").format(estimator.needs),
                self.tr("Source: {0}").format(estimator.source),
            ]
            use = _literal(f"{estimator.use} {estimator.warning}")
            points = "\n".join(f"- {_literal(fact)}" for fact in facts)
            entries.append(f"### {_literal(estimator.label)}\n\n{use}\n\n{points}")
        return "\n\n".join(entries)

    def _turn_to(self, place: int) -> None:
        self.page.document().setIndentWidth(22)
        self.page.setMarkdown(self._texts[place])
        block = self.page.document().begin().next()
        while block.isValid():
            spacing = QTextBlockFormat()
            if block.blockFormat().headingLevel():
                spacing.setTopMargin(18)
                spacing.setBottomMargin(4)
            elif QTextCursor(block).currentTable() is None:
                spacing.setBottomMargin(3 if block.textList() else 10)
            QTextCursor(block).mergeBlockFormat(spacing)
            block = block.next()

    def _find(self) -> None:
        if not self.page.find(self.find_box.text()):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(self.find_box.text())


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|~#])", r"\\\1", text)
