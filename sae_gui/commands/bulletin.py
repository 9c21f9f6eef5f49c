"""Showing the bulletin or the sampling plan, and printing or saving it."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from sae_engine.core import job_of
from sae_engine.reporting import has_bulletin
from sae_gui.commands.context import Context, show_file
from sae_gui.commands.exporting import Exporting
from sae_gui.commands.running import Running
from sae_gui.state.office import remember_logo

if TYPE_CHECKING:
    from sae_gui.bulletin.preview import Preview


class Bulletins(QObject):
    """Opens the preview, but never on results that are out of date."""

    def __init__(self, context: Context, running: Running, exporting: Exporting) -> None:
        super().__init__(context)
        self._context, self._document = context, context.document
        self._running, self._exporting = running, exporting
        self.preview: Preview | None = None
        self._seen: object = None
        self._document.opened.connect(self._note_reopened)

    @property
    def is_done(self) -> bool:
        """Whether the results on show have had their bulletin, or came from a saved study."""
        return self._seen is not None and self._seen is self._document.project.outcome

    @property
    def available(self) -> bool:
        """Whether the results on show have a bulletin or a plan, or would after a new run."""
        outcome = self._document.project.outcome if self._document.is_open else None
        return outcome is not None and (
            has_bulletin(outcome.report) or job_of(outcome.study).has_returns
        )

    def show(self) -> None:
        """Open the preview."""
        from sae_gui.bulletin.preview import Preview  # It loads the plots, which takes a while.

        context, outcome = self._context, self._document.project.outcome
        context.disk.look()
        if outcome is None or not self.available or self.preview:
            return
        if self._document.stale or not has_bulletin(outcome.report):
            refusal = self.tr("These results are out of date. Run again before you hand them over.")
            context.banner.say(refusal, "warning", (self.tr("Run"), self._running.run))
            return
        preview = Preview(context.window, self._document, context.preferences, outcome.report)
        preview.save_pdf.clicked.connect(partial(self._save_pdf, preview))
        preview.print.clicked.connect(partial(self._print, preview))
        preview.to_excel.clicked.connect(partial(self._to_excel, preview))
        preview.form.logo.clicked.connect(partial(self._choose_logo, preview))
        preview.form.no_logo.clicked.connect(partial(self._remove_logo, preview))
        preview.finished.connect(self._closed)
        self.preview = preview
        preview.open()

    def _closed(self) -> None:
        if self.preview:
            self.preview.deleteLater()
        self.preview, self._seen = None, self._document.project.outcome
        self._document.changed.emit()

    def _note_reopened(self) -> None:
        self._seen = self._document.project.outcome if self._document.origin.path else None

    def _save_pdf(self, preview: "Preview", _: bool = False) -> None:
        from sae_gui.bulletin import write_pdf

        bulletin = preview.refresh().bulletin
        stem, kinds = f"{bulletin.title[:80]} {bulletin.kind.lower()}", self.tr("PDF files (*.pdf)")
        if path := self._context.ask_target(self.tr("Save as PDF"), kinds, stem, ".pdf"):
            with preview.attempt() as watch:
                write_pdf(bulletin, path, watch)
                self._context.preferences.set("folder", str(path.absolute().parent))
                offer = self.tr("Open it"), partial(show_file, path)
                preview.banner.say(self.tr("Saved {0}.").format(path), "news", offer)

    def _print(self, preview: "Preview", _: bool = False) -> None:
        from sae_gui.bulletin.output import ask_printer, print_pages

        pages = preview.refresh()
        if chosen := ask_printer(pages, preview):
            with preview.attempt() as watch:
                print_pages(pages, *chosen, watch)
                preview.banner.say(self.tr("The pages have gone to the printer."))

    def _to_excel(self, preview: "Preview", _: bool = False) -> None:
        if self._exporting.export_pages(preview.refresh().bulletin):
            preview.accept()

    def _choose_logo(self, preview: "Preview", _: bool = False) -> None:
        kinds = self.tr("Pictures ({0})").format("*.png *.jpg *.jpeg *.bmp *.gif *.svg")
        if path := self._context.ask_source(self.tr("Choose a logo"), kinds):
            with preview.attempt():
                remember_logo(self._context.preferences, path)
                preview.refresh()

    def _remove_logo(self, preview: "Preview", _: bool = False) -> None:
        remember_logo(self._context.preferences, None)
        preview.refresh()
