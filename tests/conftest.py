"""Keeps every test off the screen and out of the user's settings, and catches leaked threads."""

import gc
import os
import threading

import pytest

from sae_engine.support import Locale, choose_locale
from sae_engine.support.problems import LONGEST, Problem

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # Off the screen, Qt does not look for Windows' fonts.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))
pytest_plugins = [f"tests.fixtures.{name}" for name in ("command_line", "files", "reports")]


def pytest_collection_finish():
    gc.freeze()  # The modules and the tests live for good, so no collection need scan them.


@pytest.fixture(autouse=True)
def isolated_settings(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("settings")
    monkeypatch.setenv("SAE_WORKBENCH_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    choose_locale(Locale())


@pytest.fixture(autouse=True)
def every_problem_is_short(monkeypatch, tmp_path_factory):
    """Whatever a test provokes must be said in three lines."""
    made, settle = [], Problem.__post_init__
    monkeypatch.setattr(Problem, "__post_init__", lambda self: (settle(self), made.append(self))[0])
    yield
    folder = str(tmp_path_factory.getbasetemp())
    assert [p.message for p in made if len(p.message.replace(folder, "")) > LONGEST] == []


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    leaked = [thread.name for thread in set(threading.enumerate()) - before]
    assert not leaked, f"threads left running: {leaked}"
