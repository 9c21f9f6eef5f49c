"""The one entry to this folder."""

import sys

from tools import dispatch

sys.exit(
    dispatch("accuracy", ("estimators", "clusters", "models", "slips", "next_season"), "estimators")
)
