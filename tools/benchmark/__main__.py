"""The one entry to this folder."""

import sys

from tools import dispatch
from tools.benchmark import WORDS

sys.exit(dispatch("benchmark", WORDS, "simulation"))
