"""The options that change how a comparison is read, with no new simulation."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QFrame

from sae_engine.core import OWN_FAMILY, Study
from sae_gui.commands.running import Running
from sae_gui.state.specs import label_of
from sae_gui.widgets.editors import Choice, Number, Tick
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, boxed, column, row, scrolled
from sae_gui.widgets.text import label


class ReadingCard(QFrame):
    """Edits `Study.reading`."""

    def __init__(self, running: Running) -> None:
        super().__init__()
        self._running = running
        self._specs: tuple[str, ...] = ()
        self.srse_limit = self._percent("srse_limit", self.tr("Typical error (SRSE)"), 1000)
        self.arb_limit = self._percent("arb_limit", self.tr("Bias (ARB)"), 1000)
        self.target_share = self._percent("target_share", self.tr("Areas that must meet it"), 100)
        tick = Tick(self.tr("Find the smallest such sample"))
        self.find_size = Field("find_size", "", tick, partial(self._set, "find_size"))
        title = self.tr("Measure gains against (baseline)")
        self.baseline = Field("baseline", title, Choice(), partial(self._set, "baseline"))
        over = Choice([(False, self.tr("The true value")), (True, self.tr("The mean estimate"))])
        title, name = self.tr("Typical error is a share of"), "srse_over_estimate"
        self.denominator = Field(name, title, over, partial(self._set, name))
        self.first, self.second = Choice(), Choice()
        self.first.edited.connect(self._pair)
        self.second.edited.connect(self._pair)
        pair = boxed(column(self.first, self.second, gap=4))
        self.pair = Field("pair", self.tr("Set against each other"), pair)
        content = column(
            label(self.tr("The target for an area"), "heading"),
            *(row((self.srse_limit, 3), (self.arb_limit, 2)), self.target_share, self.find_size),
            *(4, label(self.tr("Measures"), "heading"), self.baseline, self.denominator, self.pair),
            STRETCH,
            margin=12,
        )
        self.setObjectName("card")
        column(scrolled(content, 280), on=self)

    def display(self, study: Study) -> None:
        """Show the study's reading."""
        reading, self._specs = study.reading, study.estimators
        specs = [(spec, label_of(spec)) for spec in study.estimators]
        self.srse_limit.editor.display(reading.srse_limit)
        self.arb_limit.editor.display(reading.arb_limit)
        self.target_share.editor.display(reading.target_share)
        self.find_size.editor.display(reading.find_size)
        own = [("", self.tr("The direct mean")), (OWN_FAMILY, self.tr("Each family's own mean"))]
        self.baseline.editor.display(reading.baseline, [*own, *specs])
        self.denominator.editor.display(reading.srse_over_estimate)
        first, second = (*reading.pair, "", "")[:2]
        self.first.display(first, [("", self.tr("The two best")), *specs])
        self.second.display(second, [option for option in specs if option[0] != first])
        self.second.setVisible(bool(first))
        self.pair.setVisible(len(specs) > 1)

    def _percent(self, name: str, title: str, most: float) -> Field[Number]:
        return Field(name, title, Number(0.1, most, 1, suffix="%"), partial(self._set, name))

    def _set(self, name: str, value: Any) -> None:
        self._running.read_as(**{name: value})

    def _pair(self) -> None:
        first = self.first.value()
        others = [spec for spec in (self.second.value(), *self._specs) if spec not in ("", first)]
        self._set("pair", (first, others[0]) if first and others else ())
