"""Saving and opening a study, and what to say when a file cannot be opened."""

import io
import json
import re
import zipfile
from os import PathLike
from pathlib import Path
from typing import Any

from sae_engine.storage.archive import LARGEST, ZIP_FAULTS, pack, unpack
from sae_engine.storage.faults import DamageError, UnknownNameError
from sae_engine.storage.members import Members
from sae_engine.storage.project import Project
from sae_engine.storage.versions import LOADERS, VERSION, dump
from sae_engine.support import InputError, Watch, part_of, replacing, tr, unwatched
from sae_engine.support.paths import refuse_too_long
from sae_engine.version import __version__

SUFFIX = ".sae"
INDEX = "study.json"
FORMAT = "sae-workbench-study"


def save_project(project: Project, path: str | PathLike[str], watch: Watch = unwatched) -> None:
    """Write a study file. On failure or cancelling, a file already there stays as it was."""
    with replacing(Path(path)) as temporary:
        temporary.write_bytes(project_to_bytes(project, watch))


def project_to_bytes(project: Project, watch: Watch = unwatched) -> bytes:
    """The content of a study file."""
    watch(0.0, tr("Saving the study"))
    members = Members()
    header = {"format": FORMAT, "version": VERSION, "written_by": __version__}
    text = json.dumps(header | dump(project, members), ensure_ascii=False, indent=1)
    files = {INDEX: text.encode("utf-8", "backslashreplace")}
    files |= members.to_files(part_of(watch, 0.0, 0.7))
    stream = io.BytesIO()
    pack(files, stream, part_of(watch, 0.7, 1.0))
    return stream.getvalue()


def load_project(path: str | PathLike[str], watch: Watch = unwatched) -> Project:
    """Open a study file."""
    path = Path(path)
    try:
        if path.stat().st_size > LARGEST:
            raise _damaged(path.name, tr("it is larger than a study can be"))
        data = path.read_bytes()
    except OSError as error:
        refuse_too_long(path, error)
        raise InputError(
            "unreadable-file",
            tr(
                "{path} cannot be opened: {reason}. Check that it has not been moved, "
                "that its drive is plugged in, and that you may read it.",
                path=path,
                reason=error.strerror,
            ),
        ) from error
    return project_from_bytes(data, watch, path.name)


def project_from_bytes(data: bytes, watch: Watch = unwatched, name: str = "") -> Project:
    """The project in the content of a study file; messages call the file `name`."""
    written_by, name = "", name or tr("This file")
    try:
        files = unpack(data, part_of(watch, 0.0, 0.15))
        document = _read_index(files)
        version, written_by = document.pop("version", None), str(document.pop("written_by", ""))
        if type(version) is int and version > VERSION:
            raise _newer(name, written_by)
        if type(version) is not int or version not in LOADERS:
            raise DamageError(tr("it does not say which version of the format it has"))
        return LOADERS[version](document, Members.from_files(files, part_of(watch, 0.15, 1.0)))
    except DamageError as error:
        if isinstance(error, UnknownNameError) and _release(written_by) > _release(__version__):
            raise _newer(name, written_by) from error
        raise _damaged(name, str(error)) from error


def is_study_file(path: str | PathLike[str]) -> bool:
    """Whether a file is named as a study, even a damaged one, or is one under another name."""
    if Path(path).suffix.lower() == SUFFIX:
        return True
    try:
        with zipfile.ZipFile(path) as archive:
            return INDEX in archive.namelist()
    except (OSError, *ZIP_FAULTS):
        return False


def _read_index(files: dict[str, bytes]) -> dict[str, Any]:
    if INDEX not in files:
        raise DamageError(tr("it has no {name}, so it may be another kind of file", name=INDEX))
    try:
        document = json.loads(files[INDEX].decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise DamageError(tr("its {name} cannot be read", name=INDEX)) from error
    if type(document) is not dict or document.pop("format", None) != FORMAT:
        raise DamageError(tr("its {name} does not describe a study", name=INDEX))
    return document


def _release(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"[0-9]{1,9}", version)[:3]))


def _damaged(name: str, reason: str) -> InputError:
    return InputError(
        "damaged-study",
        tr(
            "{name} is damaged and cannot be opened as a study: {reason}. "
            "Copy it again from where it came, open a backup, or start again from the data file.",
            name=name,
            reason=reason,
        ),
    )


def _newer(name: str, written_by: str) -> InputError:
    release = ".".join(map(str, _release(written_by)))
    return InputError(
        "newer-study",
        tr(
            "{name} was saved by a newer SAE Workbench{release} than this one "
            "({version}). Install the newer version to open it.",
            name=name,
            release=release and f" ({release})",
            version=__version__,
        ),
    )
