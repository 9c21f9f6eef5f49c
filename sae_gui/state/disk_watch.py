"""Notices when a file of the open study is saved again by another program."""

from PySide6.QtCore import QObject, QTimer

from sae_engine.workflow import changed_files
from sae_gui.state.document import Document

POLL_MILLISECONDS = 1500


class DiskWatch(QObject):
    """Looks at the files now and then. Excel saves by swapping files, which watchers miss."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        self._timer.start()
        document.changed.connect(self.look)

    def look(self) -> None:
        """Tell the document which of its files have changed."""
        if self._document.is_open:
            self._document.note_changed_files(tuple(changed_files(self._document.inputs)))
