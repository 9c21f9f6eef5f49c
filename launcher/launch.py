"""What `python main.py` does: set up if need be, then run the window, `sae` or the tests."""

import os
import subprocess
import sys
from pathlib import Path

from launcher import qt_libraries
from launcher.environment import ROOT, Environment, SetUpError, pins

USAGE = """\
python main.py [FILE]         open the window
python main.py --self-test    drive an example through the window, to check the set-up
python main.py --cli ARGS     run the `sae` command
python main.py --test [ARGS]  run the tests offscreen; ARGS go to pytest (-n 0: in one process)
python main.py --set-up       only install what the tests and tools need

The first use installs the pinned packages into .venv, which needs the network."""


def main(arguments: list[str]) -> int:
    """Carry out a command line, and give its exit code."""
    mode, rest = "".join(arguments[:1]), arguments[1:]
    if mode in ("-h", "--help"):
        print(USAGE)
        return 0
    environment = Environment(ROOT)
    try:
        environment.provide(pins(dev=mode in ("--test", "--set-up")))
        if mode == "--set-up":
            return 0
        if mode == "--cli":
            return _run(_entry(environment.python, "sae_engine.cli", rest))
        if mode == "--test":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        if missing := qt_libraries.missing(environment.folder.glob("lib/*/site-packages")):
            raise SetUpError(qt_libraries.advice(missing))
        if mode == "--test":
            return _run([str(environment.python), "-m", "pytest", *_in_parallel(), *rest], ROOT)
        return _run(_entry(environment.python, "sae_gui.app", arguments))
    except SetUpError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command to start again.", file=sys.stderr)
        return 130


def _in_parallel() -> list[str]:
    """One process more than there are cores, since the window's tests often wait on timers."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return ["-n", str(min((os.cpu_count() or 1) + 1, 8)), "--dist", "worksteal"]


def _entry(python: Path, module: str, arguments: list[str]) -> list[str]:
    """The command that calls a module's `main` in this checkout, even after it has been moved."""
    code = f"import sys; sys.path[0] = {str(ROOT)!a}; from {module} import main; sys.exit(main())"
    return [str(python), "-c", code, *arguments]


def _run(command: list[str], folder: Path | None = None) -> int:
    """Become the command where the system allows, so that signals reach it; else wait for it."""
    if sys.platform == "win32":
        return subprocess.call(command, cwd=folder)
    if folder:
        os.chdir(folder)
    os.execv(command[0], command)
