"""What differs about paths on Windows: a limit on their length, and no shell to expand a *."""

import errno
import glob
import os
import sys
from pathlib import Path

from sae_engine.support.language import later, tr
from sae_engine.support.names import natural_key
from sae_engine.support.problems import InputError

ON_WINDOWS = sys.platform == "win32"
LONGEST_ON_WINDOWS = 259
"""Unless an administrator has lifted the limit."""
_LONGEST_NAME = 255
_LONGEST_SHOWN = 140
TOO_LONG = later(
    "its path is too long. Use a shorter name, or a folder nearer the top of the drive"
)

StrPath = str | os.PathLike[str]


def path_tail(path: StrPath) -> str:
    """A path for a message: its end, if it is long."""
    text = os.fspath(path)
    return text if len(text) <= _LONGEST_SHOWN else "…" + text[-_LONGEST_SHOWN:]


def resolved(path: StrPath) -> Path:
    """The absolute path, through any links that the system can follow at this length."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.abspath(path))


def unlimited(path: Path) -> Path:
    """An absolute path, spelt so that Windows takes it at any length."""
    text = str(path)
    if not ON_WINDOWS or len(text) <= LONGEST_ON_WINDOWS or text.startswith("\\\\?\\"):
        return path
    return Path("\\\\?\\UNC" + text[1:] if text.startswith("\\\\") else "\\\\?\\" + text)


def is_too_long(path: StrPath, error: OSError) -> bool:
    """Whether length caused the error. Windows reports that as a missing folder or a bad name."""
    if not ON_WINDOWS or error.errno not in (errno.ENOENT, errno.EINVAL):
        return error.errno == errno.ENAMETOOLONG
    whole = Path(os.path.abspath(path))
    if len(whole.name) > _LONGEST_NAME:
        return True
    return len(str(whole)) > LONGEST_ON_WINDOWS and os.path.isdir(unlimited(whole).parent)


def refuse_too_long(path: StrPath, error: OSError) -> None:
    """Say so, if a file could not be read for the length of its path."""
    if is_too_long(path, error):
        message = tr("Cannot open “{path}”: {cause}.", path=path_tail(path), cause=tr(TOO_LONG))
        raise InputError("path-too-long", message) from error


def matching(name: str) -> list[str]:
    """The files that a name stands for. With * or ?, Excel's lock files are left out."""
    if os.path.lexists(name) or not {"*", "?"} & set(name):
        return [name]
    found = glob.glob(name.replace("[", "[[]"))
    files = [each for each in found if os.path.isfile(each) and Path(each).name[:2] != "~$"]
    if not files:
        message = tr(
            "There is no file {path}. Check its name, and that its drive is plugged in.",
            path=path_tail(name),
        )
        raise InputError("missing-file", message)
    return sorted(files, key=natural_key)


def only_match(name: str) -> str:
    """The one file that a name stands for."""
    first, *others = matching(name)
    if others:
        message = tr(
            "“{pattern}” matches {count:,} files, and only one can be used here. Give its name.",
            pattern=path_tail(name),
            count=1 + len(others),
        )
        raise InputError("several-files", message)
    return first
