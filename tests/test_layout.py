"""The shape of the source tree, beyond what the import contracts hold it to."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import sae_engine
import sae_gui

ENGINE, WINDOW = (Path(package.__file__).parent for package in (sae_engine, sae_gui))


def test_the_top_of_the_engine_holds_only_the_api_and_the_version():
    assert {path.name for path in ENGINE.glob("*.py")} == {"__init__.py", "api.py", "version.py"}


def test_no_folder_has_more_than_twenty_files():
    counts = Counter(path.parent for root in (ENGINE, WINDOW) for path in root.rglob("*.py"))
    assert max(counts.values()) <= 20, counts.most_common(1)


def test_no_two_classes_of_the_engine_share_a_name():
    names = Counter(
        name
        for path in ENGINE.rglob("*.py")
        for name in re.findall(r"(?m)^class ([A-Z]\w+)", read(path))
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_words_of_another_script_stand_only_in_the_vocabulary():
    sources = (path for root in (ENGINE, WINDOW) for path in root.rglob("*.py"))
    assert [path.name for path in sources if re.search("[अ-ह]", read(path))] == []


def test_no_code_asks_which_job_it_has():
    test = re.compile(r"""job (==|!=) ["'](compare|draw|estimate)""")
    sources = (path for root in (ENGINE, WINDOW) for path in root.rglob("*.py"))
    assert [path.name for path in sources if test.search(read(path))] == []


@pytest.mark.parametrize("command", ["tools.slips", "tools.accuracy slips", "tools.catalogue"])
def test_a_tool_answers_to_its_folder_and_to_its_short_name(command):
    arguments = [sys.executable, "-m", *command.split(), "--help"]
    done = subprocess.run(arguments, cwd=ENGINE.parent, capture_output=True, text=True, check=True)
    assert re.search(r"\w+$", command)[0] in done.stdout


def read(path):
    return path.read_text("utf-8")
