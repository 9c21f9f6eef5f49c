"""What is remembered from one launch to the next."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

from sae_engine.support import Locale, language_codes

MOST_RECENT = 8


def settings_folder() -> Path:
    """The user's folder for preferences, the log and recovery copies."""
    if chosen := os.environ.get("SAE_WORKBENCH_HOME"):
        return Path(chosen)
    location = QStandardPaths.StandardLocation.GenericDataLocation
    return Path(QStandardPaths.writableLocation(location)) / "sae-workbench"


class Preferences:
    """Recent files, the last folder, the theme and the locale, in an INI file."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._settings = QSettings(str(folder / "preferences.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: str = "") -> str:
        """A remembered text."""
        return str(self._settings.value(key, default))

    def set(self, key: str, value: str) -> None:
        """Remember a text, on disk at once."""
        self._settings.setValue(key, value)
        self._settings.sync()

    @property
    def locale(self) -> Locale:
        """The language and grouping last chosen; English if that catalogue is gone."""
        code = self.get("language")
        return Locale.of(code if code in language_codes() else Locale().language, self.lakh)

    @locale.setter
    def locale(self, chosen: Locale) -> None:
        self.set("language", chosen.language)
        if chosen != Locale.of(chosen.language, self.lakh):
            self.set("grouping", "lakh" if chosen.lakh else "international")

    @property
    def lakh(self) -> bool | None:
        """The grouping that the user has set; None while it follows the language."""
        return {"lakh": True, "international": False}.get(self.get("grouping"))

    @property
    def recent(self) -> list[Path]:
        """The files last opened or saved, the latest first."""
        return [Path(line) for line in self.get("recent").split("\n") if line]

    def remember(self, path: Path) -> None:
        """Put a file at the head of the recent ones."""
        path = path.absolute()
        paths = [path, *(other for other in self.recent if other != path)]
        self.set("recent", "\n".join(map(str, paths[:MOST_RECENT])))
        self.set("folder", str(path.parent))
