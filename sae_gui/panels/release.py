"""In Estimate: which estimator is published, how it is flagged, and what it must add up to."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QFrame

from sae_engine.core import Handover, Study
from sae_engine.storage import load_project
from sae_engine.support import InputError, listing
from sae_gui.commands.context import Context
from sae_gui.state.specs import label_of
from sae_gui.state.tasks import Task
from sae_gui.widgets.editors import Choice, Number
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, boxed, column, row, scrolled
from sae_gui.widgets.numbers_sheet import NumbersSheet
from sae_gui.widgets.text import button, label


class ReleaseCard(QFrame):
    """Edits `Study.release`, and brings in the constants that a comparison found."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        hint = self.tr("The other ticked estimators are reported behind it.")
        self.published = Field("", self.tr("Estimator to publish"), Choice(), self._publish, hint)
        self.publish_limit = self._limit("publish_limit", self.tr("Publish up to"))
        self.caution_limit = self._limit("caution_limit", self.tr("Caution up to"))
        flags = label(
            self.tr(
                "Relative error: the CV, or what the interval implies. Above both, it is withheld."
            ),
            "hint",
        )
        ways = [
            ("none", self.tr("No adjustment")),
            ("direct", self.tr("The sample's own total")),
            ("official", self.tr("An official total")),
        ]
        title = self.tr("Make totals add up to (benchmark)")
        self.benchmark = Field("benchmark", title, Choice(ways), partial(self._set, "benchmark"))
        self.total = Number(0, 1e15, decimals=3)
        self.total.edited.connect(lambda total: self._set("official_totals", (("", total),)))
        self.totals = NumbersSheet()
        self.totals.edited.connect(partial(self._set, "official_totals"))
        self.totals.setFixedHeight(150)
        totals = boxed(column(self.total, self.totals))
        self.official = Field("official_totals", self.tr("Official total"), totals)
        self.from_last = button(self.tr("From the last comparison"), self._carry_last, "link")
        self.from_file = button(self.tr("From a saved comparison…"), self._carry_saved, "link")
        sources = boxed(column(self.from_last, self.from_file, gap=0))
        hint = self.tr("Optimal constants found on last season's census become typed ones.")
        carried = Field("", self.tr("Carry constants over"), sources, hint=hint)
        limits = column(row(self.publish_limit, self.caution_limit), flags, gap=3)
        content = column(
            *(label(self.tr("Publishing"), "heading"), self.published, limits),
            *(self.benchmark, self.official, carried, STRETCH),
            gap=10,
            margin=12,
        )
        self.setObjectName("card")
        column(scrolled(content, 272), on=self)

    def display(self, study: Study) -> None:
        """Show the study's release settings."""
        release, check = study.release, self._document.check
        options = [(spec, label_of(spec)) for spec in study.estimators]
        self.published.editor.display(study.estimators[0] if options else "", options)
        self.publish_limit.editor.display(release.publish_limit)
        self.caution_limit.editor.display(release.caution_limit)
        self.benchmark.editor.display(release.benchmark)
        self.official.setVisible(release.benchmark == "official")
        totals, regions = dict(release.official_totals), check.regions if check else ()
        self.total.display(totals.get("", 0))
        self.total.setVisible(not study.columns.region)
        self.totals.display((self.tr("Region"), self.tr("Total")), regions, totals)
        self.totals.setVisible(bool(study.columns.region))
        handover = self._document.handover
        self.from_last.setVisible(bool(handover and handover.carried))

    def _limit(self, name: str, title: str) -> Field[Number]:
        return Field(name, title, Number(0.1, 1000, 1, suffix="%"), partial(self._set, name))

    def _set(self, name: str, value: Any) -> None:
        self._document.edit("release", **{name: value})

    def _publish(self, spec: str) -> None:
        if spec:
            specs = dict.fromkeys((spec, *self._document.study.estimators))
            self._document.edit(estimators=tuple(specs))

    def _carry_last(self) -> None:
        self._carry(self._document.handover)

    def _carry_saved(self) -> None:
        title = self.tr("Open a saved comparison")
        if path := self._context.ask_source(title, self.tr("Studies (*.sae)")):
            task = Task(
                partial(load_project, path),
                lambda saved: self._carry(saved.outcome and saved.outcome.report.handover),
                self.tr("Reading the data"),
            )
            self._context.tasks.start("read", task)

    def _carry(self, handover: Handover | None) -> None:
        if not handover or not handover.carried:
            message = self.tr(
                "That study has no constants to carry over. Run Compare with a constant set to"
                " “Optimal”, and save the study with its results."
            )
            self._context.tasks.failed.emit(InputError("nothing-to-carry", message))
            return
        carried = dict(handover.carried)
        specs = [carried.get(spec, spec) for spec in self._document.study.estimators]
        self._document.edit(estimators=tuple(dict.fromkeys([*specs, *carried.values()])))
        names = listing([label_of(spec) for spec in carried.values()])
        self._context.banner.say(self.tr("Added, with the constants found: {0}.").format(names))
