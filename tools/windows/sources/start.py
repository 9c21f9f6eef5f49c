"""What each launcher runs: `start.py sae|console|window|by-hand ARGS`."""

import sys
from importlib import import_module
from pathlib import Path


def start(mode: str) -> int:
    """Run the command. After a double click there is no console, so a failure goes in a box."""
    try:
        return import_module("sae_engine.cli" if mode == "sae" else "sae_gui.app").main()
    except Exception as error:
        if mode != "by-hand":
            raise
        advice = Path(__file__).with_name("could-not-start.txt").read_text("utf-8")
        cause = f"{type(error).__name__}: {error}".strip().splitlines()[-1][:150]
        show = import_module("ctypes").windll.user32.MessageBoxW
        show(None, f"{advice}\n\n{cause}", "SAE Workbench", 0x10)
        return 1


if __name__ == "__main__":
    sys.exit(start(sys.argv.pop(1)))
