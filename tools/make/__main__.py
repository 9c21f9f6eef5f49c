"""The one entry to this folder."""

import sys

from tools import dispatch

sys.exit(dispatch("make", ("catalogue", "district", "circles", "jodhpur", "screenshots")))
