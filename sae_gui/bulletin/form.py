"""What the user may type for a bulletin. An empty box shows, in grey, what will be printed."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from sae_engine.core import Masthead, Office
from sae_engine.support import Locale, language_codes, language_name
from sae_gui.state.office import DETAILS
from sae_gui.widgets.editors import Choice, Tick
from sae_gui.widgets.layout import STRETCH, column, row
from sae_gui.widgets.text import OneLine, button, label, tip

_LONGEST = 200


class BulletinForm(QWidget):
    """The language, the title block and the office."""

    edited = Signal()

    def __init__(
        self,
        typed: Masthead,
        proposed: Masthead,
        office: Office,
        locale: Locale,
        grouping_set: bool,
    ) -> None:
        super().__init__()
        self._typed, self._grouping_set = typed, grouping_set
        self.language = Choice([(code, language_name(code)) for code in language_codes()])
        self.language.display(locale.language)
        self.lakh = Tick(self.tr("Lakh grouping (12,34,567)"))
        self.lakh.display(locale.lakh)
        self.language.edited.connect(self._language_chosen)
        self.lakh.edited.connect(self._grouping_chosen)
        pages, own = _form(), _form()
        _add(pages, self.tr("Language"), self.language)
        pages.addWidget(self.lakh, pages.rowCount(), 0, 1, 2)
        box = partial(self._box, pages)
        self.texts = {
            "subject": box(self.tr("Subject"), typed.subject),
            "whole": box(self.tr("District"), typed.whole),
            "season": box(self.tr("Season"), typed.season),
            "date": box(self.tr("Date"), typed.date),
        }
        names, units = [name for name, _ in proposed.units], dict(typed.units)
        if len(names) > 1:
            heading = label(self.tr("Units of measure"), "strong")
            pages.addWidget(heading, pages.rowCount(), 0, 1, 2)
        self.units = {
            name: box(name if len(names) > 1 else self.tr("Unit of measure"), units.get(name, ""))
            for name in names
        }
        self.texts["area_word"] = box(self.tr("Each area is a"), typed.area_word)
        self.texts["unit_word"] = box(self.tr("Each unit is a"), typed.unit_word)
        titles = self.tr("Name"), self.tr("Address"), self.tr("Signed by")
        self.details = {
            detail: self._box(own, title, getattr(office, detail))
            for detail, title in zip(DETAILS, titles, strict=True)
        }
        self.logo = button(self.tr("Choose a logo…"), role="link")
        self.no_logo = button(self.tr("Remove"), role="link")
        hint = label(self.tr("Remembered for next time"), "hint", False)
        office_heading = row(label(self.tr("Your office"), "heading", False), STRETCH, hint)
        column(
            pages,
            4,
            office_heading,
            own,
            row(self.logo, self.no_logo, STRETCH),
            STRETCH,
            on=self,
            gap=5,
        )

    @property
    def chosen_locale(self) -> Locale:
        """The locale for these pages alone."""
        return Locale(self.language.value(), self.lakh.isChecked())

    @property
    def masthead(self) -> Masthead:
        """What has been typed. The units of variables that are not on show are kept."""
        units = dict(self._typed.units) | {y: box.text().strip() for y, box in self.units.items()}
        texts: dict[str, Any] = {name: box.text().strip() for name, box in self.texts.items()}
        return replace(self._typed, units=tuple(each for each in units.items() if each[1]), **texts)

    def display(self, proposed: Masthead, office: Office) -> None:
        """Show what the empty boxes stand for."""
        for name, box in self.texts.items():
            box.setPlaceholderText(getattr(proposed, name))
        for name, unit in proposed.units:
            self.units[name].setPlaceholderText(unit)
        self.no_logo.setVisible(bool(office.logo))

    def _language_chosen(self) -> None:
        if not self._grouping_set:
            self.lakh.display(Locale.of(self.language.value()).lakh)
        self.edited.emit()

    def _grouping_chosen(self) -> None:
        self._grouping_set = True
        self.edited.emit()

    def _box(self, form: QGridLayout, title: str, text: str) -> QLineEdit:
        box = QLineEdit(text, maxLength=_LONGEST)
        box.setCursorPosition(0)
        box.textEdited.connect(self.edited)
        _add(form, title, box)
        return box


def _form() -> QGridLayout:
    form = QGridLayout()
    form.setVerticalSpacing(4)
    return form


def _add(form: QGridLayout, title: str, editor: QWidget) -> None:
    words = OneLine(title)
    words.setFixedWidth(124)
    words.setToolTip(tip(title))
    editor.setAccessibleName(title)
    place = form.rowCount()
    form.addWidget(words, place, 0)
    form.addWidget(editor, place, 1)
