"""The Linux kit's launcher: `start.py window ARGS` or `start.py sae ARGS`.

It uses the standard library alone, and sets `sys.path` itself, so it needs neither pip nor venv.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import traceback
from importlib import import_module
from pathlib import Path
from typing import Any

KIT = Path(__file__).resolve().parent.parent
ENTRY_MODULES = {"window": "sae_gui.app", "sae": "sae_engine.cli"}
TITLE = "SAE Workbench"


def main(command: str, arguments: list[str]) -> int:
    """Install if need be, then run the window or the command line."""
    sys.path.insert(0, str(KIT / "launcher"))
    unpacking, qt_libraries = import_module("unpacking"), import_module("qt_libraries")
    by_hand = command == "window" and not any(word.startswith("-") for word in arguments)
    try:
        manifest = json.loads((KIT / "kit.json").read_text("utf-8"))
        if mismatch := python_mismatch(manifest):
            return complain(mismatch, by_hand)
        library = unpacking.install(KIT / "wheels", manifest)
    except (OSError, ValueError) as error:
        return complain(
            f"{TITLE} could not be installed: {error}\n"
            "Check that the disk has 1 GB free, and extract the whole kit again from its zip.",
            by_hand,
        )
    if command == "window" and (missing := qt_libraries.missing([library])):
        return complain(qt_libraries.advice(missing), by_hand)
    sys.path[0] = str(library)
    sys.argv = ["sae" if command == "sae" else "sae-workbench", *arguments]
    try:
        return import_module(ENTRY_MODULES[command]).main()
    except Exception:
        if not by_hand:
            raise
        return complain(
            f"{TITLE} could not start. To install it afresh, delete {library} and start again."
            f"\n\n{traceback.format_exc(-2)}",
            by_hand,
        )


def python_mismatch(manifest: dict[str, Any]) -> str:
    """What to say if the kit's wheels are not for this Python; else nothing."""
    running = f"3.{sys.version_info.minor}", sysconfig.get_platform()
    if running == (manifest["python"], manifest["platform"]):
        return ""
    return (
        f"This kit is for Python {manifest['python']} ({manifest['platform']}), and the Python "
        f"found here is {running[0]} ({running[1]}). Install the first, or ask for a kit built "
        "for the second."
    )


def complain(message: str, by_hand: bool) -> int:
    """Say what went wrong; after a double click, in a box, since no terminal may be showing."""
    print(message, file=sys.stderr)
    if by_hand and not os.isatty(2) and {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        boxes = (
            ["zenity", "--error", "--no-markup", "--title", TITLE, "--text", message],
            ["kdialog", "--title", TITLE, "--error", message],
            ["xmessage", "-center", message],
        )
        if box := next((box for box in boxes if shutil.which(box[0])), None):
            subprocess.call(box)
    return 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
