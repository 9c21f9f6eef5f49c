"""Pages to a PDF file or a printer."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QPagedPaintDevice, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from sae_engine.core import Bulletin
from sae_engine.support import InputError, Watch, replacing, tr
from sae_engine.version import __version__
from sae_gui.assets import PRODUCT
from sae_gui.bulletin.pages import PAGE, Pages
from sae_gui.bulletin.spelling import SpellingPainter, with_spellings


def _unwatched(share: float, doing: str) -> None:
    """Report nothing."""


def write_pdf(bulletin: Bulletin, path: Path, watch: Watch = _unwatched) -> int:
    """Write a PDF with its fonts in it, whole or not at all. Returns the number of pages."""
    pages, content = Pages(bulletin), QBuffer()
    content.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(content)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(f"{bulletin.kind}: {bulletin.title}")
    writer.setCreator(f"{PRODUCT} {__version__}")
    painter = SpellingPainter()
    print_pages(pages, writer, range(len(pages)), watch, painter)
    with replacing(path) as temporary:
        temporary.write_bytes(with_spellings(bytes(content.data().data()), painter.texts))
    return len(pages)


def ask_printer(pages: Pages, parent: QWidget) -> tuple[QPrinter, range] | None:
    """The printer and the pages that the user chooses."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    printer.setDocName(pages.bulletin.title)
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, len(pages))
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    printer.setFullPage(True)
    return printer, range(len(pages))[max(printer.fromPage() - 1, 0) : printer.toPage() or None]


def print_pages(
    pages: Pages,
    device: QPagedPaintDevice,
    wanted: range,
    watch: Watch,
    painter: QPainter | None = None,
) -> None:
    """Paint some pages, each fitted to the device's paper."""
    painter = painter or QPainter()
    if not painter.begin(device):
        message = tr("The printer could not be started. Check it, or save a PDF and print that.")
        raise InputError("cannot-print", message)
    try:
        scale = min(device.width() / PAGE.width(), device.height() / PAGE.height())
        for done, place in enumerate(wanted):
            watch(done / len(wanted), "")
            if done:
                device.newPage()
            painter.resetTransform()
            painter.translate((device.width() - scale * PAGE.width()) / 2, 0)
            painter.scale(scale, scale)
            pages.paint(painter, place)
    finally:
        painter.end()
