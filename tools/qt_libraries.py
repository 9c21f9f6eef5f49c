"""Print the Debian packages that the running Python's Qt needs."""

import runpy
from pathlib import Path

runpy.run_path(str(Path(__file__).parents[1] / "launcher/qt_libraries.py"), run_name="__main__")
