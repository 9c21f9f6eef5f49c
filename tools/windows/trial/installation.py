"""The installer, used as a person or an office's script would use it."""

import filecmp
import re
import time
import zipfile
from pathlib import Path

from launcher.environment import say
from tools.windows.folder import RUNTIME
from tools.windows.launchers import WINDOW
from tools.windows.trial.wine import Wine, expect, output_of, wait_for

LISTING = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\SAEWorkbench"
CLASSES = r"Software\Classes"
UNINSTALLER = "Uninstall SAE Workbench.exe"


class Installation:
    """One installation, in a folder with spaces, brackets and Devanagari in its name."""

    def __init__(self, wine: Wine, installer: Path) -> None:
        self._wine, self._installer = wine, installer
        self.folder = wine.user / "ज़िला कार्यालय (1)" / "SAE Workbench"
        menu = wine.user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
        self._shortcut = menu / "SAE Workbench.lnk"
        settings = wine.user / "AppData/Local/sae-workbench"
        self._users_own = {
            settings / "preferences.ini": "[General]\nlanguage=hi\n",
            settings / "recovery" / "unsaved.sae": "a recovery copy",
            self.folder / "my study.sae": "saved beside the program",
        }

    def install(self) -> None:
        """Install silently."""
        # The installer takes the rest of its command line as the folder, and allows no quotes.
        self._wine.run(self._installer, "/S", *f"/D={self._wine.path(self.folder)}".split(" "))
        expect(self._shortcut.exists(), "the Start menu has an entry")
        listed = self._wine.registry(LISTING).get("InstallLocation")
        expect(listed == self._wine.path(self.folder), "Windows lists it among the programs")

    def match_portable(self, portable: Path) -> None:
        """The zip holds the same files, and runs from wherever it is extracted."""
        stick = self._wine.drive / "पेन ड्राइव"
        with zipfile.ZipFile(portable) as archive:
            archive.extractall(stick)
        names = _files(stick) - {"README.txt"}
        expect(names == _files(self.folder) - {UNINSTALLER}, "the zip has the installer's files")
        same, *_ = filecmp.cmpfiles(stick, self.folder, names, shallow=False)
        expect(len(same) == len(names), "the zip's files have the same content")
        self._wine.run("cmd", "/c", "sae", "example", "households", folder=stick)
        self._wine.run("cmd", "/c", "call", "SAE Workbench.bat", "--version", folder=stick)
        (stick / RUNTIME).rename(stick / "elsewhere")
        refusal = self._wine.run(stick / "sae.exe", status=1)
        expect("Extract All" in refusal, "a program without its folder says what to do")

    def open_study(self, study: Path) -> None:
        """Run what is registered for a double click. While it is open, an upgrade must wait."""
        wine = self._wine
        kind = wine.registry(rf"{CLASSES}\.sae")["@"]
        command = wine.registry(rf"{CLASSES}\{kind}\shell\open\command")["@"]
        words = re.findall(r'"(.*?)"', command.replace("%1", wine.path(study)))
        began, window = time.monotonic(), wine.start(*words, seconds=300)
        try:
            wait_for(lambda: wine.shows("SAE Workbench"), "something shows")
            first = time.monotonic() - began
            wait_for(lambda: wine.shows(".+ SAE Workbench$"), "the study opens")
            say(f"  On the screen in {first:.1f} s; open in {time.monotonic() - began:.1f} s.")
            wait_for(lambda: not wine.shows("^SAE Workbench"), "the splash goes")
            wine.run(self._installer, "/S", status=2)
            expect((self.folder / RUNTIME / "start.py").exists(), "an open program is left alone")
        finally:
            wine.run("taskkill", "/f", "/im", WINDOW)
            list(output_of(window))

    def upgrade(self) -> None:
        """Install again, naming no folder, over a version with a file that this one lacks."""
        outdated = self.folder / RUNTIME / "packages" / "outdated.py"
        for path, text in {**self._users_own, outdated: ""}.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
        self._wine.run(self._installer, "/S")
        expect(not outdated.exists(), "the earlier version's files are gone")
        self._wine.run(self.folder / "sae.exe", "--version")
        self._expect_users_own()

    def uninstall(self) -> None:
        """Uninstall silently. The uninstaller hands over to a copy of itself, and returns."""
        self._wine.run(self.folder / UNINSTALLER, "/S")
        wait_for(lambda: not self._wine.registry(LISTING), "Windows no longer lists it")
        left = [path.name for path in self.folder.iterdir()]
        expect(left == ["my study.sae"], f"only the user's file is left, of {left}")
        expect(not self._shortcut.exists(), "the Start menu's entry is gone")
        expect(not self._wine.registry(rf"{CLASSES}\.sae"), "studies no longer open with it")
        self._expect_users_own()

    def _expect_users_own(self) -> None:
        for path, text in self._users_own.items():
            expect(path.exists() and path.read_text("utf-8") == text, f"{path.name} is kept")


def _files(folder: Path) -> set[str]:
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
