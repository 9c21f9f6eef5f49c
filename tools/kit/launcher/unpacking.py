"""Install a kit by unpacking its wheels into a folder of the user's own.

The kit itself is only read, so it may be moved, or stay on a read-only or no-exec drive.
"""

from __future__ import annotations

import hashlib
import io
import json
import os
import re
import shutil
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from typing import Any

ABANDONED_SECONDS = 3600


def home() -> Path:
    """The folder that holds this user's installed kits."""
    if chosen := os.environ.get("SAE_KIT_HOME"):
        return Path(chosen)
    shared = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    return Path(shared) / "sae-workbench-kit"


def install(wheels: Path, manifest: dict[str, Any]) -> Path:
    """The folder with the kit's packages. It appears whole or not at all."""
    identity = hashlib.sha256(json.dumps(manifest, sort_keys=True).encode()).hexdigest()[:8]
    library = home() / f"{manifest['version']}-{identity}"
    if not library.exists():
        _say(f"Installing SAE Workbench in {library}. This happens once.")
        home().mkdir(parents=True, exist_ok=True)
        for leftover in home().glob("unfinished-*"):
            if time.time() - leftover.stat().st_mtime > ABANDONED_SECONDS:
                shutil.rmtree(leftover, ignore_errors=True)
        unfinished = Path(tempfile.mkdtemp(prefix="unfinished-", dir=home()))
        try:
            for name, digest in manifest["wheels"].items():
                _say(f"  {name.split('-')[0]}")
                _unpack(wheels / name, digest, unfinished)
            _rename(unfinished, library)
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)
    return library.resolve()


def _unpack(wheel: Path, digest: str, folder: Path) -> None:
    content = wheel.read_bytes()
    if hashlib.sha256(content).hexdigest() != digest:
        raise ValueError(f"{wheel.name} is damaged.")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            member.filename = re.sub(r"^[^/]+\.data/(pure|plat)lib/(?=.)", "", member.filename)
            archive.extract(member, folder)


def _rename(unfinished: Path, library: Path) -> None:
    """Another start may have finished first."""
    try:
        unfinished.rename(library)
    except OSError:
        if not library.exists():
            raise


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
