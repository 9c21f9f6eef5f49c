"""The file's domains: to keep, drop, rename, merge and group."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from sae_engine.core import Study
from sae_engine.support import digits
from sae_gui.state.document import Document
from sae_gui.widgets.layout import STRETCH, column, row
from sae_gui.widgets.sheet import Sheet, SheetColumn, matching
from sae_gui.widgets.text import button

NAME, GROUP = 2, 3
"""The columns that can be typed in."""


class DomainList(QWidget):
    """Edits `Study.domains`, whatever the number of domains."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._grouping = False
        self._rows: dict[str, int] = {}
        self._renamed: dict[str, str] = {}
        self.find_box = QLineEdit(placeholderText=self.tr("Find an area"), clearButtonEnabled=True)
        self.sheet = Sheet()
        self.sheet.setMinimumHeight(150)
        self.keep_all = button(self.tr("Keep all"), partial(self._tick_listed, True), "link")
        self.drop_all = button(self.tr("Drop all"), partial(self._tick_listed, False), "link")
        self.merge = button(self.tr("Merge the selected"), self._merge_selected)
        self.merge.setToolTip(self.tr("Select two or more rows, with Ctrl or Shift"))
        self.merge.setEnabled(False)
        buttons = row(self.keep_all, self.drop_all, STRETCH, self.merge)
        column(self.find_box, (self.sheet, 1), buttons, on=self, gap=5)
        self.find_box.textChanged.connect(self._found)
        self.sheet.ticked.connect(self._tick)
        self.sheet.typed.connect(self._typed)
        self.sheet.selectionModel().selectionChanged.connect(self._selection_changed)

    def display(self, study: Study, grouping: bool) -> None:
        """Show the domains that the last check found; with `grouping`, their groups too."""
        self._grouping = grouping
        check = self._document.check
        self._rows = rows = dict(check.file_domains) if check else {}
        self._renamed = renamed = dict(study.domains.renamed)
        groups, dropped = dict(study.domains.groups), set(study.domains.dropped)
        columns = [
            SheetColumn(self.tr("Rows"), lambda name: digits(rows[name]), numeric=True),
            SheetColumn(self.tr("New name"), lambda name: renamed.get(name, ""), editable=True),
        ]
        if grouping:
            group = self.tr("Similar")
            columns.append(SheetColumn(group, lambda name: groups.get(self._final(name), ""), True))
        self.find_box.setVisible(len(rows) > 10)
        names = matching(rows, self.find_box.text() if len(rows) > 10 else "")
        self.sheet.display(self.tr("Keep"), names, columns, lambda name: name not in dropped)
        header = self.sheet.horizontalHeader()
        for place, width in enumerate((58, 110, 64)[: len(columns)], start=1):
            header.setSectionResizeMode(place, header.ResizeMode.Interactive)
            if header.sectionSize(place) == header.defaultSectionSize():
                header.resizeSection(place, width)

    def rename(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Give domains new names; an empty one restores the file's. Groups follow the names."""
        domains = self._document.study.domains
        renamed, groups = dict(domains.renamed), dict(domains.groups)
        for name, new in pairs:
            if group := groups.get(renamed.get(name, name)):
                groups.setdefault(new or name, group)
            renamed[name] = new or name
        finals = {renamed.get(name, name) for name in self._rows}
        self._document.edit(
            "domains",
            renamed=tuple((name, new) for name, new in renamed.items() if new != name),
            groups=tuple((name, group) for name, group in groups.items() if name in finals),
        )

    def _final(self, name: str) -> str:
        return self._renamed.get(name, name)

    def _found(self) -> None:
        self.display(self._document.study, self._grouping)
        self._selection_changed()

    def _selection_changed(self) -> None:
        self.merge.setEnabled(len(self.sheet.selected()) > 1)

    def _tick_listed(self, kept: bool) -> None:
        self._tick(list(self.sheet.cells.names), kept)

    def _tick(self, names: list[str], kept: bool) -> None:
        dropped = set(self._document.study.domains.dropped)
        dropped = dropped - set(names) if kept else dropped | set(names)
        self._document.edit("domains", dropped=tuple(n for n in self._rows if n in dropped))

    def _typed(self, place: int, pairs: list[tuple[str, str]]) -> None:
        if place == NAME:
            self.rename(pairs)
            return
        groups = dict(self._document.study.domains.groups)
        groups.update((self._final(name), group) for name, group in pairs)
        self._document.edit("domains", groups=tuple(pair for pair in groups.items() if pair[1]))

    def _merge_selected(self) -> None:
        finals = list(dict.fromkeys(map(self._final, self.sheet.selected())))
        merged = " + ".join(finals)
        if len(finals) > 3:
            merged = self.tr("{0} + {1} more").format(finals[0], len(finals) - 1)
        chosen = set(finals)
        self.rename([(name, merged) for name in self._rows if self._final(name) in chosen])
