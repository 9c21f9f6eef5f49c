"""Opening the boundaries, so that domains can borrow from their neighbours."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from sae_engine.core import Neighbours, Study
from sae_engine.estimators import ESTIMATORS
from sae_engine.importing import read_neighbours
from sae_gui.commands import Commands
from sae_gui.state.specs import id_of, with_estimators
from sae_gui.state.tasks import Task
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import OneLine, button, label


class NeighboursField(Field[QWidget]):
    """One link, until a file is open; then its name, and the field that names the domains."""

    def __init__(self, commands: Commands) -> None:
        box = QWidget()
        super().__init__("adjacency", "", box)
        self._context, self._document = commands.context, commands.context.document
        self.open = button(self.tr("Also borrow from neighbouring areas…"), self._open, "link")
        self.name, self.key = OneLine(), Choice()
        self.key.setAccessibleName(self.tr("The field that names the domains"))
        self.key.edited.connect(self._choose_key)
        self.remove = button(self.tr("Remove"), lambda: self._set(None), "link")
        title = label(self.tr("Neighbours"), "strong", False)
        self._opened = boxed(row(title, (self.name, 1), (self.key, 1), self.remove))
        column(row(self.open, STRETCH), self._opened, on=box, gap=0)

    def display(self, study: Study) -> None:
        """Show the study's neighbours."""
        found = study.adjacency
        self.setVisible(study.job != "draw" and bool(study.columns.domain))
        self.open.setVisible(found is None)
        self._opened.setVisible(found is not None)
        if found:
            self.name.setText(found.source)
            best = ("", self.tr("Best match"))
            self.key.display(
                found.key,
                [best, *((name, self.tr("By {0}").format(name)) for name in found.fields)],
            )
            self.key.setVisible(len(found.fields) > 1)

    def _open(self) -> None:
        kinds = self.tr("Boundaries, or pairs of neighbours ({0})")
        patterns = "*.shp *.zip *.geojson *.json *.xlsx *.xls *.csv"
        path = self._context.ask_source(self.tr("Open the boundaries"), kinds.format(patterns))
        if path is not None:
            self._context.sources.add(path.resolve())
            work = Task(partial(read_neighbours, path), self._set, self.tr("Reading"))
            self._context.tasks.start("read", work)

    def _choose_key(self, key: str) -> None:
        assert self._document.study.adjacency is not None
        self._set(replace(self._document.study.adjacency, key=key))

    def _set(self, neighbours: Neighbours | None) -> None:
        study = self._document.study
        specs = [spec for spec in study.estimators if not needs_neighbours(spec)]
        if neighbours:
            specs += [s for s in study.estimators if needs_neighbours(s)] or [
                name for name in ESTIMATORS if needs_neighbours(name)
            ]
        self._document.revise(with_estimators(replace(study, adjacency=neighbours), specs))


def needs_neighbours(spec: str) -> bool:
    """Whether a SPEC names an estimator that does."""
    return id_of(spec) in ESTIMATORS and ESTIMATORS[id_of(spec)].needs_neighbours
