"""The dialog that makes an artificial population."""

from PySide6.QtWidgets import QWidget

from sae_engine.core import Artificial
from sae_gui.commands import Commands
from sae_gui.widgets.dialog import Dialog
from sae_gui.widgets.editors import Choice, Number, Tick
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, boxed, column, row
from sae_gui.widgets.text import label

USUAL_SWEEP = (0.1, 0.3, 0.5, 0.7, 0.9)


class GeneratorDialog(Dialog):
    """Starts from the open study's own recipe, if it has one."""

    def __init__(self, parent: QWidget, commands: Commands) -> None:
        super().__init__(parent, self.tr("Artificial population"), self.tr("Generate"))
        self._opening, document = commands.opening, commands.context.document
        study = document.study if document.is_open else None
        recipe = (study and study.artificial) or Artificial()
        kinds = [("normal", self.tr("Normal")), ("exponential", self.tr("Skewed (exponential)"))]
        if study and study.columns.row and study.columns.column:
            kinds.append(("grid-unit", self.tr("On the open grid: y from each cell's count")))
            kinds.append(("grid-network", self.tr("On the open grid: y from its network's mean")))
        self.kind = Choice(kinds)
        self.kind.display(recipe.kind)
        sweep = recipe.sweep or USUAL_SWEEP
        self.units = _number(recipe.units, 4, 5e6, step=1000)
        self.domains = _number(recipe.domains, 1, 1e5)
        self.correlation = _number(recipe.correlation, -0.999, 0.999, 3, 0.1)
        self.lowest = _number(min(sweep), -0.999, 0.999, 3, 0.1)
        self.highest = _number(max(sweep), -0.999, 0.999, 3, 0.1)
        self.steps = _number(len(sweep), 2, 21)
        self.seed = _number(recipe.seed, 0, 2**53)
        self.sweep = Tick(self.tr("Also plot efficiency against ρ (sweep)"))
        self.sweep.display(bool(recipe.sweep))
        self._range = boxed(
            row(
                Field("", self.tr("From ρ"), self.lowest),
                Field("", self.tr("To ρ"), self.highest),
                Field("", self.tr("Values"), self.steps),
            )
        )
        sizes = row(
            Field("", self.tr("Units"), self.units), Field("", self.tr("Areas"), self.domains)
        )
        correlation = Field("", self.tr("Correlation of y and x (ρ)"), self.correlation)
        self._made_up = boxed(column(sizes, correlation, self.sweep, self._range, gap=10))
        self.arrange(
            label(self.tr("Made-up data, for seeing how the estimators behave."), "muted"),
            Field("", self.tr("Kind"), self.kind, self._enable),
            self._made_up,
            Field("", self.tr("Start of the random numbers (seed)"), self.seed),
            STRETCH,
        )
        self.setMinimumWidth(400)
        self.sweep.edited.connect(self._enable)
        self._enable()

    def accept(self) -> None:
        low, high, count = self.lowest.value(), self.highest.value(), int(self.steps.value())
        sweep = {round(low + (high - low) * step / (count - 1), 4) for step in range(count)}
        recipe = Artificial(
            kind=self.kind.value(),
            units=int(self.units.value()),
            domains=int(self.domains.value()),
            correlation=self.correlation.value(),
            sweep=tuple(sorted(sweep)) if self._range.isEnabled() else (),
            seed=int(self.seed.value()),
        )
        super().accept()
        self._opening.generate(recipe)

    def _enable(self, _: object = None) -> None:
        self._made_up.setEnabled(not self.kind.value().startswith("grid"))
        self._range.setEnabled(self.sweep.isChecked())


def ask_artificial(commands: Commands) -> None:
    """Open the dialog."""
    GeneratorDialog(commands.context.window, commands).open()


def _number(value: float, least: float, most: float, decimals: int = 0, step: float = 1) -> Number:
    number = Number(least, most, decimals, step)
    number.display(value)
    return number
