"""The main window: the start page or the workspace, under the menus and over the progress."""

import gc
from collections.abc import Callable, Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from sae_gui.assets import PRODUCT, asset
from sae_gui.commands import Commands
from sae_gui.commands.context import Context
from sae_gui.commands.running import commit_typing
from sae_gui.help import HelpWindow
from sae_gui.language import speak
from sae_gui.menus import Menus
from sae_gui.place import Place
from sae_gui.start.page import StartPage
from sae_gui.state.preferences import Preferences
from sae_gui.state.tasks import Task
from sae_gui.theme import Theme
from sae_gui.widgets.layout import chain_tabs
from sae_gui.widgets.progress import ProgressBar

if TYPE_CHECKING:
    from sae_gui.workspace import Workspace


class MainWindow(QMainWindow):
    """One study at a time. Preferences, the log and recovery copies go in `folder`."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        speak(Preferences(folder).locale)
        self.context = Context(self, folder)
        self.document = self.context.document
        Theme.shared().choose(self.context.preferences.get("theme", "system"))
        Theme.shared().dress(self)
        self.commands = Commands(self.context)
        self.pages = QStackedWidget()
        self.progress = ProgressBar(self.context.tasks, self)
        self._may_close = False
        self._furnish()
        self.setCentralWidget(self.pages)
        self.setStatusBar(self.progress)
        self.setWindowTitle(PRODUCT)
        self.setWindowIcon(QIcon(str(asset("icon.svg"))))
        self.setAcceptDrops(True)
        self.setMinimumSize(960, 500)  # Set outright, so that no content can outgrow the screen.
        self.resize(1366, 720)
        self.show_start()
        self.commands.language.changed.connect(self._refurnish)
        self.commands.language.rewritten.connect(self._keeping_place)
        self.document.opened.connect(self._opened)
        self.document.changed.connect(self._retitle)
        self.commands.running.started.connect(self.show_study)
        self.commands.running.refused.connect(self.show_study)
        self.commands.opening.example_opened.connect(self.commands.running.run)

    @property
    def workspace(self) -> "Workspace":
        """Built after the start page is up, so that the launch does not wait for the plots."""
        for _ in self._building:
            pass
        return self._workspace

    @cached_property
    def help(self) -> HelpWindow:
        """The help, in a window of its own."""
        return HelpWindow(self)

    def warm_up(self) -> None:
        """While the user reads the start page, load what would otherwise stall the first run."""

        def load(_: object) -> None:
            for module in ("scipy.special", "scipy.sparse.csgraph"):
                import_module(module)

        def go_on(_: object) -> None:
            if next(self._building, "built") == "built":
                # The libraries' objects live for good; scanning them takes 0.1 s.
                tasks.start("warm-up", Task(load, lambda _: gc.freeze()))
            else:
                tasks.start("warm-up", Task(lambda _: None, go_on))  # Lets events through.

        tasks = self.context.tasks
        go_on(None)

    def show_start(self) -> None:
        """Show the start page. The study stays open behind it."""
        self._show_page(self.start)

    def show_study(self) -> None:
        """Show the open study."""
        self._show_page(self.workspace)

    def show_step(self, step: str) -> None:
        """Show a panel of the open study, with the focus on its step."""
        self.show_study()
        self.workspace.go_to(getattr(self.workspace, step))
        self.workspace.rail.steps[self.workspace.current].setFocus()

    def show_help(self, page: str = "tour") -> None:
        """Show a page of the help."""
        self.help.show_page(page)

    def focusNextPrevChild(self, forward: bool) -> bool:
        chain_tabs(self)  # Widgets come and go, so the order is worked out when it is needed.
        return super().focusNextPrevChild(forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            study = self.pages.currentWidget() is not self.start
            if study and self.workspace.current is self.workspace.returns:
                self.commands.opening.add_sheets([*map(Path, paths)])
            else:
                self.commands.opening.open(*map(Path, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()
        if self.context.tasks.busy("save", "export"):
            event.ignore()
            advice = self.tr(
                "A file is still being written. Let it finish, or cancel it, and close."
            )
            self.context.banner.say(advice, "warning")
            return
        if self._may_close or not self.document.modified:
            self.shut_down()
            return
        event.ignore()
        self.commands.saving.when_safe(self._close_for_good)

    def shut_down(self) -> None:
        """Stop and join the workers, and delete the recovery copy."""
        self.document.stop()
        self.context.tasks.shut_down()
        self.context.recovery.close()

    def _furnish(self) -> None:
        """Make all that has words in it, in the locale in force."""
        self.start = StartPage(self.commands)
        self.pages.addWidget(self.start)
        self.menus = Menus(self.commands)
        self._building = self._build_workspace()
        self.start.study_wanted.connect(self.show_study)
        self.start.help_wanted.connect(self.show_help)
        self.menus.start_wanted.connect(self.show_start)
        self.menus.step_wanted.connect(self.show_step)
        self.menus.help_wanted.connect(self.show_help)

    def _refurnish(self) -> None:
        """Build the pages and menus again around the same study, and return to the same place."""
        old, at_start = self.workspace, self.pages.currentWidget() is self.start
        place = Place.of(old)
        self.context.banner.setParent(self)
        self.menus.remove()
        for page in (old, self.start) if at_start else (self.start, old):  # The hidden one first.
            self.pages.removeWidget(page)
            page.deleteLater()
        self._furnish()
        self.show_start()
        if not at_start:
            self.show_study()
        if self.document.is_open:
            place.return_to(self.workspace)
        if not at_start:
            self.workspace.rail.steps[self.workspace.current].setFocus()
        if reading := self.__dict__.pop("help", None):
            if reading.isVisible():
                self.show_help(reading.current)
            reading.deleteLater()

    def _keeping_place(self, change: Callable[[], None]) -> None:
        place = Place.of(self.workspace)
        change()
        place.return_to(self.workspace)

    def _build_workspace(self) -> Iterator[None]:
        import_module("pyqtgraph")
        yield
        from sae_gui.workspace import Workspace

        yield
        self._workspace = Workspace(self.commands, self.pages)
        self._workspace.start_wanted.connect(self.show_start)
        self.pages.addWidget(self._workspace)
        yield from self._workspace.build()
        self._workspace.ensurePolished()

    def _close_for_good(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)

    def _show_page(self, page: "StartPage | Workspace") -> None:
        banner, shown = self.context.banner, not self.context.banner.isHidden()
        page.page_column.insertWidget(0, banner)
        banner.setVisible(shown)
        self.pages.setCurrentWidget(page)

    def _opened(self) -> None:
        self.show_study()
        self.workspace.begin()

    def _retitle(self) -> None:
        mark = "*" if self.document.modified else ""
        self.setWindowTitle(f"{self.document.origin.name}{mark} – {PRODUCT}".replace("[*]", ""))
