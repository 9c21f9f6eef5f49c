"""Check the Windows installer and portable zip under Wine. Further arguments go to pytest."""

import argparse
import sys
from pathlib import Path

from launcher.environment import ROOT, SetUpError
from tools.windows.machine import WORK, provide_build_tools

WINE_PACKAGES = (
    "wine",
    "wine64",
    "xvfb",
    "xdotool",
    "fonts-wine",
    "fonts-dejavu-core",
    "poppler-utils",
)


def main() -> int:
    """Install what the check needs, and run it."""
    parser = argparse.ArgumentParser(
        prog="python -m tools.windows check", description=__doc__, allow_abbrev=False
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--out", type=Path, default=ROOT / "dist", help="where they were built; default: dist")
    add(
        "--quick",
        action="store_true",
        help="build them afresh with less compression, and run only the file-handling tests",
    )
    options, tests = parser.parse_known_args()
    try:
        provide_build_tools(WINE_PACKAGES)
        from tools.windows.packing import build_release
        from tools.windows.trial.steps import step, try_release
        from tools.windows.trial.suite import FILE_HANDLING

        if options.quick:
            with step("Build"):
                build_release(None, None, WORK / "quick", quick=True)
            try_release(WORK / "quick", [*FILE_HANDLING, *tests])
        else:
            try_release(options.out.absolute(), tests)
    except (SetUpError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    print("The check under Wine passed.")
    return 0
