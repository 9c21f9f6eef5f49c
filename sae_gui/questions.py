"""The questions on which flags hang, put above every step with a button for each reply."""

from collections.abc import Callable
from functools import partial

from sae_engine.core import Study
from sae_engine.frames import Inputs
from sae_engine.guessing import Question, Reply
from sae_engine.support import Watch
from sae_gui.state.document import Document
from sae_gui.widgets.banner import Banner
from sae_gui.widgets.text import unmarked


class Questions(Banner):
    """One at a time."""

    def __init__(
        self, document: Document, show_setting: Callable[[str], None], answered: Callable[[], None]
    ) -> None:
        super().__init__(closable=False)
        self._document, self._show_setting, self._answered = document, show_setting, answered
        self.setObjectName("message")
        document.changed.connect(self._ask)

    def _ask(self) -> None:
        check = self._document.check
        if (
            asked := next((each for each in check.questions if each.replies), None)
            if check
            else None
        ):
            offers = ((unmarked(r.words), partial(self._reply, asked, r)) for r in asked.replies)
            self.say(asked.text, "warning", *offers)
        else:
            self.hide()

    def _reply(self, question: Question, reply: Reply) -> None:
        def change(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            return reply.change(study) if reply.change else study, reply.reread(
                inputs
            ) if reply.reread else inputs

        if reply.change or reply.reread:
            self._document.rework(change, self._answered)
        else:
            self._show_setting(question.setting)
