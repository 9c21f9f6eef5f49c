"""The preview, from which the pages are printed or saved."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressDialog, QPushButton, QWidget

from sae_engine.core import Report
from sae_engine.guessing import proposed_masthead
from sae_engine.support import (
    CancelledError,
    InputError,
    Watch,
    current_locale,
    in_locale,
    tr_count,
)
from sae_engine.workflow import pages_of
from sae_gui.bulletin.form import BulletinForm
from sae_gui.bulletin.pages import Pages
from sae_gui.bulletin.paper_view import PaperView
from sae_gui.state.document import Document
from sae_gui.state.office import remember_detail, remembered_office
from sae_gui.state.preferences import Preferences
from sae_gui.widgets.banner import Banner
from sae_gui.widgets.layout import STRETCH, chain_tabs, column, row, scrolled
from sae_gui.widgets.text import button, label

_TYPING_PAUSE = 250
_STEPS = 1000


class Preview(QDialog):
    """The pages as they will print, beside what can be changed in them."""

    def __init__(
        self, window: QWidget, document: Document, preferences: Preferences, report: Report
    ) -> None:
        super().__init__(window)
        self._document, self._preferences, self._report = document, preferences, report
        study, office = document.study, remembered_office(preferences)
        self.form = BulletinForm(
            study.masthead,
            proposed_masthead(report, study),
            office,
            current_locale(),
            grouping_set=preferences.lakh is not None,
        )
        self.paper, self.banner, self.length = (
            PaperView(),
            Banner(),
            label(role="muted", wrap=False),
        )
        self.save_pdf = button(self.tr("Save as PDF…"), role="primary")
        self.print = button(self.tr("Print…"))
        self.to_excel = button(self.tr("Edit in Excel…"))
        self.to_excel.setToolTip(self.tr("The workbook for publication opens on these pages"))
        close = button(self.tr("Close"), self.reject)
        side = column(self.form)
        side.setContentsMargins(0, 0, 8, 0)
        buttons = row(self.length, STRETCH, close, self.to_excel, self.print, self.save_pdf)
        body = row(scrolled(side, 340), (column(self.banner, (self.paper, 1)), 1))
        column((body, 1), buttons, on=self, margin=12)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter, after typing, must not print or close.
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self.refresh)
        self.form.edited.connect(self._pause.start)
        self.resize(window.size().boundedTo(self.screen().availableSize()) * 0.94)
        self.setWindowTitle(self.tr("Sampling plan") if report.plan else self.tr("Bulletin"))
        self.refresh()
        self.save_pdf.setFocus()

    def refresh(self) -> Pages:
        """Keep what has been typed, and lay the pages out again."""
        self._keep_typing()
        study, office = self._document.study, remembered_office(self._preferences)
        with in_locale(self.form.chosen_locale):
            self.form.display(proposed_masthead(self._report, study), office)
            pages = Pages(pages_of(self._document.project, office))
        self.paper.show_pages(pages)
        self.length.setText(tr_count("{count:,} page, A4", "{count:,} pages, A4", len(pages)))
        return pages

    @contextmanager
    def attempt(self) -> Iterator[Watch]:
        """Do some work, and show its fault if it has one.

        Qt must paint in this thread, so long work shows a dialog that keeps events moving.
        """
        progress = QProgressDialog(self.tr("Writing the pages"), self.tr("Cancel"), 0, _STEPS, self)
        progress.setWindowModality(Qt.WindowModality.WindowModal)
        progress.setMinimumDuration(400)

        def watch(share: float, _: str) -> None:
            progress.setValue(round(share * _STEPS))
            if progress.wasCanceled():
                raise CancelledError

        self.banner.hide()
        try:
            yield watch
        except InputError as error:
            self.banner.say(error.problem.message, "problem")
        except CancelledError:
            self.banner.say(self.tr("Cancelled."))
        finally:
            progress.reset()
            progress.deleteLater()

    def done(self, result: int) -> None:
        self._keep_typing()
        super().done(result)

    def focusNextPrevChild(self, forward: bool) -> bool:
        chain_tabs(self)
        return super().focusNextPrevChild(forward)

    def _keep_typing(self) -> None:
        self._pause.stop()
        if self.form.masthead != self._document.study.masthead:
            self._document.set_masthead(self.form.masthead)
        for detail, box in self.form.details.items():
            if box.isModified():
                box.setModified(False)
                remember_detail(self._preferences, detail, box.text().strip())
