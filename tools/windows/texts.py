"""What the installer and the launchers say. The build takes each language from its catalogue."""

from sae_engine.support import Locale, in_locale, language_codes, later, tr

INSTALLER = {
    "Welcome": later(
        "This installs SAE Workbench for you alone. It needs no internet and no administrator.\n\n"
        "If an earlier version is here, it is replaced. Your studies, preferences and recovery "
        "copies are kept."
    ),
    "Installed": later(
        "SAE Workbench is now in the Start menu. A double click on a saved study opens it too."
    ),
    "Removing": later(
        "This removes SAE Workbench. Your studies, workbooks, preferences and recovery copies "
        "are kept."
    ),
    "Study": later("SAE Workbench study"),
    "OldWindows": later(
        "SAE Workbench needs Windows 10 (version 1809 or later) or Windows 11. Update Windows, "
        "or use another computer."
    ),
    "StillOpen": later("SAE Workbench is open. Save your work, close it, and try again."),
    "NotWritable": later("Nothing can be saved in this folder. Choose a folder of your own."),
    "TooDeep": later("This folder's path is too long for Windows. Choose a shorter one."),
    "Unfinished": later(
        "Some files could not be written. Check that the disk has 600 MB free, and install again."
    ),
}
INCOMPLETE = later(
    "SAE Workbench cannot load its files from the folder sae-runtime. If it is still in its zip, "
    "right-click the zip, choose Extract All, and start it from the new folder. Otherwise, "
    "install it again."
)
COULD_NOT_START = later(
    "SAE Workbench could not start. A virus scanner may have removed one of its files. "
    "Install it again; your studies and preferences are kept."
)
PORTABLE = later(
    "Right-click the zip and choose Extract All. In the new folder, double-click SAE Workbench. "
    "Press F1 there for a tour. To remove it, delete the folder."
)


def in_language(text: str, code: str) -> str:
    """A text in one language."""
    with in_locale(Locale(code)):
        return tr(text)


def in_all_languages(text: str) -> str:
    """A paragraph for each language, for where the user's choice cannot be known."""
    return "\n\n".join(dict.fromkeys(in_language(text, code) for code in language_codes()))
