"""The Population step: the files, and which column plays which part."""

from functools import partial

from PySide6.QtWidgets import QWidget

from sae_engine.core import Study, job_of
from sae_engine.frames import READERS, Inputs, reader_of
from sae_engine.support import listing, tr_count
from sae_gui.commands import Commands
from sae_gui.panels.panel import Panel
from sae_gui.panels.previews import Previews
from sae_gui.panels.read_back.page import ReadBackPage
from sae_gui.panels.variables import FurtherVariables, display_category, set_for
from sae_gui.start.generator import ask_artificial
from sae_gui.widgets.editors import Choice, Several, Tick, Words
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, Item, boxed, column, row
from sae_gui.widgets.text import OneLine, button, tip

PARTS = (
    "y",
    "domain",
    "id",
    "weight",
    "selected",
    "size",
    "variance",
    "x_variance",
    "correlation",
    "effective_n",
    "season",
)
_IN_WORDS = (
    "report",
    "unit_name",
    "weights",
    "weight_divisor",
    "errors",
    "no_answer",
    "choice_lists",
    "events",
    *("joins", "times", "by", "earlier", "substitutes"),
)
"""The settings that only the sentences offer."""


class PopulationPanel(Panel):
    """The study in sentences; and behind them, the files and their columns.

    It offers only the columns that the job and the shape of the table need.
    """

    settings = (
        *PARTS,
        *("file", "sample", "job", "shape", "columns", "x", "labels", "team", "heading"),
        *("leave_out_incomplete", "artificial", "factors", "per", "variables", "more"),
        *(
            "own_x",
            "counted",
            "last_season",
            "meanings",
            "indicator",
            "size_guessed",
        ),
        *("masthead", "census_guessed", "drawn_from", "new_units", "list_changes", *_IN_WORDS),
    )

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(commands, parent, self.tr("Data"))
        opening, choose = commands.opening, self.document.choose_columns
        self.file_name, self.sample_name = OneLine(), OneLine()
        self.change_file = button(self.tr("Change…"), self._change_file, "link")
        self.change_file.setToolTip(self.tr("Use other data with the same settings"))
        self.add_sample = button("", partial(opening.choose_table, "sample"), "link")
        self.remove_sample = button(self.tr("Remove"), opening.remove_sample, "link")
        file = boxed(row((self.file_name, 1), self.change_file))
        sample = boxed(row((self.sample_name, 1), self.add_sample, self.remove_sample, gap=2))
        self.file = Field("file artificial", self.tr("File"), file)
        self.sample = Field("sample", self.tr("Sample"), sample)
        self.shape = Field("shape", self.tr("Each row is"), Choice(), self.document.choose_shape)
        self.parts = parts = {part: self.column_field(part) for part in PARTS}
        title = self.tr("What will be measured (y)")
        hint = self.tr("The heading of the field sheet's empty column.")
        self.y_name = Field("y", title, Words("y"), lambda name: choose(y=name), hint)
        self.category = Field("counted", "", Choice(), self._count)
        self.further = FurtherVariables(self)
        self.unfold = self.fold("")
        self.document.opened.connect(self._open_in_words)
        self.auxiliary = Field("x factors", "", Choice(), self._choose_auxiliary)
        self.more = Field("", self.tr("Further auxiliaries"), Several(), self._choose_more)
        title = self.tr("Also print on the field sheet")
        self.labels = Field("labels", title, Several(), lambda names: choose(labels=names))
        self.team = self.column_field("team", self.tr("A separate sheet for each (team)"))
        self.sheet_title, self.unit = (
            Field("", title, Words(example), partial(self._head, name))
            for name, title, example in (
                ("title", self.tr("Title of the sheet"), self.tr("Optional")),
                ("unit", self.tr("Unit of measure"), self.tr("Such as hectares")),
            )
        )
        tick = Tick(self.tr("Leave out rows with missing values"))
        hint = self.tr("The report lists them.")
        self.leave_out = Field("leave_out_incomplete", "", tick, self._leave_out, hint)
        self.previews = Previews(commands)
        settings: list[Item] = [
            *(self.file, self.sample, self.shape, parts["y"], self.y_name, self.category),
            *(self.auxiliary, self.more, self.unfold, self.further),
            *(*(parts[part] for part in PARTS[1:]), self.labels),
            *(self.team, row((self.sheet_title, 1), (self.unit, 1)), self.leave_out),
        ]
        self.words = ReadBackPage(self, partial(self.show_columns, True))
        self.words.setting_wanted.connect(self.setting_wanted)
        self.in_words = button(
            self.tr("‹ Read it back in words"), partial(self.show_columns, False), "link"
        )
        self._columns = QWidget()
        settings.insert(0, row(self.in_words, STRETCH))
        self.arrange(
            self.tr("Say what each column holds."), settings, (self.previews, 1), on=self._columns
        )
        column(self.words, self._columns, on=self, gap=0)
        self._columns.hide()

    def show_columns(self, wanted: bool) -> None:
        """Turn to the files and their columns, or back to the sentences."""
        focused = self.isAncestorOf(self.window().focusWidget())
        self.words.setVisible(not wanted)
        self._columns.setVisible(wanted)
        self.refresh()
        if focused:
            (self.in_words if wanted else self.words.behind).setFocus()

    def reveal(self, setting: str) -> None:
        self.unfold.is_open |= setting == "indicator"
        in_words = setting in (*_IN_WORDS, "counted", "shape")
        self.show_columns(not in_words)
        if in_words:
            self.words.offer(setting)

    def show_problem(self) -> None:
        if self.words.isHidden():
            super().show_problem()
        else:
            self.words.problems.mend.setFocus()

    def summary(self, study: Study) -> str:
        rows = tr_count("{count:,} row", "{count:,} rows", len(self.document.inputs.table))
        names = self.tr("{0} variables").format(1 + len(study.variables.more))
        return f"{rows} · {names}" if study.variables.more else rows

    def display(self, study: Study) -> None:
        if self._columns.isHidden():
            self.words.display()
            return
        inputs, columns, names = self.document.inputs, study.columns, self.column_names()
        self.file_name.setText(inputs.table.name)
        self.file_name.setToolTip(tip(inputs.table.name))
        self._display_sample(study, inputs)
        reader = reader_of(study)
        offered = [(each.shape, each.row) for each in READERS.values() if study.job in each.jobs]
        self.shape.editor.display(study.shape, offered)
        self.shape.setVisible(len(offered) > 1)
        roles = reader.roles(study)
        for part, field in {**self.parts, "x": self.auxiliary}.items():
            field.setVisible(part in roles and (part != "y" or job_of(study).estimates))
            if part in roles:
                field.describe(roles[part].title, roles[part].hint)
        display_category(self.category, self.document, columns.y)
        in_use = (
            bool(study.variables.more or columns.per) or study.variables.indicator.kind != "mean"
        )
        self.further.display(study)
        self.further.setVisible(self.unfold.display(in_use, reader.has_frame or reader.has_returns))
        self.unfold.link.setText(
            self.tr("More variables…")
            if job_of(study).makes_sheet
            else self.tr("More variables, ratios, poverty lines…")
        )
        x = self._auxiliaries
        self.auxiliary.editor.display(x[0] if x else "", self.column_options("x"))
        self.auxiliary.guess.setVisible("x" in self.document.guessed)
        others = [name for name in self.column_names("x") if name not in (columns.y, *x[:1])]
        self.more.editor.display(x[1:], others)
        several = (
            reader.several_auxiliaries and "x" in roles and (not job_of(study).makes_sheet or x[1:])
        )
        self.more.setVisible(bool(x and several))
        self.y_name.editor.display(columns.y)
        self.labels.editor.display(columns.labels, names)
        self.labels.guess.setVisible("labels" in self.document.guessed)
        self.sheet_title.editor.display(study.heading.title)
        self.unit.editor.display(study.heading.unit)
        for drawing_only in (self.y_name, self.labels, self.team, self.sheet_title, self.unit):
            drawing_only.setVisible(job_of(study).makes_sheet)
        self.leave_out.editor.display(study.leave_out_incomplete)
        self.leave_out.setVisible(study.leave_out_incomplete)
        self.previews.display(study, inputs)

    def _display_sample(self, study: Study, inputs: Inputs) -> None:
        reader = reader_of(study)
        self.sample.setVisible(
            bool(job_of(study).has_returns or study.drawn_by) and reader.takes_sample
        )
        absent = self.tr("In the same file") if reader.has_frame else self.tr("Not opened")
        self.sample_name.setText(listing([sample.name for sample in inputs.samples]) or absent)
        separate = inputs.sample is not None
        self.add_sample.setText(self.tr("Change…") if separate else self.tr("Open a sample file…"))
        self.remove_sample.setVisible(separate)

    def _change_file(self) -> None:
        if self.document.study.artificial:
            ask_artificial(self.commands)
        else:
            self.commands.opening.choose_table("table")

    def _choose_auxiliary(self, name: str) -> None:
        others = (other for other in self._auxiliaries[1:] if other != name)
        self.document.choose_columns(x=(name, *others) if name else (), factors=())

    def _choose_more(self, names: tuple[str, ...]) -> None:
        self.document.choose_columns(x=(*self._auxiliaries[:1], *names), factors=())

    @property
    def _auxiliaries(self) -> tuple[str, ...]:
        columns = self.document.study.columns
        return (*columns.x, *columns.factors)

    def _count(self, category: str) -> None:
        set_for(self.document, "counted", self.document.study.columns.y, category)

    def _open_in_words(self) -> None:
        self.show_columns(False)

    def _head(self, name: str, words: str) -> None:
        self.document.edit("heading", **{name: words})

    def _leave_out(self, ticked: bool) -> None:
        self.document.edit(leave_out_incomplete=ticked)
