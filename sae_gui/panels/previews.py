"""The import preview of the main table, and of each file of sampled units."""

from functools import partial

from PySide6.QtWidgets import QTabWidget
from shiboken6 import isValid

from sae_engine.core import Study, job_of
from sae_engine.frames import Inputs, is_categorical, reader_of, y_names
from sae_engine.importing import Table
from sae_gui.commands import Commands
from sae_gui.importing import ImportView
from sae_gui.state.tasks import Task
from sae_gui.widgets.text import unmarked


class Previews(QTabWidget):
    """A tab for each table; the tabs show only when there are several."""

    def __init__(self, commands: Commands) -> None:
        super().__init__(tabBarAutoHide=True, documentMode=True)
        self._opening, self._tasks = commands.opening, commands.context.tasks
        self.views: list[ImportView] = []
        """One for each of `Inputs.files`."""
        self._wanted: dict[int, tuple[Table, list[str], str]] = {}

    def display(self, study: Study, inputs: Inputs) -> None:
        """Show the tables, with the columns that must hold numbers marked."""
        parts = study.columns
        numeric = [*parts.x, parts.row, parts.column, parts.size, parts.variance]
        numeric += [parts.x_variance, parts.correlation]
        numeric += [parts.per, *(x for _, x in study.variables.own_x)]
        ys = [
            y
            for y in y_names(study)
            if not any(is_categorical(t, y) and not t.is_numeric(y) for t in inputs.tables)
        ]
        job = job_of(study)
        sampled_job = job.has_returns or bool(study.drawn_by)
        numeric += [*ys * job.estimates, *[parts.weight] * sampled_job]
        in_frame = sampled_job and reader_of(study).has_frame and inputs.sample is None
        sampled = parts.y if in_frame and not parts.selected else ""
        tables, before = (
            inputs.files if sampled_job or inputs.areas else [inputs.table],
            self.count(),
        )
        while self.count() > len(tables):
            self.removeTab(self.count() - 1)
        for place, table in enumerate(tables):
            if place == len(self.views):
                self.views.append(ImportView())
                self.views[place].setContentsMargins(0, 4, 0, 0)
                self.views[place].options_changed.connect(partial(self._opening.reread, place))
                self.views[place].layout_wanted.connect(partial(self._opening.choose_layout, place))
            if place == self.count():
                self.addTab(self.views[place], "")
            self.setTabText(
                place, unmarked(table.name) if place or inputs.areas else self.tr("Data")
            )
            self._preview(place, table, numeric, "" if place else sampled)
        if len(inputs.tables) >= len(tables) > max(before, 1):
            self.setCurrentIndex(max(before, 1))

    def _preview(self, part: int, table: Table, numeric: list[str], sampled: str = "") -> None:
        """Parse the numbers on the worker, and then show the table."""
        names, view = [name for name in table.columns if name in numeric], self.views[part]
        before, *marked = self._wanted.get(part, (None, [], ""))
        if table is before and marked == [names, sampled]:
            return
        self._wanted[part] = table, names, sampled

        def show(_: object) -> None:
            if not isValid(view):  # The window was built again in another language.
                return
            view.set_table(table, names, sampled)
            if view.details.markers.undecided:
                self.setCurrentWidget(view)

        task = Task(
            lambda _: [*map(table.reading, names), *map(table.spelling_notes, table.columns)], show
        )
        self._tasks.start(f"{part}-preview", task)
