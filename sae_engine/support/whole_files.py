"""Write a file whole or not at all."""

import errno
import os
import platform
import re
import secrets
import shutil
import stat
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sae_engine.support.language import later, tr
from sae_engine.support.problems import InputError

_ABANDONED_SECONDS = 3600
_PAUSES = (0.05, 0.1, 0.2, 0.4)
_FAULTS = {
    "target-locked": later(
        "another program has it open. Close it there (in Excel, say) and try again, or choose "
        "another name"
    ),
    "target-read-only": later("the file or its folder is read-only. Choose another name or folder"),
    "target-is-folder": later("that is the name of a folder. Choose another name"),
    "missing-folder": later(
        "its folder does not exist. Check that the drive is plugged in, or choose another folder"
    ),
    "disk-full": later("the disk is full. Free some space, or choose another drive"),
}
_OTHER_FAULT = later("{fault}. Choose another name or folder")
_BY_NUMBER = {
    errno.EACCES: "target-read-only",
    errno.EPERM: "target-read-only",
    errno.EROFS: "target-read-only",
    errno.EBUSY: "target-locked",
    errno.EISDIR: "target-is-folder",
    errno.ENOENT: "missing-folder",
    errno.ENOTDIR: "missing-folder",
    errno.ENOSPC: "disk-full",
    errno.EDQUOT: "disk-full",
}


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty temporary file, which takes the place of `path` if the block ends well."""
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".sae-{_host()}-{os.getpid()}-{secrets.token_hex(4)}.tmp"
    try:
        _check_replaceable(target)
        _sweep(target.parent)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):  # A new file, or a drive that keeps no permissions.
            shutil.copymode(target, temporary)
        with _denial_means_locked():
            _swap(temporary, target)
    except OSError as error:
        name = _BY_NUMBER.get(error.errno or 0, "cannot-write")
        cause = tr(_FAULTS.get(name, _OTHER_FAULT), fault=error.strerror or error)
        message = tr("Cannot save “{path}”: {cause}. Nothing was changed.", path=path, cause=cause)
        raise InputError(name, message) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _host() -> str:
    """This computer, among others that may write to a shared folder."""
    return f"{zlib.crc32(platform.node().encode()):08x}"


def _sweep(folder: Path) -> None:
    """Delete what a save that was killed left behind."""
    with suppress(OSError):
        for left in folder.glob(".sae-*.tmp"):
            with suppress(OSError):
                if (
                    _writer_has_gone(left.name)
                    or time.time() - left.stat().st_mtime > _ABANDONED_SECONDS
                ):
                    left.unlink()


def _writer_has_gone(name: str) -> bool:
    """On Windows `os.kill` would end the process, so there age alone decides."""
    found = re.fullmatch(rf"\.sae-{_host()}-(\d{{1,9}})-\w+\.tmp", name)
    if found and sys.platform != "win32":
        try:
            os.kill(int(found[1]), 0)
        except ProcessLookupError:
            return True
    return False


def _swap(temporary: Path, target: Path) -> None:
    """A virus scanner may hold a new file for a moment."""
    for pause in _PAUSES:
        try:
            return os.replace(temporary, target)
        except PermissionError:
            time.sleep(pause)
    return os.replace(temporary, target)


def _check_replaceable(target: Path) -> None:
    """Fail before the work of writing, where the outcome is already known."""
    if not target.exists():
        return
    if target.is_dir():
        raise OSError(errno.EISDIR, "is a folder")
    if not target.is_file():
        raise OSError(errno.EINVAL, tr("it is not an ordinary file"))
    if not (target.stat().st_mode & stat.S_IWUSR and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "is read-only")
    with _denial_means_locked():
        target.open("r+b").close()


@contextmanager
def _denial_means_locked() -> Iterator[None]:
    """Windows denies access to a writable file that another program holds open."""
    try:
        yield
    except PermissionError as error:
        raise OSError(errno.EBUSY, "is in use") from error
