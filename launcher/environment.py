"""The checkout's .venv: made on first use, and kept in step with the pins in pyproject.toml."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PIP = ("-m", "pip", "--disable-pip-version-check", "--no-input")
EXACT_WHEELS = ("--no-deps", "--only-binary", ":all:")


class SetUpError(Exception):
    """Set-up cannot go on. The message says why, and what to do."""


def pyproject() -> dict[str, Any]:
    """The content of pyproject.toml."""
    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def pins(dev: bool = False) -> list[str]:
    """The `name==version` of everything that the application needs, or its tests and tools too."""
    project = pyproject()["project"]
    return project["dependencies"] + (project["optional-dependencies"]["dev"] if dev else [])


def say(message: str) -> None:
    """Report progress on standard error, which leaves standard output to the results."""
    print(message, file=sys.stderr, flush=True)


def run_step(command: list[str | Path], failure: str) -> None:
    """Run a command with its output on standard error; `failure` is the message if it fails."""
    if subprocess.call(command, stdout=sys.stderr):
        raise SetUpError(f"\n{failure}")


class Environment:
    """The virtual environment of one checkout."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / ".venv"
        self.python = self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        self._record = self.folder / "installed-pins.txt"
        self._unfinished = root / ".venv-unfinished"
        """Exists while .venv is being changed, so that an interruption is noticed."""

    def provide(self, wanted: list[str]) -> None:
        """Make sure that the pins are installed. When they are, this needs no network."""
        if not self._lacking(wanted):
            return
        try:
            with _alone(self.root / ".venv-lock"):
                if not self._sound():
                    self._create()
                if lacking := self._lacking(wanted):
                    self._install(lacking)
        except OSError as error:
            raise SetUpError(
                f"{self.folder} cannot be set up: {error}. Close SAE Workbench if it is open, "
                "and check that this folder is one that you may write to."
            ) from error

    def enter(self, wanted: list[str]) -> None:
        """Provide the pins. Unless this is .venv's Python, run the same command there and exit."""
        self.provide(wanted)
        if Path(sys.prefix).resolve() != self.folder.resolve():
            sys.exit(subprocess.call([self.python, *sys.orig_argv[1:]]))

    def _sound(self) -> bool:
        """Whether .venv is whole and its Python still starts."""
        if self._unfinished.exists() or not (self.folder / "pyvenv.cfg").exists():
            return False
        check = "import sys, pip; sys.exit(sys.version_info < (3, 11))"
        try:
            return not subprocess.run([self.python, "-c", check], capture_output=True).returncode
        except OSError:
            return False

    def _installed(self) -> list[str]:
        return self._record.read_text("utf-8").split() if self._record.exists() else []

    def _lacking(self, wanted: list[str]) -> list[str]:
        installed = self._installed() if self._sound() else []
        return [pin for pin in wanted if pin not in installed]

    def _create(self) -> None:
        if not find_spec("ensurepip"):
            raise SetUpError(
                "This Python cannot make virtual environments. On Debian or Ubuntu, run\n"
                f"    sudo apt-get install python3.{sys.version_info.minor}-venv\n"
                "and try again. The offline kit (docs/install.md) does without."
            )
        if self.folder.exists():
            say("The .venv folder is unfinished or no longer works, so it is made again.")
        say(f"Making a private Python environment in {self.folder}")
        self._unfinished.touch()
        if self.folder.exists():
            shutil.rmtree(self.folder)
        base = getattr(sys, "_base_executable", sys.executable)
        run_step([base, "-m", "venv", self.folder], "Python could not make .venv; see above.")
        self._unfinished.unlink()

    def _install(self, lacking: list[str]) -> None:
        """Download first, so that a lost connection leaves what is installed untouched."""
        pip: list[str | Path] = [self.python, *PIP]
        with tempfile.TemporaryDirectory(prefix="sae-wheels-") as wheels:
            say(f"Downloading the pinned packages that are missing ({len(lacking)}).")
            run_step(
                [*pip, "download", "--retries", "2", *EXACT_WHEELS, "--dest", wheels, *lacking],
                "The packages could not be downloaded. Check the network connection, and run the "
                "same command again. For a computer with no network, use the installer or "
                "the offline kit. docs/install.md describes them, and lists the systems that the "
                "packages exist for.",
            )
            say("Installing them. This takes a minute or two, once.")
            self._unfinished.touch()
            run_step(
                [*pip, "install", "--quiet", "--no-index", "--no-deps", *Path(wheels).iterdir()],
                "The packages could not be installed; see above. Check that the disk has 1 GB "
                "free, and run the same command again.",
            )
        by_name = {pin.partition("==")[0]: pin for pin in self._installed() + lacking}
        self._record.write_text("\n".join(by_name.values()) + "\n", "utf-8")
        self._unfinished.unlink()
        if not self._add_commands():
            say("The `sae` command was not added to .venv; `python main.py --cli` does the same.")
        say("Set-up is complete.")

    def _add_commands(self) -> bool:
        """Link the checkout into .venv, which gives it `sae` and `sae-workbench`."""
        if not str(self.root).isascii():
            return False  # Python 3.11 reads the link in the locale's encoding, and may not start.
        link = [str(self.python), *PIP, "install", "--no-deps", "--editable", str(self.root)]
        return not subprocess.run(link, capture_output=True).returncode


@contextmanager
def _alone(lock: Path) -> Iterator[None]:
    """Wait for any other set-up of this checkout. The system frees the lock if its holder dies."""
    with lock.open("w") as stream:
        if not _try_lock(stream.fileno()):
            say("Waiting for another set-up of this folder to finish.")
            while not _try_lock(stream.fileno()):
                time.sleep(0.2)
        yield


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
