"""The Domains step: which areas to report on, with the facts of each."""

from PySide6.QtWidgets import QTabWidget, QWidget

from sae_engine.core import WHOLE_LEVEL, Study, job_of, nouns_of
from sae_engine.support import listing
from sae_engine.workflow import Check
from sae_gui.commands import Commands
from sae_gui.panels.domains.domain_list import DomainList
from sae_gui.panels.domains.look_alikes import LookAlikes
from sae_gui.panels.domains.neighbours import NeighboursField
from sae_gui.panels.domains.row_filter import RowFilterDialog
from sae_gui.panels.panel import Panel
from sae_gui.results import ChartView, ListingView
from sae_gui.widgets.editors import Several
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, Item, boxed, column, row
from sae_gui.widgets.text import OneLine, button, label, show_text, tip


class DomainsPanel(Panel):
    """The list of domains, beside their scatter plot and their facts."""

    settings = (
        "domains",
        "dropped",
        "renamed",
        "groups",
        "keep",
        "region",
        "levels",
        "undivided",
        "adjacency",
        "boundaries",
    )
    answered = ("look-alike-domains",)

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(commands, parent, self.tr("Areas"))
        self.look_alikes = LookAlikes(self._merge)
        self.list = DomainList(self.document)
        self.domains = Field("domains dropped renamed groups", "", self.list)
        self.levels = Field("levels", self.tr("Also report on"), Several(), self._report_on)
        self.levels.setToolTip(
            self.tr("Larger areas. The overall figure is always reported with them.")
        )
        self.region = self.column_field("region", self.tr("Borrow within (region)"))
        self.region.setToolTip(self.tr("Synthetic estimators then borrow within the region only."))
        self.neighbours = NeighboursField(commands)
        self.kept = OneLine()
        self.filter = button(self.tr("Choose…"), self._choose_rows, "link")
        self.unfilter = button(self.tr("Use all"), self._use_all_rows, "link")
        rows = row(label(self.tr("Rows used"), "strong", False), (self.kept, 1), gap=10)
        self.keep = Field("keep", "", boxed(row((rows, 1), self.filter, self.unfilter, gap=2)))
        self.unfold = self.fold(self.tr("Borrowing, and the rows used…"))
        self.scatter, self.facts = ChartView(), ListingView()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.scatter, self.tr("Scatter plot"))
        self.tabs.addTab(self.facts, self.tr("Facts of each area"))
        self.nothing = label(role="muted")
        self._drawn: Check | None = None
        settings: list[Item] = [
            self.look_alikes,
            (self.domains, 1),
            row((self.levels, 1), (self.region, 1)),
            self.neighbours,
            self.unfold,
            self.keep,
        ]
        purpose = self.tr("The areas that each get an estimate of their own.")
        beside = column(self.nothing, (self.tabs, 1000), STRETCH)
        self.arrange(purpose, settings, (beside, 1), width=420)

    def reveal(self, setting: str) -> None:
        if setting == "adjacency" and not self.neighbours.pair.isHidden():
            self.neighbours.pair.click()

    def summary(self, study: Study) -> str:
        check = self.document.check
        if not study.columns.domain:
            return self.tr("The whole population")
        if check is None or not check.domains:
            return study.columns.domain
        return nouns_of(check.prepared.settled).area.counted(len(check.domains))

    def display(self, study: Study) -> None:
        check = self.document.check
        in_use = bool(study.domains.groups or study.domains.keep or study.columns.region)
        unfolded = self.unfold.display(in_use or self.troubled(self.region, self.keep))
        borrowing = unfolded and job_of(study).estimates
        self.list.display(study, borrowing)
        self.keep.setVisible(unfolded)
        hint = self.tr("Double-click a cell to type in it. Areas with the same name are merged.")
        if borrowing:
            hint += " " + self.tr(
                "Those with the same word under Similar share the composite's weight."
            )
        if not study.columns.domain:
            hint = self.tr("With no area column chosen under Data, there is one area.")
        self.domains.describe("", hint)
        self.list.setAccessibleName(self.title)
        found = (
            check.larger_areas if check and study.domains.levels is None else study.domains.larger
        )
        offered = [name for name in self.column_names("levels") if name != study.columns.domain]
        if job_of(study).knows_y:
            found, offered = study.domains.levels or (), [WHOLE_LEVEL, *offered]
        self.levels.editor.display(found, offered)
        self.neighbours.display(study)
        self.region.setVisible(borrowing)
        filters = (f"{name}: {listing(values, 5)}" for name, values in study.domains.keep)
        self.kept.setText("; ".join(filters) or self.tr("All"))
        self.kept.setToolTip(tip(self.kept.text()))
        self.unfilter.setVisible(bool(study.domains.keep))
        self.look_alikes.display(check.look_alikes if check else ())
        if check is None or check is not self._drawn:
            self._draw(check)

    def _draw(self, check: Check | None) -> None:
        self._drawn = check
        scatter, facts = (check.scatter, check.facts) if check else (None, None)
        self.scatter.set_chart(scatter)
        self.facts.set_listing(facts)
        self.tabs.setTabVisible(0, scatter is not None)
        self.tabs.setVisible(facts is not None)
        reason = self.tr("The areas' facts appear here once the problems are mended.")
        show_text(self.nothing, reason if check and facts is None else "")

    def _report_on(self, levels: tuple[str, ...]) -> None:
        self.document.edit("domains", levels=levels)

    def _merge(self, rarer: str, commoner: str) -> None:
        self.list.rename([(rarer, commoner)])

    def _choose_rows(self) -> None:
        RowFilterDialog(self, self.document).open()

    def _use_all_rows(self) -> None:
        self.document.edit("domains", keep=())
