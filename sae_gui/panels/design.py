"""The Design step: how the sample is chosen, how large it is, and how often it is simulated."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QAbstractButton, QCheckBox, QRadioButton, QTabBar, QWidget

from sae_engine.core import DesignChoice, Rotation, Study, job_of
from sae_engine.designs import DESIGNS
from sae_engine.frames import reader_of
from sae_gui.commands import Commands
from sae_gui.panels.design_details import DesignDetails
from sae_gui.panels.panel import Panel
from sae_gui.panels.sizes import Sizes
from sae_gui.state.specs import is_random
from sae_gui.widgets.editors import Choice, Number, Tick
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import button, tip

LARGEST_SEED = 2**53


class DesignPanel(Panel):
    """Several designs and sizes in Compare; one of each in Draw; one design in Estimate."""

    settings = (
        *("designs", "name", "stratum", "allocation", "typed", "sort_by", "condition"),
        *("inclusive", "neighbours", "row", "column", "sizes", "replicates", "seed", "coverage"),
        *("size_measure", "cluster", "per_cluster", "cluster_cost", "unit_cost"),
        *("stratum_size", "cluster_size", "rotation", "drawn_by"),
    )

    def __init__(self, commands: Commands, parent: QWidget) -> None:
        super().__init__(commands, parent, self.tr("Design"))
        self._replicates = Study().replicates
        self._place = 0
        """The design to show when the list of them next changes."""
        self.ticks = {name: self._option(QCheckBox, name) for name in DESIGNS}
        self.radios = {name: self._option(QRadioButton, name) for name in DESIGNS}
        options = boxed(column(*self.ticks.values(), *self.radios.values(), gap=1))
        self.designs = Field("designs name", "", options)
        self.sizes = Field(
            "sizes", self.tr("Sample size (n)"), Sizes(), partial(self._set, "sizes")
        )
        self.rotation = Field(
            "rotation", self.tr("Of last season's sample"), Choice(), self._rotate
        )
        tick = Tick(self.tr("Theory alone, with no simulation"))
        self.theory = Field("", "", tick, self._choose_theory)
        title, count = self.tr("Samples to simulate (replicates)"), Number(1, 1e9, step=1000)
        self.replicates = Field("replicates", title, count, partial(self._set, "replicates"))
        tick = Tick(self.tr("Test the intervals too (coverage)"))
        self.coverage = Field("coverage", "", tick, partial(self._set, "coverage"))
        title = self.tr("Start of the random numbers (seed)")
        hint = self.tr("The same seed gives the same result.")
        self.seed = Field("seed", title, Number(0, LARGEST_SEED), partial(self._set, "seed"), hint)
        self.unfold = self.fold(self.tr("Settings of the simulation…"))
        self.tabs = QTabBar(expanding=False)
        self.document.opened.connect(self._show_first)
        self.tabs.currentChanged.connect(self._show_design)
        self.details = DesignDetails(self)
        self.again = button(self.tr("Add it again, with other settings"), self._add_again, "link")
        self.remove = button(self.tr("Remove this one"), self._remove, "link")
        links = row(self.again, STRETCH, self.remove)
        card = boxed(column(self.tabs, (self.details, 1), links, margin=14), "card")
        settings = [
            self.designs,
            self.sizes,
            self.rotation,
            self.unfold,
            self.replicates,
            self.coverage,
            self.theory,
            self.seed,
        ]
        self.arrange(self.tr("How the units are selected."), settings, (card, 1), width=292)

    def applies(self, study: Study) -> bool:
        return reader_of(study).has_units

    def summary(self, study: Study) -> str:
        job = job_of(study)
        designs = study.designs[: job.most_designs]
        name = self.tr("{0} designs").format(len(designs))
        if len(designs) == 1:
            name = _label(designs[0].name)
        if job.has_returns and designs and designs[0].cluster:
            return self.tr("Clusters: {0}").format(designs[0].cluster)
        if not job.selects or _all_typed(designs):
            return name
        sizes = study.sizes[: job.most_designs]
        size = f"n = {sizes[0]}" if len(sizes) == 1 else self.tr("{0} sizes").format(len(sizes))
        return f"{size} · {name}"

    def display(self, study: Study) -> None:
        job, units = job_of(study), reader_of(study).has_frame
        comparing, designs = job.tries_several, study.designs[: job.most_designs]
        names = [design.name for design in designs]
        for name in DESIGNS:
            for option, shown in (
                (self.ticks[name], comparing),
                (self.radios[name], not comparing),
            ):
                option.setChecked(name in names)
                possible = reader_of(study).has_returns and (
                    DESIGNS[name].may_cluster
                    or (reader_of(study).takes_sample and not DESIGNS[name].needs_frame)
                )
                option.setVisible(shown and (units or possible or name in names))
        self.designs.describe(job.design_title)
        check = self.document.check
        self.sizes.editor.display(study.sizes, check.units if check else 0, comparing)
        self.sizes.setVisible(job.selects and not _all_typed(designs))
        share = (study.rotation or Rotation()).share
        shares = {
            0.5: self.tr("Replace about half"),
            0.0: self.tr("Keep all (a fixed panel)"),
            1.0: self.tr("Replace all (a full turn)"),
        }
        self.rotation.editor.display(share, [*({share: f"{share:.0%}"} | shares).items()])
        rotates = all(name in DESIGNS and DESIGNS[name].rotates for name in names)
        self.rotation.setVisible(
            job.makes_sheet and rotates and bool(study.rotation or study.variables.earlier)
        )
        can_simulate = comparing and reader_of(study).has_returns
        needed = self.troubled(self.replicates, self.coverage, self.seed) or not study.replicates
        unfolded = self.unfold.display(needed, can_simulate)
        simulating = unfolded and study.replicates > 0
        self._replicates = study.replicates or self._replicates
        self.replicates.editor.display(self._replicates)
        self.replicates.setVisible(simulating)
        self.theory.editor.display(study.replicates == 0)
        self.theory.setVisible(unfolded)
        self.coverage.editor.display(study.coverage)
        self.coverage.setVisible(simulating)
        self.seed.editor.display(study.seed)
        resampled = any(map(is_random, study.estimators))
        self.seed.setVisible(simulating or job.makes_sheet or resampled)
        self._display_details(study, names)

    def _display_details(self, study: Study, names: list[str]) -> None:
        numbers = (names[: place + 1].count(name) for place, name in enumerate(names))
        labels = [_label(name) + f" {n}" * (n > 1) for name, n in zip(names, numbers, strict=True)]
        self.tabs.blockSignals(True)
        if labels != [self.tabs.tabText(place) for place in range(self.tabs.count())]:
            while self.tabs.count():
                self.tabs.removeTab(0)
            for text in labels:
                self.tabs.addTab(text)
            self.tabs.setCurrentIndex(min(self._place, len(names) - 1))
        self.tabs.blockSignals(False)
        self.tabs.setVisible(len(names) > 1)
        self.details.setVisible(bool(names))
        name = names[self.tabs.currentIndex()] if names else ""
        self.again.setVisible(
            job_of(study).tries_several and name in DESIGNS and bool(DESIGNS[name].settings)
        )
        self.remove.setVisible(names.count(name) > 1)
        if names:
            self.details.display(study, self.tabs.currentIndex())

    def _option(self, kind: type[QAbstractButton], name: str) -> QAbstractButton:
        option = kind()
        option.setText(DESIGNS[name].label)
        option.setToolTip(tip(DESIGNS[name].summary))
        option.clicked.connect(partial(self._choose, name))
        return option

    def _choose(self, name: str, _: bool = False) -> None:
        study = self.document.study
        self._place = len(study.designs)
        same = tuple(design for design in study.designs if design.name == name)
        others = tuple(design for design in study.designs if design.name != name)
        if not job_of(study).tries_several:
            cluster = study.designs[0].cluster if study.designs else None
            self._set("designs", same[:1] or (DesignChoice(name, cluster=cluster),))
        elif not same:
            self._set("designs", (*others, DesignChoice(name)))
        elif others:
            self._set("designs", others)
        else:
            self.ticks[name].setChecked(True)
            advice = self.tr("One design is always needed. Tick another one first.")
            self.commands.context.window.statusBar().showMessage(advice, 8000)

    def _add_again(self) -> None:
        designs = self.document.study.designs
        self._place = len(designs)
        self._set("designs", (*designs, DesignChoice(designs[self.tabs.currentIndex()].name)))

    def _remove(self) -> None:
        designs, self._place = self.document.study.designs, self.tabs.currentIndex()
        self._set("designs", (*designs[: self._place], *designs[self._place + 1 :]))

    def _rotate(self, share: float) -> None:
        self._set("rotation", replace(self.document.study.rotation or Rotation(), share=share))

    def _show_design(self) -> None:
        self.refresh()

    def _show_first(self) -> None:
        self._place = 0

    def _choose_theory(self, alone: bool) -> None:
        self._set("replicates", 0 if alone else self._replicates)

    def _set(self, name: str, value: Any) -> None:
        self.document.edit(**{name: value})


def _label(name: str) -> str:
    return DESIGNS[name].label if name in DESIGNS else name


def _all_typed(designs: tuple[DesignChoice, ...]) -> bool:
    return all(design.allocation == "typed" for design in designs)
