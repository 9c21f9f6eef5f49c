"""One line that leads a newcomer through the examples of an office's work."""

from collections.abc import Callable
from functools import partial
from math import isclose

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from sae_engine.core import JOBS, Answer, job_of
from sae_engine.jobs import Query
from sae_engine.support import as_typed
from sae_engine.workflow import field_reply, is_invented, is_season
from sae_gui.commands import Commands
from sae_gui.widgets.banner import Offer
from sae_gui.widgets.layout import row
from sae_gui.widgets.text import button, label

Line = tuple[str, Offer | None]


class Guide(QFrame):
    """Says what to do next, with its button. It goes by the study, so no detour can confuse it."""

    returns_wanted = Signal()

    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self._commands, self._document = commands, commands.context.document
        self._asked: set[tuple[str, tuple[float, ...]]] = set()
        self._pressed: Callable[[], object] | None = None
        self._at_returns = False
        self.words, self.action = label(), button("", self._act)
        row((self.words, 1), self.action, on=self).setContentsMargins(10, 0, 0, 0)
        self.setProperty("banner", "news")
        self.hide()
        self._document.opened.connect(self._forget)

    def display(self, at_returns: bool) -> None:
        """Show the next thing to do, or nothing outside those examples."""
        self._at_returns = at_returns
        document = self._document
        worked = document.origin.example is not None and is_invented(document.inputs)
        surveyed = worked and job_of(document.study).has_returns
        self.setVisible(surveyed or is_season(document.inputs))
        # While work is under way the button is idle. Were it disabled, it would lose the focus.
        self._pressed = None
        if not (self.isHidden() or document.checking or document.tasks.busy("run", "read", "open")):
            text, offer = self._line()
            self.words.setText(text)
            self.action.setText(offer[0] if offer else "")
            self.action.setVisible(offer is not None)
            self._pressed = offer[1] if offer else None

    def _line(self) -> Line:
        document, commands = self._document, self._commands
        job, outcome = document.study.job, document.project.outcome
        bulletin = self.tr("Show the bulletin"), commands.bulletins.show
        if not is_season(document.inputs):
            text = self.tr("Most figures can be published; some are flagged.")
            return text, bulletin if commands.bulletins.available else None
        if JOBS[job].has_returns and document.inputs.sample is None:
            back = self.tr("Go to Draw"), partial(document.choose_job, "draw")
            return self.tr("There are no returns yet. Draw the sample first."), back
        if any(problem.blocking for problem in document.problems):
            show = self.tr("Show it"), commands.running.run
            return self.tr("A setting needs mending before the season can go on."), show
        if JOBS[job].has_returns and (line := self._on_the_slip()):
            return line
        if outcome is None or document.stale:
            return self.tr("Run, to go on with the season."), (self.tr("Run"), commands.running.run)
        if JOBS[job].knows_y:
            onward = partial(commands.running.take_on, "draw")
            draw = onward if outcome.report.handover else partial(document.choose_job, "draw")
            text = self.tr("1 of 4: This is the plan. Next, draw the villages.")
            return text, (self.tr("Draw the sample"), draw)
        fill = self.tr("Bring in the returns"), commands.opening.example_returns
        if len(document.inputs.past) > 1:
            return self.tr("The example has returns for two seasons only."), None
        if document.inputs.past and JOBS[job].makes_sheet:
            return self.tr("A year on: some villages stay in the sample, and some are new."), fill
        if document.inputs.past:
            return self.tr("Two seasons on one census. See Change and Seasons."), bulletin
        if commands.bulletins.is_done and commands.seasons.available:
            following = self.tr("Next season"), commands.seasons.go_on
            return self.tr("A year on, there is no new census."), following
        if JOBS[job].makes_sheet:
            return self.tr("2 of 4: Teams fill in this sheet. Here, the example does."), fill
        return self.tr("4 of 4: The figures are ready to hand over."), bulletin

    def _on_the_slip(self) -> Line | None:
        check = self._document.check
        go = None if self._at_returns else (self.tr("Go to Returns"), self.returns_wanted.emit)
        if any(map(self._is_mistaken, self._document.study.answers)):
            return self.tr("The field disagrees with your answer. Take it back, and ask."), go
        if check is None or not check.queries:
            return None
        query = check.queries[0]
        reply = field_reply(self._document.project, query.unit, query.variable)
        if go or reply is None:
            return self.tr("3 of 4: A value looks like a typing slip. Find it."), go
        if (query.unit, query.reported) not in self._asked:
            ask = self.tr("Ask the field"), partial(self._ask, query)
            text = self.tr("3 of 4: Only the field knows the value for {0}.")
            return text.format(query.name), ask
        if query.reported == (reply,):
            return self.tr("The field replies that {0} is right.").format(as_typed(reply)), None
        text = self.tr("The field replies: {0} has {1}. Type that, and press Correct.")
        return text.format(query.name, as_typed(reply)), None

    def _is_mistaken(self, answer: Answer) -> bool:
        reply = field_reply(self._document.project, answer.unit, answer.variable)
        if reply is None or answer.verdict == "missing":
            return False
        return not isclose(answer.reported[0] if answer.verdict == "right" else answer.value, reply)

    def _ask(self, query: Query) -> None:
        self._asked.add((query.unit, query.reported))
        self.returns_wanted.emit()

    def _act(self) -> None:
        if self._pressed:
            self._pressed()

    def _forget(self) -> None:
        self._asked.clear()
        self.words.setText(self.tr("Running…"))
        self.action.hide()
