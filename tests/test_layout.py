"""The shape of the source tree, beyond what the import contracts hold it to."""

from collections import Counter
from pathlib import Path

import sae_engine
import sae_gui

ENGINE, WINDOW = (Path(package.__file__).parent for package in (sae_engine, sae_gui))


def test_the_top_of_the_engine_holds_only_the_api_and_the_version():
    assert {path.name for path in ENGINE.glob("*.py")} == {"__init__.py", "api.py", "version.py"}


def test_no_folder_has_more_than_twenty_files():
    counts = Counter(path.parent for root in (ENGINE, WINDOW) for path in root.rglob("*.py"))
    assert max(counts.values()) <= 20, counts.most_common(1)
