"""The bundled Python, laid out as Python's own embeddable archive is."""

import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from launcher.environment import SetUpError
from tools.windows import conda

AMD64 = b"PE\0\0\x64\x86"
"""How the header of a 64-bit Intel or AMD Windows program begins."""
UNUSED_MODULES = (
    *("test", "idlelib", "tkinter", "turtle*", "ensurepip", "venv", "lib2to3", "pydoc_data"),
    *("site-packages", "__pycache__"),
)
UNUSED_EXTENSIONS = re.compile(r"_test|_ctypes_test|xx|_tkinter|_msi|_ssl|_hashlib")
"""Nothing here uses the network, and hashlib has its own code to fall back on: so no OpenSSL."""


def python_pin(version: str | None) -> str:
    """The pinned release of a version such as 3.12, or else the usual one."""
    pins = conda.pinned("pythons")
    for pin in pins:
        if version in (None, version_of(pin)):
            return pin
    known = ", ".join(sorted(map(version_of, pins)))
    raise SetUpError(f"No Python {version} is pinned in pyproject.toml. Choose one of {known}.")


def version_of(pin: str) -> str:
    """3.12 for `python==3.12.14`."""
    return pin.partition("==")[2].rpartition(".")[0]


def library_name(version: str) -> str:
    """What the interpreter's files are called: python312 for 3.12."""
    return f"python{version.replace('.', '')}"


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


def add_python(runtime: Path, pin: str, embed: Path | None) -> None:
    """Fill a folder from the archive, or else from conda-forge. It sees no other Python's files."""
    name = library_name(version_of(pin))
    if embed:
        shutil.unpack_archive(embed, runtime, "zip")
    else:
        source = conda.package(pin)
        shutil.copy(source / "LICENSE_PYTHON.txt", runtime / "LICENSE.txt")
        extensions = [f for f in source.glob("DLLs/*.pyd") if not UNUSED_EXTENSIONS.match(f.name)]
        for file in (source / "python.exe", *source.glob("python3*.dll"), *extensions):
            shutil.copy(file, runtime)
        _zip_standard_library(source / "Lib", runtime / f"{name}.zip", pin)
    (runtime / f"{name}._pth").write_text(f"{name}.zip\n.\npackages\n", "ascii", newline="\r\n")


def compile_modules(folder: Path, pin: str, *options: str) -> None:
    """Write bytecode with Linux's build of the same Python. It ignores times, which zips change."""
    python = conda.package(pin, "linux-64") / "bin" / f"python{version_of(pin)}"
    compiler: list[str | Path] = [python, "-I", "-m", "compileall", "-q", "-j0", "-s", folder]
    done = subprocess.run(
        [*compiler, "--invalidation-mode=unchecked-hash", *options, folder],
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SetUpError(f"{done.stdout}{done.stderr}\nThe modules could not be compiled.")


def _zip_standard_library(source: Path, target: Path, pin: str) -> None:
    """Stored, since the installer and the portable zip compress it."""
    with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(target, "w") as archive:
        modules = Path(scratch, "Lib")
        shutil.copytree(source, modules, ignore=shutil.ignore_patterns(*UNUSED_MODULES))
        compile_modules(modules, pin, "-b")
        for file in sorted(modules.rglob("*.pyc")):
            archive.write(file, file.relative_to(modules))
