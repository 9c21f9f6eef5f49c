"""`python -m tools.windows check`. `tools/build_kit.py windows` builds what it checks."""

import sys

from tools import dispatch

sys.exit(dispatch("windows", ("check",)))
