"""The Estimators step: a tick list from the registry, beside the description of one."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from sae_engine.core import Study, job_of
from sae_engine.estimators import ESTIMATORS
from sae_engine.jobs import default_estimators
from sae_gui.commands import Commands
from sae_gui.panels.estimator_details import EstimatorDetails
from sae_gui.panels.panel import Panel
from sae_gui.panels.release import ReleaseCard
from sae_gui.state.specs import id_of, label_of, with_estimators
from sae_gui.widgets.editors import Tick
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, Item, boxed, column, row, scrolled
from sae_gui.widgets.text import button, tip

ID = Qt.ItemDataRole.UserRole
Flag = Qt.ItemFlag


class EstimatorsPanel(Panel):
    """An estimator that cannot run is greyed, but can still be chosen to read why."""

    settings = (
        *("estimators", "release", "publish_limit", "caution_limit"),
        *("benchmark", "official_totals"),
    )

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(commands, parent, self.tr("Estimators"))
        self.list = QListWidget()
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.items: dict[str, QListWidgetItem] = {}
        self._fill()
        self.list.itemChanged.connect(self._ticked)
        self.list.currentItemChanged.connect(self._highlighted)
        self.document.opened.connect(self._forget_highlight)
        self.show_all = Tick(self.tr("Show all {0}").format(len(ESTIMATORS)))
        self.show_all.edited.connect(self._highlighted)
        self.usual = button(self.tr("Tick the usual ones"), self._tick_usual, "link")
        self.details = EstimatorDetails(self.document)
        self.release = ReleaseCard(commands.context)
        self.estimators = Field("estimators", "", self.list)
        self.list.setAccessibleName(self.title)
        settings: list[Item] = [(self.estimators, 1), row(self.show_all, STRETCH, self.usual)]
        card = boxed(column(scrolled(column(self.details, margin=14))), "card")
        purpose = self.tr("Tick those to use. Click a name to read about it.")
        self.arrange(purpose, settings, (row((card, 1), self.release, gap=12), 1))

    def applies(self, study: Study) -> bool:
        return job_of(study).estimates

    def summary(self, study: Study) -> str:
        if study.estimators and (job_of(study).has_returns or len(study.estimators) == 1):
            return label_of(study.estimators[0])
        return self.tr("{0} ticked").format(len(study.estimators))

    def display(self, study: Study) -> None:
        check, counts = self.document.check, Counter(map(id_of, study.estimators))
        grey = self.palette().brush(
            self.palette().ColorGroup.Disabled, self.palette().ColorRole.Text
        )
        self.list.blockSignals(True)
        for id_, item in self.items.items():
            estimator, count = ESTIMATORS[id_], counts[id_]
            reason = check.unavailable.get(id_, "") if check else ""
            item.setText(estimator.label + (f"  ×{count}" if count > 1 else ""))
            item.setCheckState(Qt.CheckState.Checked if count else Qt.CheckState.Unchecked)
            item.setToolTip(tip(reason or estimator.use))
            item.setForeground(grey if reason else QBrush())
            flags = Flag.ItemIsEnabled | Flag.ItemIsSelectable
            item.setFlags(flags | Flag.ItemIsUserCheckable if count or not reason else flags)
            wanted = estimator.common or count or self.show_all.isChecked() or item.isSelected()
            item.setHidden(not wanted)
        if self.list.currentItem() is None or self.list.currentItem().data(ID) is None:
            first = next((id_ for id_ in counts if id_ in self.items), next(iter(self.items)))
            self.list.setCurrentItem(self.items[first])
        self.list.blockSignals(False)
        self.details.display(study, self.list.currentItem().data(ID))
        self.release.setVisible(job_of(study).has_returns)
        if job_of(study).has_returns:
            self.release.display(study)

    def _fill(self) -> None:
        families = {
            "direct": self.tr("From the area's own sample"),
            "synthetic": self.tr("Borrowing from the whole sample"),
            "combined": self.tr("Combining the two"),
        }
        for family, words in families.items():
            heading = QListWidgetItem(words, self.list)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            heading.setFlags(Flag.NoItemFlags)
            for estimator in ESTIMATORS.values():
                if estimator.family == family:
                    self.items[estimator.id] = QListWidgetItem(estimator.label, self.list)
                    self.items[estimator.id].setData(ID, estimator.id)

    def _forget_highlight(self) -> None:
        self.list.setCurrentRow(-1)

    def _highlighted(self) -> None:
        self.refresh()

    def _ticked(self, item: QListWidgetItem) -> None:
        study, id_ = self.document.study, item.data(ID)
        specs = [spec for spec in study.estimators if id_of(spec) != id_]
        if item.checkState() == Qt.CheckState.Checked:
            specs.append(id_)
        self.document.revise(with_estimators(study, specs))
        self.list.setCurrentItem(item)

    def _tick_usual(self) -> None:
        study = self.document.study
        self.document.revise(with_estimators(study, list(default_estimators(study, brief=True))))
