"""Build the offline kit: `python tools/build_kit.py windows`, or `linux`. See docs/install.md."""

import argparse
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from launcher.environment import ROOT, Environment, SetUpError, pins


def python_version(text: str) -> str:
    """Check the value of --python."""
    if not re.fullmatch(r"3\.\d\d", text) or text < "3.11":
        raise argparse.ArgumentTypeError("give 3.11 or later, in the form 3.12")
    return text


def main() -> int:
    """Build one kit, and print its path."""
    parser = argparse.ArgumentParser(description="Build a zip that installs with no network.")
    parser.add_argument("system", choices=["windows", "linux"], help="64-bit Intel or AMD")
    parser.add_argument(
        "--python",
        type=python_version,
        help="the Python on the target computer (default: the embedded one, or else this one)",
    )
    parser.add_argument(
        "--embed", type=Path, metavar="ZIP", help="Python's embeddable Windows archive, to bundle"
    )
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist")
    options = parser.parse_args()
    if options.embed and options.system != "windows":
        parser.error("--embed is for the Windows kit")
    try:
        if not (find_spec("packaging") and find_spec("pip")):
            environment = Environment(ROOT)
            environment.provide(pins(dev=True))
            if Path(sys.prefix).resolve() != environment.folder.resolve():
                return subprocess.call([environment.python, *sys.argv])
        from tools.kit.building import build

        print(build(options.system, options.python, options.embed, options.out))
    except (SetUpError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
