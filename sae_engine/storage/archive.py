"""Named files to a zip and back, with progress and a limit on how far it may expand."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from typing import BinaryIO

from sae_engine.storage.faults import DamageError
from sae_engine.support import InputError, Watch, tr

CHUNK = 1 << 20
LARGEST = 2_000_000_000
"""The most bytes that a study may unpack to."""
ALWAYS_ALLOWED = 64_000_000
EXPANSION = 300
"""Deflate at level 1, which `pack` uses, shrinks nothing by more than about 230 times."""

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError)
"""What `zipfile` raises on broken bytes, on a password and on features that it lacks."""


def pack(files: Mapping[str, bytes], stream: BinaryIO, watch: Watch) -> None:
    """Write a zip. Members carry a fixed date, so the same study gives the same bytes."""
    total, done = sum(map(len, files.values())), 0
    if total > LARGEST:
        raise InputError(
            "study-too-large",
            tr(
                "This study takes {size:.1f} GB, and a study file holds at most {most:g} GB. "
                "Remove unused columns from the data, and import them again.",
                size=total / 1e9,
                most=LARGEST / 1e9,
            ),
        )
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            with archive.open(name, "w") as member:
                for start in range(0, len(content), CHUNK):
                    watch(done / total, tr("Writing the study file"))
                    done += member.write(content[start : start + CHUNK])


def unpack(data: bytes, watch: Watch) -> dict[str, bytes]:
    """Read every member of a zip into memory, checking each against its checksum."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read_members(archive, len(data), watch)
    except ZIP_FAULTS as error:
        raise DamageError(tr("it is cut short or corrupted, or is another kind of file")) from error


def _read_members(archive: zipfile.ZipFile, size: int, watch: Watch) -> dict[str, bytes]:
    members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    total, done = sum(member.file_size for member in members), 0
    if total > min(LARGEST, ALWAYS_ALLOWED + EXPANSION * size):
        raise DamageError(
            tr("it would unpack to {size:,.0f} MB, more than a study can", size=total / 1e6)
        )
    files = {}
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise DamageError(tr("it is compressed in a way that studies are not"))
        chunks = []
        with archive.open(member) as stream:
            while chunk := stream.read(CHUNK):
                done += len(chunk)
                watch(done / total, tr("Reading the study file"))
                chunks.append(chunk)
        files[member.filename] = b"".join(chunks)
    return files
