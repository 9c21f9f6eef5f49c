"""The menu bar, which also holds every keyboard shortcut."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from sae_engine.core import JOBS
from sae_engine.support import Locale, current_locale, language_codes, language_name
from sae_gui.commands import Commands
from sae_gui.commands.running import commit_typing
from sae_gui.start.generator import ask_artificial
from sae_gui.theme import Theme
from sae_gui.widgets.text import unmarked

Condition = Callable[[], object]


class Menus(QObject):
    """Builds the menus, and enables each action only when it can act."""

    start_wanted = Signal()
    step_wanted = Signal(str)
    help_wanted = Signal(str)

    def __init__(self, commands: Commands) -> None:
        window = commands.context.window
        super().__init__(window)
        self._commands, self._context = commands, commands.context
        self._conditions: dict[QAction, Condition] = {}
        self._file(window.menuBar().addMenu(self.tr("&File")))
        self._study(window.menuBar().addMenu(self.tr("&Study")))
        self._view(window.menuBar().addMenu(self.tr("&View")))
        self._help(window.menuBar().addMenu(self.tr("&Help")))
        self._context.document.changed.connect(self._enable)
        self._context.tasks.changed.connect(self._enable)
        self._enable()

    def remove(self) -> None:
        """Take the menus and their shortcuts away, to make room for new ones."""
        self._context.document.changed.disconnect(self._enable)
        self._context.tasks.changed.disconnect(self._enable)
        bar = self._context.window.menuBar()
        for menu in bar.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if menu.menuAction() in bar.actions():
                menu.deleteLater()
        bar.clear()
        self.deleteLater()

    def _file(self, menu: QMenu) -> None:
        window, tasks, document = self._context.window, self._context.tasks, self._context.document
        opening, saving = self._commands.opening, self._commands.saving
        exporting = self._commands.exporting
        self._add(menu, self.tr("Start &page"), "Ctrl+N", self.start_wanted.emit)
        self._add(menu, self.tr("&Open…"), "Ctrl+O", opening.choose)
        self.recent = menu.addMenu(self.tr("Open &recent"))
        menu.aboutToShow.connect(self._list_recent)
        self._add(menu, self.tr("Paste as a &new table"), "Ctrl+Shift+V", opening.paste)
        generate = partial(ask_artificial, self._commands)
        self._add(menu, self.tr("Artificial pop&ulation…"), "", generate)
        menu.addSeparator()

        def can_save() -> bool:
            return document.is_open and not tasks.busy("save")

        def can_export() -> bool:
            return document.is_open and bool(document.project.outcome) and not tasks.busy("export")

        self._add(menu, self.tr("&Save study"), "Ctrl+S", saving.save, can_save)
        self._add(menu, self.tr("Save study &as…"), "Ctrl+Shift+S", saving.save_as, can_save)
        bulletins = self._commands.bulletins
        words = self.tr("&Bulletin or sampling plan…")
        self._add(menu, words, "Ctrl+P", bulletins.show, lambda: bulletins.available)
        self._add(menu, self.tr("&Export to Excel…"), "Ctrl+E", exporting.export, can_export)
        self.other_export = self._add(menu, "", "", exporting.export_other, can_export)
        menu.addSeparator()
        self._add(menu, self.tr("&Quit"), "Ctrl+Q", window.close)

    def _study(self, menu: QMenu) -> None:
        tasks, document = self._context.tasks, self._context.document
        self._add(menu, self.tr("&Undo"), "Ctrl+Z", document.undo, lambda: document.history.past)
        self._add(menu, self.tr("Re&do"), "Ctrl+Y", document.redo, lambda: document.history.future)
        menu.addSeparator()
        for number, (job, kind) in enumerate(JOBS.items(), start=1):
            choose = partial(document.choose_job, job)
            self._add(menu, kind.title, f"Alt+{number}", choose, self._is_open)
        menu.addSeparator()
        run = self._commands.running.run
        self._add(menu, self.tr("&Run"), "F5; Ctrl+R", run, self._is_open)
        self._add(menu, self.tr("&Cancel"), "Esc", tasks.cancel, lambda: tasks.shown)

    def _view(self, menu: QMenu) -> None:
        steps = {
            "population": self.tr("&Data"),
            "domains": self.tr("&Areas"),
            "design": self.tr("De&sign"),
            "estimators": self.tr("&Estimators"),
            "results": self.tr("&Results"),
            "returns": self.tr("Re&turns"),
        }
        for place, (step, name) in enumerate(steps.items()):
            show = partial(self.step_wanted.emit, step)
            self._add(menu, name, f"Ctrl+{place + 1}", show, self._is_open)
        menu.addSeparator()
        self._locales(menu)
        menu.addSeparator()
        themes = {
            "system": self.tr("Colours as the s&ystem"),
            "light": self.tr("&Light"),
            "dark": self.tr("Dar&k"),
        }
        group = QActionGroup(self)
        for theme, name in themes.items():
            action = group.addAction(self._add(menu, name, "", partial(self._choose_theme, theme)))
            action.setCheckable(True)
            action.setChecked(theme == self._context.preferences.get("theme", "system"))

    def _locales(self, menu: QMenu) -> None:
        choose, group = self._commands.language.choose, QActionGroup(self)
        languages = menu.addMenu(self.tr("L&anguage"))
        self.languages: dict[str, QAction] = {}
        for code in language_codes():
            speak = partial(choose, Locale.of(code, self._context.preferences.lakh))
            self.languages[code] = self._add(languages, language_name(code), "", speak)
            group.addAction(self.languages[code]).setCheckable(True)
        self.languages[current_locale().language].setChecked(True)
        regroup = partial(choose, current_locale()._replace(lakh=not current_locale().lakh))
        self.lakh = self._add(menu, self.tr("Lakh &grouping (12,34,567)"), "", regroup)
        self.lakh.setCheckable(True)
        self.lakh.setChecked(current_locale().lakh)

    def _help(self, menu: QMenu) -> None:
        show = self.help_wanted.emit
        self._add(menu, self.tr("Five-minute &tour"), "F1", partial(show, "tour"))
        self._add(menu, self.tr("Choosing an &estimator"), "", partial(show, "estimators"))
        self._add(menu, self.tr("&Glossary"), "", partial(show, "glossary"))
        self._add(menu, self.tr("&Keyboard"), "", partial(show, "keyboard"))
        self._add(menu, self.tr("&About"), "", partial(show, "about"))

    def _add(
        self, menu: QMenu, text: str, keys: str, act: Condition, when: Condition | None = None
    ) -> QAction:
        def triggered() -> None:
            commit_typing()
            act()

        action = menu.addAction(text)
        action.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        action.triggered.connect(triggered)
        if when:
            self._conditions[action] = when
        return action

    def _is_open(self) -> bool:
        return self._context.document.is_open

    def _enable(self) -> None:
        self.other_export.setText(self._commands.exporting.other_words())
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._context.preferences.recent:
            open_path = partial(self._commands.opening.open, path)
            self._add(self.recent, unmarked(str(path)), "", open_path)
        self.recent.setEnabled(not self.recent.isEmpty())

    def _choose_theme(self, theme: str) -> None:
        self._context.preferences.set("theme", theme)
        Theme.shared().choose(theme)
