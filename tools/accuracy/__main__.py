"""The one entry to this folder."""

import sys

from tools import dispatch

WORDS = (
    "estimators",
    "clusters",
    "models",
    "slips",
    "next_season",
    "hard_cases",
    "seasons",
    "series",
    "groups",
    "planning",
)

sys.exit(dispatch("accuracy", WORDS, "estimators"))
