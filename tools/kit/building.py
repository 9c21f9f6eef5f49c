"""Gather the wheels for one system and Python, check them, and zip them with the launcher."""

import hashlib
import json
import re
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

from launcher.environment import EXACT_WHEELS, PIP, ROOT, SetUpError, pins, run_step, say
from sae_engine.version import __version__
from tools.kit.completeness import gaps, read_wheel

HERE = Path(__file__).parent
NEWEST_GLIBC = 34
"""PySide6 needs glibc 2.34, so no wheel may need a later one."""
PLATFORM_TAGS = {
    "windows": ["win_amd64"],
    "linux": [f"manylinux_2_{minor}_x86_64" for minor in range(NEWEST_GLIBC, 4, -1)]
    + ["manylinux2014_x86_64"],
}
SCRIPTS = {
    "windows": {"SAE Workbench.bat": "window", "sae.bat": "sae"},
    "linux": {"sae-workbench.sh": "window", "sae": "sae"},
}
AMD64 = b"PE\0\0\x64\x86"
"""How the header of a 64-bit Intel or AMD Windows program begins."""


def build(system: str, python: str | None, embed: Path | None, out: Path) -> Path:
    """Download, check and write a kit; `python` is a version such as 3.12."""
    if embed:
        python = embedded_version(embed, python)
    python = python or f"3.{sys.version_info.minor}"
    pip: list[str | Path] = [sys.executable, *PIP, "--quiet"]
    target = ["--implementation", "cp", "--python-version", python]
    target += [f"--platform={tag}" for tag in PLATFORM_TAGS[system]]
    with tempfile.TemporaryDirectory(prefix="sae-kit-") as wheels:
        say("Building the application's wheel.")
        run_step(
            [*pip, "wheel", "--no-deps", "--wheel-dir", wheels, ROOT],
            "The application's wheel could not be built; see above. This step needs the network.",
        )
        say(f"Downloading the pinned wheels for Python {python} on {system.title()}.")
        run_step(
            [*pip, "download", *EXACT_WHEELS, *target, "--dest", wheels, *pins()],
            f"The wheels could not be downloaded: the network is down, or the package named "
            f"above has none for Python {python} on {system.title()}.",
        )
        return assemble(system, python, sorted(Path(wheels).glob("*.whl")), embed, out)


def embedded_version(embed: Path, asked: str | None = None) -> str:
    """The Python version in an embeddable archive, which must be 64-bit and the one asked for."""
    try:
        with zipfile.ZipFile(embed) as archive:
            [minor] = re.findall(r"^python3(\d+)\._pth$", "\n".join(archive.namelist()), re.M)
            program = archive.read("python.exe")
    except (OSError, zipfile.BadZipFile, KeyError, ValueError) as error:
        raise SetUpError(
            f"{embed} cannot be read as Python's embeddable Windows archive, "
            "which has a name like python-3.12.10-embed-amd64.zip."
        ) from error
    if not program.startswith(AMD64, int.from_bytes(program[0x3C:0x40], "little")):
        raise SetUpError(f"{embed} is for another processor. Use the archive marked amd64.")
    if int(minor) < 11 or asked not in (None, f"3.{minor}"):
        raise SetUpError(f"{embed} holds Python 3.{minor}, not {asked or '3.11 or later'}.")
    return f"3.{minor}"


def assemble(system: str, python: str, wheels: list[Path], embed: Path | None, out: Path) -> Path:
    """Write the zip, unless the wheels leave a dependency unmet on the target."""
    if unmet := gaps("sae-workbench", map(read_wheel, wheels), system, python):
        raise SetUpError("\n".join(["The kit would be incomplete.", *unmet]))
    say(f"Checked {len(wheels)} wheels: every dependency on {system.title()} is among them.")
    name = f"sae-workbench-{__version__}-{system}-{'with-' if embed else ''}python{python}"
    out.mkdir(parents=True, exist_ok=True)
    unfinished = out / f"{name}.part"
    with zipfile.ZipFile(unfinished, "w") as kit:
        for path, content in _contents(system, python, wheels, embed):
            member = zipfile.ZipInfo(f"{name}/{path}", time.localtime()[:6])
            member.create_system = 3  # Unix, so that the mode is honoured wherever the kit is built
            member.external_attr = (0o100755 if path in SCRIPTS[system] else 0o100644) << 16
            method = zipfile.ZIP_STORED if path.endswith(".whl") else zipfile.ZIP_DEFLATED
            kit.writestr(member, content, method)
    return unfinished.replace(out / f"{name}.zip")


def _contents(
    system: str, python: str, wheels: list[Path], embed: Path | None
) -> Iterator[tuple[str, bytes]]:
    """The path and bytes of every file of a kit."""
    digests = {}
    for wheel in wheels:
        content = wheel.read_bytes()
        digests[wheel.name] = hashlib.sha256(content).hexdigest()
        yield f"wheels/{wheel.name}", content
    platform = "win-amd64" if system == "windows" else "linux-x86_64"
    manifest = {"version": __version__, "python": python, "platform": platform, "wheels": digests}
    yield "kit.json", json.dumps(manifest, indent=1).encode()
    for source in [*sorted(HERE.glob("launcher/*.py")), ROOT / "launcher/qt_libraries.py"]:
        yield f"launcher/{source.name}", source.read_bytes()

    def filled(template: str, command: str = "") -> bytes:
        text = (HERE / "templates" / template).read_text("ascii")
        text = text.replace("{python}", python).replace("{command}", command)
        return text.replace("\n", "\r\n" if system == "windows" else "\n").encode()

    yield "README.txt", filled(f"readme-{system}.txt")
    for script, command in SCRIPTS[system].items():
        yield script, filled("start.bat" if system == "windows" else "start.sh", command)
    if embed:
        with zipfile.ZipFile(embed) as archive:
            for member in archive.namelist():
                yield f"python/{member}", archive.read(member)
