"""Build the Windows installer and portable zip, or the Linux kit. See docs/install.md."""

import argparse
import re
import sys
from importlib.util import find_spec
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from launcher.environment import ROOT, Environment, SetUpError, pins
from tools.windows.machine import provide_build_tools


def python_version(text: str) -> str:
    """Check the value of --python."""
    if not re.fullmatch(r"3\.\d\d", text) or text < "3.11":
        raise argparse.ArgumentTypeError("give 3.11 or later, in the form 3.12")
    return text


def main() -> int:
    """Build for one system, and print the path of each file."""
    parser = argparse.ArgumentParser(description="Build what installs with no network.")
    parser.add_argument("system", choices=["windows", "linux"], help="64-bit Intel or AMD")
    parser.add_argument(
        "--python",
        type=python_version,
        help="Windows: the one to bundle; Linux: the target computer's (default: this one)",
    )
    parser.add_argument(
        "--embed", type=Path, metavar="ZIP", help="Python's embeddable Windows archive, to bundle"
    )
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist")
    options = parser.parse_args()
    if options.embed and options.system != "windows":
        parser.error("--embed is for Windows")
    try:
        if options.system == "windows":
            provide_build_tools()
            from tools.windows.packing import build_release

            print(*build_release(options.python, options.embed, options.out), sep="\n")
        else:
            if not (find_spec("packaging") and find_spec("pip")):
                Environment(ROOT).enter(pins(dev=True))
            from tools.kit.building import build

            print(build(options.python, options.out))
    except (SetUpError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
