"""The constants of one version of an estimator."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QWidget

from sae_engine.core import JOBS, Job
from sae_engine.estimators import Constant, Estimator, Value, parse_spec, spec_text
from sae_engine.support import InputError, later, tr
from sae_gui.state.specs import constants_of
from sae_gui.widgets.editors import Choice, Number
from sae_gui.widgets.form import Field
from sae_gui.widgets.layout import STRETCH, column, row
from sae_gui.widgets.numbers_sheet import NumbersSheet
from sae_gui.widgets.text import button, label, show_text

NUMBER, BY_DOMAIN = "(number)", "(by domain)"
WORDS = {
    NUMBER: later("A number"),
    BY_DOMAIN: later("A number for each area"),
    "estimated": later("Estimated from the sample"),
    "optimal": later("Optimal (needs the true values)"),
    "as-set": later("As set under Data"),
    "bic": later("Only those that help (BIC)"),
    "all": later("All"),
    "arcsine": later("Arcsine"),
    "auto": later("Auto"),
    "bootstrap": later("Bootstrap"),
    "dual": later("Dual"),
    "exponential": later("Exponential"),
    "factor": later("Factor"),
    "formula": later("Formula"),
    "general-exponential": later("General-exponential"),
    "head-count": later("Head-count"),
    "log": later("Log"),
    "mean": later("Mean"),
    "no": later("No"),
    "plain": later("Plain"),
    "pooled": later("Pooled"),
    "poverty-gap": later("Poverty-gap"),
    "power": later("Power"),
    "product": later("Product"),
    "ratio": later("Ratio"),
    "size": later("Size"),
    "smoothed": later("Smoothed"),
    "two-auxiliary": later("Two-auxiliary"),
    "walsh": later("Walsh"),
    "yes": later("Yes"),
}
"""How the words that a constant may take are shown."""


class ConstantEditor(QWidget):
    """One constant: a word such as `estimated`, a number, or a number for each domain."""

    edited = Signal(object)

    def __init__(self, constant: Constant) -> None:
        super().__init__()
        self._constant = constant
        self._domains: Sequence[str] = ()
        low, high = max(constant.bounds[0], -1e9), min(constant.bounds[1], 1e9)
        start = {"beta": -1.0, "weight": 0.5}.get(constant.name.rstrip("12"), 1.0)
        self._number = start if isinstance(constant.default, str) else constant.default
        self._value: Value = constant.default
        self.kind, self.number = Choice(), Number(low, high, decimals=8, step=0.1)
        self.by_domain = NumbersSheet()
        self.by_domain.setFixedHeight(190)
        for editor in (self.kind, self.number, self.by_domain.sheet):
            editor.setAccessibleName(constant.symbol)
        column(row((self.kind, 2), (self.number, 1)), self.by_domain, on=self, gap=4)
        self.kind.edited.connect(self._choose_kind)
        self.number.edited.connect(self.edited)
        self.by_domain.edited.connect(lambda pairs: self.edited.emit(dict(pairs) or self._number))

    def display(self, value: Value, domains: Sequence[str], job: Job) -> None:
        """Show a value. Optimal ones are offered only where the true values are known."""
        if isinstance(value, tuple):
            value = dict(zip(domains, value, strict=False))
        self._domains, self._value = domains, value
        kind = value if isinstance(value, str) else BY_DOMAIN if isinstance(value, dict) else NUMBER
        kinds = [word for word in self._constant.words if word != "optimal" or JOBS[job].knows_y]
        kinds += [NUMBER, BY_DOMAIN][: self._constant.numeric * (1 + self._constant.by_domain)]
        options = [(k, tr(WORDS.get(k, k.capitalize()))) for k in dict.fromkeys([*kinds, kind])]
        self.kind.display(kind, options)
        self.number.setVisible(kind == NUMBER)
        self.by_domain.setVisible(kind == BY_DOMAIN)
        if isinstance(value, dict):
            titles = self.tr("Area"), self._constant.symbol
            self.by_domain.display(titles, domains or list(value), value)
        elif not isinstance(value, str):
            self._number = value
            self.number.display(value)

    def _choose_kind(self, kind: str) -> None:
        if kind != BY_DOMAIN:
            self.edited.emit(self._number if kind == NUMBER else kind)
        elif not isinstance(self._value, dict):
            self.edited.emit(dict.fromkeys(self._domains, self._number) or self._number)


class Version(QFrame):
    """An editor for each constant of an estimator."""

    edited = Signal(str)
    """The new SPEC."""

    def __init__(self, estimator: Estimator) -> None:
        super().__init__()
        self._estimator = estimator
        self._values: dict[str, Value] = {}
        self.heading = label(role="strong")
        self.remove = button(self.tr("Remove"), role="link")
        self.warning = label(role="warning")
        self.editors = {constant.name: ConstantEditor(constant) for constant in estimator.constants}
        fields = [
            Field("", c.symbol, self.editors[c.name], partial(self._set, c.name), c.help)
            for c in estimator.constants
        ]
        self.setObjectName("card")
        heading = row((self.heading, 1000), STRETCH, self.remove)
        column(heading, *fields, self.warning, on=self, gap=6, margin=10)

    def display(self, spec: str, domains: Sequence[str], job: Job, number: int) -> None:
        """Show a SPEC. `number` counts from 1 among several versions, and is 0 for an only one."""
        self._values = constants_of(spec)
        for name, editor in self.editors.items():
            editor.display(self._values[name], domains, job)
        show_text(self.heading, self.tr("Version {0}").format(number) if number else "")
        self.remove.setVisible(number > 0)
        warning = self.tr(
            "Needs the true values, which nobody has in the field. It is for comparison only,"
            " and is never recommended."
        )
        show_text(self.warning, warning if "optimal" in self._values.values() else "")

    def _set(self, name: str, value: Value) -> None:
        defaults, values = constants_of(self._estimator.id), {**self._values, name: value}
        changed = {name: value for name, value in values.items() if value != defaults[name]}
        try:
            spec = parse_spec(spec_text(self._estimator.id, changed))
        except InputError as error:
            show_text(self.warning, self.tr("Not taken. {0}").format(error.problem.message))
        else:
            self.edited.emit(spec.text)
