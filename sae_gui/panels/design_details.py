"""The settings of one design: its strata and allocation, its order, or its grid."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from sae_engine.core import DesignChoice, Study, job_of
from sae_engine.designs import DESIGNS, settings_read
from sae_engine.support import digits, tr
from sae_gui.panels.panel import Panel
from sae_gui.widgets.editors import Choice, Number
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, Item, boxed, column, row, scrolled
from sae_gui.widgets.numbers_sheet import NumbersSheet
from sae_gui.widgets.sheet import Sheet, SheetColumn
from sae_gui.widgets.text import label


class DesignDetails(QWidget):
    """Shows the fields that `DESIGNS` names for the design, and no others."""

    def __init__(self, panel: Panel) -> None:
        super().__init__()
        self._panel, self._document = panel, panel.document
        self._place = 0
        self.heading, self.summary = label(role="heading"), label(role="muted")
        self._allocations = [
            ("proportional", self.tr("In proportion to size")),
            ("equal", self.tr("Equally")),
            ("neyman", self.tr("More where x varies (Neyman)")),
            ("typed", self.tr("As typed for each stratum")),
        ]
        title = self.tr("Share the sample (allocation)")
        self.allocation = Field("allocation", title, Choice(), self._allocate)
        title = self.tr("Sample separately within (strata)")
        self.stratum = Field("stratum", title, Choice(), self._stratify)
        title = self.tr("Order the units by")
        self.sort_by = Field("sort_by", title, Choice(), partial(self._set, "sort_by"))
        title = self.tr("Chances in proportion to (size)")
        self.size_measure = Field(
            "size_measure", title, Choice(), partial(self._set, "size_measure")
        )
        self.cluster = Field("cluster", "", Choice(), partial(self._set, "cluster"))
        title, each = self.tr("Units to take in each cluster"), Number(1, 1e6)
        self.per_cluster = Field("per_cluster", title, each, partial(self._set, "per_cluster"))
        self.cluster_cost, self.unit_cost = (
            Field(name, title, Number(0, 1e9), partial(self._set, name))
            for name, title in (
                ("cluster_cost", self.tr("Cost of a cluster")),
                ("unit_cost", self.tr("Cost of a unit")),
            )
        )
        self._costs = label(self.tr("With both costs, the results advise on the split."), "hint")
        self.counts = [
            panel.column_field(part, title, self.tr("In the population. Optional."))
            for part, title in (
                ("stratum_size", self.tr("Clusters in the stratum")),
                ("cluster_size", self.tr("Units in the cluster")),
            )
        ]
        self.row = panel.column_field("row", self.tr("Row of the grid"))
        self.column = panel.column_field("column", self.tr("Column of the grid"))
        self.inclusive = Choice([(False, self.tr("more than")), (True, self.tr("at least"))])
        self.condition = Number(-1e12, 1e12, decimals=6)
        self.inclusive.edited.connect(partial(self._set, "inclusive"))
        self.condition.edited.connect(partial(self._set, "condition"))
        title = self.tr("Visit the neighbours when y is (condition)")
        rule = boxed(row((self.inclusive, 1), (self.condition, 1)))
        self.rule = Field("condition inclusive", title, rule)
        sides = Choice([(4, self.tr("4: the sides")), (8, self.tr("8: the sides and corners"))])
        title = self.tr("Neighbours")
        self.neighbours = Field("neighbours", title, sides, partial(self._set, "neighbours"))
        title = self.tr("Strata")
        self.strata = Field("typed", title, NumbersSheet(whole=True), partial(self._set, "typed"))
        self.by_domain = Field("", "", Sheet())
        fields: tuple[Item, ...] = (
            *(self.cluster, self.per_cluster, *self.counts),
            column(row((self.cluster_cost, 1), (self.unit_cost, 1)), self._costs, gap=3),
            self.stratum,
            self.allocation,
            self.sort_by,
            self.size_measure,
            self.row,
            self.column,
            self.rule,
        )
        self._fields = scrolled(column(*fields, self.neighbours, STRETCH, gap=10))
        self._fields.setMinimumWidth(200)
        self._fields.setMaximumWidth(300)
        body = row(
            (self._fields, 700), (self.strata, 1000), (self.by_domain, 1000), STRETCH, gap=16
        )
        column(self.heading, self.summary, 8, (body, 1), on=self, gap=3)

    @property
    def _design(self) -> DesignChoice:
        return self._document.study.designs[self._place]

    def display(self, study: Study, place: int) -> None:
        """Show the study's design at `place`."""
        self._place, design = place, study.designs[place]
        kind = DESIGNS.get(design.name)
        self.heading.setText(kind.label if kind else design.name)
        self.summary.setText(kind.summary if kind else "")
        used = set(settings_read(kind, study.job) if kind else ())
        default = None if kind and kind.stratified_by_default else ""
        stratum = default if design.stratum is None else design.stratum
        if not job_of(study).selects or stratum == "":
            used -= {"allocation"}
        if not job_of(study).selects:
            used -= {"cluster_cost", "unit_cost"}
        columns, options = self._panel.column_options()[1:], self._panel.column_options
        strata: list[tuple[str | None, str]] = [("", self.tr("No strata")), *options("stratum")[1:]]
        if default is None:
            strata[: bool(kind and kind.needs_strata)] = [(None, self.tr("The areas"))]
        self.stratum.editor.display(stratum, strata)
        self.allocation.editor.display(design.allocation, self._allocations)
        self.sort_by.editor.display(design.sort_by, [("", self.tr("As in the file")), *columns])
        own = self.tr("The auxiliary, with a cushion")
        self.size_measure.editor.display(
            design.size_measure, [("", own), *options("size_measure")[1:]]
        )
        self._display_clusters(study, design, used)
        self.inclusive.display(design.inclusive)
        self.condition.display(design.condition)
        self.neighbours.editor.display(design.neighbours)
        for field in (
            *(self.cluster, self.per_cluster, self.cluster_cost, self.unit_cost),
            self.stratum,
            self.allocation,
            self.sort_by,
            self.size_measure,
            self.rule,
            self.neighbours,
        ):
            field.setVisible(field.settings[0] in used)
        for field in (self.row, self.column):
            field.setVisible(bool(kind and kind.on_grid))
        self._fields.setVisible(bool(used))
        stratified = "stratum" in used and stratum != ""
        self.strata.setVisible(stratified and job_of(study).selects)
        self._display_strata(design, "allocation" in used)
        self._display_by_domain(not job_of(study).selects, stratified)

    def _display_clusters(self, study: Study, design: DesignChoice, used: set[str]) -> None:
        own, found = "per_cluster" in used, self._found_strata()
        answers: list[tuple[str | None, str]] = [
            (None, self.tr("Choose…") if own else self.tr("Not said"))
        ]
        answers += [] if own else [("", self.tr("None: selected one by one"))]
        self.cluster.editor.display(
            design.cluster, [*answers, *self._panel.column_options("cluster")[1:]]
        )
        self.cluster.describe(self.tr("Clusters, such as villages"))
        clusters = round(sum(take for *_, take in found) / max(design.per_cluster, 1))
        hint = tr("That makes {count:,} clusters.", count=clusters) if clusters else ""
        self.per_cluster.describe(self.tr("Units to take in each cluster"), hint)
        for field in (self.per_cluster, self.cluster_cost, self.unit_cost):
            field.editor.display(getattr(design, field.settings[0]))
        self._costs.setVisible("unit_cost" in used)
        for count in self.counts:
            count.setVisible("cluster" in used and not own and bool(design.cluster))
        if not job_of(study).selects and design.cluster and not own:
            self.summary.setText(
                self.tr("Clusters were selected first, and then units within them.")
            )

    def _display_by_domain(self, drawn: bool, stratified: bool) -> None:
        """With no strata, a domain's part of the sample is about its part of the units."""
        check, whole = self._document.check, self._found_strata()
        facts = {c.key: c.values for c in check.facts.columns} if check and check.facts else {}
        even = (
            not DESIGNS[self._design.name].goes_by_size if self._design.name in DESIGNS else False
        )
        if "N" in facts and even and not (drawn or stratified) and len(whole) == 1:
            facts["n"] = facts["N"] * whole[0][2] / whole[0][1]
        shown = "N" in facts and "n" in facts and len(facts["N"]) > 1 and bool(facts["n"].any())
        self.by_domain.setVisible(shown)
        if shown:
            units, sampled = (dict(zip(facts["domain"], facts[k], strict=True)) for k in "Nn")
            title = self.tr("Sampled (n)") if drawn else self.tr("Expected (n)")
            spec = ",.0f" if drawn else ",.1f"
            columns = [
                SheetColumn(
                    self.tr("Units (N)"), lambda name: digits(units[name], ",.0f"), numeric=True
                ),
                SheetColumn(title, lambda name: digits(sampled[name], spec), numeric=True),
            ]
            at = tr("How a sample of {count:,} falls", count=round(facts["n"].sum()))
            self.by_domain.describe(at)
            self.by_domain.editor.display(self.tr("Area"), list(units), columns)

    def _found_strata(self) -> tuple[tuple[str, int, int], ...]:
        check = self._document.check
        return check.strata.get(self._place, ()) if check else ()

    def _display_strata(self, design: DesignChoice, allocated: bool) -> None:
        found, typed = self._found_strata(), allocated and design.allocation == "typed"
        units = {name: digits(count) for name, count, _ in found}
        sizes = dict(design.typed) if typed else {name: size for name, _, size in found}
        between = [
            SheetColumn(self.tr("Units (N)"), lambda name: units.get(name, ""), numeric=True)
        ]
        titles = self.tr("Stratum"), self.tr("In the sample (n)")
        self.strata.editor.display(titles, list(units or sizes), sizes, between, typed)
        hint = tr("{count:,} in the sample.", count=sum(sizes.values())) if sizes else ""
        if typed:
            hint += " " + self.tr("Double-click a size to change it, or paste a column from Excel.")
        self.strata.describe(self.tr("Strata"), hint)

    def _set(self, name: str, value: Any, **more: Any) -> None:
        designs = list(self._document.study.designs)
        designs[self._place] = replace(self._design, **{name: value}, **more)
        self._document.edit(designs=tuple(designs))

    def _allocate(self, allocation: str) -> None:
        typed = self._design.typed or tuple((name, n) for name, _, n in self._found_strata())
        self._set("allocation", allocation, typed=typed if allocation == "typed" else ())

    def _stratify(self, stratum: str | None) -> None:
        if stratum != self._design.stratum and self._design.allocation == "typed":
            self._set("stratum", stratum, allocation="proportional", typed=())
        else:
            self._set("stratum", stratum)
