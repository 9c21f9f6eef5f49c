"""The boundaries: opening them for maps, how they match, and whether domains borrow across them."""

from PySide6.QtWidgets import QWidget

from sae_engine.core import Study, job_of
from sae_engine.frames import unmatched_words
from sae_gui.commands import Commands
from sae_gui.panels.domains.name_matching import MatchDialog
from sae_gui.widgets.editors import Choice, Tick
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import OneLine, button, label, show_text, tip


class NeighboursField(Field[QWidget]):
    """One link, until a file is open; then its name, and the field that names the domains."""

    def __init__(self, commands: Commands) -> None:
        box = QWidget()
        super().__init__("adjacency boundaries", "", box)
        command = self._command = commands.boundaries
        self._document = commands.context.document
        self.open = button(self.tr("Add a map…"), command.choose, "link")
        self.title, self.name, self.key = label("", "strong", False), OneLine(), Choice()
        self.key.setAccessibleName(self.tr("The field that names the areas"))
        self.key.edited.connect(command.choose_key)
        self.remove = button(self.tr("Remove"), command.remove, "link")
        self.borrow = Tick(self.tr("Also borrow from neighbouring areas"))
        self.borrow.setToolTip(
            self.tr("Adds the spatial model, which is slower. Automatic may then use it too.")
        )
        self.borrow.edited.connect(command.borrow)
        self.unmatched = label(role="warning")
        self._opened = boxed(row(self.title, (self.name, 1), (self.key, 1), self.remove))
        self.pair = button(self.tr("Match the names…"), self._pair, "link")
        links = row(self.pair, self.open, STRETCH)
        column(self._opened, self.unmatched, links, self.borrow, on=box, gap=3)
        command.matched.connect(self._show_match)

    def display(self, study: Study) -> None:
        """Show the study's boundaries, or its pairs of neighbours."""
        found = study.boundaries or study.adjacency
        self.setVisible(bool(study.columns.domain))
        self.open.setVisible(study.mapped is None)
        self._opened.setVisible(found is not None)
        self.borrow.setVisible(study.mapped is not None and job_of(study).estimates)
        self.borrow.display(study.adjacency is not None)
        if found:
            self.title.setText(self.tr("Boundaries") if found.shapes else self.tr("Neighbours"))
            given = (each.source for each in (study.boundaries, study.adjacency) if each)
            self.name.setText(", ".join(dict.fromkeys(given)))
            self.name.setToolTip(tip(self.name.text()))
            self.key.setVisible(len(found.fields) > 1)
        self._show_match()

    def _show_match(self) -> None:
        """Where domains borrow, the check says what does not match."""
        study, match, words = self._document.study, self._command.match, ""
        if found := study.boundaries or study.adjacency:
            best = self.tr("Best match")
            if match and not found.key:
                best = self.tr("Best: {0}").format(match.field)
            named = ((name, self.tr("By {0}").format(name)) for name in found.fields)
            self.key.display(found.key, [("", best), *named])
        if study.boundaries and match:
            words = unmatched_words(study.boundaries, match, self.tr("It is left off the maps."), 3)
        show_text(self.unmatched, words)
        self.pair.setVisible(bool(match and match.lost and match.spare))

    def _pair(self) -> None:
        if (match := self._command.match) and (areas := self._document.study.mapped):
            absent, pair = self.tr("Not on the map"), self._command.pair
            MatchDialog(self, match.lost, match.spare, pair, areas.source, absent).open()
