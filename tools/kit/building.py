"""Zip the wheels for Linux with the launcher that unpacks them."""

import hashlib
import json
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

from launcher.environment import ROOT
from sae_engine.version import __version__
from tools.kit.wheels import gather

HERE = Path(__file__).parent
SCRIPTS = {"sae-workbench.sh": "window", "sae": "sae"}


def build(python: str | None, out: Path) -> Path:
    """Download, check and write a kit; `python` is a version such as 3.12."""
    python = python or f"3.{sys.version_info.minor}"
    with tempfile.TemporaryDirectory(prefix="sae-kit-") as folder:
        return assemble(python, gather("linux", python, Path(folder)), out)


def assemble(python: str, wheels: list[Path], out: Path) -> Path:
    """Write the zip."""
    name = f"sae-workbench-{__version__}-linux-python{python}"
    out.mkdir(parents=True, exist_ok=True)
    unfinished = out / f"{name}.part"
    with zipfile.ZipFile(unfinished, "w") as kit:
        for path, content in _contents(python, wheels):
            member = zipfile.ZipInfo(f"{name}/{path}", time.localtime()[:6])
            member.create_system = 3  # Unix, so that the mode is honoured wherever the kit is built
            member.external_attr = (0o100755 if path in SCRIPTS else 0o100644) << 16
            method = zipfile.ZIP_STORED if path.endswith(".whl") else zipfile.ZIP_DEFLATED
            kit.writestr(member, content, method)
    return unfinished.replace(out / f"{name}.zip")


def _contents(python: str, wheels: list[Path]) -> Iterator[tuple[str, bytes]]:
    """The path and bytes of every file of a kit."""
    digests = {}
    for wheel in wheels:
        content = wheel.read_bytes()
        digests[wheel.name] = hashlib.sha256(content).hexdigest()
        yield f"wheels/{wheel.name}", content
    target = {"python": python, "platform": "linux-x86_64"}
    manifest = {"version": __version__, **target, "wheels": digests}
    yield "kit.json", json.dumps(manifest, indent=1).encode()
    for source in [*sorted(HERE.glob("launcher/*.py")), ROOT / "launcher/qt_libraries.py"]:
        yield f"launcher/{source.name}", source.read_bytes()

    def filled(template: str, command: str = "") -> bytes:
        text = (HERE / "templates" / template).read_text("ascii")
        return text.replace("{python}", python).replace("{command}", command).encode()

    yield "README.txt", filled("readme-linux.txt")
    for script, command in SCRIPTS.items():
        yield script, filled("start.sh", command)
