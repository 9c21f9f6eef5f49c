"""The same as `python -m tools.benchmark importing`."""

import subprocess
import sys
from pathlib import Path

command = [sys.executable, "-m", "tools.benchmark", "importing", *sys.argv[1:]]
sys.exit(subprocess.call(command, cwd=Path(__file__).resolve().parents[1]))
