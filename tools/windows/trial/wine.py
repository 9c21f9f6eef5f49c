"""A new Wine computer with a screen of its own. Every command on it has a time limit."""

import getpass
import os
import select
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from launcher.environment import SetUpError

SECONDS = 300
SCREEN = "1366x768x24"
DISABLED = ("mscoree", "mshtml", "winemenubuilder.exe", "winedbg.exe", "wbemprox")
"""The first three would offer downloads or alter the desktop, and the debugger hangs on a crash.
Python's query of the last calls a function that Wine lacks."""

Program = subprocess.Popen[bytes]


class Wine:
    """Runs Windows programs, with `folder` as their disk and home."""

    def __init__(self, folder: Path, display: str) -> None:
        self.drive = folder / "prefix" / "drive_c"
        self.user = self.drive / "users" / getpass.getuser()
        self.environment = {
            "DISPLAY": display,
            "HOME": str(folder),
            "LC_ALL": "C.UTF-8",
            "PATH": os.environ["PATH"],
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": ";".join(f"{name}=d" for name in DISABLED),
            "WINEPREFIX": str(self.drive.parent),
        }

    def path(self, path: Path) -> str:
        """What a Windows program calls a file."""
        inside = path.is_relative_to(self.drive)
        name = f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path.absolute()}"
        return name.replace("/", "\\")

    def start(self, *command: str | Path, seconds: int, folder: Path | None = None) -> Program:
        """Start a program, which is ended after `seconds`. Its output goes to a pipe, since
        Wine cannot give Python a Linux file for that."""
        words = [self.path(word) if isinstance(word, Path) else word for word in command]
        return subprocess.Popen(
            ["timeout", "--foreground", "--kill-after=5", str(seconds), "wine", *words],
            env=self.environment,
            cwd=folder or self.drive,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    def run(self, *command: str | Path, status: int = 0, folder: Path | None = None) -> str:
        """What a program prints. Any other exit status is an error."""
        program = self.start(*command, seconds=SECONDS, folder=folder)
        text = b"".join(output_of(program)).decode("utf-8", "replace").replace("\r\n", "\n")
        if (ended := program.returncode) != status:
            fate = f"took over {SECONDS} s" if ended == 124 else f"gave status {ended}"
            raise SetUpError(f"{text}\nUnder Wine, this {fate}: {' '.join(map(str, command))}")
        return text

    def registry(self, key: str) -> dict[str, str]:
        """The texts in a key of the user's, by name; the default one is called @."""
        export = self.drive / "export.reg"
        export.unlink(missing_ok=True)
        command = "reg", "export", f"HKCU\\{key}", export
        list(output_of(self.start(*command, seconds=SECONDS)))
        own = export.read_text("utf-16").split("\n\n")[1] if export.exists() else ""
        pairs = (line.split('="', 1) for line in own.splitlines() if '="' in line)
        return {
            name.strip('"'): text[:-1].replace('\\"', '"').replace("\\\\", "\\")
            for name, text in pairs
        }

    def shows(self, title: str) -> bool:
        """Whether a window's title matches this pattern."""
        search = ["xdotool", "search", "--onlyvisible", "--name", title]
        done = subprocess.run(search, env=self.environment, capture_output=True, timeout=30)
        return not done.returncode

    def server(self, option: str) -> None:
        """Give Wine's server an order: -p to stay, -k to end every program, -w to wait for that."""
        subprocess.run(["wineserver", option], env=self.environment, timeout=120)


def output_of(program: Program) -> Iterator[bytes]:
    """What it prints until it ends. Wine's own processes may hold the pipe open for longer."""
    with program:
        assert program.stdout
        while True:
            running = program.poll() is None
            if select.select([program.stdout], [], [], 0.1)[0]:
                if not (chunk := os.read(program.stdout.fileno(), 65536)):
                    return
                yield chunk
            elif not running:
                return


def expect(holds: object, claim: str) -> None:
    """Stop the trial unless the claim holds."""
    if not holds:
        raise SetUpError(f"Under Wine, it is not so that {claim}.")


def wait_for(happened: Callable[[], object], claim: str, seconds: int = 120) -> None:
    """Wait until something is so."""
    deadline = time.monotonic() + seconds
    while not happened():
        expect(time.monotonic() < deadline, f"{claim} within {seconds} s")
        time.sleep(0.03)


@contextmanager
def new_computer(folder: Path) -> Iterator[Wine]:
    """Wine as Windows 10. All that runs on it ends with the block."""
    with _screen() as display:
        wine = Wine(folder, display)
        wine.drive.mkdir(parents=True, exist_ok=True)
        try:
            wine.server("-p")
            wine.run("wineboot", "--init")
            wine.run("winecfg", "-v", "win10")
            yield wine
        finally:
            wine.server("-k")
            wine.server("-w")


@contextmanager
def _screen() -> Iterator[str]:
    """An X server on the first free display from 20. It prints its number when it is ready."""
    for number in range(20, 60):
        command = ["Xvfb", f":{number}", "-displayfd", "1", "-screen", "0", SCREEN, "-noreset"]
        with subprocess.Popen(
            [*command, "-nolisten", "tcp"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as server:
            try:
                if server.stdout and server.stdout.readline():
                    yield f":{number}"
                    return
            finally:
                server.terminate()
    raise SetUpError("Xvfb did not start on any display from 20 to 59. Run it by hand to see why.")
