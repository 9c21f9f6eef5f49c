"""Makes Qt speak the engine's language: its texts, and a font for the script."""

import atexit
from functools import cache

from PySide6.QtCore import QCoreApplication, QLoggingCategory, QTranslator
from PySide6.QtGui import QFontDatabase, QFontInfo, QGuiApplication

from sae_engine.support import Locale, choose_locale, later, tr
from sae_gui.assets import asset

QT_TEXTS = (
    # Buttons, and the menus of editors and scroll bars.
    *(later("OK"), later("&OK"), later("Cancel"), later("&Cancel"), later("Close")),
    *(later("&Close"), later("&Yes"), later("&No"), later("&Undo"), later("&Redo")),
    *(later("Cu&t"), later("&Copy"), later("&Paste"), later("Delete"), later("Select All")),
    *(later("&Select All"), later("Copy &Link Location"), later("&Step up"), later("Step &down")),
    *(later("Scroll here"), later("Top"), later("Bottom"), later("Left edge"), later("Right edge")),
    *(later("Page up"), later("Page down"), later("Page left"), later("Page right")),
    *(later("Scroll up"), later("Scroll down"), later("Scroll left"), later("Scroll right")),
    # The file dialog, on a system that has none of its own.
    *(later("&Look in:"), later("File &name:"), later("Files of &type:"), later("&Open")),
    *(later("&Save"), later("Computer"), later("Name"), later("Size"), later("Type")),
    *(later("Date Modified"), later("Back"), later("Forward"), later("Parent Directory")),
    *(later("Create New Folder"), later("List View"), later("Detail View")),
    later("%1 already exists.\nDo you want to replace it?"),
    later("%1\nFile not found.\nPlease verify the correct file name was given."),
)
"""Qt's own words. It ships none in Hindi, so the catalogues hold these too."""


def load_fonts() -> None:
    """Back the application's font with those that ship here, for the letters that it lacks."""
    # Qt would warn of each font that it passes over on its way to the one with the script.
    QLoggingCategory.setFilterRules("qt.text.font.db=false")
    font = QGuiApplication.font()
    if not set(_bundled_families()) <= set(font.families()):
        # The system's font may go by an alias, which Qt would pass over for the first real name.
        font.setFamilies([QFontInfo(font).family(), *_bundled_families()])
        QGuiApplication.setFont(font)


def speak(chosen: Locale) -> None:
    """Set the locale of the engine and of Qt. Widgets that exist keep the words they have."""
    choose_locale(chosen)
    QCoreApplication.removeTranslator(_translator())
    if chosen.language != Locale().language:
        QCoreApplication.installTranslator(_translator())


class _Translator(QTranslator):
    """Answers Qt from the catalogue. English does without it, and so never calls into Python."""

    def isEmpty(self) -> bool:
        return False

    def translate(
        self, context: str, text: str, disambiguation: str | None = None, n: int = -1
    ) -> str | None:
        if context == "QShortcut":  # Keys are called what is printed on them.
            return None
        words = tr(text)
        return None if words == text else words


@cache
def _translator() -> _Translator:
    translator = _Translator()
    # Qt must not call it while the interpreter is being taken apart.
    atexit.register(QCoreApplication.removeTranslator, translator)
    return translator


@cache
def _bundled_families() -> list[str]:
    fonts = [
        QFontDatabase.addApplicationFont(str(path)) for path in sorted(asset("fonts").glob("*.ttf"))
    ]
    families = {name for font in fonts for name in QFontDatabase.applicationFontFamilies(font)}
    return sorted(families, reverse=True)  # A script's own family comes before the general one.
