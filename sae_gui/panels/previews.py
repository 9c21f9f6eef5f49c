"""The import preview of the main table, and of the sample when it has a file of its own."""

from functools import partial

from PySide6.QtWidgets import QTabWidget

from sae_engine.core import Study
from sae_engine.frames import Inputs, reader_of
from sae_engine.importing import ImportOptions, Table
from sae_gui.commands import Commands
from sae_gui.importing import ImportView
from sae_gui.state.tasks import Task


class Previews(QTabWidget):
    """A tab for each table; the tabs show only when there are two."""

    def __init__(self, commands: Commands) -> None:
        super().__init__(tabBarAutoHide=True, documentMode=True)
        self._opening, self._tasks = commands.opening, commands.context.tasks
        self.views = {"table": ImportView(), "sample": ImportView()}
        self._wanted: dict[str, tuple[Table, list[str], str]] = {}
        self.addTab(self.views["table"], self.tr("Population"))
        self.views["sample"].setParent(self)
        self.views["sample"].hide()
        for part, view in self.views.items():
            view.options_changed.connect(partial(self._reread, part))

    def display(self, study: Study, inputs: Inputs) -> None:
        """Show the tables, with the columns that must hold numbers marked."""
        parts = study.columns
        numeric = [*parts.x, parts.row, parts.column, parts.size, parts.variance]
        numeric += [parts.x_variance, parts.correlation]
        numeric += {"compare": [parts.y], "estimate": [parts.y, parts.weight]}.get(study.job, [])
        in_frame = study.job == "estimate" and reader_of(study).has_frame and inputs.sample is None
        sampled = parts.y if in_frame and not parts.selected else ""
        self._preview("table", inputs.table, numeric, sampled)
        if inputs.sample is None or study.job != "estimate":
            self.removeTab(1)
            return
        if self.count() == 1:
            self.setCurrentIndex(self.addTab(self.views["sample"], self.tr("Sample")))
        self._preview("sample", inputs.sample, numeric)

    def _preview(self, part: str, table: Table, numeric: list[str], sampled: str = "") -> None:
        """Parse the numbers on the worker, and then show the table."""
        names, view = [name for name in table.columns if name in numeric], self.views[part]
        before, *marked = self._wanted.get(part, (None, [], ""))
        if table is before and marked == [names, sampled]:
            return
        self._wanted[part] = table, names, sampled

        def show(_: object) -> None:
            view.set_table(table, names, sampled)

        task = Task(lambda _: [table.reading(name) for name in names], show)
        self._tasks.start(f"{part}-preview", task)

    def _reread(self, part: str, options: ImportOptions) -> None:
        self._opening.reread(part, options)
