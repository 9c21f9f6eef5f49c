"""One estimator: its formula, when to use it, what it needs, and its constants."""

from functools import partial

from PySide6.QtWidgets import QWidget

from sae_engine.core import Study
from sae_engine.estimators import ESTIMATORS
from sae_gui.panels.constants import Version
from sae_gui.state.document import Document
from sae_gui.state.specs import another_version, id_of, with_estimators
from sae_gui.widgets.layout import STRETCH, clear, column
from sae_gui.widgets.text import button, label, show_text


class EstimatorDetails(QWidget):
    """Describes an estimator from the registry, and edits its versions in the study."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._id = ""
        self.versions: list[Version] = []
        self.heading, self.formula = label(role="heading"), label(role="formula")
        self.use, self.needs, self.source = label(), label(role="muted"), label(role="muted")
        self.unavailable, self.warning = label(role="problem"), label(role="warning")
        self.constants = label(self.tr("Constants"), "heading")
        self.add = button("", self._add, "link")
        self._cards = column()
        key = self.tr("ȳ and x̄ are sample means; X̄ is the area's known mean of x.")
        self._key = label(key, "hint")
        column(
            *(self.heading, self.unavailable, self.use, self.formula, self._key, self.warning),
            *(column(self.needs, self.source, gap=2), 4, self.constants, self._cards, self.add),
            STRETCH,
            on=self,
        )

    def display(self, study: Study, id_: str) -> None:
        """Show the estimator `id_`."""
        estimator, check = ESTIMATORS[id_], self._document.check
        reason = check.unavailable.get(id_, "") if check else ""
        self.heading.setText(estimator.label)
        self.formula.setText(estimator.formula)
        self._key.setVisible("=" in estimator.formula or "ȳ" in estimator.formula)
        self.use.setText(estimator.use)
        self.needs.setText(self.tr("Needs: {0}").format(estimator.needs))
        self.source.setText(self.tr("Source: {0}").format(estimator.source))
        show_text(self.warning, estimator.warning)
        show_text(self.unavailable, reason)
        changed, self._id = id_ != self._id, id_
        places = self._places() if estimator.constants else []
        if changed or len(places) != len(self.versions):
            self._build(len(places))
        for number, (version, place) in enumerate(zip(self.versions, places, strict=True), 1):
            domains = check.domains if check else ()
            version.display(study.estimators[place], domains, study.job, number * (len(places) > 1))
        self.constants.setVisible(bool(places))
        again = self.tr("Add it again, with other constants")
        self.add.setText(again if places else self.tr("Use it, and set its constants"))
        self.add.setVisible(bool(estimator.constants) and not reason)

    def _places(self) -> list[int]:
        specs = self._document.study.estimators
        return [place for place, spec in enumerate(specs) if id_of(spec) == self._id]

    def _build(self, count: int) -> None:
        clear(self._cards)
        self.versions = [Version(ESTIMATORS[self._id]) for _ in range(count)]
        for number, version in enumerate(self.versions):
            version.edited.connect(partial(self._replace, number))
            version.remove.clicked.connect(partial(self._remove, number))
            self._cards.addWidget(version)

    def _replace(self, number: int, *new: str) -> None:
        study, place = self._document.study, self._places()[number]
        specs = [*study.estimators[:place], *new, *study.estimators[place + 1 :]]
        self._document.revise(with_estimators(study, specs))

    def _remove(self, number: int, _: bool = False) -> None:
        self._replace(number)

    def _add(self) -> None:
        study = self._document.study
        spec = another_version(self._id, study) if self._places() else self._id
        self._document.edit(estimators=(*study.estimators, spec))
