"""The further study variables, and what each needs: an auxiliary, or a category to count."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from sae_engine.core import Indicator, Study, job_of
from sae_engine.frames import categories_in, reader_of
from sae_engine.support import either
from sae_engine.workflow import with_more
from sae_gui.panels.panel import Panel
from sae_gui.state.document import Document
from sae_gui.widgets.editors import Choice, Number, Several, Tick, Words
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import boxed, clear, column, row


class FurtherVariables(QWidget):
    """Out of sight until it is asked for, or is in use."""

    def __init__(self, panel: Panel) -> None:
        super().__init__()
        self._panel, self._document = panel, panel.document
        title = self.tr("Also estimate")
        self.more = Field("more variables own_x", title, Several(), self._choose)
        title, hint = self.tr("Also to be measured"), self.tr("Put a semicolon between names.")
        self.typed = Field("more variables own_x", title, Words(), self._type, hint)
        self.kind = Choice(
            [
                ("mean", self.tr("Its mean")),
                ("head-count", self.tr("The share below")),
                ("poverty-gap", self.tr("The poverty gap below")),
            ]
        )
        self.line = Number(-1e12, 1e12, decimals=4)
        self.line.setAccessibleName(self.tr("The line"))
        self.line.setSpecialValueText("?")
        self.kind.edited.connect(partial(self._edit_indicator, "kind"))
        self.line.edited.connect(partial(self._edit_indicator, "line"))
        self.indicator = Field(
            "indicator",
            self.tr("What is wanted of y"),
            boxed(row((self.kind, 3), (self.line, 2))),
        )
        self.per = panel.column_field("per")
        tick = Tick(self.tr("x is last season's y: show the change"))
        self.last_season = Field("last_season", "", tick, partial(self._edit, "last_season"))
        self.auxiliaries: dict[str, Field[Choice]] = {}
        self.categories: dict[str, Field[Choice]] = {}
        self._own, self._names = column(gap=10), tuple[str, ...]()
        column(
            self.indicator,
            self.more,
            self.typed,
            self._own,
            self.per,
            self.last_season,
            on=self,
            gap=10,
        )

    def display(self, study: Study) -> None:
        """Show the variables after the first."""
        columns, variables, reader = study.columns, study.variables, reader_of(study)
        roles, drawing = reader.roles(study), not job_of(study).estimates
        taken = (columns.y, columns.weight, columns.per, columns.domain)
        offered = [name for name in self._panel.column_names("y") if name not in taken]
        self.more.editor.display(variables.more, offered)
        self.more.setVisible(not drawing)
        self.typed.editor.display("; ".join(variables.more))
        self.typed.setVisible(drawing)
        self.kind.display(variables.indicator.kind)
        self.line.display(variables.indicator.line)
        self.line.setVisible(variables.indicator.kind != "mean")
        self.indicator.setVisible(not drawing)
        self.per.setVisible("per" in roles)
        if "per" in roles:
            self.per.describe(roles["per"].title, roles["per"].hint)
        check = self._document.check
        found = check is not None and check.prepared.targets[0].has_last_season
        told = variables.last_season
        self.last_season.editor.display(found if told is None else told)
        self.last_season.setVisible(
            job_of(study).has_returns and bool(columns.x) and not columns.per
        )
        if variables.more != self._names:
            self._build(variables.more)
        shared = [("", self.tr("The same as for {0}").format(columns.y))]
        for name in variables.more:
            field, amounts = self.auxiliaries[name], self._panel.column_options("size")[1:]
            field.editor.display(dict(variables.own_x).get(name, ""), [*shared, *amounts])
            field.setVisible("x" in roles)
            display_category(self.categories[name], self._document, name)

    def _build(self, names: tuple[str, ...]) -> None:
        clear(self._own)
        self._names = names
        title = self.tr("Auxiliary for {0}")
        self.auxiliaries = {
            name: Field(
                "", title.format(name), Choice(), partial(set_for, self._document, "own_x", name)
            )
            for name in names
        }
        self.categories = {
            name: Field("", "", Choice(), partial(set_for, self._document, "counted", name))
            for name in names
        }
        for name in names:
            self._own.addWidget(self.categories[name])
            self._own.addWidget(self.auxiliaries[name])

    def _choose(self, names: tuple[str, ...]) -> None:
        self._document.rework(lambda study, inputs, _: (with_more(study, inputs, names), inputs))

    def _type(self, text: str) -> None:
        self._choose(tuple(dict.fromkeys(filter(None, map(str.strip, text.split(";"))))))

    def _edit_indicator(self, name: str, value: Any) -> None:
        now = self._document.study.variables.indicator
        now = replace(now, line=-math.inf) if now.kind == "mean" else now
        self._edit("indicator", Indicator() if value == "mean" else replace(now, **{name: value}))

    def _edit(self, name: str, value: Any) -> None:
        self._document.edit("variables", **{name: value})


def set_for(document: Document, setting: str, y: str, *values: object) -> None:
    """Give one variable these entries in a field of `Variables`, in place of those that it has."""
    others = (entry for entry in getattr(document.study.variables, setting) if entry[0] != y)
    document.edit("variables", **{setting: (*others, *((y, value) for value in values))})


def display_category(field: Field[Choice], document: Document, y: str) -> None:
    """Offer a variable's categories; the field is hidden if it has none."""
    tables = document.inputs.y_tables
    answers = categories_in(tables, y) if job_of(document.study).estimates else []
    numeric = all(table.is_numeric(y) for table in tables)
    field.setVisible(bool(answers) and not (numeric and set(answers) == {"0", "1"}))
    if answers:
        targets = document.check.prepared.targets if document.check else []
        chosen = either(next((target.counted for target in targets if target.y == y), ()))
        none = field.tr("None: the mean of the numbers") if numeric else field.tr("Choose…")
        field.describe(field.tr("Share to estimate, of {0}").format(y))
        field.editor.display(
            chosen, [*[("", none)] * (numeric or not chosen), *((a, a) for a in answers)]
        )
