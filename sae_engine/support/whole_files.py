"""Write a file, or a set of files, whole or not at all."""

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
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from sae_engine.support.language import later, tr
from sae_engine.support.paths import TOO_LONG, StrPath, is_too_long, path_tail, resolved, unlimited
from sae_engine.support.problems import InputError
from sae_engine.support.wording import shortened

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
    "path-too-long": TOO_LONG,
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


@dataclass
class _Change:
    """A file that is written, and waits to take its place."""

    path: StrPath
    """As the user named it."""
    target: Path
    new: Path
    old: Path | None = None
    """A copy of what it replaces, while that may have to be put back."""


@dataclass
class _FileSet:
    changes: list[_Change] = field(default_factory=list)
    temporaries: list[Path] = field(default_factory=list)
    swept: set[Path] = field(default_factory=set)

    def temporary(self, folder: Path) -> Path:
        """A new, empty file. Its name may be longer than the target's."""
        if folder not in self.swept:
            self.swept.add(folder)
            _sweep(folder)
        path = unlimited(folder / f".sae-{_host()}-{os.getpid()}-{secrets.token_hex(4)}.tmp")
        path.touch(exist_ok=False)
        self.temporaries.append(path)
        return path


_open_set: ContextVar[_FileSet | None] = ContextVar("file_set", default=None)


@contextmanager
def all_or_none() -> Iterator[_FileSet]:
    """Hold back each `replacing` in the block until it ends well. Inner blocks join in."""
    if files := _open_set.get():
        yield files
        return
    files = _FileSet()
    token = _open_set.set(files)
    try:
        yield files
        _put_in_place(files)
    finally:
        _open_set.reset(token)
        for temporary in files.temporaries:
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield an empty temporary file, which takes the place of `path` if the block ends well."""
    with all_or_none() as files, _explained(path):
        target = resolved(path)
        _check_replaceable(target)
        temporary = files.temporary(target.parent)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):  # A new file, or a drive that keeps no permissions.
            shutil.copymode(target, temporary)
        files.changes.append(_Change(path, target, temporary))


def _put_in_place(files: _FileSet) -> None:
    """No system replaces several files in one step, so a refusal undoes the steps before it."""
    for change in files.changes[:-1]:
        with _explained(change.path):
            _check_replaceable(change.target)
            if change.target.exists():
                change.old = files.temporary(change.target.parent)
                shutil.copyfile(change.target, change.old)
                with suppress(OSError):
                    shutil.copystat(change.target, change.old)
    done: list[_Change] = []
    try:
        for change in files.changes:
            with _explained(change.path), _denial_means_locked():
                _swap(change.new, change.target)
            done.append(change)
    except BaseException as error:
        if stuck := [change for change in reversed(done) if not _undo(change)]:
            message = tr(
                "Only some of the files were saved: “{saved}” is new, and “{unsaved}” is not. "
                "Close any program that has them open, and save them all again.",
                saved=shortened(stuck[0].target.name, 70),
                unsaved=shortened(files.changes[-1].target.name, 70),
            )
            raise InputError("partly-saved", message) from error
        raise


def _undo(change: _Change) -> bool:
    try:
        if change.old:
            _swap(change.old, change.target)
        else:
            change.target.unlink(missing_ok=True)
    except OSError:
        return False
    return True


@contextmanager
def _explained(path: StrPath) -> Iterator[None]:
    """Turn the system's refusal into its cause and cure."""
    try:
        yield
    except OSError as error:
        name = _BY_NUMBER.get(error.errno or 0, "cannot-write")
        name = "path-too-long" if is_too_long(path, error) else name
        cause = tr(_FAULTS.get(name, _OTHER_FAULT), fault=error.strerror or error)
        message = tr(
            "Cannot save “{path}”: {cause}. Nothing was changed.", path=path_tail(path), cause=cause
        )
        raise InputError(name, message) from error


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
