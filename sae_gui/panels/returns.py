"""The Returns step: which sheets are in, who has reported, and which values are queried."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sae_engine.core import Answer, Study, job_of
from sae_engine.frames import reader_of
from sae_engine.jobs import Query
from sae_engine.support import digits, tr, tr_count
from sae_engine.workflow import Check, without_answer
from sae_gui.commands import Commands
from sae_gui.panels.panel import Panel
from sae_gui.panels.query_card import AnswerLine, QueryCard
from sae_gui.widgets.editors import Choice
from sae_gui.widgets.layout import STRETCH, Item, boxed, clear, column, row, scrolled
from sae_gui.widgets.sheet import Sheet, SheetColumn
from sae_gui.widgets.text import OneLine, button, label

MOST_CARDS = 20


class ReturnsPanel(Panel):
    """The sheets and the count of returns, beside the open queries."""

    settings = ("answers",)
    answered = ("open-queries", "blank-returns")
    population_wanted = Signal()

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(commands, parent, self.tr("Returns"))
        self._drawn: Check | None = None
        self.cards: list[QueryCard] = []
        self.lines: list[AnswerLine] = []
        self._sheets, self._queries = column(gap=0), column()
        self.add = button(self.tr("Add sheets…"), commands.opening.choose_sheets)
        self.add.setToolTip(self.tr("Or drop them here"))
        self.area, self.progress = Choice(), Sheet()
        self.area.setAccessibleName(self.tr("Count the returns by"))
        self.area.edited.connect(self._count_by)
        self.progress.setMinimumHeight(140)
        self.progress.setAccessibleName(self.tr("Who has reported"))
        self._counted = boxed(
            column(
                row(label(self.tr("Who has reported, by"), "strong", False), (self.area, 1)),
                (self.progress, 1),
            )
        )
        self.heading, self.hint = label(role="heading"), label(role="muted")
        self.mend = button(self.tr("Go to Data"), self.population_wanted.emit)
        self.export = button(self.tr("Export for the field…"), commands.exporting.export_queries)
        top = row((self.heading, 1), self.export)
        beside = column(
            top,
            self.hint,
            row(self.mend, STRETCH),
            (scrolled(column(self._queries, STRETCH)), 1),
            gap=6,
        )
        settings: list[Item] = [
            self._sheets,
            row(self.add, STRETCH),
            (self._counted, 1000),
            STRETCH,
        ]
        self.arrange(self.tr("What the field has sent back."), settings, (beside, 1), width=370)

    def applies(self, study: Study) -> bool:
        return job_of(study).has_returns and reader_of(study).has_returns

    def summary(self, study: Study) -> str:
        check = self.document.check
        if check is None or not check.progress:
            return self.tr("Not read yet")
        reported, selected = (
            int(check.progress[-1][key].sum()) for key in ("reported", "selected")
        )
        words = tr("{reported:,} of {selected:,} in", reported=reported, selected=selected)
        return f"{words} · {self._open(len(check.queries))}" if check.queries else words

    def display(self, study: Study) -> None:
        check = self.document.check
        if check is None or check is self._drawn:
            return
        self._drawn = check
        self._list_sheets(check)
        self._counted.setVisible(bool(check.progress))
        titles = [table.columns[0].title for table in check.progress]
        if titles:
            chosen = self.area.currentText()
            self.area.display(chosen if chosen in titles else titles[0], [(t, t) for t in titles])
            self._count_by(self.area.value())
        answering = any(card.isAncestorOf(self.window().focusWidget()) for card in self.cards)
        self._list_queries(check)
        if answering:
            self.area.setFocus()
            self.await_answer()

    def await_answer(self) -> None:
        """Put the cursor where the first query's right value is typed."""
        if self.cards:
            self.cards[0].show()
            self.cards[0].value.setFocus()

    def _open(self, count: int) -> str:
        return tr_count("{count:,} query", "{count:,} queries", count)

    def _list_sheets(self, check: Check) -> None:
        clear(self._sheets)
        self.add.setVisible(reader_of(check.prepared.study).takes_sample)
        inputs, counts = check.prepared.inputs, check.returns.counts() if check.returns else {}
        for place, table in enumerate(inputs.y_tables):
            count = (
                tr_count("{count:,} value", "{count:,} values", counts[table.name])
                if table.name in counts
                else ""
            )
            remove = button(
                self.tr("Remove"), partial(self.commands.opening.remove_sample, place), "link"
            )
            self._sheets.addWidget(
                boxed(row((OneLine(table.name), 1), label(count, "muted", False), remove))
            )
            remove.setVisible(len(inputs.samples) > 1)

    def _count_by(self, title: str) -> None:
        assert self._drawn is not None
        table = next(each for each in self._drawn.progress if each.columns[0].title == title)
        counts = dict(
            zip(table["area"], zip(table["reported"], table["selected"], strict=True), strict=True)
        )

        def state(name: str) -> str:
            reported, selected = counts[name]
            if reported == selected:
                return self.tr("Complete") if selected else self.tr("None selected")
            return (
                tr("{count:,.0f} blank", count=selected - reported)
                if reported
                else self.tr("Nothing yet")
            )

        columns = [
            SheetColumn(
                self.tr("Reported"),
                lambda name: self.tr("{0} of {1}").format(
                    *(digits(n, ",.0f") for n in counts[name])
                ),
                numeric=True,
            ),
            SheetColumn(self.tr("Status"), state),
        ]
        self.progress.display(title, list(counts), columns)

    def _list_queries(self, check: Check) -> None:
        clear(self._queries)
        queries, returns = check.queries, check.returns
        self.heading.setText(
            self.tr("{0} to answer").format(self._open(len(queries)))
            if queries
            else self.tr("No open queries")
        )
        hint = self.tr("No value both stands out and moves its area's figure by much.")
        if queries:
            hint = self.tr(
                "Largest effect first. An area with an open query is not marked Publish. Your "
                "files are never changed."
            )
        if returns is None:
            self.heading.setText(self.tr("The returns cannot be read yet"))
            hint = " ".join(problem.message for problem in check.problems if problem.blocking)
        self.hint.setText(hint)
        self.mend.setVisible(returns is None)
        self.export.setVisible(bool(queries))
        self.cards = [QueryCard(query) for query in queries[:MOST_CARDS]]
        for card in self.cards:
            card.answered.connect(partial(self._answer, card.query))
            self._queries.addWidget(card)
        if len(queries) > MOST_CARDS:
            more = tr(
                "{count:,} more follow as these are answered.", count=len(queries) - MOST_CARDS
            )
            self._queries.addWidget(label(more, "muted"))
        self.lines = [
            AnswerLine(own.name(unit), each, partial(self._take_back, each))
            for own in check.returns_of.values()
            for unit, each in own.answered.items()
        ]
        if self.lines:
            self._queries.addWidget(label(self.tr("Answered"), "heading"))
        for line in self.lines:
            self._queries.addWidget(line)

    def _answer(self, query: Query, verdict: Any, value: float) -> None:
        answer = Answer(query.unit, query.variable, query.reported, verdict, value)
        self.commands.running.answer(answer)

    def _take_back(self, answer: Answer) -> None:
        with self.document.as_the_example_goes():
            self.document.revise(without_answer(self.document.study, answer))
