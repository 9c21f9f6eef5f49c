"""Editors for one value. `display` never signals; `edited` comes only from the user."""

from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QSizePolicy,
)

from sae_gui.widgets.text import tip, unmarked


class Choice(QComboBox):
    """One of several (value, words) options. A value that is not among them is still shown."""

    edited = Signal(object)

    def __init__(self, options: Iterable[tuple[Any, str]] = ()) -> None:
        super().__init__()
        self._offered = list(options)
        self._listed: list[tuple[Any, str]] = []
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(18)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(self._picked)

    def display(self, value: Any, options: Iterable[tuple[Any, str]] | None = None) -> None:
        """Show `value`, among new options if they are given."""
        if options is not None:
            self._offered = list(options)
        known = any(value == option for option, _ in self._offered)
        listed = self._offered if known else [*self._offered, (value, str(value))]
        if listed != self._listed:
            self._listed = listed
            self.clear()
            self.addItems([words for _, words in listed])
        self.setCurrentIndex([option for option, _ in listed].index(value))
        self.setToolTip(tip(self.currentText()) if len(self.currentText()) > 30 else "")

    def value(self) -> Any:
        """The value shown."""
        return self._listed[self.currentIndex()][0]

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _picked(self) -> None:
        self.edited.emit(self.value())


class Several(QPushButton):
    """Any number of names, kept in the order in which they were ticked."""

    edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._chosen: tuple[str, ...] = ()
        self._names: Sequence[str] = ()
        self.setProperty("role", "several")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self._list)
        self.menu().triggered.connect(self._toggle)

    def display(self, chosen: tuple[str, ...], names: Sequence[str]) -> None:
        """Show what is ticked among `names`."""
        self._chosen, self._names = chosen, names
        self._show_chosen()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_chosen()

    def _show_chosen(self) -> None:
        words = ", ".join(self._chosen) or self.tr("None")
        words = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, self.width() - 36)
        # Qt ignores the left padding of a button with a menu, so spaces stand in for it.
        self.setText("  " + unmarked(words))

    def _list(self) -> None:
        self.menu().clear()
        for name in dict.fromkeys([*self._names, *self._chosen]):
            action = self.menu().addAction(unmarked(name))
            action.setData(name)
            action.setCheckable(True)
            action.setChecked(name in self._chosen)

    def _toggle(self, action: QAction) -> None:
        others = tuple(name for name in self._chosen if name != action.data())
        self.edited.emit((*others, action.data()) if action.isChecked() else others)


class Number(QDoubleSpinBox):
    """A number within limits; an int when `decimals` is 0."""

    edited = Signal(object)

    def __init__(
        self, least: float, most: float, decimals: int = 0, step: float = 1, suffix: str = ""
    ) -> None:
        super().__init__()
        locale = QLocale()
        if decimals:  # So that "0,5" is refused where the mark is a point, and never read as 5.
            locale.setNumberOptions(QLocale.NumberOption.RejectGroupSeparator)
        self.setLocale(locale)
        self.setDecimals(decimals)
        self.setRange(least, most)
        self.setSingleStep(step)
        self.setSuffix(suffix)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(84)
        self._shown: float | None = None
        self.valueChanged.connect(self._changed)

    def display(self, value: float) -> None:
        """Show `value`, leaving alone whatever is being typed over the same value."""
        if value != self._shown:
            self._shown = value
            self.blockSignals(True)
            self.setValue(value)
            self.blockSignals(False)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        text = text.rstrip("0").rstrip(".") if self.decimals() else text
        return text.replace(".", self.locale().decimalPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _changed(self, value: float) -> None:
        if self._shown is None or value != round(self._shown, self.decimals()):
            self._shown = value
            self.edited.emit(value if self.decimals() else int(value))


class Tick(QCheckBox):
    """Yes or no."""

    edited = Signal(object)

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.clicked.connect(self._clicked)

    def display(self, value: bool) -> None:
        """Show `value`."""
        self.setChecked(value)

    def _clicked(self) -> None:
        self.edited.emit(self.isChecked())


class Words(QLineEdit):
    """A line of text."""

    edited = Signal(object)

    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder)
        self.editingFinished.connect(self._finished)

    def display(self, value: str) -> None:
        """Show `value`, unless the user is typing."""
        if not self.isModified():
            self.setText(value)

    def _finished(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.edited.emit(self.text().strip())
