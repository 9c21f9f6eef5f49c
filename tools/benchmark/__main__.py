"""The one entry to this folder."""

import sys

from tools import dispatch

sys.exit(
    dispatch(
        "benchmark",
        ("simulation", "further_models", "survey", "groups", "importing", "window"),
        "simulation",
    )
)
