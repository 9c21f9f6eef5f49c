"""What every command needs: the study, somewhere to speak, and a way to ask for a file."""

import re
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QMainWindow

from sae_engine.export import is_field_sheet
from sae_gui.state.disk_watch import DiskWatch
from sae_gui.state.document import Document
from sae_gui.state.preferences import Preferences
from sae_gui.state.recovery import Recovery
from sae_gui.state.tasks import TaskRunner
from sae_gui.widgets.banner import Banner

_FIRST_BYTES = 2_000_000


class Context(QObject):
    """The state of one window."""

    def __init__(self, window: QMainWindow, folder: Path) -> None:
        super().__init__(window)
        self.window = window
        self.preferences = Preferences(folder)
        self.tasks = TaskRunner(self)
        self.document = Document(self.tasks, self)
        self.disk = DiskWatch(self.document)
        self.recovery = Recovery(self.document, folder)
        self.sources: set[Path] = set()
        """The data files that have been read, and must never be written over."""
        self.banner = Banner()
        self.banner.setObjectName("message")

    def ask_source(self, title: str, kinds: str) -> Path | None:
        """Ask for a file to read."""
        kinds += ";;" + self.tr("All files (*)")
        name, _ = QFileDialog.getOpenFileName(self.window, title, str(self._folder()), kinds)
        return Path(name) if name else None

    def ask_sources(self, title: str, kinds: str, likely: Path | None = None) -> list[Path]:
        """Ask for one or more files to read. A `likely` one is picked already."""
        kinds += ";;" + self.tr("All files (*)")
        start = str(likely or self._folder())
        return [*map(Path, QFileDialog.getOpenFileNames(self.window, title, start, kinds)[0])]

    def newest_field_sheet(self) -> Path | None:
        """The workbook that was last written in the usual folder, if it is a field sheet."""
        try:
            # Excel keeps a file that starts with ~$ beside each one that it has open.
            books = {path: path.stat() for path in self._folder().glob("[!~]*.xlsx")}
        except OSError:
            return None
        newest = max(books, key=lambda path: books[path].st_mtime_ns, default=None)
        quick = newest is not None and books[newest].st_size < _FIRST_BYTES
        return newest if newest and quick and is_field_sheet(newest) else None

    def ask_target(self, title: str, kinds: str, stem: str, suffix: str) -> Path | None:
        """Ask for a file to write. Its name will end in `suffix`."""
        proposed = self._folder() / (re.sub(r'[\\/:*?"<>|\s]+', " ", stem).strip() + suffix)
        while name := QFileDialog.getSaveFileName(self.window, title, str(proposed), kinds)[0]:
            if name.lower().endswith(suffix):
                return Path(name)
            proposed = Path(name + suffix)
            if not proposed.exists():  # Otherwise the dialog has yet to ask about replacing it.
                return proposed
        return None

    def _folder(self) -> Path:
        documents = QStandardPaths.StandardLocation.DocumentsLocation
        last = self.preferences.get("folder", QStandardPaths.writableLocation(documents))
        return Path(last) if last and Path(last).is_dir() else Path.home()


def show_file(path: Path) -> None:
    """Open a file in the program that the system has for it."""
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
