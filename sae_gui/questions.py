"""The questions on which flags hang, put above every step with a button for each answer."""

from collections.abc import Callable
from functools import partial

from sae_engine.support import shortened
from sae_engine.workflow import with_clusters
from sae_gui.state.document import Document
from sae_gui.widgets.banner import Banner, Offer
from sae_gui.widgets.text import unmarked


class Questions(Banner):
    """One at a time: on a census, on clusters, on namesakes, and on a column taken for N."""

    def __init__(
        self, document: Document, show_setting: Callable[[str], None], answered: Callable[[], None]
    ) -> None:
        super().__init__(closable=False)
        self._document, self._show_setting, self._answered = document, show_setting, answered
        self.setObjectName("message")
        document.changed.connect(self._ask)

    def _ask(self) -> None:
        check, asked = self._document.check, {p.name: p.message for p in self._document.problems}
        if "census-unsaid" in asked:
            no = self.tr("No…"), partial(self._show_setting, "shape")
            self.say(asked["census-unsaid"], "warning", (self.tr("Yes"), self._census), no)
        elif check and "clusters-unsaid" in asked:
            yes: Offer = self.tr("Yes…"), partial(self._show_setting, "cluster")
            if likely := check.likely_cluster:
                yes = (
                    self.tr("Yes, by {0}").format(unmarked(shortened(likely, 24))),
                    partial(self._cluster, likely),
                )
            self.say(
                asked["clusters-unsaid"],
                "warning",
                yes,
                (self.tr("No"), partial(self._cluster, "")),
            )
        elif check and "namesakes" in asked:
            apart = self.tr("They are different"), partial(self._name, "levels", check.namesakes)
            one = self.tr("It is one"), partial(self._name, "undivided", check.namesakes)
            self.say(asked["namesakes"], "warning", apart, one)
        elif "size-guessed" in asked:
            yes = self.tr("Yes"), partial(self._size, self._document.study.columns.size)
            self.say(
                asked["size-guessed"], "warning", yes, (self.tr("No"), partial(self._size, ""))
            )
        else:
            self.hide()

    def _census(self) -> None:
        self._document.edit(census_guessed=False)
        self._answered()

    def _size(self, column: str) -> None:
        self._document.choose_columns(size=column)
        self._answered()

    def _cluster(self, column: str) -> None:
        self._document.rework(
            lambda study, inputs, _: (with_clusters(study, inputs, column), inputs), self._answered
        )

    def _name(self, setting: str, column: str) -> None:
        earlier = getattr(self._document.study.domains, setting) or ()
        self._document.edit("domains", **{setting: (*earlier, column)})
        self._answered()
